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
    private readonly isNews: (mutation: Mutation, route: Route) => boolean,
  ) {
    this.region = new Region((mutation) => this.list(mutation, this.region.routeTo(mutation, feed.omits)), {
      isRow: (value, holder) => (Array.isArray(holder) || isMapOrSet(holder)) && isInstanceRow(value),
      skips: (key) => typeof key === 'string' && feed.omits([key]),
    });
  }

  /** Follows the node's value, or nothing once the feed has ended. */
  moveTo(value: object | undefined): void {
    const next = this.feed.changes && value;
    if (next !== this.region.top?.object) this.region.moveTo(next, valuesAbove(this.feed.node));
  }

  /** Hears a mutation that a path in use has heard, at `route` from the node `below`. */
  hearFrom(below: PathNode, mutation: Mutation, route: Route): void {
    if (this.region.has(mutation.sensor) || this.listed.has(mutation)) return;
    const keys: Key[] = [...below.keysFrom(this.feed.node), ...route.keys];
    if (this.feed.omits(keys)) return;
    this.listed.add(mutation);
    this.list(mutation, { ...route, keys });
  }

  private list(mutation: Mutation, route: Route | undefined): void {
    const { feed } = this;
    if (!route || !feed.changes || !this.isNews(mutation, route)) return;
    tick(feed.node);
    // The node is not marked as changed, so its bindings and computeds hear nothing.
    enqueue(feed.node);
    readDown(feed.node, route.keys);
    for (const change of changesOf(mutation, route)) feed.note(change);
  }
}
