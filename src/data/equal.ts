// When two values count as equal. Plain data, Dates, Maps and Sets go by content, and all else by identity.

import { isObject, isPlain, type Container } from '../path/access';
import { isSame } from '../same';

/** Whether `value` is of exactly this class. An instance of a subclass may have state of its own. */
export function isBuiltIn<T>(value: unknown, type: abstract new () => T): value is T {
  return isObject(value) && Object.getPrototypeOf(value) === type.prototype;
}

/** Whether two values are equal, for a walk that enters neither. */
export function isSameLeaf(a: unknown, b: unknown): boolean {
  return isSame(a, b) || (isBuiltIn(a, Date) && isBuiltIn(b, Date) && isSame(+a, +b));
}

/** Whether two objects hold the same under their symbols. No path leads there, so those values go by identity. */
export function hasSameSymbols(a: object, b: object): boolean {
  const symbols = Object.getOwnPropertySymbols(b);
  return (
    symbols.length === Object.getOwnPropertySymbols(a).length &&
    symbols.every((symbol) => Object.hasOwn(a, symbol) && isSame(Reflect.get(a, symbol), Reflect.get(b, symbol)))
  );
}

/** Compares by content. It looks at each pair of objects once and uses no recursion, so any graph will do. */
export function isDeepEqual(first: unknown, second: unknown): boolean {
  if (!isObject(first) || first === second) return isSame(first, second);
  const met = new Map<object, Set<object>>();
  const waiting: unknown[] = [first, second];
  while (waiting.length) {
    const [b, a] = [waiting.pop(), waiting.pop()];
    if (isSame(a, b)) continue;
    if (!isObject(a) || !isObject(b) || Array.isArray(a) !== Array.isArray(b)) return false;
    if (met.get(a)?.has(b)) continue;
    met.set(a, (met.get(a) ?? new Set()).add(b));
    if (a instanceof Date && b instanceof Date) waiting.push(+a, +b);
    else if ((a instanceof Map && b instanceof Map) || (a instanceof Set && b instanceof Set))
      waiting.push([...a], [...b]);
    else if (!isPlain(a) || !isPlain(b) || !listParts(a as Container, b as Container, waiting)) return false;
  }
  return true;
}

/** Adds the parts that are not the same to `waiting`. Returns false if the two have different keys. */
function listParts(a: Container, b: Container, waiting: unknown[]): boolean {
  const keys = Object.keys(a);
  if (keys.length !== Object.keys(b).length) return false;
  for (const key of keys) {
    if (!Object.hasOwn(b, key)) return false;
    if (!isSame(a[key], b[key])) waiting.push(a[key], b[key]);
  }
  return true;
}
