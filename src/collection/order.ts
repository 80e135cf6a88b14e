// Makes one strict order of whatever comparators a user gives, and sorts a part of an array by it.

import { demand } from '../errors';
import type { Comparator } from './list-types';
import type { Entry } from './sequence';

/**
 * Whether item `a`, at position `i` of the source, comes before item `b`, at `j`. Two items are always compared the same
 * way round, so they have one order even by a comparator that never gives 0.
 */
export type Precedes = (a: unknown, i: number, b: unknown, j: number) => boolean;

/** The order that a comparator or a list of them stands for. With none, all items are ties. */
export function orderOf(sort: unknown): Precedes {
  const all = [sort ?? []].flat() as Comparator<unknown>[];
  demand(
    all.every((compare) => typeof compare === 'function'),
    'sort to be a function, a list of them, or a store of either',
  );
  const overtakes = (later: unknown, earlier: unknown): boolean => {
    for (let i = 0; i < all.length; i++) {
      const isAhead = isLess(all[i], later, earlier);
      // The same answer both ways round is a tie, which the next comparator decides.
      if (i === all.length - 1 || isAhead !== isLess(all[i], earlier, later)) return isAhead;
    }
    return false;
  };
  return (a, i, b, j) => (i < j ? !overtakes(b, a) : overtakes(a, b));
}

/** An item that gives `NaN` even beside itself comes last, so that the others stay in order. */
function isLess(compare: Comparator<unknown>, a: unknown, b: unknown): boolean {
  const order = compare(a, b);
  return order < 0 || (Number.isNaN(order) && Number.isNaN(compare(b, b)) && !Number.isNaN(compare(a, a)));
}

/** Consecutive entries of a sorted list. */
export interface Stretch {
  /** The entries ahead of it, in no order. */
  ahead: Entry[];
  sorted: Entry[];
  /** Its first entry, if that was compared with all that are ahead. Without one, it begins where the list does. */
  low: Entry | undefined;
  /** The same for its last entry, and all that are behind. */
  high: Entry | undefined;
}

/** Steps of this length around a circle spread evenly, and fall in with no pattern that rows are likely to have. */
const GOLDEN_RATIO = 0.6180339887;

/**
 * Sorts the entries that belong at about the positions `from` to `to`, with little more than one comparison for each of
 * the others. A sorted sample gives two fences that very likely enclose those positions, and one pass finds what lies
 * between them (Floyd and Rivest, "Expected Time Bounds for Selection", 1975). If that is much of the list, all is sorted.
 */
export function sortStretch(entries: Entry[], precedes: Precedes, from: number, to: number): Stretch {
  const count = entries.length;
  const isBefore = (i: number, j: number): boolean => precedes(entries[i].item, i, entries[j].item, j);
  const sort = (positions: number[]): number[] => positions.sort((i, j) => (isBefore(i, j) ? -1 : 1));
  const size = (to - from) * 2 < count ? 2 * Math.sqrt(count) : 0;
  const sample = sort(Array.from({ length: size }, (_, i) => Math.floor(((i * GOLDEN_RATIO) % 1) * count)));
  const fence = (position: number, side: number): number | undefined => {
    const rank = (position / count) * size;
    return sample[Math.round(rank + side * Math.sqrt(rank))];
  };
  const low = fence(from, -1) ?? -1;
  const high = fence(to, 1) ?? -1;

  const ahead: Entry[] = [];
  const between: number[] = [];
  for (let i = 0; i < count; i++) {
    if (i === low || i === high || (high >= 0 && isBefore(high, i))) continue;
    if (low >= 0 && isBefore(i, low)) ahead.push(entries[i]);
    else between.push(i);
  }
  const sorted = [low, ...sort(between), high].filter((i) => i >= 0).map((i) => entries[i]);
  return { ahead, sorted, low: entries[low], high: entries[high] };
}
