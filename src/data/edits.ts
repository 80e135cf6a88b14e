// Edits as a tree that can be laid over a later version of the value that they were made on.
//
//   theirs   { name: 'Ada', age: 36, pets: [{ id: 1, n: 'a' }, { id: 2, n: 'b' }] }
//   mine     { name: 'Eve', age: 36, pets: [{ id: 1, n: 'a' }, { id: 2, n: 'x' }] }
//   edit     name → 'Eve', pets → the row with id 2 → n → 'x'
//
//   later    { name: 'Ada', age: 37, pets: [{ id: 2, n: 'b' }, { id: 3, n: 'c' }] }
//   overlay  { name: 'Eve', age: 37, pets: [{ id: 2, n: 'x' }, { id: 3, n: 'c' }] }
//
// An edit is found by comparing, and not by recording writes, so it makes no difference how a value was written to.

import { demand } from '../errors';
import { isContainer, isPlain, readPlain, type Container } from '../path/access';
import { isSame } from '../same';
import { ABSENT } from './parts';
import { isDeepEqual } from './equal';
import { isRenamed, type KeyRule, type RecordKey, type Renames } from './keys';
import { pairRows } from './rows';

/** How one value differs from another. `value` is `mine` as it was when the edit was found, or ABSENT. */
export type Edit = { kind: 'value'; value: unknown } | FieldsEdit | RowsEdit;

export interface FieldsEdit {
  kind: 'fields';
  value: Container;
  /** The key of the record that was edited, if it has one. */
  key: RecordKey | undefined;
  fields: Map<string, Edit>;
}

export interface RowsEdit {
  kind: 'rows';
  value: unknown[];
  /** Their rows, and for each row of `value` its index among those, or -1 if it was added. */
  base: unknown[];
  from: number[];
  /** By index in `value`. */
  rows: Map<number, Edit>;
}

/** What lies deeper than this is one value, which saves `overlay` the stack. */
const MAX_DEPTH = 1000;

/** The class instances that were copied in order to be written into. Any other instance is a value as a whole. */
export const copiedInstances: WeakSet<object> = /* @__PURE__ */ new WeakSet();

/** Whether `mine` can be told as `theirs` with some parts changed. */
export function isVersionOf(theirs: unknown, mine: unknown, entersInstances?: boolean): theirs is Container {
  if (!isContainer(theirs) || !isContainer(mine) || Array.isArray(theirs) !== Array.isArray(mine)) return false;
  if (isPlain(mine)) return isPlain(theirs);
  return (
    (!!entersInstances || copiedInstances.has(mine)) && Object.getPrototypeOf(theirs) === Object.getPrototypeOf(mine)
  );
}

export interface EditOptions {
  /** Throws where the values differ too deep down to be told apart part by part. */
  refusesDepth?: boolean;
  /** Compares any two instances of one class by their fields, as is right for two that were read from a storage. */
  entersInstances?: boolean;
  renames?: Renames | undefined;
}

/** Two containers that are being compared. */
interface Pair {
  theirs: Container;
  mine: Container;
  rule: KeyRule;
  depth: number;
  /** Where each reference to this pair is. The first one gets its edit, and the others a whole value. */
  holders: [Pair, string | number][];
  from?: number[];
  parts: Map<string | number, Edit>;
  differs: boolean;
}

/**
 * How `mine` differs from `theirs`, if it does. A key that holds `undefined` equals a missing one. Each pair of objects
 * is compared once, breadth first, so shared and cyclic data takes linear time.
 */
export function findEdit(theirs: unknown, mine: unknown, rule: KeyRule, options: EditOptions = {}): Edit | undefined {
  if (isSame(theirs, mine)) return undefined;
  if (!isVersionOf(theirs, mine, options.entersInstances)) return valueEdit(theirs, mine);
  const pairs = [pairOf(theirs, mine as Container, rule, 0)];
  const known = new Map<unknown, Map<unknown, Pair>>([[mine, new Map([[theirs, pairs[0]]])]]);

  for (const pair of pairs) {
    eachPart(pair, options.renames, (slot, old, part) => {
      const below = pair.rule.below(slot);
      const key = below.objectKey(old);
      const isVersion =
        isVersionOf(old, part, options.entersInstances) &&
        (key === undefined || isRenamed(key, below.objectKey(part), options.renames));
      const isTooDeep = isVersion && pair.depth >= MAX_DEPTH;
      demand(
        !(isTooDeep && options.refusesDepth),
        `data that is nested at most ${MAX_DEPTH} levels deep; keep long chains in an array`,
      );
      if (!isVersion || isTooDeep) return note(pair, slot, valueEdit(old, part));
      let inner = known.get(part)?.get(old);
      if (!inner) {
        pairs.push((inner = pairOf(old, part as Container, below, pair.depth + 1)));
        known.set(part, (known.get(part) ?? new Map()).set(old, inner));
      }
      inner.holders.push([pair, slot]);
      pair.parts.set(slot, { kind: 'value', value: part });
    });
  }

  const differing = pairs.filter(({ differs }) => differs);
  for (const { holders } of differing) {
    for (const [holder] of holders) if (!holder.differs) differing.push(Object.assign(holder, { differs: true }));
  }
  let edit: Edit | undefined;
  for (const pair of pairs.reverse()) {
    edit = pair.differs ? toEdit(pair) : undefined;
    const [owner, slot] = pair.holders[0] ?? [];
    if (!edit) for (const [holder, slot] of pair.holders) holder.parts.delete(slot);
    else if (pair.depth) owner.parts.set(slot, edit);
  }
  return edit;
}

function valueEdit(theirs: unknown, mine: unknown): Edit | undefined {
  return isDeepEqual(theirs, mine === ABSENT ? undefined : mine) ? undefined : { kind: 'value', value: mine };
}

function pairOf(theirs: Container, mine: Container, rule: KeyRule, depth: number): Pair {
  return { theirs, mine, rule, depth, holders: [], parts: new Map(), differs: false };
}

function note(pair: Pair, slot: string | number, edit: Edit | undefined): void {
  if (!edit) return;
  pair.parts.set(slot, edit);
  pair.differs = true;
}

/** Calls `visit` with the parts that are not the same. It also notes whether rows came, went or moved. */
function eachPart(
  pair: Pair,
  renames: Renames | undefined,
  visit: (slot: string | number, old: unknown, part: unknown) => void,
): void {
  const { theirs, mine } = pair;
  if (Array.isArray(theirs) && Array.isArray(mine)) {
    const from = (pair.from = pairRows(theirs, mine, pair.rule.rows(), { byContent: true, isTuple: true, renames }));
    pair.differs = theirs.length !== mine.length || from.some((old, index) => old !== index);
    from.forEach(
      (old, index) => old >= 0 && !isSame(theirs[old], mine[index]) && visit(index, theirs[old], mine[index]),
    );
    return;
  }
  for (const key of new Set([...Object.keys(theirs), ...Object.keys(mine)])) {
    const [old, part] = [readPlain(theirs, key), Object.hasOwn(mine, key) ? mine[key] : ABSENT];
    if (!isSame(old, part)) visit(key, old, part);
  }
}

/** The edit shares `parts`, so a reference back to an outer pair that is equal can still be taken out. */
function toEdit({ theirs, mine, rule, from, parts }: Pair): Edit {
  if (!from) return { kind: 'fields', value: mine, key: rule.objectKey(theirs), fields: parts as Map<string, Edit> };
  const [base, value] = [theirs, mine] as unknown as unknown[][];
  return { kind: 'rows', value, base: [...base], from, rows: parts as Map<number, Edit> };
}
