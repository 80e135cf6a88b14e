export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

const round = (value) => Number(value.toPrecision(value < 100 ? 2 : 3)).toLocaleString('en');

export function formatTime(ns) {
  return ns < 1e3 ? `${round(ns)} ns` : ns < 1e6 ? `${round(ns / 1e3)} µs` : `${round(ns / 1e6)} ms`;
}

export const formatBytes = (bytes) => `${round(bytes)} B`;

/** Noise only ever adds time, so a figure is the best of its rounds. */
export const best = (figures) => Math.min(...figures);

/** The ratio of two best figures, and the lowest and highest ratio within one round. */
export function ratioOf(above, below) {
  const byRound = above.map((figure, round) => figure / below[round]);
  return { value: best(above) / best(below), low: Math.min(...byRound), high: Math.max(...byRound) };
}

export function formatRatio({ value, low, high }) {
  const fixed = (ratio) => ratio.toFixed(ratio < 3 ? 2 : 1);
  return `${fixed(value)}× (${fixed(low)}–${fixed(high)})`;
}

/** A Markdown table whose first row is the heading. */
export function formatTable(rows) {
  const widths = rows[0].map((_, column) => Math.max(3, ...rows.map((row) => row[column].length)));
  const line = (row) => `| ${row.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |`;
  return [rows[0], widths.map((width) => '-'.repeat(width)), ...rows.slice(1)].map(line).join('\n');
}

export const SCALING_HEAD = ['100 rows', '10,000 rows', 'Times slower (range)'];

/** A table row for two times and the ratio of the second to the first, from one pair a round. */
export function pairedRow(title, pairs) {
  const [first, second] = [0, 1].map((index) => pairs.map((pair) => pair[index]));
  return [title, formatTime(best(first)), formatTime(best(second)), formatRatio(ratioOf(second, first))];
}
