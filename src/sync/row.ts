// One row, as the server has it and as it is shown:
//
//   base ── edits[0] ── edits[1] ──▶ what the collection is to show
//
// A sealed edit may have reached the server, so it goes on as it is. New edits join in an open one behind it.

import type { Key } from '../index';
import { difference, isEqual, patched, type Fields } from './fields';
import type { Errors } from './types';

/** An edit that the server has not confirmed. */
export interface Pending {
  id: string;
  kind: 'add' | 'update' | 'remove';
  key: Key;
  item: Fields | undefined;
  patch: Fields;
  base: Fields | undefined;
  /** When the user made it. This orders the edits that several tabs make to one row. */
  time: number;
  isSealed?: boolean;
}

export interface Row {
  key: Key;
  /** The row as the server last gave or accepted it. */
  base?: Fields | undefined;
  /** A copy of what the collection held at the last look. A row that is changed in place has no other past. */
  seen?: Fields | undefined;
  /** The object that the collection holds or last held, if that is a class instance which can be written to. */
  instance?: Fields | undefined;
  edits: Pending[];
  errors?: Errors | undefined;
  /** Whether the server has removed `base` under the edits. */
  isGone?: boolean | undefined;
  /** Whether the edits came from `keep`, and the server has said nothing of the row since. */
  isRestored?: boolean;
  /** The edit that is being saved. */
  saving?: Pending | undefined;
  /** The number of the last local edit, among those of all rows. */
  editNumber: number;
  /** When the row arrived, if that was after the start. */
  arrivedAt?: number;
  /** A row from the server that looks like this new one, and so is held back until the addition has its reply. */
  twin?: Row | undefined;
  /** Whether this is such a twin. */
  isHeld?: boolean;
}

export function newRow(key: Key): Row {
  return { key, base: undefined, seen: undefined, instance: undefined, edits: [], editNumber: 0 };
}

/** An ID that no other tab will make. `randomUUID` is missing from pages that are not secure. */
export function newId(): string {
  return globalThis.crypto?.randomUUID?.() ?? `${Math.random()}${Math.random()}`.replaceAll('0.', '');
}

export function applied(row: Fields | undefined, edit: Pending): Fields | undefined {
  return edit.item && (row ? patched(row, edit.patch) : edit.kind === 'add' ? edit.item : undefined);
}

/** The row that the collection is to show. One whose removal was refused is back, or its messages would have no place. */
export function wanted({ base, edits, errors }: Row): Fields | undefined {
  const [first] = edits;
  return errors && first?.kind === 'remove' && !first.isSealed ? base : edits.reduce(applied, base);
}

/** Whether the server may have added the row, under a key that is not known here. */
export function isBeingAdded({ base, edits: [first] }: Row): boolean {
  return !base && first?.kind === 'add' && !!first.isSealed;
}

/** The open edit that makes `item` of `base`, or none if the two are equal. */
function editsBetween(
  { id, time }: Pick<Pending, 'id' | 'time'>,
  key: Key,
  base: Fields | undefined,
  item: Fields | undefined,
): Pending[] {
  if (isEqual(base, item)) return [];
  const kind = item ? (base ? 'update' : 'add') : 'remove';
  return [{ id, kind, key, item, patch: item ? difference(base, item) : {}, base, time }];
}

/** Makes the row come out as `item`, by one open edit in the place of those that end the list. */
export function editTo(row: Row, item: Fields | undefined): void {
  const { edits } = row;
  while (edits.length && !edits.at(-1)!.isSealed) edits.pop();
  edits.push(...editsBetween({ id: newId(), time: Date.now() }, row.key, wanted(row), item));
}

/** A table that the page stored for itself has the edits in it. They must not pass for the server's, so `base` loses them. */
function unwind(row: Row): void {
  for (const edit of [...row.edits].reverse()) {
    const { base, item } = edit;
    if ((row.base || !item) && isEqual(applied(row.base, edit), row.base))
      row.base = base && item ? patched(row.base!, difference(item, base)) : base;
  }
}

/** Brings the open edits up to date with `base`. One that no longer changes anything goes. */
export function rebase(row: Row): void {
  if (row.isRestored) unwind(row);
  let item = row.base;
  row.edits = row.edits.flatMap((edit) => {
    const base = item;
    item = applied(base, edit);
    if (edit.isSealed || (edit.key === row.key && isEqual(base, edit.base))) return edit;
    return editsBetween(edit, row.key, base, item);
  });
}

/** Takes the refusal of the first edit. If the row has been edited since, the two edits get another try as one. */
export function refuse(row: Row, errors: Errors): void {
  const { key, base, edits } = row;
  const [first, next] = edits;
  if (!next) {
    row.errors = errors;
    first.isSealed = false;
    return;
  }
  const item = applied(applied(base, first), next);
  if (isEqual(item, applied(base, next))) return void edits.shift();
  // No server has seen this ID, and two tabs that hold the same edits agree on it.
  const half = first.id.length >> 1;
  const id = first.id.slice(0, half) + next.id.slice(half);
  const joined = editsBetween({ id, time: next.time }, key, base, item);
  edits.splice(0, 2, ...joined.map((edit) => ({ ...edit, isSealed: next.isSealed })));
}
