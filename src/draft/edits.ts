// A draft's edits, as a tree that can be laid over a later version of the source.
//
//   source   { name: 'Ada', age: 36, pets: [{ id: 1, n: 'a' }, { id: 2, n: 'b' }] }
//   draft    { name: 'Eve', age: 36, pets: [{ id: 1, n: 'a' }, { id: 2, n: 'x' }] }
//   edit     name → 'Eve', pets → the row with id 2 → n → 'x'
//
//   later    { name: 'Ada', age: 37, pets: [{ id: 2, n: 'b' }, { id: 3, n: 'c' }] }
//   overlay  { name: 'Eve', age: 37, pets: [{ id: 2, n: 'x' }, { id: 3, n: 'c' }] }
//
// An edit is found by comparing, and not by recording writes, so it makes no difference how the draft was written to.

import { copyPlain, isContainer, isPlain, readPlain, type Container } from '../path/access';
import { isDeepEqual } from '../data/equal';
import { DELETE } from '../store/write';
import { pairRows, weave, type IdOf } from './rows';

/** How a value differs from its source. `value` is what the draft showed when the edit was found, or DELETE. */
export type Edit = { kind: 'value'; value: unknown } | FieldsEdit | RowsEdit;

interface FieldsEdit {
  kind: 'fields';
  value: Container;
  /** The id of the record that was edited, if it has one. */
  id: unknown;
  fields: Map<string, Edit>;
}

interface RowsEdit {
  kind: 'rows';
  value: unknown[];
  /** The source's rows, and for each row of `value` its index among them, or -1 if it was added. */
  base: unknown[];
  from: number[];
  /** By index in `value`. */
  rows: Map<number, Edit>;
}

/** The class instances that a draft has copied in order to write into them. Any other instance is a value as a whole. */
export const copiedInstances: WeakSet<object> = new WeakSet();

/** How `mine` differs from `theirs`, if it does. A key that holds `undefined` equals a missing one. */
export function findEdit(theirs: unknown, mine: unknown, idOf: IdOf, outer: unknown[] = []): Edit | undefined {
  if (Object.is(theirs, mine)) return undefined;
  const id = idOf(theirs);
  const isOtherRecord = outer.length > 0 && id !== undefined && id !== idOf(mine);
  if (isOtherRecord || !isContainer(mine) || !isAlike(theirs, mine) || outer.includes(mine)) {
    return isDeepEqual(theirs, mine) ? undefined : { kind: 'value', value: mine };
  }
  const inner = [...outer, mine];
  if (Array.isArray(mine)) return findRowsEdit(theirs as unknown as unknown[], mine, idOf, inner);
  const fields = new Map<string, Edit>();
  for (const key of new Set([...Object.keys(theirs), ...Object.keys(mine)])) {
    const edit = findEdit(readPlain(theirs, key), readPlain(mine, key), idOf, inner);
    if (edit) fields.set(key, Object.hasOwn(mine, key) ? edit : { kind: 'value', value: DELETE });
  }
  return fields.size ? { kind: 'fields', value: mine, id, fields } : undefined;
}

function findRowsEdit(theirs: unknown[], mine: unknown[], idOf: IdOf, outer: unknown[]): Edit | undefined {
  const from = pairRows(theirs, mine, idOf);
  const rows = new Map<number, Edit>();
  from.forEach((old, index) => {
    const edit = old >= 0 && findEdit(theirs[old], mine[index], idOf, outer);
    if (edit) rows.set(index, edit);
  });
  const isSame = !rows.size && theirs.length === mine.length && from.every((old, index) => old === index);
  return isSame ? undefined : { kind: 'rows', value: mine, base: [...theirs], from, rows };
}

/** Whether `mine` can be told as `theirs` with some parts changed. */
export function isAlike(theirs: unknown, mine: object): theirs is Container {
  if (!isContainer(theirs) || Array.isArray(theirs) !== Array.isArray(mine)) return false;
  if (isPlain(mine)) return isPlain(theirs);
  return copiedInstances.has(mine) && Object.getPrototypeOf(theirs) === Object.getPrototypeOf(mine);
}

/** `theirs` with the edit laid over it. The edits of a record or row that is no longer there are left out. */
export function overlay(theirs: unknown, edit: Edit | undefined, idOf: IdOf): unknown {
  if (!edit) return theirs;
  if (edit.kind === 'value') return edit.value;
  if (!isAlike(theirs, edit.value)) return theirs;
  if (edit.kind === 'rows') return reuse(edit.value, overlayRows(theirs as unknown as unknown[], edit, idOf));
  if (edit.id !== undefined && edit.id !== idOf(theirs)) return theirs;
  const copy = copyPlain(theirs);
  if (!isPlain(copy)) copiedInstances.add(copy);
  for (const [key, inner] of edit.fields) {
    const value = overlay(readPlain(theirs, key), inner, idOf);
    if (value === DELETE) delete copy[key];
    // Defined and not assigned, as parsed JSON may have a key named `__proto__`.
    else if (value !== undefined || inner.kind === 'value')
      Object.defineProperty(copy, key, { value, writable: true, enumerable: true, configurable: true });
  }
  return reuse(edit.value, copy);
}

function overlayRows(theirs: unknown[], { value, base, from, rows }: RowsEdit, idOf: IdOf): unknown[] {
  const was = pairRows(base, theirs, idOf);
  const now = new Map(was.map((old, index) => [old, index]));
  const arrivals = new Set([...was.keys()].filter((index) => was[index] < 0));
  // Each row is known by a number: its index in `theirs`, or one past those if the draft alone has it.
  const shown = [...theirs];
  const mine: number[] = [];
  from.forEach((old, index) => {
    const row = value[index];
    const at = old < 0 ? (takeTwin(row, theirs, arrivals, idOf) ?? shown.length) : now.get(old);
    if (at === undefined) return;
    shown[at] = old < 0 ? row : overlay(theirs[at], rows.get(index), idOf);
    mine.push(at);
  });
  const kept = new Set(from);
  const others = [...was.keys()].filter((index) => was[index] < 0 || kept.has(was[index]));
  const isReordered = from.filter((old) => old >= 0).some((old, index, all) => old < all[index - 1]);
  return (isReordered ? weave(mine, others) : weave(others, mine)).map((at) => shown[at]);
}

/** The source may have gained a row that the draft added, as it does once that is saved. It must not show twice. */
function takeTwin(row: unknown, theirs: unknown[], arrivals: Set<number>, idOf: IdOf): number | undefined {
  const id = idOf(row);
  for (const at of arrivals) {
    if (id === undefined ? !isDeepEqual(row, theirs[at]) : id !== idOf(theirs[at])) continue;
    arrivals.delete(at);
    return at;
  }
  return undefined;
}

/** Keeps the identity of a part that came out as it was, so that its bindings do not run. */
function reuse(previous: object, next: object): object {
  const keys = Object.keys(next);
  const isKept = (key: string): boolean =>
    Object.hasOwn(previous, key) && Object.is((previous as Container)[key], (next as Container)[key]);
  return keys.length === Object.keys(previous).length && keys.every(isKept) ? previous : next;
}
