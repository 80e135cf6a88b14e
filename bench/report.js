export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

const round = (value) => Number(value.toPrecision(value < 100 ? 2 : 3)).toLocaleString('en');

export function formatTime(ns) {
  return ns < 1e3 ? `${round(ns)} ns` : ns < 1e6 ? `${round(ns / 1e3)} µs` : `${round(ns / 1e6)} ms`;
}

export const formatBytes = (bytes) => `${round(bytes)} B`;

/** The median of some ratios, and their range. */
export function formatRatios(ratios) {
  const fixed = (ratio) => ratio.toFixed(ratio < 3 ? 2 : 1);
  return `${fixed(median(ratios))}× (${fixed(Math.min(...ratios))}–${fixed(Math.max(...ratios))})`;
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
  const column = (index) => formatTime(median(pairs.map((pair) => pair[index])));
  return [title, column(0), column(1), formatRatios(pairs.map(([first, second]) => second / first))];
}
