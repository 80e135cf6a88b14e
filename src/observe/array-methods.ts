// On an observed array, `splice` or `reverse` would be heard as one assignment after another, with a duplicate key in
// between whose error would stop the method halfway, and `push` would not be heard at all. So while a list follows such an
// array, the array has methods of its own that make one write through the store.

import { isPlain } from '../path/access';
import { batch } from '../reactive/queue';
import { weakRef, type Ref } from '../reactive/weak';
import type { PathNode } from '../store/node';
import { spliceAt, type Splice } from '../store/splice';

interface Follower {
  readonly source: PathNode;
}

/** An observed store names the node that it is writing to. */
interface Writer {
  writing?: PathNode;
}

/** Makes a splice through the store, and returns what that removed. */
type Edit = (...one: Splice) => unknown[];

/** Weak, or an array that two models share would keep both alive. */
const followers = /* @__PURE__ */ new WeakMap<unknown[], Set<Ref<Follower>>>();

const NAMES = ['push', 'pop', 'shift', 'unshift', 'splice', 'sort', 'reverse', 'fill', 'copyWithin'] as const;
type Name = (typeof NAMES)[number];

/** Sends the array's methods to the follower's store. Returns the function that stops that. */
export function routeMethods(array: unknown[], follower: Follower): (() => void) | undefined {
  if (!followers.has(array)) {
    if (!isPlain(array) || !Object.isExtensible(array) || NAMES.some((name) => Object.hasOwn(array, name))) return;
    followers.set(array, new Set());
    for (const name of NAMES) {
      const value = function (this: unknown[], ...values: unknown[]): unknown {
        return call(this, name, values);
      };
      Object.defineProperty(array, name, { value, configurable: true, writable: true });
    }
  }
  const ref = weakRef(follower);
  followers.get(array)!.add(ref);
  return () => leave(array, ref);
}

function leave(array: unknown[], ref: Ref<Follower>): void {
  const refs = followers.get(array);
  if (!refs?.delete(ref) || refs.size) return;
  followers.delete(array);
  for (const name of NAMES) Reflect.deleteProperty(array, name);
}

function call(array: unknown[], name: Name, values: unknown[]): unknown {
  const nodes = new Set<PathNode>();
  for (const ref of followers.get(array) ?? []) {
    const node = ref.deref()?.source.current();
    if (!node) leave(array, ref);
    else if (node.handOut() === array) nodes.add(node);
  }
  const [first, ...others] = nodes;
  // A store uses these methods for its own writes too.
  if (!first || [...nodes].some((node) => (node.store as Writer).writing?.parent === node))
    return Reflect.apply(Array.prototype[name], array, values);
  return batch(() => {
    const result = perform(array, name, values, (...one) => spliceAt(first, [one]));
    for (const node of others) node.store.notify(node);
    return result;
  });
}

function perform(array: unknown[], name: Name, values: unknown[], edit: Edit): unknown {
  if (name === 'push' || name === 'unshift') {
    edit(name === 'push' ? Infinity : 0, 0, values);
    return array.length;
  }
  if (name === 'pop' || name === 'shift') return edit(name === 'pop' ? -1 : 0, 1, [])[0];
  if (name === 'splice') {
    const count = values.length === 1 ? Infinity : Math.max(toWhole(values[1]), 0);
    return edit(toWhole(values[0]), count, values.slice(2));
  }
  const items = Reflect.apply(Array.prototype[name], array.slice(), values) as unknown[];
  if (items.some((item, index) => item !== array[index])) edit(0, Infinity, items);
  return array;
}

function toWhole(value: unknown): number {
  return Math.trunc(value as number) || 0;
}
