// One write as data, and what can be worked out from it without a store.

import { copyPlain, isContainer, isPlain, type Container } from '../path/access';
import type { Key } from '../path/types';
import type { KeyRule, RecordKey, Renames } from './keys';

/** A write, with a path from the value that it was made in. */
export interface Write {
  kind: 'set' | 'add' | 'delete' | 'notify';
  path: Key[];
  value: unknown;
  previous: unknown;
}

/** For each segment of a path, the key of the row there: `null` for a row that has none, and `undefined` for a field. */
export type RowKeys = (RecordKey | null | undefined)[];

/** A write, and what it says about rows. */
export interface KeyedWrite extends Write {
  /** The rows on the path, by the keys that they have after the write. */
  keys: RowKeys;
  /** The same before the write. It is the same array unless the write gave a row another key. */
  previousKeys: RowKeys;
  /** Whether it adds or deletes an item of an array, and so shifts the later ones. */
  isSplice: boolean;
  /** For a splice that puts back a row which an earlier one took out of the same array: that one. The two are a move. */
  movedFrom?: this | undefined;
  /** The keys that `rekey` had changed in this delivery. */
  renames: Renames | undefined;
}

/** Stands for a key or a row that is not there. */
export const ABSENT: unique symbol = Symbol('absent');

/** What a container holds under a key, or ABSENT. In an observed object, a trap that waits for the key is not enumerable. */
export function fieldOf(holder: Container, key: Key): unknown {
  const isThere = isPlain(holder) ? Object.prototype.propertyIsEnumerable.call(holder, key) : key in holder;
  return isThere ? holder[key] : ABSENT;
}

/** What `root` was before `writes`. It copies each container on their paths once, class instances too, and changes none. */
export function takeBack(root: unknown, writes: readonly Write[]): unknown {
  const top: Container = { root };
  const copies = new Set<unknown>();
  for (let i = writes.length; i--;) {
    const { kind, path, previous } = writes[i];
    let holder: Container | undefined = kind === 'notify' ? undefined : top;
    let key: Key = 'root';
    for (let depth = 0; holder && depth < path.length; key = path[depth++]) {
      const part: unknown = holder[key];
      if (isContainer(part) && !copies.has(part)) copies.add(define(holder, key, copyPlain(part)));
      holder = isContainer(part) ? (holder[key] as Container) : undefined;
    }
    if (!holder) continue;
    const isSplice = kind !== 'set' && Array.isArray(holder) && typeof key === 'number';
    if (isSplice)
      (holder as unknown as unknown[]).splice(key as number, +(kind === 'add'), ...(kind === 'add' ? [] : [previous]));
    else if (kind === 'add') delete holder[key];
    else define(holder, key, previous);
  }
  return top.root;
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
