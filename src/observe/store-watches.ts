import { isObject } from '../path/access';
import { untracked } from '../reactive/tracking';
import { defer } from '../reactive/weak';
import type { PathNode } from '../store/node';
import type { Observer } from '../store/observer';
import { isDataFeed } from './feed-watch';
import type { StoreGetters } from './getters/store-getters';
import { NodeWatch } from './node-watch';
import { pathTo, valueAt } from './nodes';
import { excuseOwnChanges } from './observed-node';
import type { Route } from './region';
import { findSensor, type Mutation } from './sensors/sensor';
import { checkSuspects } from './sensors/suspects';
import type { StoreWrites } from './store-writes';
import { Trap } from './trap';

/** The watches of one observed store: one for each node in use. */
export class StoreWatches {
  private readonly byNode: Map<PathNode, NodeWatch> = new Map();
  /** The observers that fill the logs of lists. A list has a region of its own, so these need none. */
  private readonly rowTaps: WeakSet<Observer> = new WeakSet();
  private isOpeningRowTap: boolean = false;

  /** `isYoung` says that the root may still be under construction. That is over in the second microtask, after its check. */
  constructor(
    readonly writes: StoreWrites,
    readonly getters: StoreGetters,
    public isYoung: boolean,
  ) {
    if (isYoung) defer({ settle: () => defer({ settle: () => void (this.isYoung = false) }) });
  }

  /** Hears that a node has gained an observer, or else a link. */
  addUse(node: PathNode, observer: Observer | undefined): void {
    const isRowTap = !!observer && this.isOpeningRowTap;
    const listsChanges = !!observer?.changes && !isRowTap;
    this.isOpeningRowTap = false;
    if (isRowTap) this.rowTaps.add(observer);
    else if (observer) excuseOwnChanges(observer);
    // What was changed before a listener came is no news to it.
    if (listsChanges) checkSuspects();
    const path = pathTo(node);
    const unwatched = path.filter((at) => !this.byNode.has(at));
    for (const at of unwatched) this.byNode.set(at, new NodeWatch(at, this));
    if (observer) for (const at of path) findSensor(at.parent?.cached)?.checkKey(at.segment);
    // Only a read of a path in use sets up the watches of its getters.
    if (unwatched.length) untracked(() => valueAt(node));
    for (const at of unwatched) at.isUnsure = false;
    for (const at of path) this.byNode.get(at)?.followHolder(!!observer);
    if (observer && isDataFeed(observer)) this.byNode.get(node)?.addFeed(observer);
    this.followValue(node);
    if (listsChanges) this.byNode.get(node)?.demandEveryKey();
  }

  /** Hears that nothing uses a node any more, or any node below it. */
  end(node: PathNode): void {
    this.byNode.get(node)?.end();
    this.byNode.delete(node);
    this.getters.stop(node);
  }

  /** Moves the watches at and just below `node` to the value that is there now. */
  follow(node: PathNode): void {
    if (!node.useCount) return;
    this.followValue(node);
    for (let child = node.eldest; child; child = child.sibling) this.byNode.get(child)?.followHolder(false);
  }

  followValue(node: PathNode): void {
    this.byNode.get(node)?.followValue();
  }

  /** Passes what a path in use has heard, at `route` from `node`, to the feeds that keep the data there. */
  tellFeeds(node: PathNode, mutation: Mutation, route: Route): void {
    if (!node.store.listeners) return;
    for (let at: PathNode | undefined = node; at; at = at.parent) {
      this.byNode.get(at)?.feeds?.forEach((watch) => watch.hearFrom(node, mutation, route));
      // What a getter gives is no data of the object that has the getter.
      if (isObject(at.parent?.cached) && Trap.getterOf(at.parent.cached, at.segment)) return;
    }
  }

  hasRegion(node: PathNode): boolean {
    return !!this.byNode.get(node)?.region;
  }

  /** Whether anything but a list observes the node itself. */
  hasReaders(node: PathNode): boolean {
    let observer = node.observers;
    while (observer && this.rowTaps.has(observer)) observer = observer.after;
    return !!(observer ?? node.links);
  }

  /** Runs `open`, which adds the observer of a list's log to `node`, and returns that observer. */
  openRowTap(node: PathNode, open: () => void): Observer {
    this.isOpeningRowTap = true;
    open();
    return node.observers!.prior!;
  }

  isRowTap(observer: Observer): boolean {
    return this.rowTaps.has(observer);
  }
}
