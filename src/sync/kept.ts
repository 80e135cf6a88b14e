// An edit as `keep` holds it. This is stored data: docs/stored-format.md has the layout, and the tests have samples.

import { BindableError } from '../errors';
import { patched } from './fields';
import { applied, wanted, type Pending, type Row } from './row';
import type { Errors } from './types';

const FORMAT = 1;

export interface Kept extends Omit<Pending, 'isSealed'> {
  version: number;
  owner: string;
  /** The name of the lock under which tabs take turns to save. A new record takes it from the first. */
  queue: string;
  errors?: Errors;
  isGone?: boolean;
}

export function recordOf({ isSealed, ...edit }: Pending, { errors, isGone }: Row, owner: string, queue: string): Kept {
  const [item, base] = [edit.item, edit.base].map((row) => row && { ...row });
  // JSON has no `undefined`, so all that holds it is left out. `base` and `item` show which fields `patch` deletes.
  const fields = { ...edit, item, base, patch: patched({}, edit.patch), errors, isGone: isGone || undefined };
  return patched({ version: FORMAT, owner, queue }, fields) as unknown as Kept;
}

/** Why a record cannot be read, if it cannot. */
export function faultOf(record: Kept | null): BindableError | undefined {
  const { version = 0, id, key, item, patch, base }: Partial<Kept> = record ?? {};
  if (version > FORMAT)
    return new BindableError('NEWER_DATA', 'keep holds an edit from a later version; reload the page.');
  const isWhole = version === FORMAT && id && patch && (item ?? base) && /string|number/.test(typeof key);
  return isWhole ? undefined : new BindableError('CORRUPT_DATA', 'keep holds an edit that is damaged; remove it.');
}

/** Puts a kept edit behind the row's earlier sealed ones, and before what has been edited here since. */
export function takeOver(row: Row, record: Kept): Row {
  const { edits, key } = row;
  const { id, kind, patch, time = 0, errors, isGone } = record;
  let { item, base } = record;
  for (const name in item && base) if (item![name] === undefined && base![name] !== undefined) patch[name] = undefined;
  if (key !== record.key) [base, item] = [wanted(row), applied(wanted(row), record)];
  if (!edits.length) Object.assign(row, { errors, isGone, base: errors ? base : (row.base ?? base) });
  // A refusal of this tab's own edit must not hold this one back.
  else if (!row.isGone) row.errors = undefined;
  row.isRestored = true;
  let place = edits.filter((edit) => edit.isSealed).length;
  // Nothing can go before an edit that is on its way, or before the addition of the row.
  const first = +(!!row.saving || edits[0]?.kind === 'add');
  while (place > first && edits[place - 1].time > time) place--;
  edits.splice(place, 0, { id, kind, key, item, patch, base, time, isSealed: true });
  return row;
}
