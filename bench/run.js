// Usage: npm run bench -- [WORKLOAD ...] [--rounds N] [--chart FILE] [--unbundled]

import { writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { drawChart } from './chart.js';
import { compare, comparePersisted, formatResults } from './compare.js';
import { compareDom } from './dom/compare.js';
import { workloads } from './workloads.js';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { rounds: { type: 'string', default: '5' }, chart: { type: 'string' }, unbundled: { type: 'boolean' } },
});
if (values.unbundled) process.env.UNBUNDLED = '1';
const rounds = Number(values.rounds);
const known = [...Object.keys(workloads), 'persist', 'dom'];
const chosen = positionals.length ? positionals : known;
if (!(rounds >= 1) || chosen.some((id) => !known.includes(id))) {
  console.error(`Give --rounds as 1 or more, and workloads from: ${known.join(', ')}`);
  process.exit(2);
}

function step(id, title) {
  process.stderr.write(`\n[${chosen.indexOf(id) + 1}/${chosen.length}] ${title} `);
}

console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0].model}, ${rounds} rounds`);
const results = chosen
  .filter((id) => id in workloads)
  .map((id) => (step(id, workloads[id].title), compare(workloads[id], rounds)));
if (results.length) console.log(`\n\n${formatResults(results)}`);
if (values.chart) writeFileSync(values.chart, drawChart(results));
if (chosen.includes('persist')) {
  step('persist', 'A write with persist attached');
  console.log(`\n\n${comparePersisted(rounds)}`);
}
if (chosen.includes('dom')) {
  step('dom', 'Lists in Chromium');
  console.log(`\n\n${await compareDom(rounds)}`);
}
