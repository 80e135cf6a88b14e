import { isObject, isPlain, type Container } from '../path/access';

/** Compares plain data, Dates, Maps and Sets by content, and class instances by identity. Safe on cycles. */
export function isDeepEqual(a: unknown, b: unknown, comparing: Map<object, Set<object>> = new Map()): boolean {
  if (Object.is(a, b)) return true;
  if (!isObject(a) || !isObject(b) || Array.isArray(a) !== Array.isArray(b)) return false;
  if (a instanceof Date) return b instanceof Date && Object.is(+a, +b);
  if (comparing.get(a)?.has(b)) return true;
  comparing.set(a, (comparing.get(a) ?? new Set()).add(b));
  if ((a instanceof Map && b instanceof Map) || (a instanceof Set && b instanceof Set)) {
    return isDeepEqual([...a], [...b], comparing);
  }
  if (!isPlain(a) || !isPlain(b)) return false;
  const keys = Object.keys(a);
  return (
    keys.length === Object.keys(b).length &&
    keys.every((key) => Object.hasOwn(b, key) && isDeepEqual((a as Container)[key], (b as Container)[key], comparing))
  );
}
