// The second table: loops within one task, after a warm-up. Each has few peers, to keep the run short.

import { compare, formatBest, formatBuilds, OTHER } from '../compare.js';

const loop = (title, job, options, ...peers) => ({ title, job, options, peers });
const rows = 10_000;

const workloads = {
  leaf: loop('Write a.b.c, one target', 'leaf', { targets: 1 }, 'valtio', 'zustand'),
  fanout: loop('Write one leaf, 1,000 targets', 'leaf', { targets: 1000 }, 'zustand'),
  cell: loop('Write one cell of 10,000 rows', 'cell', { rows }, 'vue', 'solid', 'valtio'),
  replace: loop('Replace 10,000 rows, 1% of them new objects', 'replace', { rows }, 'zustand', 'vue'),
  lifecycle: loop('Make, bind and unbind 10,000 rows', 'lifecycle', { rows }, 'vue', 'solid'),
  snapshots: loop('Write under a subscriber to all 10,000 items', 'snapshots', { rows }, 'zustand'),
  keys: loop('Add and delete 10,000 keys', 'keys', { rows }, 'valtio', 'vue'),
  chain: loop('Write through a chain of 100 computeds', 'chain', { length: 100 }, 'preact'),
};

export const ids = Object.keys(workloads);

export async function run(chosen, settings) {
  const results = [];
  for (const id of chosen) results.push(await compare(workloads[id], settings));
  return { blocks: { warm: (settings.builds[OTHER] ? formatBuilds : formatBest)(results) } };
}
