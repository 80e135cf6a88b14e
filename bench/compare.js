// Runs the Node workloads, each library in a process of its own.

import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { formatBytes, formatRatios, formatTable, formatTime, median, pairedRow, SCALING_HEAD } from './report.js';

const OURS = 'bindable-ts';

function measure(library, job, options) {
  const script = fileURLToPath(new URL('measure.js', import.meta.url));
  const env = { ...process.env, NODE_ENV: 'production' };
  process.stderr.write('.');
  return Number(
    execFileSync(process.execPath, ['--expose-gc', script, library, job, JSON.stringify(options)], { env }),
  );
}

export function compare({ title, job, options, peers, aside = [], goal }, rounds) {
  const figures = Object.fromEntries([OURS, ...peers, ...aside].map((library) => [library, []]));
  // Libraries take turns, so that a slow spell of the machine falls on all of them.
  for (let round = 0; round < rounds; round++) {
    for (const library in figures) figures[library].push(measure(library, job, options));
  }
  const best = peers.toSorted((a, b) => median(figures[a]) - median(figures[b]))[0];
  const ratios = figures[OURS].map((ours, round) => figures[best][round] / ours);
  return { title, goal, best, ratios, figures, format: job === 'memory' ? formatBytes : formatTime };
}

export function formatResults(results) {
  const verdict = ({ goal, ratios }) =>
    goal ? `${+goal.toFixed(2)}×: ${median(ratios) >= goal ? 'met' : 'missed'}` : '';
  const libraries = [...new Set(results.flatMap(({ figures }) => Object.keys(figures)))];
  const ratios = formatTable([
    ['Workload', 'Best peer', 'Times better (range)', 'Goal'],
    ...results.map((result) => [result.title, result.best, formatRatios(result.ratios), verdict(result)]),
  ]);
  const medians = formatTable([
    ['Workload', ...libraries],
    ...results.map(({ title, figures, format }) => [
      title,
      ...libraries.map((name) => (figures[name] ? format(median(figures[name])) : '')),
    ]),
  ]);
  return `${ratios}\n\n${medians}`;
}

export function comparePersisted(rounds) {
  const row = (title, cells) => {
    const time = (rows) => measure(OURS, 'cell', { rows, cells, paths: 'kept', isPersisted: true });
    return pairedRow(
      title,
      Array.from({ length: rounds }, () => [time(100), time(10_000)]),
    );
  };
  return formatTable([
    ['A write with persist', ...SCALING_HEAD],
    row('To 100 cells in turn', 100),
    row('To every row in turn'),
  ]);
}
