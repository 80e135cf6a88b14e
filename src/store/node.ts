import { readPlain, type Container } from '../path/access';
import type { Key } from '../path/types';
import { clock, enqueue, type ErrorHandler, type Job } from '../reactive/queue';
import { invalidateAll, storeReads, type Link, type Source } from '../reactive/tracking';
import type { Ref } from '../reactive/weak';
import { isSame } from '../same';
import { deliverAt } from './deliver';
import { Failure, EMPTY } from './failure';
import { readGetter, type GetterReads } from './getter';
import type { Observer } from './observer';
import type { Store } from './store';

/** Where a node's `byKey` keeps the last child, for appending. */
const LAST: unique symbol = Symbol();

/**
 * One path of a store. Nodes form a tree of the paths in use, so a write visits its ancestors and what lies below it,
 * and nothing else.
 *
 * The tree also lets a write skip copying. A container that the store copied, and has shown to nobody since, is a
 * *private copy* and may be changed in place. Handing a value out clears `isPrivate` on its node alone. That covers all below
 * it too: a node counts only while it is *exact*, that is, was stored into a private copy after that copy was made.
 *
 *   root  private, stamp 7
 *    ├ a  private, stamp 8     exact: writing a.x copies nothing
 *    └ b  private, stamp 3     older than the root's copy, so an earlier snapshot shares it: writing b.x copies it
 */
export class PathNode implements Source, Job {
  // What a walk down the tree reads comes first, so that it shares a cache line.
  readonly segment: Key;
  /** The value last seen here. It can be trusted only on an exact node, or straight after `readValue`. */
  cached: unknown = EMPTY;
  /** Whether `cached` changed by a read, which the observers here have not been told of. */
  isUnsure: boolean = false;
  sibling: PathNode | undefined;
  eldest: PathNode | undefined;
  /** Whether `cached` is a plain object or array. Finding that out costs more than reading from it. */
  holdsPlain: boolean = false;
  readonly store: Store;
  readonly parent: PathNode | undefined;
  observers: Observer | undefined;
  links: Link | undefined;
  wokenAt: number = clock;

  /** The children by key, once there are two. Engines keep integer keys in a flat array. */
  private byKey: Record<Key | typeof LAST, PathNode | undefined> | undefined;
  /** When its value was stored into its parent: 0 for never, and -1 once the node has been discarded. */
  stamp: number = 0;
  isPrivate: boolean = false;
  queued: boolean = false;
  /** How many observers and live links there are at and below this node. */
  useCount: number = 0;
  mutatedAt: number = 0;
  readInRun: number = 0;
  /** What the getter here read from other stores, if there is such a getter. */
  declare getterReads: GetterReads | undefined;
  /**
   * Observers and their targets in turn, behind one weak reference, so that a write needs one `deref` and not one for
   * each. The list keeps no target alive for longer than delivering to it would. It is dropped when an observer ends.
   */
  declare targets: Ref<unknown[]> | undefined;
  /** Hears that the value here was replaced, as opposed to written into. */
  declare onReplace: ((previous: unknown, value: unknown) => void) | undefined;

  constructor(parent?: PathNode, key: Key = '') {
    this.store = parent ? parent.store : (this as PathNode as Store);
    this.parent = parent;
    this.segment = key;
  }

  findChild(key: Key): PathNode | undefined {
    const only = this.eldest;
    return this.byKey ? this.byKey[key] : only?.segment === key ? only : undefined;
  }

  /** The child at `key`, made if need be. */
  child(key: Key): PathNode {
    let child = this.findChild(key);
    if (!child) {
      this.attach((child = new PathNode(this, key)));
      // It may stand for a discarded node, which knew when it was last changed in place.
      child.mutatedAt = this.store.anyMutatedAt;
      this.store.slack--;
    }
    return child;
  }

  private attach(child: PathNode): void {
    const first = this.eldest;
    child.sibling = undefined;
    if (first) {
      const byKey = (this.byKey ??= { __proto__: null as never, [first.segment]: first, [LAST]: first });
      byKey[LAST] = byKey[LAST]!.sibling = byKey[child.segment] = child;
    } else {
      this.eldest = child;
    }
  }

  /** Discards the unused nodes below this one, and says whether this node is in use. */
  prune(): boolean {
    let child = this.eldest;
    // A private copy that was written into since the last pruning stays, or the next write would copy all of it.
    const isBusy = this.isPrivate && child;
    this.eldest = this.byKey = undefined;
    while (child) {
      const next: PathNode | undefined = child.sibling;
      if (child.prune()) {
        this.attach(child);
      } else {
        this.store.remember(child, EMPTY);
        child.sibling = undefined;
        child.stamp = -1;
      }
      child = next;
    }
    return !!(isBusy || this.eldest || this.useCount);
  }

  /** Calls `visit` with this node and with each node below it. */
  eachNode(visit: (node: PathNode) => void): void {
    visit(this);
    for (let child = this.eldest; child; child = child.sibling) child.eachNode(visit);
  }

  /** This node or, if it was pruned, the one that has taken its place. */
  current(): PathNode {
    return this.stamp < 0 ? this.parent!.current().child(this.segment) : this;
  }

  isExact(): boolean {
    const { parent } = this;
    return !parent || (parent.isPrivate && this.stamp > parent.stamp && parent.isExact());
  }

  /** The value here, for the store's own use: it may be a private copy. */
  readValue(): unknown {
    const { parent } = this;
    if (!parent || (parent.isPrivate && this.isExact())) return this.cached;
    parent.readValue();
    const value = this.readFromParent();
    if (!isSame(value, this.cached)) {
      this.isUnsure ||= this.cached !== EMPTY;
      this.store.remember(this, value);
    }
    return value;
  }

  /** What the parent's `cached` holds at this key. */
  readFromParent(): unknown {
    const { cached, holdsPlain } = this.parent!;
    const before = storeReads;
    // A plain object seldom has a getter. One that shows itself, by reading a store or throwing, is run again to be tracked.
    try {
      if (holdsPlain && !this.getterReads) {
        const value = readPlain(cached as Container, this.segment);
        if (storeReads === before) return value;
      }
    } catch {
      // `readGetter` throws it again.
    }
    return readGetter(this);
  }

  /** Hands out the value here, or a Failure if there is none. */
  handOut(): unknown {
    const failure = this.store.pull();
    this.isPrivate = false;
    try {
      return failure ?? this.readValue();
    } catch (error) {
      return new Failure(error);
    }
  }

  /** Tells all that observe this path that its value may have changed. */
  wake(onError: ErrorHandler | undefined): void {
    this.wokenAt = clock;
    if (this.observers) enqueue(this);
    if (this.links) invalidateAll(this.links, onError);
  }

  perform(isCached?: boolean): void {
    deliverAt(this, isCached);
  }

  /** The keys that lead here from `ancestor`, or from the root. */
  keysFrom(ancestor?: PathNode): Key[] {
    return this === ancestor || !this.parent ? [] : [...this.parent.keysFrom(ancestor), this.segment];
  }

  toString(): string {
    return this.keysFrom().join('.');
  }
}
