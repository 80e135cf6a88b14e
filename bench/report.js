export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[sorted.length >> 1] + sorted[(sorted.length - 1) >> 1]) / 2;
}

export const geometricMean = (values) =>
  Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);

const round = (value) => Number(value.toPrecision(value < 100 ? 2 : 3)).toLocaleString('en');

export function formatTime(ns) {
  return ns < 1e3 ? `${round(ns)} ns` : ns < 1e6 ? `${round(ns / 1e3)} µs` : `${round(ns / 1e6)} ms`;
}

export const formatBytes = (bytes) => (bytes < 1e4 ? `${round(bytes)} B` : `${round(bytes / 1e3)} kB`);

export const formatCount = (count) => count.toLocaleString('en');

/** The ratio of two medians, and the lowest and highest ratio within one round. */
export function ratioOf(above, below) {
  const byRound = above.map((figure, round) => figure / below[round]);
  return { value: median(above) / median(below), low: Math.min(...byRound), high: Math.max(...byRound) };
}

export const formatFactor = (ratio) => (ratio < 3 ? ratio.toFixed(2) : ratio < 100 ? ratio.toFixed(1) : round(ratio));

export const formatRatio = ({ value, low, high }) =>
  `${formatFactor(value)}×${low === high ? '' : ` (${formatFactor(low)}–${formatFactor(high)})`}`;

/** A Markdown table whose first row is the heading. */
export function formatTable(rows) {
  const widths = rows[0].map((_, column) => Math.max(3, ...rows.map((row) => row[column].length)));
  const line = (row) => `| ${row.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |`;
  return [rows[0], widths.map((width) => '-'.repeat(width)), ...rows.slice(1)].map(line).join('\n');
}

/** A table row for two median times and the ratio of the second to the first, from one pair a round. */
export function pairedRow(title, pairs) {
  const [first, second] = [0, 1].map((index) => pairs.map((pair) => pair[index]));
  return [title, formatTime(median(first)), formatTime(median(second)), formatRatio(ratioOf(second, first))];
}
