// What a binding and a query hold for each row.

import { compare, formatAll, formatBuilds, OTHER } from '../compare.js';
import { formatBytes } from '../report.js';

const QUERY = { job: 'queryBytes', needs: 'collection' };

const workloads = {
  'binding-bytes': {
    title: 'A binding to each of 10,000 rows',
    job: 'bindingBytes',
    options: { rows: 1e4 },
    peers: ['mobx', 'vue', 'solid', 'valtio', 'zustand'],
  },
  'collection-bytes': { title: 'A collection of 100,000 rows with one query', options: { rows: 1e5 }, ...QUERY },
  'query-bytes': { title: 'Each further query on it', options: { rows: 1e5, isFurther: true }, ...QUERY },
};

export const ids = Object.keys(workloads);

export async function run(chosen, settings) {
  // The size of the heap does not depend on how busy the machine is.
  const rounds = 1;
  const results = [];
  for (const id of chosen)
    results.push(await compare({ ...workloads[id], format: formatBytes }, { ...settings, rounds }));
  const memory = settings.builds[OTHER] ? formatBuilds(results) : formatAll('Heap for each row', results);
  return { rounds, blocks: { memory } };
}
