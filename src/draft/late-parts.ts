// Restored edits may concern a part that the source has yet to fetch: rows of an array that is still empty, or fields of
// an object that is still null. A draft finds its edits by comparing, so it would lose those. It therefore compares the
// two values as they would be if the part had come:
//
//   source   { name: 'a', rows: [] }           →  { name: 'a', rows: [the rows that were edited] }
//   shown    { name: 'b', rows: [added] }      →  { name: 'b', rows: [the rows as edited, added] }

import { findEdit, type Edit } from '../data/edits';
import type { KeyRule } from '../data/keys';
import { overlay } from '../data/overlay';
import { isContainer } from '../path/access';

const isMissing = (part: unknown): boolean => part === undefined || part === null;

function isLate(theirs: unknown, edit: Edit): boolean {
  if (edit.kind === 'value') return false;
  return isMissing(theirs) || (edit.kind === 'rows' && Array.isArray(theirs) && !theirs.length && edit.base.length > 0);
}

/** Whether `edit` concerns a part that `theirs` does not have yet. */
export function hasLateParts(theirs: unknown, edit: Edit | undefined): boolean {
  if (!edit) return false;
  if (isLate(theirs, edit)) return true;
  if (edit.kind !== 'fields' || !isContainer(theirs)) return false;
  return [...edit.fields].some(([key, inner]) => hasLateParts(theirs[key], inner));
}

/** One part of a draft: as the source has it, as the draft shows it, and as it was when `edit` was made to it. */
interface Versions {
  theirs: unknown;
  shown: unknown;
  base: unknown;
}

/** Two edits that put the late parts in: one as they were, for the source, and one as they were edited, for the draft. */
export function findFillings({ theirs, shown, base }: Versions, edit: Edit | undefined, rule: KeyRule): Edit[] {
  if (!edit) return [];
  if (isLate(theirs, edit)) {
    // A write that replaced the part as a whole has also replaced its edits.
    if (isMissing(theirs) ? !isMissing(shown) : !Array.isArray(shown)) return [];
    const since = findEdit(overlay(theirs, edit, rule), shown, rule);
    return [base, overlay(edit.value, since, rule)].map((value) => ({ kind: 'value', value }));
  }
  if (edit.kind !== 'fields' || !isContainer(theirs) || !isContainer(shown) || !isContainer(base)) return [];
  if (edit.key !== undefined && edit.key !== rule.objectKey(shown)) return [];
  const sides = [new Map<string, Edit>(), new Map<string, Edit>()];
  for (const [key, inner] of edit.fields) {
    const part = { theirs: theirs[key], shown: shown[key], base: base[key] };
    findFillings(part, inner, rule.below(key)).forEach((filling, side) => sides[side].set(key, filling));
  }
  return sides[0].size ? sides.map((fields) => ({ ...edit, fields })) : [];
}
