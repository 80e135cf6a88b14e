// Usage: npm run bench -- [WORKLOAD ...] [--rounds N] [--chart FILE]

import { execFileSync } from 'node:child_process';
import { cpus } from 'node:os';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { formatBytes, formatRatios, formatTable, formatTime, median } from './report.js';
import { workloads } from './workloads.js';

const OURS = 'bindable-ts';
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { rounds: { type: 'string', default: '3' }, chart: { type: 'string' } },
});
const rounds = Number(values.rounds);
const ids = positionals.length ? positionals : Object.keys(workloads);
if (!(rounds >= 1) || ids.some((id) => !Object.hasOwn(workloads, id))) {
  console.error(`Give --rounds as 1 or more, and workloads from: ${Object.keys(workloads).join(', ')}`);
  process.exit(2);
}

function measure(library, id) {
  const script = fileURLToPath(new URL('measure.js', import.meta.url));
  const env = { ...process.env, NODE_ENV: 'production' };
  return Number(execFileSync(process.execPath, ['--expose-gc', script, library, id], { env }));
}

const results = ids.map((id, index) => {
  const { title, job, peers, aside = [], goal } = workloads[id];
  const figures = Object.fromEntries([OURS, ...peers, ...aside].map((library) => [library, []]));
  process.stderr.write(`[${index + 1}/${ids.length}] ${title} `);
  // Libraries take turns, so that a slow spell of the machine falls on all of them.
  for (let round = 0; round < rounds; round++) {
    for (const library in figures) {
      figures[library].push(measure(library, id));
      process.stderr.write('.');
    }
  }
  process.stderr.write('\n');
  const best = peers.toSorted((a, b) => median(figures[a]) - median(figures[b]))[0];
  const ratios = figures[OURS].map((ours, round) => figures[best][round] / ours);
  const format = job === 'memory' ? formatBytes : formatTime;
  return {
    title,
    goal,
    best,
    ratios,
    shown: (library) => (figures[library] ? format(median(figures[library])) : ''),
    figures,
  };
});

const verdict = ({ goal, ratios }) =>
  goal ? `${+goal.toFixed(2)}×: ${median(ratios) >= goal ? 'met' : 'missed'}` : '';
const libraries = [...new Set(results.flatMap(({ figures }) => Object.keys(figures)))];
console.log(
  `\nNode ${process.version}, ${cpus().length} × ${cpus()[0].model}, ${rounds} rounds. Above 1× ${OURS} is ahead.\n`,
);
console.log(
  formatTable([
    ['Workload', 'Best peer', 'Ratio (range)', 'Goal'],
    ...results.map((result) => [result.title, result.best, formatRatios(result.ratios), verdict(result)]),
  ]),
);
console.log(
  `\n${formatTable([['Workload', ...libraries], ...results.map(({ title, shown }) => [title, ...libraries.map(shown)])])}`,
);
