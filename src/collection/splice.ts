import { demand } from '../errors';
import type { Path } from '../path/types';
import { viewAt } from '../store/adapter';
import type { Bindable } from '../store/bindable';
import { spliceAt } from '../store/splice';
import type { ArrayPath, ItemAt } from './types';

/**
 * Appends items to the array at a path, in one write. The array is copied only if it was handed out.
 *
 * @example
 * push(store, 'todos', { id: 4, title: 'Rest' });
 */
export function push<T, const P extends Path>(
  store: Bindable<T>,
  path: ArrayPath<T, P>,
  ...items: NoInfer<ItemAt<T, P>>[]
): void {
  spliceAt(viewAt(store, path ?? null)._node, [[Infinity, 0, items]]);
}

/**
 * Removes `count` items at `start` from the array at a path and puts `items` there, in one write. Returns the removed
 * items. A negative `start` counts from the end.
 *
 * @example
 * const [first] = splice(store, 'queue', 0, 1);
 */
export function splice<T, const P extends Path>(
  store: Bindable<T>,
  path: ArrayPath<T, P>,
  start: number,
  count: number,
  ...items: NoInfer<ItemAt<T, P>>[]
): ItemAt<T, P>[] {
  demand(isWhole(start), 'a whole number as the start');
  demand(isWhole(count) && count >= 0, 'a count of 0 or more, or Infinity for all the rest');
  return spliceAt(viewAt(store, path ?? null)._node, [[start, count, items]]) as ItemAt<T, P>[];
}

export function isWhole(value: unknown): value is number {
  return typeof value === 'number' && Math.trunc(value) === value;
}
