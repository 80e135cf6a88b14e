import type { Renames } from '../data/keys';
import { clock } from '../reactive/queue';
import type { Collector } from '../reactive/weak';
import type { PathNode } from '../store/node';
import { Observer } from '../store/observer';
import { currentRenames } from '../store/rekeys';
import { Store } from '../store/store';
import { bindCallback } from '../store/target';
import type { Change } from '../store/types';
import type { Entry } from './sequence';
import type { Index } from './source-index';

/** A write to the array. One that went past the array, straight into an item, has that entry and a path from there. */
export interface LoggedChange extends Change {
  entry?: Entry;
}

/** A log that nobody reads gives up after this many writes, and its reader compares the whole array instead. */
const MAX_UNREAD = 1000;

/** Whether each change at `node` is announced as it is made, with the new value in place. A computed's is found later. */
export function isDirect(node: PathNode): boolean {
  for (let at: PathNode | undefined = node; at; at = at.parent) if (at.getterReads) return false;
  return !node.store.isDerived;
}

/** Hears each write at, below or above a node as it is made, and not when it is delivered. */
class Tap extends Observer {
  override changes: Change[] | undefined = [];

  constructor(
    node: PathNode,
    override readonly note: (change: Change) => void,
  ) {
    super(node);
  }
}

export function tap(node: PathNode, hear: (change: Change) => void): Observer {
  return bindCallback(new Tap(node, hear), () => {}, {});
}

/**
 * The writes to an array that its index has yet to follow. The store holds the log, and the log holds the index only by
 * the link to `signal`, which exists while the index is live. So an index that nothing observes can be collected.
 */
export class Log implements Collector {
  /** What the index depends on, in place of the array, which it would otherwise hand out. */
  readonly signal: Store = new Store();
  /** Whether writes wake the signal. Otherwise the index depends on the array itself. */
  isSignalling: boolean = false;
  /** The time of a write whose result the index has read already, so that the rest of its changes are of no use. */
  skippedAt: number = -1;
  /** The keys that `rekey` changed in the deliveries of the logged writes. They outlast a log that gives up. */
  private renames: Set<Renames> | undefined;
  private changes: LoggedChange[] = [];
  private taps: Observer[] = [];

  constructor() {
    this.signal.preset(0);
  }

  isOpen(): boolean {
    return this.taps.length > 0;
  }

  /** Listens at `node` until the log is closed. */
  open(node: PathNode, hear: (change: Change) => void): void {
    this.taps.push(tap(node, hear));
  }

  /** Empties the log. Returns `undefined` if it has missed writes. */
  take(): LoggedChange[] | undefined {
    return this.isOpen() ? this.changes.splice(0) : undefined;
  }

  /** The keys that were changed since this was last asked. */
  takeRenames(): Renames | undefined {
    this.noteRenames();
    const all = this.renames && [...this.renames];
    this.renames = undefined;
    return all && all.length > 1 ? new Map(all.flatMap((renames) => [...renames])) : all?.[0];
  }

  private noteRenames(): void {
    const renames = currentRenames();
    if (renames) (this.renames ??= new Set()).add(renames);
  }

  add(change: LoggedChange): void {
    if (clock === this.skippedAt || !this.isOpen()) return;
    this.noteRenames();
    const { signal } = this;
    const index = signal.links?.consumer as Index | undefined;
    const count = this.changes.push(change);
    if (!this.isSignalling) return;
    if (!index && (count > MAX_UNREAD || (!change.path.length && !change.entry && change.kind !== 'notify')))
      this.tidy();
    (signal.cached as number)++;
    signal.wake(this.taps[0]?.node.store.handleError);
    index?.catchUp();
  }

  /** Closes the log. */
  tidy(): void {
    this.changes = [];
    for (const one of this.taps.splice(0)) one.unsubscribe();
  }
}
