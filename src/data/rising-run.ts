/**
 * Marks a longest rising subsequence of the values that are not negative, in O(n log n). Given the old positions of
 * things in their new order, those that it marks can stay where they are, and the rest must move:
 *
 *   values  0  4  2  -1  3  1  5
 *   marks   1  0  1   0  1  0  1
 */
export function longestRisingRun(values: ArrayLike<number>): Uint8Array {
  // ends[k] is where the run of length k + 1 with the lowest last value ends.
  const ends: number[] = [];
  const previous = new Int32Array(values.length);
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (value < 0) continue;
    let high = ends.length;
    // Most values go on with the longest run.
    let low = high && values[ends[high - 1]] < value ? high : 0;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (values[ends[middle]] < value) low = middle + 1;
      else high = middle;
    }
    previous[i] = low ? ends[low - 1] : -1;
    ends[low] = i;
  }
  const marks = new Uint8Array(values.length);
  for (let i = ends.at(-1) ?? -1; i >= 0; i = previous[i]) marks[i] = 1;
  return marks;
}
