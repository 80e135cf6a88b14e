// Times bindList beside hand-written DOM code, each in a page of its own.

import { build } from 'esbuild';
import { fileURLToPath } from 'node:url';
import { launchChromium } from '../../scripts/chromium.cjs';
import { best, formatRatio, formatTable, pairedRow, SCALING_HEAD } from '../report.js';

const OPERATIONS = [
  ['Create 1,000 rows', 'create', 1000],
  ['Create 10,000 rows', 'create', 10_000],
  ['Update every tenth of 1,000', 'update', 1000],
  ['Swap two of 1,000', 'swap', 1000],
  ['Clear 1,000', 'clear', 1000],
];

export async function compareDom(rounds) {
  const entry = fileURLToPath(new URL('page.js', import.meta.url));
  const { outputFiles } = await build({ entryPoints: [entry], bundle: true, minify: true, write: false });
  const browser = await launchChromium();

  async function inNewPage(name, ...parameters) {
    const page = await browser.newPage();
    await page.addScriptTag({ content: outputFiles[0].text });
    const time = await page.evaluate(([name, parameters]) => window[name](...parameters), [name, parameters]);
    await page.close();
    process.stderr.write('.');
    return time;
  }

  async function pairsOf(first, second) {
    const pairs = [];
    while (pairs.length < rounds) pairs.push([await inNewPage(...first), await inNewPage(...second)]);
    return pairs;
  }

  try {
    const rows = [];
    const columns = [];
    for (const [title, ...operation] of OPERATIONS) {
      const pairs = await pairsOf(['timeOperation', 'byHand', ...operation], ['timeOperation', 'bound', ...operation]);
      columns.push([0, 1].map((side) => pairs.map((pair) => pair[side])));
      rows.push(pairedRow(title, pairs));
    }
    const mean = (pick) =>
      columns.reduce((product, [byHand, bound]) => product * (pick(bound) / pick(byHand)), 1) ** (1 / columns.length);
    const byRound = Array.from({ length: rounds }, (_, round) => mean((times) => times[round]));
    rows.push([
      'Geometric mean',
      '',
      '',
      formatRatio({ value: mean(best), low: Math.min(...byRound), high: Math.max(...byRound) }),
    ]);
    const cellRow = async (title, cells) =>
      pairedRow(title, await pairsOf(['timeCellWrite', 100, cells], ['timeCellWrite', 10_000, cells]));
    return [
      `Chromium ${browser.version()}`,
      formatTable([['With layout', 'By hand', 'bindList', 'Times slower (range)'], ...rows]),
      formatTable([
        ['A write to one cell, without layout', ...SCALING_HEAD],
        await cellRow('To 100 cells in turn', 100),
        await cellRow('To every row in turn'),
      ]),
    ].join('\n\n');
  } finally {
    await browser.close();
  }
}
