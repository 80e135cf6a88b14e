// Says which rows a change concerns. Only a feed asks, so no key is looked up while nothing listens.

import type { KeyReader, KeyRule, RecordKey, Renames } from '../data/keys';
import type { RowKeys } from '../data/parts';
import { takeBack } from '../data/take-back';
import { isContainer, isPlain } from '../path/access';
import type { PathNode } from './node';
import type { Change } from './types';

/** A change, and what it says about rows. */
export interface KeyedChange extends Change {
  /** The rows on the path, by the keys that they have after the change. */
  keys: RowKeys;
  /** The same before the change. It is the same array unless the change gave a row another key. */
  previousKeys: RowKeys;
  /** Whether it adds or deletes an item of an array, and so shifts the later ones. */
  isSplice: boolean;
  /** For a splice that puts back a row which an earlier one took out of the same array: that one. The two are a move. */
  movedFrom?: this | undefined;
  /** The keys that `rekey` had changed in this delivery. */
  renames: Renames | undefined;
}

/** Fills in what a change says of rows, from the nodes below `top`. Returns the container that holds the path's end. */
export function nameRows(change: KeyedChange, top: PathNode, topRule: KeyRule): unknown {
  const { kind, path, value, previous } = change;
  const keys: RowKeys = (change.keys = change.previousKeys = path.map(() => undefined));
  let [node, rule]: [PathNode | undefined, KeyRule] = [top, topRule];
  let holder: unknown;
  path.forEach((segment, depth) => {
    holder = node?.cached;
    node = node?.findChild(segment);
    const isRow = Array.isArray(holder) && typeof segment === 'number';
    rule = rule.below(isRow ? segment : `${segment}`);
    if (!isRow) return;
    const isEnd = depth === path.length - 1;
    const row = !isEnd ? node?.cached : kind === 'delete' ? previous : value;
    const key = (keys[depth] = rule.keyOf(row) ?? null);
    const before = isEnd ? (kind === 'set' ? previous : row) : rowBefore(row, change, depth + 1, rule.reader);
    // A copy of an instance has no #private fields, and may seem to have no key for that reason alone.
    const former = before === row ? key : (rule.keyOf(before) ?? (isEnd || isPlain(row as object) ? null : key));
    if (former !== key && change.previousKeys === keys) change.previousKeys = [...keys];
    change.previousKeys[depth] = former;
  });
  change.isSplice = (kind === 'add' || kind === 'delete') && keys.at(-1) !== undefined;
  return holder;
}

/** `row` as it was before a change that goes on inside it from `depth`, or `row` itself if its key cannot have changed. */
function rowBefore(row: unknown, change: Change, depth: number, { names }: KeyReader): unknown {
  const path = change.path.slice(depth);
  const mayChangeKey = names.length
    ? names.includes(`${path[0]}`)
    : typeof path.at(-1) === 'string' || change.kind === 'set';
  return mayChangeKey && isContainer(row) ? takeBack(row, [{ ...change, path }]) : row;
}

/** Pairs each splice that adds a row with an earlier one that took the same row out. */
export class MoveFinder {
  /** By the array's path, and then by the row's key. */
  private readonly removals: Map<string, Map<RecordKey, KeyedChange>> = new Map();

  note(change: KeyedChange): void {
    const { removals } = this;
    const key = change.keys.at(-1);
    if (key === null || key === undefined) return;
    const array = JSON.stringify(change.path.slice(0, -1).map((segment, i) => `${change.keys[i] ?? segment}`));
    if (change.kind === 'delete') return void removals.set(array, (removals.get(array) ?? new Map()).set(key, change));
    change.movedFrom = removals.get(array)?.get(key);
    removals.get(array)?.delete(key);
  }
}
