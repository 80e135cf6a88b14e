import { copyPlain, isObject, isPlain, type Container } from '../path/access';

/** A copy that no change made in place can reach. Class instances are shared, and so are the objects in `except`. */
export function deepCopy(value: unknown, except?: WeakSet<object>, copies: Map<unknown, unknown> = new Map()): unknown {
  if (!isObject(value) || except?.has(value)) return value;
  if (copies.has(value)) return copies.get(value);
  if (value instanceof Date) return new Date(+value);
  if (value instanceof Set) return new Set(value);
  if (value instanceof Map) {
    const map = new Map();
    copies.set(value, map);
    for (const [key, item] of value) map.set(key, deepCopy(item, except, copies));
    return map;
  }
  if (!isPlain(value)) return value;
  const copy = copyPlain(value as Container);
  copies.set(value, copy);
  for (const key of Object.keys(copy)) copy[key] = deepCopy(copy[key], except, copies);
  return copy;
}
