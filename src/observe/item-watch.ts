// A list hears its rows and the plain data in them, and tells their items. A path of an item may lead further: through a
// getter, or into another class instance. From that object on, the path is followed in the object's own store:
//
//   item   address.city   the list hears it
//   item   gross      ──→ observe(row)         gross
//   item   owner.name ──→ observe(row.owner)   name

import { isContainer, isInstance, isObject, isPlain, readPlain } from '../path/access';
import { clock, enqueue, type ErrorHandler, type Job } from '../reactive/queue';
import {
  endRun,
  hasAnyChanged,
  invalidateAll,
  setLive,
  startRun,
  track,
  untracked,
  type Consumer,
  type Link,
} from '../reactive/tracking';
import { weakRef } from '../reactive/weak';
import { listChange, markMutated, recheck } from '../store/announce';
import { PathNode } from '../store/node';
import { CHANGED } from '../store/reach';
import type { ItemWatch } from '../store/roles';
import type { Store } from '../store/store';
import { trackCallbackReads, type StoreOf } from './callback-reads';
import { ItemFeeds } from './item-feeds';
import { isModelPart } from './kinds';
import { quietly } from './sensors/reads';
import type { StoreWrites } from './store-writes';
import { Trap } from './trap';

/** Follows those paths of one item that lead beyond what its list hears. */
export class ObservedItem implements ItemWatch {
  /** Most items have none. */
  private relays: Map<PathNode, Relay> | undefined;
  private feeds: ItemFeeds | undefined;

  constructor(
    private readonly item: Store,
    private readonly storeOf: StoreOf,
    private readonly writes: StoreWrites,
    private readonly isRowHeard: boolean,
  ) {}

  watchItem(inner: Store): ItemWatch {
    return new ObservedItem(inner, this.storeOf, this.writes, false);
  }

  /** A list inside an item hears nothing of the rows that are class instances. */
  trackReads<R>(run: () => R, source: PathNode): R {
    const rows = source.current().handOut();
    return trackCallbackReads(run, this.storeOf, Array.isArray(rows) ? quietly(() => rows.filter(isInstance)) : []);
  }

  follow(node: PathNode): void {
    const source = node.observers || node.links ? quietly(() => untracked(() => this.sourceOf(node))) : undefined;
    if (this.item.listeners) this.feeds ??= new ItemFeeds(this.item, this.writes);
    this.feeds?.follow(node, !source);
    const old = this.relays?.get(node);
    if (source === old?.source) return;
    if (source) (this.relays ??= new Map()).set(node, new Relay(node, source));
    else this.relays!.delete(node);
    if (old) setLive(old, false);
    node.readFromParent = source ? () => this.readRelayed(node) : PathNode.prototype.readFromParent;
  }

  private readRelayed(node: PathNode): unknown {
    // The instance at the node may have been replaced in place, which changes no value above it.
    this.follow(node);
    const source = this.relays!.get(node)?.source;
    // A getter may make a new array at each read. Only its own store knows when that is the same result.
    return source ? source.current().readValue() : node.readFromParent();
  }

  /** The node that stands for `node` in the store of the first object on its path that the list does not hear. */
  private sourceOf(node: PathNode): PathNode | undefined {
    const keys = node.keysFrom();
    let value = this.item.cached;
    for (let at = 0; isContainer(value) && isModelPart(value); at++) {
      const isEnd = at === keys.length;
      const isHeard = isPlain(value) || (at === 0 && this.isRowHeard);
      const isGetter = !isEnd && !!Trap.getterOf(value, keys[at]);
      if (isGetter || (!isHeard && Object.isExtensible(value))) {
        const store = this.storeOf(value);
        return store.nodeFor(store, keys.slice(at));
      }
      value = isEnd ? undefined : readPlain(value, keys[at]);
    }
    return undefined;
  }
}

/** Passes the changes at `source` on to a node of an item. */
class Relay implements Consumer, Job {
  inputs: Link | undefined;
  lastRead: Link | undefined;
  runNumber: number = 0;
  live: boolean = true;
  queued: boolean = false;
  /** The model must not keep a list's rows alive, as they hold their elements. */
  readonly standIn: Consumer['standIn'] = weakStandIn(this);
  private readAt: number = 0;
  /** When this last marked the node as changed in place. */
  private markedAt: number = -1;

  constructor(
    private readonly node: PathNode,
    readonly source: PathNode,
  ) {
    this.read();
  }

  private read(): void {
    const value = untracked(() => this.source.handOut());
    const outer = startRun(this);
    track(this.source, value);
    endRun(this, outer);
    this.readAt = clock;
  }

  invalidate(onError: ErrorHandler | undefined): undefined {
    const { node, source } = this;
    enqueue(this);
    if (source.mutatedAt > Math.max(this.readAt, this.markedAt)) {
      markMutated(node);
      this.markedAt = clock;
    }
    // Bindings can wait until the change is certain, but computeds must be in doubt from now.
    invalidateAll(node.links, onError ?? node.store.handleError);
  }

  perform(): void {
    const { node } = this;
    if (!this.live || !hasAnyChanged(this.inputs)) return;
    // A write through the item marks the node later than this does, and has been listed already.
    const isUnlisted = this.markedAt > this.readAt && node.mutatedAt === this.markedAt;
    this.read();
    node.parent?.handOut();
    if (node.parent) recheck(node, CHANGED);
    node.wake(node.store.handleError);
    if (isUnlisted && isObject(node.cached)) listChange(node, 'notify', node.cached, node.cached);
  }
}

function weakStandIn(relay: Relay): Consumer['standIn'] {
  const ref = weakRef(relay);
  return { invalidate: (onError) => ref.deref()?.invalidate(onError) };
}
