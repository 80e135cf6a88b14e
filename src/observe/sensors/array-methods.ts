// Tells each method that changes an array as one splice.

import { isSame } from '../../same';

export const METHOD_NAMES = [
  'push',
  'pop',
  'shift',
  'unshift',
  'splice',
  'sort',
  'reverse',
  'fill',
  'copyWithin',
] as const;

export type MethodName = (typeof METHOD_NAMES)[number];

/** What a method returned, and the splice that has the same effect. That is empty if the method changed nothing. */
interface Outcome {
  result: unknown;
  start: number;
  removed: unknown[];
  added: unknown[];
}

/** The first index that a call may change, in an array of this length. */
export function firstIndexOf(name: MethodName, values: unknown[], length: number): number {
  if (name === 'push') return length;
  if (name === 'pop') return Math.max(length - 1, 0);
  const start = name === 'splice' ? Math.trunc(values[0] as number) || 0 : 0;
  return start < 0 ? Math.max(length + start, 0) : Math.min(start, length);
}

/** The items that a call may take out of the array. */
export function itemsAtRisk(items: unknown[], name: MethodName, values: unknown[]): unknown[] {
  const start = firstIndexOf(name, values, items.length);
  if (name === 'pop' || name === 'shift') return items.slice(start, start + 1);
  if (name === 'splice')
    return items.slice(start, values.length > 1 ? start + Math.max(Number(values[1]), 0) : undefined);
  return name === 'fill' || name === 'copyWithin' ? items.slice() : [];
}

/** Calls a method on a plain array. */
export function applyMethod(items: unknown[], name: MethodName, values: unknown[]): Outcome {
  const { length } = items;
  const start = firstIndexOf(name, values, length);
  const call = (array: unknown[]): unknown => Reflect.apply(Array.prototype[name], array, values);
  if (name === 'push' || name === 'unshift') return { result: call(items), start, removed: [], added: values };
  if (name === 'pop' || name === 'shift') {
    const result = call(items);
    return { result, start, removed: length ? [result] : [], added: [] };
  }
  if (name === 'splice') {
    const [removed, added] = [call(items) as unknown[], values.slice(2)];
    const isVoid = removed.length === added.length && added.every((item, index) => isSame(item, removed[index]));
    return isVoid ? { result: removed, start, removed: [], added: [] } : { result: removed, start, removed, added };
  }
  // A comparator may read the array, or throw, so the method works on a copy.
  return { result: items, ...overwrite(items, call(items.slice()) as unknown[]) };
}

/** Makes `items` equal to `next`, which is as long, by changing what lies between their equal ends. */
function overwrite(items: unknown[], next: unknown[]): Omit<Outcome, 'result'> {
  const isKept = (index: number): boolean => isSame(items[index], next[index]) && index in items === index in next;
  let [start, end] = [0, next.length];
  while (start < end && isKept(start)) start++;
  while (start < end && isKept(end - 1)) end--;
  const removed = items.slice(start, end);
  for (let index = start; index < end; index++) {
    if (index in next) items[index] = next[index];
    else delete items[index];
  }
  return { start, removed, added: next.slice(start, end) };
}
