// What it costs to follow a model that changes itself, beside MobX.

import {
  compare,
  formatBest,
  formatBuilds,
  inTurns,
  measure,
  NAMES,
  OTHER,
  OURS,
  rivalsOf,
  scaled,
} from '../compare.js';
import { formatCount, formatTable, pairedRow } from '../report.js';

const peers = ['mobx'];
const ROWS = { title: 'Observe 10,000 rows of five fields', job: 'observeRows', options: { rows: 10_000 }, peers };
const PUSH = 'One push under a bound length';
const SIZES = [1000, 100_000];

export const ids = ['observe-rows', 'observe-push'];

async function timeRows(settings) {
  return (settings.builds[OTHER] ? formatBuilds : formatBest)([await compare(ROWS, settings)]);
}

async function timePushes(settings) {
  const sizes = SIZES.map((rows) => scaled({ rows, count: 1000 }, settings.scale));
  const libraries = rivalsOf({ peers }, settings);
  const pairs = await inTurns(PUSH, libraries, settings.rounds, (library) =>
    sizes.map((options) => measure(library, 'pushUnderLength', { ...options, rehearsal: sizes[0] }, settings)),
  );
  const heading = [
    'Operation',
    'With',
    ...sizes.map(({ rows }) => `${formatCount(rows)} rows`),
    'Times as long (range)',
  ];
  const lines = libraries.map((name) => [name === OURS ? PUSH : '', ...pairedRow(NAMES[name], pairs[name])]);
  return formatTable([heading, ...lines]);
}

export async function run(chosen, settings) {
  const tables = [];
  if (chosen.includes('observe-rows')) tables.push(await timeRows(settings));
  if (chosen.includes('observe-push')) tables.push(await timePushes(settings));
  return { blocks: { observe: tables.join('\n\n') } };
}
