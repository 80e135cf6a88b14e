// The waits on a large table, with no warm-up.

import { compare, formatBest, formatBuilds, OTHER } from '../compare.js';

const TABLE = { peers: ['plain'], needs: 'compareBy' };
const GROUPS = { peers: ['tinybase', 'tanstack-db'], needs: 'groupBy' };
const onTable = (title, job, options) => ({ title, job, options: { rows: 1e5, ...options }, ...TABLE });

const workloads = {
  search: onTable('A keystroke in the search box', 'search', { count: 10, usesCompareBy: true }),
  resort: onTable('Sort by another column', 'resort', { count: 4, usesCompareBy: true }),
  'resort-plain': onTable('The same, with comparators of your own', 'resort', { count: 4 }),
  middle: onTable('Scroll to the middle of a freshly sorted table', 'middle'),
  bulk: onTable('Edit 5,000 of 20,000 rows in one batch', 'bulk', { rows: 2e4, count: 4, usesCompareBy: true }),
  group: {
    title: 'A row changes its group, of 1,000 with sums',
    job: 'group',
    options: { rows: 1e5, count: 1000 },
    ...GROUPS,
  },
  'group-setup': { title: 'Set up those groups', job: 'groupSetup', options: { rows: 1e5 }, ...GROUPS },
};

export const ids = Object.keys(workloads);

export async function run(chosen, settings) {
  const results = [];
  for (const id of chosen) results.push(await compare({ id, ...workloads[id] }, settings));
  return { blocks: { screens: settings.builds[OTHER] ? formatBuilds(results) : formatBest(results) } };
}
