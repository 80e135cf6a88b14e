import { formatFactor } from './report.js';

const [WIDTH, LABELS, ROW, TOP] = [820, 330, 22, 56];
const TICKS = [0.125, 0.25, 0.5, 1, 2, 4, 8];
const x = (ratio) => +(LABELS + (Math.log2(Math.min(Math.max(ratio, 0.125), 12)) + 3) * 62).toFixed(1);

/** An SVG of each workload's ratio to the best peer, on a log scale: a bar to the ratio, and a line for the range. */
export function drawChart(results) {
  const height = TOP + results.length * ROW + 12;
  const ticks = TICKS.map(
    (tick) =>
      `<path d="M${x(tick)} ${TOP - 6}V${height - 8}" stroke="${tick === 1 ? '#18211f' : '#e0e5e3'}"/>` +
      `<text x="${x(tick)}" y="${TOP - 12}" text-anchor="middle">${tick}×</text>`,
  );
  const bars = results.map(({ title, ratio: { value: ratio, low, high } }, index) => {
    const y = TOP + (index + 0.5) * ROW;
    return (
      `<text x="${LABELS - 10}" y="${y + 4}" text-anchor="end">${title}</text>` +
      `<path d="M${x(1)} ${y}H${x(ratio)}" stroke="${ratio < 1 ? '#dc8a4a' : '#4fb3a7'}" stroke-width="14"/>` +
      `<path d="M${x(low)} ${y}H${x(high)}" stroke="#18211f"/>` +
      `<text x="${WIDTH - 12}" y="${y + 4}" text-anchor="end">${formatFactor(ratio)}×</text>`
    );
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${height}" font-family="system-ui, sans-serif" font-size="12" fill="#18211f">`,
    `<rect width="${WIDTH}" height="${height}" fill="#fff"/>`,
    `<text x="12" y="22" font-size="14" font-weight="600">bindable-ts against the best peer for each workload; further right is better</text>`,
    ...ticks,
    ...bars,
    '</svg>\n',
  ].join('\n');
}
