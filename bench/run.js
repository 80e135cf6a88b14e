import { cpus, loadavg } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { buildAt, findDist, ROOT } from './builds.js';
import { OTHER, OURS } from './compare.js';
import { writePage } from './page.js';
import { parts, usual } from './parts/index.js';

const USAGE = `Usage: npm run bench -- [PART or WORKLOAD ...] [OPTION ...]

Parts, and their workloads. With no name, those up to 'limits' run; with 'all', every one.
${Object.entries(parts)
  .map(([name, { ids = [] }]) => `  ${name.padEnd(10)}${ids.join(' ')}`.trimEnd())
  .join('\n')}

  --rounds N      Rounds to take the median of (5)
  --scale F       Share of the rows and operations in Node, to try the benchmark out (1)
  --against X     Compare with another build in place of the peers: a dist folder, or a git commit
  --unbundled     Load the separate ES modules in Node
  --write         Put the figures into docs/benchmark.md, and redraw its chart`;

function readArguments() {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      rounds: { type: 'string', default: '5' },
      scale: { type: 'string', default: '1' },
      against: { type: 'string' },
      unbundled: { type: 'boolean' },
      write: { type: 'boolean' },
      help: { type: 'boolean' },
    },
  });
  if (values.help) {
    console.log(USAGE);
    process.exit();
  }
  const { against, unbundled, write } = values;
  const [rounds, scale] = [Number(values.rounds), Number(values.scale)];
  const group = (set) => Object.keys(set).filter((name) => !against || parts[name].ids);
  const names = positionals.length
    ? positionals.flatMap((name) => (name === 'all' ? group(parts) : name))
    : group(usual);
  const known = Object.entries(parts).flatMap(([name, { ids = [] }]) => [name, ...ids]);
  const refuse = (message) => {
    throw new Error(message);
  };
  if (!Number.isInteger(rounds) || rounds < 1) refuse('Give --rounds as a whole number, 1 or more.');
  if (!(scale > 0 && scale <= 1)) refuse('Give --scale as more than 0, and at most 1.');
  for (const name of names) {
    const isPart = Object.hasOwn(parts, name);
    if (!known.includes(name)) refuse(`There is no part or workload '${name}'.`);
    if (write && !isPart) refuse(`--write needs whole parts, and '${name}' is one workload.`);
    if (against && isPart && !parts[name].ids) refuse(`'${name}' cannot be run with --against.`);
  }
  if (write && (against || unbundled || scale < 1))
    refuse('--write goes with none of --against, --unbundled and --scale.');
  const builds = { [OURS]: buildAt(join(ROOT, 'dist'), unbundled) };
  if (against) builds[OTHER] = buildAt(findDist(against), unbundled);
  return { names, write, settings: { rounds, scale, builds } };
}

function describeRun({ browser, rounds, scale }) {
  const engines = `Node ${process.versions.node}${browser ? ` and Chromium ${browser}` : ''}`;
  return [
    `Measured with ${engines}, on ${cpus().length} cores (${cpus()[0].model.trim()})`,
    rounds > 1 ? `, as medians of ${rounds} rounds` : '',
    scale < 1 ? `, at ${scale} of the stated sizes` : '',
    '.',
  ].join('');
}

async function runPart(name, chosen, { write, settings }) {
  const started = performance.now();
  const { blocks, chart, ...conditions } = await parts[name].run(chosen, settings);
  blocks[name] += `\n\n${describeRun({ ...(parts[name].ids && settings), ...conditions })}`;
  console.log(`\n## ${name}\n\n${Object.values(blocks).join('\n\n')}\n`);
  if (write) await writePage(blocks, chart);
  console.error(`${name} took ${Math.round((performance.now() - started) / 1000)} s.`);
}

let request;
try {
  request = readArguments();
} catch (error) {
  console.error(`${error.message}\n\n${USAGE}`);
  process.exit(2);
}
const [load] = loadavg();
if (load > cpus().length) console.error(`The machine is busy (load ${load.toFixed(1)}), so the times will be noisy.`);
for (const [name, { ids = [name] }] of Object.entries(parts)) {
  const chosen = ids.filter((id) => request.names.includes(name) || request.names.includes(id));
  try {
    if (chosen.length) await runPart(name, chosen, request);
  } catch (error) {
    // The other parts take minutes, and their figures are still of use.
    console.error(`\n${name} failed: ${error.message}`);
    process.exitCode = 1;
  }
}
