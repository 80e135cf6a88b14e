// Runs the Node workloads, each library in a process of its own.

import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { best, formatBytes, formatRatio, formatTable, formatTime, pairedRow, ratioOf, SCALING_HEAD } from './report.js';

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
  const peer = peers.toSorted((a, b) => best(figures[a]) - best(figures[b]))[0];
  const ratio = ratioOf(figures[peer], figures[OURS]);
  return { title, goal, peer, ratio, figures, format: job === 'memory' ? formatBytes : formatTime };
}

export function formatResults(results) {
  const verdict = ({ goal, ratio }) => (goal ? `${+goal.toFixed(2)}×: ${ratio.value >= goal ? 'met' : 'missed'}` : '');
  const libraries = [...new Set(results.flatMap(({ figures }) => Object.keys(figures)))];
  const ratios = formatTable([
    ['Workload', 'Best peer', 'Times better (range)', 'Goal'],
    ...results.map((result) => [result.title, result.peer, formatRatio(result.ratio), verdict(result)]),
  ]);
  const absolutes = formatTable([
    ['Workload', ...libraries],
    ...results.map(({ title, figures, format }) => [
      title,
      ...libraries.map((name) => (figures[name] ? format(best(figures[name])) : '')),
    ]),
  ]);
  return `${ratios}\n\n${absolutes}`;
}

export function comparePersisted(rounds) {
  const row = (title, cells, isPersisted = true) => {
    const time = (rows) => measure(OURS, 'cell', { rows, cells, paths: 'kept', isPersisted });
    return pairedRow(
      title,
      Array.from({ length: rounds }, () => [time(100), time(10_000)]),
    );
  };
  return formatTable([
    ['A write with persist', ...SCALING_HEAD],
    row('To 100 cells in turn', 100),
    row('To every row in turn'),
    row('The same without persist', undefined, false),
  ]);
}
