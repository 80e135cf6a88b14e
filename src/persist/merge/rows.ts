// Which row of a list is which, after this side changed it. The rules go from the most certain to the least, and a row
// that none of them pairs counts as deleted or added.

import type { Renames } from '../../data/keys';
import { isObject } from '../../path/access';
import { isSame } from '../../same';
import { Pairing } from './pairing';
import type { Part } from './part';
import { renamedKeyOf } from './part-keys';
import { ADDED, type Written } from './written';

export interface RowMatch {
  /** For each new row, the index of the old row that it was, or -1. */
  from: number[];
  /** Whether a row that counts as deleted may really have become one that counts as added. */
  hasDoubt: boolean;
}

/** How many rows at the start of a list, and how many at its end, are as they were. They need no matching. */
export function countSameEnds(
  { members: olds }: Part,
  { members: news }: Part,
  written: Written | undefined,
): [number, number] {
  const isAsItWas = (old: number, index: number): boolean =>
    isSame(olds[old], news[index]) && (!written || written.leftAlone(old, index));
  const shorter = Math.min(olds.length, news.length);
  let [start, end] = [0, 0];
  while (start < shorter && isAsItWas(start, start)) start++;
  while (start + end < shorter && isAsItWas(olds.length - 1 - end, news.length - 1 - end)) end++;
  return [start, end];
}

/** `olds` and `news` are the rows from `start` on, and the result counts from there too. */
export function matchRows(
  olds: Part[],
  news: Part[],
  written: Written | undefined,
  start: number,
  renames: Renames | undefined,
): RowMatch {
  const originOf = (index: number): number => (written ? written.originOf(start + index) - start : -1);
  const objectOf = ({ value }: Part): unknown => (isObject(value) ? value : undefined);
  const contentOf = ({ isCyclic, print }: Part): unknown => (isCyclic ? undefined : print);
  const keyOf = ({ key }: Part): unknown => key;
  const printOf = ({ print }: Part): unknown => print;

  // A leaf has no kind, so it is never an edit of another.
  const isSameKind = (old: number, index: number): boolean => !!news[index].kind && olds[old].kind === news[index].kind;
  const mayBeEdit = (old: number, index: number): boolean =>
    isSameKind(old, index) && olds[old].key === news[index].key;
  const wasWrittenInto = (old: number, index: number): boolean => {
    const row = written?.inner.get(start + old);
    const mayChangeKey = olds[old].key === undefined || row?.mayHaveEditedKey;
    return !!row && !row.isReplaced && (mayChangeKey ? isSameKind : mayBeEdit)(old, index);
  };
  const mayHaveStayed = (old: number): boolean => !written?.deleted?.has(start + old);
  const mayBeOld = (index: number): boolean => written?.originOf(start + index) !== ADDED;

  const { from, isTaken } = new Pairing(olds, news)
    .bySuggestion(originOf, (old, index) => isSame(olds[old].value, news[index].value))
    .byKey(objectOf, objectOf)
    .bySuggestion((index) => (written?.displaced?.get(news[index].value) ?? -1) - start, mayBeEdit)
    .bySuggestion(originOf, wasWrittenInto)
    .byKey(contentOf, contentOf)
    .byKey(keyOf, keyOf)
    .byKey((old) => renamedKeyOf(old, renames), keyOf)
    .byKey(printOf, printOf)
    .bySuggestion(originOf, mayBeEdit)
    .byNeighbours((old, index) => mayBeEdit(old, index) && mayHaveStayed(old) && mayBeOld(index));

  const isNameless = ({ kind, key }: Part): boolean => !!kind && key === undefined;
  const hasDoubt =
    olds.some((row, old) => !isTaken[old] && isNameless(row) && mayHaveStayed(old)) &&
    news.some((row, index) => from[index] < 0 && !!row.kind && mayBeOld(index));
  return { from, hasDoubt };
}
