// Widgets change their values in place: a date picker sets the hours of its Date, and a select pushes to its array.

import { isObject, isPlain } from '../../path/access';

/**
 * A copy of an array or a Date. Other objects keep their identity, by which a picker may know its options, unless
 * `isReused` says that the widget changes this one in place.
 */
export function unshared(value: unknown, isReused?: boolean): unknown {
  const copy = (part: unknown): unknown => unshared(part, isReused);
  if (Array.isArray(value)) return value.map(copy);
  if (value instanceof Date) return new Date(+value);
  if (!isReused || !isObject(value) || !isPlain(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, part]) => [key, copy(part)]));
}

/** Lists all that is in `value` at present. Two values have the same content if their lists are the same. */
function contentOf(value: unknown, seen: Set<unknown> = new Set()): unknown[] {
  if (!isObject(value) || seen.has(value)) return [value];
  seen.add(value);
  const isCollection = value instanceof Map || value instanceof Set;
  const parts = value instanceof Date ? [+value] : isCollection ? [...value] : Object.entries(value).flat();
  // An instance with nothing to show, such as a File, is equal only to itself.
  if (!parts.length && !isCollection && !isPlain(value)) return [value];
  return [Object.getPrototypeOf(value), parts.length, ...parts.flatMap((part) => contentOf(part, seen))];
}

/** A test for being equal to what `value` is now, whatever becomes of it. */
export function equalTo(value: unknown, equals?: (a: unknown, b: unknown) => boolean): (other: unknown) => boolean {
  const copy = unshared(value);
  const content = contentOf(value);
  // `equals` cannot tell whether one and the same object has changed.
  return (other) =>
    equals && other !== value
      ? equals(copy, other)
      : contentOf(other).every((part, index) => Object.is(part, content[index]));
}
