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
