// Each path in use has a watch of its own, and hears of plain changes through that alone. So what one binding hears cannot
// depend on which others exist. For a binding on `address.geo`:
//
//   address       listens to the key `address` of the model
//   address.geo   listens to the key `geo` of the address, and has a region over the value

import { errorAt } from '../errors';
import { isContainer, isPlain } from '../path/access';
import { toKey } from '../path/parse';
import type { Key } from '../path/types';
import { observing, report, tick } from '../reactive/queue';
import { weakRef, type Ref } from '../reactive/weak';
import { isSame } from '../same';
import { markMutated, recheck, listChange, visitDown } from '../store/announce';
import { isFailure } from '../store/failure';
import type { PathNode } from '../store/node';
import type { Observer } from '../store/observer';
import { CHANGED, EVERYWHERE } from '../store/reach';
import type { DataFeed } from '../store/roles';
import type { Change } from '../store/types';
import { assignableKeys } from './descriptors';
import { FeedWatch, isDataFeed } from './feed-watch';
import { isModelPart } from './kinds';
import { readDown, valuesAbove } from './nodes';
import { excuseAuthorAt, isRunning } from './own-changes';
import { changesOf, Region, type Route } from './region';
import type { Listener, Mutation, Sensor } from './sensors/sensor';
import { sensorFor } from './sensors/sensor-for';
import { isChecking, suspect } from './sensors/suspects';
import { findTrap } from './trap';
import { beginWatch, endWatch, resumeWatch } from './unwatched';
import type { StoreWatches } from './store-watches';
import { watchProperties } from './watch-properties';

/** The watch on one node in use. */
export class NodeWatch implements Listener {
  /** Set while the node has readers of its own, and not only readers below it. */
  region: Region | undefined;
  /** One for each feed at the node that keeps data. */
  feeds: FeedWatch[] | undefined;
  private holder: Sensor | undefined;
  private readonly ref: Ref<Listener> = weakRef(this);
  private hasFailed: boolean = false;
  /** Ends the watch on the setters of a root that is one of the platform's objects, which a region leaves alone. */
  private stopSetters: (() => void) | undefined;

  constructor(
    private readonly node: PathNode,
    private readonly watches: StoreWatches,
  ) {}

  /** Listens to the object that the parent has now. Only a new binding is failed by one that cannot be heard. */
  followHolder(isBinding: boolean): void {
    const { parent, segment: key } = this.node;
    if (!parent) return;
    const object = isContainer(parent.cached) && !isFailure(parent.cached) ? parent.cached : undefined;
    if (object !== this.holder?.object) {
      this.holder?.leave(this.ref, key);
      this.holder = object && sensorFor(object);
      this.holder?.listen(this.ref, key);
      this.hasFailed = false;
      // This may be the constructor of a base class, and no hook runs when the constructors of its subclasses are done.
      if (object && !isPlain(object)) suspect(this.holder);
    }
    if (!object || !isDeaf(object, key, !isBinding)) return;
    if (isBinding) throw notObservable(this.node.keysFrom());
    if (!this.hasFailed) report(notObservable(this.node.keysFrom()));
    this.hasFailed = true;
  }

  /** Moves the region to the node's value, or ends it if the node has no readers of its own. */
  followValue(): void {
    const { node, region } = this;
    const isRead = this.watches.hasReaders(node);
    const value = node.cached as object;
    const next = isRead && (!node.parent || (isModelPart(value) && !isFailure(value))) ? value : undefined;
    const last = region?.top?.object;
    if (next !== last) {
      (this.region ??= new Region((mutation) => this.hearInside(mutation))).moveTo(next, valuesAbove(node));
      if (last) endWatch(last);
      if (next) (region ? resumeWatch : beginWatch)(node, next);
      if (next && !isPlain(next)) suspect(this.region.top);
      if (!node.parent) this.watchSetters(next);
    }
    if (!isRead) this.region = undefined;
    this.feeds?.forEach((watch) => watch.moveTo(next));
    this.feeds &&= this.feeds.filter(({ feed }) => feed.changes);
  }

  /** `followValue` starts the new watch. */
  addFeed(feed: Observer & DataFeed): void {
    const isNews = (mutation: Mutation): boolean =>
      !this.region?.has(mutation.sensor) && !this.isAccountedFor(mutation);
    (this.feeds ??= []).push(new FeedWatch(feed, isNews));
  }

  /** Whether a mutation inside the value is a write that the engine announces here, or is a getter's own. */
  private isAccountedFor(mutation: Mutation): boolean {
    const { node, watches } = this;
    return !!watches.writes.keysBelow(node, mutation) || watches.getters.isRunningAt(node);
  }

  private watchSetters(root: object | undefined): void {
    this.stopSetters?.();
    this.stopSetters = undefined;
    // The traps tell the region, as it listens to the whole object.
    if (root && !isModelPart(root)) this.stopSetters = watchProperties(root, () => {});
  }

  /** `onChange` promises every assignment to the value's own properties, so it refuses a value that would hide one. */
  demandEveryKey(): void {
    const object = this.region?.top?.object;
    if (!isContainer(object)) return;
    const keys = Array.isArray(object) ? [0] : assignableKeys(object).map(toKey);
    const key = keys.find((one) => isDeaf(object, one, false));
    if (key !== undefined) throw notObservable([...this.node.keysFrom(), key]);
  }

  end(): void {
    this.holder?.leave(this.ref, this.node.segment);
    this.holder = undefined;
    this.followValue();
  }

  /** Hears a mutation of the holder, which may have given the node another value. */
  hear(mutation: Mutation): void {
    const { node, watches } = this;
    const { sensor, kind, previous } = mutation;
    if (sensor !== this.holder || watches.writes.isAt(node, mutation) || watches.getters.isRunningAt(node)) return;
    // A getter above may have given another holder unheard.
    if (node.parent!.cached !== sensor.object) return this.followHolder(false);
    // A setter is reported even if its getter gives what it gave before.
    if (kind === 'set' && isSame(mutation.value, previous)) return;
    if (observing && !watches.getters.isStored(node.parent!, [], sensor)) return;
    tick(kind === 'splice' ? node.parent! : node);
    if (kind === 'notify') this.takeNotice();
    else if (kind === 'splice' || mutation.trap?.isAccessor) recheck(node, CHANGED);
    else this.take(kind, mutation.value, previous);
    // A path that leads into an array hears too little of its items to say how they changed.
    if (mutation.trap && !mutation.trap.isHidden) watches.tellFeeds(node.parent!, mutation, { from: sensor, keys: [] });
  }

  private take(kind: Change['kind'], value: unknown, previous: unknown): void {
    const { node } = this;
    node.isUnsure = false;
    node.store.remember(node, value);
    node.store.wakeBelow(node);
    listChange(node, kind, value, previous);
    visitDown(node, CHANGED);
  }

  /** The value was assigned over itself. */
  private takeNotice(): void {
    const { node } = this;
    markMutated(node);
    node.store.wakeBelow(node);
    listChange(node, 'notify', node.cached, node.cached);
    visitDown(node, EVERYWHERE);
  }

  /** Hears a mutation inside the node's value. */
  private hearInside(mutation: Mutation): void {
    const { node, watches } = this;
    if (this.isAccountedFor(mutation)) return;
    const route = observing || node.store.listeners ? this.region!.routeTo(mutation) : undefined;
    if (observing && route && !route.opaque && !watches.getters.isStored(node, route.keys, mutation.sensor)) return;
    excuseAuthorAt(node, () => {
      tick(node);
      markMutated(node);
      node.wake(node.store.handleError);
    });
    // The fields that a subclass's constructor adds are no edit that a history should take back.
    const isNewField =
      isChecking && watches.isYoung && mutation.kind === 'add' && mutation.sensor.object === node.store.cached;
    if (!route || isNewField) return;
    this.list(mutation, route);
    watches.tellFeeds(node, mutation, route);
  }

  private list(mutation: Mutation, route: Route): void {
    const { node, watches } = this;
    for (let observer = node.observers; observer; observer = observer.after) {
      if (!observer.changes || isRunning(observer) || watches.isRowTap(observer)) continue;
      // A part may lie at two paths, of which a feed omits one.
      const omits = isDataFeed(observer) && observer.omits(route.keys) && observer.omits;
      const kept = (omits && this.region!.routeTo(mutation, omits)) || route;
      readDown(node, kept.keys);
      for (const change of changesOf(mutation, kept)) observer.note(change);
    }
  }
}

function isDeaf(object: object, key: Key, allowsConstant: boolean): boolean {
  if (!Array.isArray(object) || typeof key !== 'number') return !!findTrap(object, key)?.isDeaf(allowsConstant);
  return key in object && !Object.isExtensible(object) && !(allowsConstant && Object.isFrozen(object));
}

function notObservable(keys: Key[]): Error {
  return errorAt('NOT_OBSERVABLE', keys, 'the property is frozen, sealed or not configurable; observe a copy instead');
}
