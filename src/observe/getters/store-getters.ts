import { isObject, readKeys, type Container } from '../../path/access';
import type { Key } from '../../path/types';
import type { PathNode } from '../../store/node';
import { pathTo } from '../nodes';
import type { Sensor } from '../sensors/sensor';
import { findTrap } from '../trap';
import { isAnyGetterRunning, ObservedGetter, peekThroughGetters } from './observed-getter';

/** The getters on the paths of one observed store. */
export class StoreGetters {
  /** Counts the times that the store was told of a change in place, which may have been anywhere. */
  notices: number = 0;
  private readonly byNode: WeakMap<PathNode, ObservedGetter> = new WeakMap();

  read(node: PathNode, holder: Container): unknown {
    let getter = this.byNode.get(node);
    if (!getter) this.byNode.set(node, (getter = new ObservedGetter(node)));
    return getter.read(holder, this.notices);
  }

  stop(node: PathNode): void {
    this.byNode.get(node)?.stop();
  }

  /** Whether a getter on the way to the node is running, so that a change is that getter's own. */
  isRunningAt(node: PathNode): boolean {
    return isAnyGetterRunning() && this.along(node).some((getter) => getter.isRunning);
  }

  /** Whether the sensor's object, at `keys` below `node`, is part of the model, and not something that a getter made. */
  isStored(node: PathNode, keys: Key[], sensor: Sensor): boolean {
    const getters = this.along(node);
    if (!getters.length || isAnyGetterRunning() || getters.some((getter) => getter.hasReached(sensor))) return true;
    return peekThroughGetters(() => readKeys(node.store.cached, [...node.keysFrom(), ...keys])) === sensor.object;
  }

  private along(node: PathNode): ObservedGetter[] {
    return pathTo(node).flatMap((at) => this.byNode.get(at) ?? []);
  }
}

/** A getter that lies elsewhere may have read its way to a written node, and its result may hold what was changed there. */
export function tellGettersAbove(node: PathNode): void {
  for (const { parent, segment } of pathTo(node)) {
    const trap = isObject(parent?.cached) ? findTrap(parent.cached, segment) : undefined;
    for (const listener of trap?.sensor.audienceOf([]) ?? []) listener.changedInside?.(trap!);
  }
}
