// A getter such as `get open() { return this.items.filter(…) }` makes a new array at each read, so identity says nothing
// about a change. Two reads in a row show which parts of its result are made afresh and which are stored:
//
//   last    [a, b]
//   first   [a, b]    the arrays differ in identity, so they are compared by content
//   second  [a, b]    `a` is the same in both, so `last` must have that very object, and with no write into it since

import { isContainer, isInstance, isObject, isPlain, type Container } from '../../path/access';
import { isSame } from '../../same';

const MAX_DEPTH = 100;
const changedAt = new WeakMap<object, number>();

/** Counts the calls of `markChanged`. */
export let marks = 0;

/** Notes that a write goes into `holder`, in place. */
export function markChanged(holder: unknown): void {
  if (isObject(holder)) changedAt.set(holder, ++marks);
}

/** What can be seen of an object's state, or nothing if it is hidden, as that of a promise or an iterator is. */
function contentOf(value: object): object | undefined {
  if (value instanceof Date) return [+value];
  if (value instanceof Map || value instanceof Set) return [...value];
  if (ArrayBuffer.isView(value)) return Array.from(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
  if (isPlain(value) || (isContainer(value) && Object.keys(value).length)) return value;
  const text = String(value);
  return text.startsWith('[object ') ? undefined : [text];
}

/** Whether `last`, which was read when `marks` was `since`, is as good as the two results that a getter gave just now. */
export function isStillTrue(
  last: unknown,
  first: unknown,
  second: unknown,
  since: number,
  trustsInstances: boolean,
): boolean {
  const seen = new Map<object, object>();
  const holds = (old: unknown, one: unknown, two: unknown, depth: number): boolean => {
    if (isSame(one, two)) return isSame(old, one) && !(isObject(one) && changedAt.get(one)! > since);
    if (!isObject(old) || !isObject(one) || !isObject(two) || depth > MAX_DEPTH) return false;
    if (seen.get(one) === old) return true;
    seen.set(one, old);
    if (Object.getPrototypeOf(old) !== Object.getPrototypeOf(one)) return false;
    if (!trustsInstances && isInstance(one)) return false;
    const [a, b, c] = [old, one, two].map(contentOf) as (Container | undefined)[];
    if (!a || !b || !c) return false;
    if (Array.isArray(b)) {
      return a.length === b.length && b.findIndex((item, index) => !holds(a[index], item, c[index], depth + 1)) < 0;
    }
    const [oldKeys, keys] = [Object.keys(a), Object.keys(b)];
    return (
      oldKeys.length === keys.length &&
      keys.every((key, index) => key === oldKeys[index] && holds(a[key], b[key], c[key], depth + 1))
    );
  };
  return holds(last, first, second, 0);
}
