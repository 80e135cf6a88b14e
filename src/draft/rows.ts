// Finds the rows of one version of an array in another, so that an edit stays with its row.
//
//   before   [ Ada, Bob,  Cy ]
//   after    [ Cy,  Ada', Dee ]      pairRows gives [2, 0, -1]: where each row was, and -1 for a new one
//
// Rows that have an id go by that alone. The others go by identity, then by how many fields they share, and last by
// position.

import { isContainer, type Container } from '../path/access';
import { isDeepEqual } from '../data/equal';

/** Gives what identifies a record, or `undefined` if nothing does. */
export type IdOf = (value: unknown) => unknown;

/** Comparing each row that is left with each other one stops at this many comparisons. Position then decides. */
const MAX_COMPARISONS = 250_000;

export function idReader(names: readonly string[]): IdOf {
  return (value) => {
    if (!isContainer(value)) return undefined;
    for (const name of names) if (/^(string|number|bigint)$/.test(typeof value[name])) return value[name];
    return undefined;
  };
}

/** For each row of `after`, its index in `before`, or -1. */
export function pairRows(before: readonly unknown[], after: readonly unknown[], idOf: IdOf): number[] {
  const tagOf = (row: unknown): unknown => idOf(row) ?? row;
  // A keystroke moves no row, and must not pay for the rest of this in a long array.
  const isInPlace = (row: unknown, index: number): boolean =>
    row === before[index] || tagOf(row) === tagOf(before[index]);
  if (before.length === after.length && after.every(isInPlace)) return Array.from(after, (_, index) => index);

  const from = Array.from(after, () => -1);
  const free = new Set(before.keys());
  const pair = (index: number, old: number): void => {
    if (from[index] < 0 && free.delete(old)) from[index] = old;
  };
  const unpaired = (): number[] => [...from.keys()].filter((index) => from[index] < 0);

  for (const [index, row] of after.entries()) {
    // Numbers and flags in an array that keeps its length are a tuple, such as a point, and do not move.
    const isFixed = before.length === after.length && /^(number|boolean)$/.test(typeof row);
    if (isFixed || isInPlace(row, index)) pair(index, index);
  }

  const byTag = new Map<unknown, number[]>();
  for (const old of [...free].reverse()) {
    const tag = tagOf(before[old]);
    if (byTag.has(tag)) byTag.get(tag)!.push(old);
    else byTag.set(tag, [old]);
  }
  for (const index of unpaired()) pair(index, byTag.get(tagOf(after[index]))?.pop() ?? -1);

  for (const old of free) if (idOf(before[old]) !== undefined) free.delete(old);
  const left = unpaired();
  if (left.length * free.size <= MAX_COMPARISONS) {
    const matches = left
      .flatMap((index) => [...free].map((old) => ({ index, old, shared: sharedFields(before[old], after[index]) })))
      .filter(({ shared }) => shared)
      .sort((a, b) => b.shared - a.shared || Math.abs(a.index - a.old) - Math.abs(b.index - b.old));
    for (const { index, old } of matches) pair(index, old);
  }

  // What is left was changed beyond recognition. It is the same row if it follows the same one, or has the same index.
  for (const index of unpaired()) {
    if (from[index - 1] >= 0) pair(index, from[index - 1] + 1);
    pair(index, index);
  }
  return from;
}

function sharedFields(a: unknown, b: unknown): number {
  if (isDeepEqual(a, b)) return Number.MAX_SAFE_INTEGER;
  if (!isContainer(a) || !isContainer(b)) return 0;
  return Object.keys(a).filter((key) => isDeepEqual(a[key], (b as Container)[key])).length;
}

/**
 * Adds to `order` the members of `other` that it lacks. Those that `other` begins with stay at the start, those that it
 * ends with stay at the end, and each of the rest goes before the member that followed it.
 */
export function weave<T>(order: readonly T[], other: readonly T[]): T[] {
  const known = new Set(order);
  const runs = new Map<T, T[]>();
  let first: T[] | undefined;
  let run: T[] = [];
  for (const member of other) {
    if (known.has(member)) {
      if (first) runs.set(member, run);
      else first = run;
      run = [];
    } else {
      run.push(member);
    }
  }
  return [...(first ?? []), ...order.flatMap((member) => [...(runs.get(member) ?? []), member]), ...run];
}
