// Makes one strict order of whatever comparators a user gives, and sorts a part of an array by it.

import { demand } from '../errors';
import type { Members } from './list';
import type { Comparator } from './list-types';
import type { Entry } from './sequence';

/**
 * Whether item `a` comes before item `b`. `isEarlier` says that it does in the source. Two items are always compared the
 * same way round, so they have one order even by a comparator that never gives 0.
 */
export type Precedes = (a: unknown, b: unknown, isEarlier: boolean) => boolean;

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
  return (a, b, isEarlier) => (isEarlier ? !overtakes(b, a) : overtakes(a, b));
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
 * between them (Floyd and Rivest, "Expected Time Bounds for Selection", 1975). If that is much of the list, all is sorted,
 * and only then may an entry be `omitted`.
 */
export function sortStretch(all: Members, precedes: Precedes, from: number, to: number, omitted?: Entry): Stretch {
  const size = (to - from) * 2 < all.size ? 2 * Math.sqrt(all.size) : 0;
  const step = all.size / size;
  const positions = Array.from({ length: size }, (_, i) => Math.floor((i + ((i * GOLDEN_RATIO) % 1)) * step));
  const sample = positions.map((position) => all.slice(position, position + 1)[0]);
  const ranked = sortEntries(sample, precedes);
  const fence = (rank: number, side: number): Entry | undefined => ranked[Math.round(rank + side * Math.sqrt(rank))];
  const low = fence(from / step, -1);
  const high = fence(to / step, 1);
  const lowAt = positions[sample.indexOf(low!)];
  const highAt = positions[sample.indexOf(high!)];

  const ahead: Entry[] = [];
  const between: Entry[] = [];
  let passed = 0;
  all.chunks.forEach(({ entries }) => {
    for (let i = 0, at = passed; i < entries.length; i++, at++) {
      const entry = entries[i];
      if (entry === low || entry === high || entry === omitted) continue;
      if (high !== undefined && precedes(high.item, entry.item, highAt < at)) continue;
      if (low !== undefined && precedes(entry.item, low.item, at < lowAt)) ahead.push(entry);
      else between.push(entry);
    }
    passed += entries.length;
  });
  const sorted = sortEntries(between, precedes);
  if (low) sorted.unshift(low);
  if (high) sorted.push(high);
  return { ahead, sorted, low, high };
}

/** Sorts entries that are in the source's order. */
function sortEntries(entries: Entry[], precedes: Precedes): Entry[] {
  const items = entries.map((entry) => entry.item);
  const order = entries.map((_, i) => i).sort((i, j) => (precedes(items[i], items[j], i < j) ? -1 : 1));
  return order.map((i) => entries[i]);
}
