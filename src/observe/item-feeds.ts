import { isFailure } from '../store/failure';
import type { PathNode } from '../store/node';
import type { Observer } from '../store/observer';
import type { DataFeed } from '../store/roles';
import type { Store } from '../store/store';
import { FeedWatch, isDataFeed } from './feed-watch';
import { isModelPart } from './kinds';
import { valuesAbove } from './nodes';
import { Region } from './region';
import type { Mutation } from './sensors/sensor';
import type { StoreWrites } from './store-writes';

/** A feed's watch, and a region over the data whose changes reach the feed by way of the list. */
type Watches = [watch: FeedWatch, listed: Region];

/** The watches of the feeds on one item of a list, as when a form edits an order whose lines are class instances. */
export class ItemFeeds {
  private readonly byFeed: Map<Observer, Watches> = new Map();

  constructor(
    private readonly item: Store,
    private readonly writes: StoreWrites,
  ) {}

  /** Hears that a node has other observers or another value. `isListed` says whether the list hears that value. */
  follow(node: PathNode, isListed: boolean): void {
    for (let observer = node.observers; observer; observer = observer.after)
      if (isDataFeed(observer) && !this.byFeed.has(observer)) this.byFeed.set(observer, this.watch(observer));
    for (const [feed, [watch, listed]] of this.byFeed) {
      if (feed.node !== node) continue;
      const value = feed.changes && isModelPart(node.cached) && !isFailure(node.cached) ? node.cached : undefined;
      const top = isListed ? value : undefined;
      if (top !== listed.top?.object) listed.moveTo(top, valuesAbove(node));
      watch.moveTo(value);
      if (!feed.changes) this.byFeed.delete(feed);
    }
  }

  private watch(feed: Observer & DataFeed): Watches {
    const { item, writes } = this;
    const listed = new Region(() => {});
    const isNews = (mutation: Mutation): boolean =>
      !listed.has(mutation.sensor) && !writes.isThrough(item.cached, mutation);
    return [new FeedWatch(feed, isNews), listed];
  }
}
