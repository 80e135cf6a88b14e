import type { Entry } from './sequence';

/**
 * The entries in the order of their items. Ties keep their order.
 *
 * This merge sort is what setting up a large query costs. It takes half the time of `Array.prototype.sort` on the entries,
 * as the engine can inline `compare` here, and the items are at hand without a look into each entry.
 */
export function sorted(entries: Entry[], compare: (a: unknown, b: unknown) => number): Entry[] {
  const { length } = entries;
  const items = entries.map((entry) => entry.item);
  let from = new Int32Array(length).map((_, index) => index);
  let to = new Int32Array(length);
  for (let width = 1; width < length; width *= 2) {
    for (let start = 0; start < length; start += 2 * width) {
      merge(items, compare, from, to, start, Math.min(start + width, length), Math.min(start + 2 * width, length));
    }
    [from, to] = [to, from];
  }
  return entries.map((_, index) => entries[from[index]]);
}

/** Merges two sorted runs of indexes into `items`, from `start` to `middle` and from there to `end`. */
function merge(
  items: unknown[],
  compare: (a: unknown, b: unknown) => number,
  from: Int32Array,
  to: Int32Array,
  start: number,
  middle: number,
  end: number,
): void {
  let left = start;
  let right = middle;
  let at = start;
  // Data often comes sorted. For short runs, finding that out would cost as much as it saves.
  const isInOrder = end - middle > 4 && !(compare(items[from[middle]], items[from[middle - 1]]) < 0);
  while (!isInOrder && left < middle && right < end) {
    to[at++] = compare(items[from[right]], items[from[left]]) < 0 ? from[right++] : from[left++];
  }
  while (left < middle) to[at++] = from[left++];
  while (right < end) to[at++] = from[right++];
}
