// Reading and writing one part of a container, by its name or by its key.

import { isPlain, type Container } from '../path/access';
import type { Key } from '../path/types';
import type { KeyRule, RecordKey } from './keys';

/** For each segment of a path, the key of the row there: `null` for a row that has none, and `undefined` for a field. */
export type RowKeys = (RecordKey | null | undefined)[];

/** Stands for a key or a row that is not there. */
export const ABSENT: unique symbol = Symbol('absent');

/** What a container holds under a key, or ABSENT. In an observed object, a trap that waits for the key is not enumerable. */
export function fieldOf(holder: Container, key: Key): unknown {
  const isThere = isPlain(holder) ? Object.prototype.propertyIsEnumerable.call(holder, key) : key in holder;
  return isThere ? holder[key] : ABSENT;
}

/** Gives a copy a property. An assignment could run a setter, or take parsed JSON's `__proto__` key for the prototype. */
export function define<V>(holder: Container, key: Key, value: V): V {
  if (Object.hasOwn(holder, key) && key !== '__proto__') holder[key] = value;
  else Object.defineProperty(holder, key, { value, writable: true, enumerable: true, configurable: true });
  return value;
}

/** The position in `rows` of the row with this key, which was last seen at `hint`, or -1. A row with no key is at its hint. */
export function findRow(rows: readonly unknown[], key: RowKeys[number], hint: number, rule: KeyRule): number {
  if (key === null || key === undefined) return hint < rows.length ? hint : -1;
  return rule.keyOf(rows[hint]) === key ? hint : rows.findIndex((row) => rule.keyOf(row) === key);
}
