// The extension keeps states as JSON, which would turn a Date into a string on the way back. So its text serves only to
// show a state, and the state itself stays here.

import type { Bindable } from '../index';
import { isInstance, isObject, type Container } from '../path/access';
import { currentValue, NO_VALUE, writesInPlace } from '../store/adapter';

/** A value, and a shallow copy of each object in it that later writes will change in place. */
export type Snapshot = [value: unknown, copies: [object: Container, copy: Container][]];

export function takeSnapshot(view: Bindable<unknown>): [text: string, snapshot: Snapshot] {
  const value = currentValue(view);
  const copies: Snapshot[1] = [];
  const show = (part: unknown, outer: unknown[]): unknown => {
    if (isShownAsText(part)) return `${part}`;
    if (!isObject(part)) return part;
    if (outer.includes(part)) return '[cycle]';
    const entries = Object.entries(part);
    if (writesInPlace(view) || isInstance(part)) copies.push([part as Container, Object.fromEntries(entries)]);
    const inner = (item: unknown): unknown => show(item, [...outer, part]);
    if (Symbol.iterator in part) return Array.from(part as Iterable<unknown>, inner);
    return entries.length ? Object.fromEntries(entries.map(([key, item]) => [key, inner(item)])) : part;
  };
  return [JSON.stringify(value === NO_VALUE ? null : show(value ?? null, [])), [value, copies]];
}

/** JSON would refuse these, or show them as `null` or `{}`. */
function isShownAsText(value: unknown): boolean {
  if (typeof value === 'number') return !Number.isFinite(value);
  return typeof value === 'bigint' || value instanceof RegExp || (value instanceof Error && !Object.keys(value).length);
}

export function restore(view: Bindable<unknown>, [value, copies]: Snapshot): void {
  for (const [object, copy] of copies) {
    if (Array.isArray(object)) Reflect.set(object, 'length', Object.keys(copy).length);
    for (const key in { ...object, ...copy }) {
      if (key in copy) Reflect.set(object, key, copy[key]);
      else delete object[key];
    }
  }
  // A store cannot be made empty again.
  if (value !== NO_VALUE) view.update(value);
  if (copies.length) view.notify();
}
