// How the time of an operation on a collection grows from 10,000 rows to 100,000.

import { inTurns, measure, NAMES, OURS, rivalsOf, scaled } from '../compare.js';
import { formatCount, formatTable, pairedRow } from '../report.js';

const SIZES = [10_000, 100_000];

const workloads = {
  'scale-setup': { title: 'Set up a query', job: 'querySetup', peers: ['plain'] },
  'scale-query': { title: 'One edit under it', job: 'query', options: { count: 1000 } },
  'scale-reconcile': { title: 'Reconcile fresh JSON', job: 'refresh', options: { count: 5 } },
  'scale-push': { title: 'Push every row, one by one', job: 'pushes', peers: ['plain'] },
  // The engine takes many seconds to move the items, and five rounds of that would be a quarter of the whole run.
  'scale-remove': {
    title: 'Remove every row from the front (one round)',
    job: 'removals',
    peers: ['plain'],
    rounds: 1,
  },
};

export const ids = Object.keys(workloads);

export async function run(chosen, settings) {
  const sizes = SIZES.map((rows) => scaled({ rows }, settings.scale).rows);
  const lines = [];
  for (const { title, job, options, peers, rounds = settings.rounds } of chosen.map((id) => workloads[id])) {
    const libraries = rivalsOf({ peers, needs: 'collection' }, settings);
    const pairs = await inTurns(title, libraries, rounds, (library) =>
      sizes.map((rows) => measure(library, job, { ...options, rows, rehearsal: { rows: sizes[0] } }, settings)),
    );
    for (const name of libraries) lines.push([name === OURS ? title : '', ...pairedRow(NAMES[name], pairs[name])]);
  }
  const heading = ['Operation', 'With', ...sizes.map((rows) => `${formatCount(rows)} rows`), 'Times as long (range)'];
  return { blocks: { scaling: formatTable([heading, ...lines]) } };
}
