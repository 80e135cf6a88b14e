// Finds the rows of one version of an array in another, so that an edit stays with its row.
//
//   before   [ Ada, Bob,  Cy ]
//   after    [ Cy,  Ada', Dee ]      pairRows gives [2, 0, -1]: where each row was, and -1 for a new one
//
// A row that has a key goes by that alone, and a primitive by its value. The other objects go by identity, then by their
// content, and last by position.

import { isContainer, isObject, type Container } from '../path/access';
import { isSame } from '../same';
import { isRenamed, type KeyRule, type Renames } from './keys';

/** How far ahead `eachShared` looks for the place where two arrays agree again. */
const LOOK_AHEAD = 16;
/** Comparing each row that is left with each other one stops at this many comparisons. Position then decides. */
const MAX_COMPARISONS = 250_000;
/** How many values of a row go into its print. */
const PRINTED_VALUES = 64;

export interface PairingOptions {
  /** Whether rows with no key are also told by what they hold. That is a guess, and costs more. */
  byContent?: boolean;
  /** Whether numbers and flags go by position, as the parts of a point do. */
  isTuple?: boolean;
  renames?: Renames | undefined;
}

/**
 * Calls `visit` with the stretches of identical rows that the two arrays share, in order. It reads no row, and so costs
 * little in a long array that has mostly stayed. It may miss a stretch, but never reports one that is none.
 */
export function eachShared(
  before: readonly unknown[],
  after: readonly unknown[],
  visit: (old: number, index: number, count: number) => void,
): void {
  let [oldEnd, end] = [before.length, after.length];
  let [old, index] = [0, 0];
  while (index < end && old < oldEnd && isSame(before[old], after[index])) old = ++index;
  if (index) visit(0, 0, index);
  while (end > index && oldEnd > old && isSame(before[oldEnd - 1], after[end - 1]))
    oldEnd = --end + before.length - after.length;

  const agree = (i: number, j: number): boolean => i < oldEnd && j < end && isSame(before[i], after[j]);
  for (let misses = 0; index < end && old < oldEnd;) {
    let count = 0;
    while (agree(old + count, index + count)) count++;
    if (count) visit(old, index, count);
    // Where nothing is shared, looking ahead at each row would cost more than it finds.
    const reach = count || agree(old + 1, index + 1) || misses++ % LOOK_AHEAD ? 0 : LOOK_AHEAD;
    let shift = 1;
    while (shift <= reach && !agree(old + shift, index) && !agree(old, index + shift)) shift++;
    if (count) misses = 0;
    if (shift > reach) [old, index] = [old + (count || 1), index + (count || 1)];
    else if (agree(old + shift, index)) old += shift;
    else index += shift;
  }
  if (end < after.length) visit(oldEnd, end, after.length - end);
}

/** For each row of `after`, its index in `before`, or -1. `rule` is that of the rows. */
export function pairRows(
  before: readonly unknown[],
  after: readonly unknown[],
  rule: KeyRule,
  options: PairingOptions,
): number[] {
  const pairs = findSurePairs(before, after, rule, options);
  if (options.byContent) {
    pairs.byTag((row) => (isObject(row) && rule.keyOf(row) !== undefined ? undefined : printOf(row)));
    pairBySharedFields(pairs, rule);
  }
  return pairByPosition(pairs, rule);
}

/** `pairRows` with no options. A program that calls only this one carries none of the guessing by content. */
export function pairRowsPlainly(before: readonly unknown[], after: readonly unknown[], rule: KeyRule): number[] {
  return pairByPosition(findSurePairs(before, after, rule, {}), rule);
}

/** Pairs the rows that have the same key, identity or value. */
function findSurePairs(
  before: readonly unknown[],
  after: readonly unknown[],
  rule: KeyRule,
  { isTuple, renames }: PairingOptions,
): Pairs {
  const pairs = new Pairs(before, after);
  if (isTuple && before.length === after.length) {
    after.forEach((row, index) => isTuplePart(row) && isTuplePart(before[index]) && pairs.add(index, index));
  }
  eachShared(before, after, (old, index, count) => {
    while (count--) pairs.add(old++, index++);
  });
  pairs.byTag((row) => rule.keyOf(row));
  for (const [from, to] of renames ?? []) {
    pairs.byTag(
      (row, isOld) => (isOld ? rule.keyOf(row) === from : isRenamed(to, rule.keyOf(row), renames)) || undefined,
    );
  }
  // A Map cannot tell 0 from -0, and takes `undefined` for no tag.
  pairs.byTag((row) => (row === undefined || Object.is(row, -0) ? undefined : row));
  return pairs;
}

/** A row that is left was changed beyond recognition. It is the same row if it follows the same one, or has the same index. */
function pairByPosition(pairs: Pairs, rule: KeyRule): number[] {
  const { before, after, from } = pairs;
  for (const index of pairs.freeNews()) {
    for (const old of from[index - 1] >= 0 ? [from[index - 1] + 1, index] : [index]) {
      if (isKeyless(before[old], rule) && isKeyless(after[index], rule)) pairs.add(old, index);
    }
  }
  return from;
}

function isKeyless(row: unknown, rule: KeyRule): boolean {
  return isContainer(row) && rule.keyOf(row) === undefined;
}

function isTuplePart(value: unknown): boolean {
  return typeof value === 'number' || typeof value === 'boolean' || value === null || value === undefined;
}

class Pairs {
  readonly from: number[];
  private readonly isTaken: Uint8Array;
  private count: number = 0;

  constructor(
    readonly before: readonly unknown[],
    readonly after: readonly unknown[],
  ) {
    this.from = new Array<number>(after.length).fill(-1);
    this.isTaken = new Uint8Array(before.length);
  }

  /** Does nothing if either row has its pair already. */
  add(old: number, index: number): void {
    if (this.isTaken[old] !== 0 || this.from[index] >= 0) return;
    this.from[index] = old;
    this.isTaken[old] = 1;
    this.count++;
  }

  /** The rows that are still to be paired. There are none once either array has run out. */
  freeOlds(): number[] {
    return this.indexesWhere(this.before, (old) => !this.isTaken[old]);
  }

  freeNews(): number[] {
    return this.indexesWhere(this.after, (index) => this.from[index] < 0);
  }

  private indexesWhere(rows: readonly unknown[], test: (index: number) => boolean): number[] {
    const indexes: number[] = [];
    if (this.count === Math.min(this.before.length, this.after.length)) return indexes;
    for (let index = 0; index < rows.length; index++) if (test(index)) indexes.push(index);
    return indexes;
  }

  /** Pairs the rows that have the same tag, in order. A row whose tag is `undefined` stays free. */
  byTag(tagOf: (row: unknown, isOld: boolean) => unknown): void {
    const olds = new Map<unknown, number[]>();
    for (const old of this.freeOlds().reverse()) {
      const tag = tagOf(this.before[old], true);
      if (tag !== undefined && !olds.get(tag)?.push(old)) olds.set(tag, [old]);
    }
    if (!olds.size) return;
    for (const index of this.freeNews()) this.add(olds.get(tagOf(this.after[index], false))?.pop() ?? -1, index);
  }
}

/** Pairs the rows that share the most fields first. The new row may have a key, as one that was saved has gained it. */
function pairBySharedFields(pairs: Pairs, rule: KeyRule): void {
  const { before, after } = pairs;
  const olds = pairs.freeOlds().filter((old) => isKeyless(before[old], rule));
  const news = olds.length ? pairs.freeNews().filter((index) => isContainer(after[index])) : [];
  if (olds.length * news.length > MAX_COMPARISONS) return;
  const fieldsOf = (row: unknown): string[] =>
    Object.entries(row as Container).map(([key, part]) => `${key}:${printOf(part)}`);
  const oldFields = olds.map((old) => new Set(fieldsOf(before[old])));
  const matches = news.flatMap((index) => {
    const fields = fieldsOf(after[index]);
    const countShared = (i: number): number => fields.reduce((count, field) => count + +oldFields[i].has(field), 0);
    return olds.map((old, i) => ({ index, old, shared: countShared(i) })).filter(({ shared }) => shared);
  });
  matches.sort((a, b) => b.shared - a.shared || Math.abs(a.index - a.old) - Math.abs(b.index - b.old));
  for (const { old, index } of matches) pairs.add(old, index);
}

/** A text that equal values share. It covers only the values nearest the top, so any graph costs the same. */
export function printOf(value: unknown): string {
  const values = [value];
  const prints: string[] = [];
  for (const part of values) {
    if (!isContainer(part)) {
      prints.push(part instanceof Date ? `${+part}` : isObject(part) ? '' : typeof part + String(part));
      continue;
    }
    const room = PRINTED_VALUES - values.length;
    const keys = Array.isArray(part) ? [...part.slice(0, room).keys()] : Object.keys(part).sort().slice(0, room);
    prints.push(`{${keys}}`);
    for (const key of keys) values.push(part[key]);
  }
  return prints.join('\0');
}
