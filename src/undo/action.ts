// What a history keeps of one write. A write of a whole object or array is split into the parts that differ, so that a
// load can take some of them out and leave the others:
//
//   set rows   [a, b, c] → [c, a']
//     ├ delete c, delete b, add c
//     └ set a
//         └ set title   'Old' → 'New'

import { ABSENT, fieldOf, type RowKeys } from '../data/parts';
import type { Edit } from '../data/edits';
import { isDeepEqual } from '../data/equal';
import type { KeyRule } from '../data/keys';
import { below, type Pattern } from '../data/omit';
import { longestRisingRun } from '../data/rising-run';
import { pairRowsPlainly } from '../data/rows';
import { isContainer, isObject, isPlain, type Container } from '../path/access';
import { toKey } from '../path/parse';
import type { Key } from '../path/types';
import { isSame } from '../same';

export interface Action {
  kind: 'set' | 'add' | 'delete';
  /** From the view, or from the action that this is a part of. A row's index is where it was last seen. */
  path: Key[];
  /** The rows on the path, after and before the write. */
  keys: RowKeys;
  previousKeys: RowKeys;
  /** These are ABSENT where there was nothing, and may be NOT_KEPT if there are parts. */
  value: unknown;
  previous: unknown;
  parts?: Action[];
  /** For a row that is added or deleted: the keys of the rows on both sides of it. */
  neighbours?: RowKeys;
  /** In a draft: how `previous` differed from the source, so that it can follow the source. */
  overSource?: { edit: Edit | undefined } | undefined;
}

/** Stands for an old version of a long array, or of what holds one. Its parts are enough to build it again. */
export const NOT_KEPT: unique symbol = Symbol('not kept');

/** Shorter arrays cost little to keep, and come back as the very same array. */
const LONG = 32;
/** What lies deeper is kept as one value, which saves the stack. */
const MAX_DEPTH = 100;

export function isSplice({ kind, keys }: Action): boolean {
  return kind !== 'set' && keys.at(-1) !== undefined;
}

/** The keys that the rows have when an action is about to be replayed, and those that they have afterwards. */
export function keysAround({ keys, previousKeys }: Action, isBackwards: boolean): [RowKeys, RowKeys] {
  return isBackwards ? [keys, previousKeys] : [previousKeys, keys];
}

/** The same for the action's two values, by name. */
export function sidesOf(isBackwards: boolean): ['value', 'previous'] | ['previous', 'value'] {
  return isBackwards ? ['value', 'previous'] : ['previous', 'value'];
}

export function inOrder<T>(items: readonly T[], isBackwards: boolean): readonly T[] {
  return isBackwards ? [...items].reverse() : items;
}

/** Calls `visit` with each action and each of its parts. */
export function eachAction(actions: readonly Action[], visit: (action: Action) => void): void {
  for (const action of actions) {
    visit(action);
    if (action.parts) eachAction(action.parts, visit);
  }
}

/** Gives a 'set' its parts, but for those that `omitted` names. Returns false if it changes nothing else. */
export function split(
  action: Action,
  rule: KeyRule,
  omitted: Pattern[],
  seen: Set<unknown> = new Set(),
  depth: number = 0,
): boolean {
  const { previous, value } = action;
  if (!isContainer(previous) || !isContainer(value)) return !isDeepEqual(previous, value);
  const isSameRecord =
    action.keys.at(-1) === action.previousKeys.at(-1) && rule.objectKey(previous) === rule.objectKey(value);
  if (!isSameRecord || !canSplit(previous, value) || depth > MAX_DEPTH || seen.has(value)) return true;
  seen.add(value);
  const parts: Action[] = (action.parts = []);
  const add = (part: Action): void => {
    const [segment] = part.path;
    const rest = below(omitted, segment);
    const inner = Array.isArray(value) ? rule.rows() : rule.below(`${segment}`);
    if (part.kind === 'set' ? rest && split(part, inner, rest, seen, depth + 1) : rest || isSplice(part))
      parts.push(part);
  };
  if (Array.isArray(value)) splitRows(previous as unknown as unknown[], value, rule.rows(), add);
  else splitFields(previous, value, add);
  const isMostlyShared = Array.isArray(value) && value.length > LONG && parts.length < value.length;
  if (isMostlyShared || parts.some((part) => part.value === NOT_KEPT)) action.value = action.previous = NOT_KEPT;
  return parts.length > 0;
}

function canSplit(previous: object, value: object): boolean {
  if (!isPlain(previous) || !isPlain(value) || Array.isArray(previous) !== Array.isArray(value)) return false;
  // Parts cannot tell a hole from `undefined`.
  return !Array.isArray(value) || !(value.includes(undefined) || (previous as unknown[]).includes(undefined));
}

function partAt(segment: Key, key: RowKeys[number], previous: unknown, value: unknown): Action {
  const kind = previous === ABSENT ? 'add' : value === ABSENT ? 'delete' : 'set';
  const keys = [key];
  return { kind, path: [segment], keys, previousKeys: keys, previous, value };
}

function splitFields(previous: Container, value: Container, add: (part: Action) => void): void {
  for (const name of Object.keys(previous)) {
    const part = fieldOf(value, name);
    if (!isSame(previous[name], part)) add(partAt(toKey(name), undefined, previous[name], part));
  }
  for (const name of Object.keys(value)) {
    if (fieldOf(previous, name) === ABSENT) add(partAt(toKey(name), undefined, ABSENT, value[name]));
  }
}

/** The parts can be made one after another: deletions from the back, additions from the front, and then the edits. */
function splitRows(previous: unknown[], value: unknown[], rule: KeyRule, add: (part: Action) => void): void {
  const from = pairRowsPlainly(previous, value, rule);
  const stays = longestRisingRun(from);
  const hasStayed = new Uint8Array(previous.length);
  for (let index = 0; index < from.length; index++) if (stays[index]) hasStayed[from[index]] = 1;
  const spliceAt = (rows: unknown[], index: number, before: unknown, after: unknown): void => {
    const part = partAt(index, rule.keyOf(rows[index]) ?? null, before, after);
    if (isObject(rows[index])) part.neighbours = [rule.keyOf(rows[index - 1]), rule.keyOf(rows[index + 1])];
    add(part);
  };
  for (let old = previous.length; old--;) if (!hasStayed[old]) spliceAt(previous, old, previous[old], ABSENT);
  for (let index = 0; index < from.length; index++) {
    if (!stays[index]) spliceAt(value, index, ABSENT, from[index] < 0 ? value[index] : previous[from[index]]);
  }
  for (let index = 0; index < from.length; index++) {
    const row = value[index];
    if (from[index] >= 0 && !isSame(previous[from[index]], row))
      add(partAt(index, rule.keyOf(row) ?? null, previous[from[index]], row));
  }
}
