// Lays an edit over a later version of the value that it was made on. See edits.ts for an example.

import { copyPlain, isObject, isPlain, readPlain, type Container } from '../path/access';
import { ABSENT, define } from './parts';
import { copiedInstances, isVersionOf, type Edit, type RowsEdit } from './edits';
import { isDeepEqual } from './equal';
import { isRenamed, type KeyRule, type Renames } from './keys';
import { pairRows, printOf } from './rows';
import { weave } from './weave';

/** `theirs` with the edit laid over it. The edits of a record or row that is no longer there are left out. */
export function overlay(theirs: unknown, edit: Edit | undefined, rule: KeyRule, renames?: Renames): unknown {
  if (!edit) return theirs;
  if (edit.kind === 'value') return edit.value;
  if (!isVersionOf(theirs, edit.value, true)) return theirs;
  if (edit.kind === 'rows') return reuse(edit.value, overlayRows(theirs as unknown as unknown[], edit, rule, renames));
  if (edit.key !== undefined && !isRenamed(edit.key, rule.objectKey(theirs), renames)) return theirs;
  const copy = copyPlain(theirs);
  for (const [key, inner] of edit.fields) {
    const value = overlay(readPlain(theirs, key), inner, rule.below(key), renames);
    if (value === ABSENT) delete copy[key];
    else if (value !== undefined || inner.kind === 'value') define(copy, key, value);
  }
  const result = reuse(edit.value, copy);
  if (!isPlain(result)) copiedInstances.add(result);
  return result;
}

function overlayRows(theirs: unknown[], edit: RowsEdit, arrayRule: KeyRule, renames: Renames | undefined): unknown[] {
  const { value, base, from, rows } = edit;
  const rule = arrayRule.rows();
  const was = pairRows(base, theirs, rule, { byContent: true, isTuple: value.length === base.length, renames });
  const now = new Map(was.map((old, index) => [old, index]));
  const twins = new Twins(theirs, was, rule);
  // Each row is known by a number: its index in `theirs`, or one past those if only the edit has it.
  const shown = [...theirs];
  const mine: number[] = [];
  from.forEach((old, index) => {
    const row = value[index];
    // A number that was changed is a new member of an array that has turned out to be no tuple.
    const isAdded = old < 0 || (!now.has(old) && !isObject(row) && rows.has(index));
    const at = isAdded ? (twins.take(row) ?? shown.length) : now.get(old);
    if (at === undefined) return;
    shown[at] = isAdded ? row : overlay(theirs[at], rows.get(index), rule, renames);
    mine.push(at);
  });
  const kept = new Set(from);
  const others = [...was.keys()].filter((index) => was[index] < 0 || kept.has(was[index]));
  const isReordered = from.filter((old) => old >= 0).some((old, index, all) => old < all[index - 1]);
  return (isReordered ? weave(mine, others) : weave(others, mine)).map((at) => shown[at]);
}

/** The rows that `theirs` has gained. One may be a row that the edit added, once that is saved, and must not show twice. */
class Twins {
  private readonly byKey: Map<unknown, number[]> = new Map();
  private readonly byPrint: Map<unknown, number[]> = new Map();

  constructor(
    private readonly theirs: unknown[],
    was: number[],
    private readonly rule: KeyRule,
  ) {
    for (let at = was.length; at--;) if (was[at] < 0) this.likeOf(theirs[at]).push(at);
  }

  take(row: unknown): number | undefined {
    const like = this.likeOf(row);
    const isKeyed = this.rule.keyOf(row) !== undefined;
    for (let i = like.length; i--;) if (isKeyed || isDeepEqual(row, this.theirs[like[i]])) return like.splice(i, 1)[0];
    return undefined;
  }

  /** The positions of the gained rows that may be this one, the last first. */
  private likeOf(row: unknown): number[] {
    const key = this.rule.keyOf(row);
    const [lists, tag] = key === undefined ? [this.byPrint, printOf(row)] : [this.byKey, key];
    return lists.get(tag) ?? lists.set(tag, []).get(tag)!;
  }
}

/** Keeps the identity of a part that came out as it was, so that its bindings do not run. */
function reuse(previous: object, next: object): object {
  if (Array.isArray(previous) && Array.isArray(next)) {
    return previous.length === next.length && next.every((row, i) => Object.is(row, previous[i])) ? previous : next;
  }
  const keys = Object.keys(next);
  const isKept = (key: string): boolean =>
    Object.hasOwn(previous, key) && Object.is((previous as Container)[key], (next as Container)[key]);
  return keys.length === Object.keys(previous).length && keys.every(isKept) ? previous : next;
}
