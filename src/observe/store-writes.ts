// A write through the store is announced twice: by the engine, to the nodes along its path, and by the sensor of the object
// that it changes, to all who listen. This says which listeners the engine has covered.

import { isObject, isPlain } from '../path/access';
import type { Key } from '../path/types';
import type { PathNode } from '../store/node';
import { markChanged } from './getters/fresh';
import { pathTo, valueAt } from './nodes';
import { findSensor, type Mutation } from './sensors/sensor';
import { findTrap } from './trap';

/** A write into the object at `parent`: under `key`, or anywhere if that is an array. */
interface Write {
  readonly parent: PathNode;
  readonly holder: unknown;
  readonly key: Key;
  /** The objects on the way that lie below a `@bindable(store)` field. They are that store's snapshots, so must be copied. */
  readonly borrowed: unknown[];
}

/** The write that one observed store is making, if any. */
export class StoreWrites {
  current: Write | undefined;

  /** Runs `write`, which changes the object at `parent`. Returns whether it put copies in place of objects on the way. */
  into(parent: PathNode, key: Key, write: () => void): boolean {
    const borrowed = prepare(parent, key);
    const [outer, holder] = [this.current, parent.cached];
    const trap = isObject(holder) ? findTrap(holder, key) : undefined;
    // The engine must see that a key which a trap only waits for is not there.
    if (trap?.isPlaceholder) trap.disarm();
    this.current = { parent, holder, key, borrowed };
    try {
      write();
    } finally {
      findSensor(holder)?.checkKey(key);
      this.current = outer;
    }
    return borrowed.length > 0;
  }

  /** Whether a mutation of a node's holder is a write by the node's own path. */
  isAt(node: PathNode, mutation: Mutation): boolean {
    return this.behind(mutation)?.parent === node.parent;
  }

  /** If a mutation is a write by a path below `node`: the keys from there to the object that changed. */
  keysBelow(node: PathNode, mutation: Mutation): Key[] | undefined {
    const parent = this.behind(mutation)?.parent;
    return parent && pathTo(parent).includes(node) ? parent.keysFrom(node) : undefined;
  }

  /** Whether a mutation is a write by a path that leads through `object`. */
  isThrough(object: unknown, mutation: Mutation): boolean {
    const parent = this.behind(mutation)?.parent;
    return !!parent && pathTo(parent).some(({ cached }) => cached === object);
  }

  /** The write that a mutation is, if it is one. What a setter does meanwhile is not. */
  private behind({ sensor, key, trap }: Mutation): Write | undefined {
    const { current } = this;
    if (!current) return undefined;
    // A write into borrowed data ends as an assignment to the field that borrows it.
    if (current.borrowed.length && trap?.source) return current;
    return current.holder === sensor.object && (!trap || key === current.key) ? current : undefined;
  }
}

/** Catches up with what changed unheard on the way to a write, and marks the objects there. Returns the borrowed ones. */
function prepare(node: PathNode, key: Key): unknown[] {
  const { parent, segment } = node;
  const borrowed = parent ? prepare(parent, segment) : [];
  const value = valueAt(node);
  findSensor(value)?.checkKey(key);
  markChanged(value);
  const source = isObject(parent?.cached) && findTrap(parent.cached, segment)?.source;
  const isBorrowed = source ? source.store.copiesOnWrite({}) : borrowed.length > 0;
  return isBorrowed && isObject(value) && isPlain(value) ? [...borrowed, value] : [];
}
