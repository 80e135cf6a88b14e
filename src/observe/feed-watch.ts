// A binding stops at another class instance, but a history, a save or a form must know of each change to the model's data.
// So each of their feeds has a watch of its own, which lists to that feed alone what the node's region does not reach:
//
//   trip.name             the node's region
//   trip.stops.0.nights   this watch's region, which also enters the rows that are class instances
//   trip.guide.name       the watch of that path, while it is in use
//
// An instance in a field may be a widget or a service, which is not ours to alter, so no region enters that.

import type { Key } from '../path/types';
import { enqueue, tick } from '../reactive/queue';
import type { PathNode } from '../store/node';
import type { Observer } from '../store/observer';
import type { DataFeed } from '../store/roles';
import { isInstanceRow, isMapOrSet } from './kinds';
import { readDown, valuesAbove } from './nodes';
import { changesOf, Region, type Route } from './region';
import type { Mutation } from './sensors/sensor';

export function isDataFeed(observer: Observer): observer is Observer & DataFeed {
  return !!(observer as Partial<DataFeed>).omits;
}

/** Tells one feed of the changes inside the class instances below its node. */
export class FeedWatch {
  private readonly region: Region;
  /** Several paths in use may hear one mutation. */
  private readonly listed: WeakSet<Mutation> = new WeakSet();

  /** `isNews` says whether a mutation is one that nothing else lists to the feed. */
  constructor(
    readonly feed: Observer & DataFeed,
    private readonly isNews: (mutation: Mutation) => boolean,
  ) {
    this.region = new Region((mutation) => this.hear(mutation), {
      isRow: (value, holder) => (Array.isArray(holder) || isMapOrSet(holder)) && isInstanceRow(value),
      skips: (key) => typeof key === 'string' && feed.omits([key]),
    });
  }

  /** Follows the node's value, or nothing once the feed has ended. */
  moveTo(value: object | undefined): void {
    const next = this.feed.changes && value;
    if (next !== this.region.top?.object) this.region.moveTo(next, valuesAbove(this.feed.node));
  }

  private hear(mutation: Mutation): void {
    const { feed, region } = this;
    if (!feed.changes || !this.isNews(mutation)) return;
    // An item takes in the earlier changes of a batch only when it is read, and may then turn out to have another row.
    feed.node.store.pull();
    const route = region.has(mutation.sensor) && region.routeTo(mutation, feed.omits);
    if (route) this.list(mutation, route);
  }

  /** Hears a mutation that a path in use has heard, at `route` from the node `below`. */
  hearFrom(below: PathNode, mutation: Mutation, route: Route): void {
    if (this.region.has(mutation.sensor) || this.listed.has(mutation)) return;
    const keys: Key[] = [...below.keysFrom(this.feed.node), ...route.keys];
    if (!this.feed.changes || this.feed.omits(keys) || !this.isNews(mutation)) return;
    this.listed.add(mutation);
    this.list(mutation, { ...route, keys });
  }

  private list(mutation: Mutation, route: Route): void {
    const { feed } = this;
    tick(feed.node);
    // The node is not marked as changed, so its bindings and computeds hear nothing.
    enqueue(feed.node);
    readDown(feed.node, route.keys);
    for (const change of changesOf(mutation, route)) feed.note(change);
  }
}
