// The first table: what an app asks of a store, with no warm-up.

import { drawChart } from '../chart.js';
import { againstBest, compare, formatAll, formatBest, formatBuilds, NAMES, OTHER } from '../compare.js';
import { compareTables } from '../table/compare.js';

const INDEXED = ['mobx', 'vue', 'solid', 'valtio'];
const STORES = [...INDEXED, 'zustand'];
const QUERIES = { peers: ['tanstack-db', 'plain'], needs: 'collection' };

const workloads = {
  event: { title: 'One write to 100 targets', job: 'event', options: { targets: 100, count: 5000 }, peers: STORES },
  mount: {
    title: 'Bind 10,000 rows',
    job: 'mount',
    options: { rows: 1e4, count: 5 },
    peers: INDEXED,
    // Zustand keeps no index of its subscribers: it has nothing to build here, and pays for that at every edit.
    aside: ['zustand'],
  },
  edits: {
    title: 'First edits among 10,000 bound rows',
    job: 'edits',
    options: { rows: 1e4, count: 3000 },
    peers: STORES,
  },
  poll: { title: 'Fresh JSON under 10,000 bound rows', job: 'poll', options: { rows: 1e4, count: 30 }, peers: STORES },
  refresh: {
    title: 'Reconcile 10,000 rows of JSON',
    job: 'refresh',
    options: { rows: 1e4, count: 30 },
    peers: ['solid'],
    needs: 'reconcile',
  },
  query: {
    title: 'One edit under a query on 100,000 rows',
    job: 'query',
    options: { rows: 1e5, count: 1000 },
    ...QUERIES,
  },
  'query-setup': { title: 'Set up that query', job: 'querySetup', options: { rows: 1e5 }, ...QUERIES },
};

export const ids = [...Object.keys(workloads), 'table'];

export async function run(chosen, settings) {
  const results = [];
  for (const id of chosen.filter((id) => id !== 'table'))
    results.push(await compare({ id, ...workloads[id] }, settings));
  const table = chosen.includes('table') ? await compareTables(settings) : undefined;
  const main = [...results, ...(table?.totals ?? [])];
  if (settings.builds[OTHER]) return { blocks: { app: formatBuilds([...main, ...(table?.operations ?? [])]) } };
  const bars = main.map((result) => {
    const { peer, ratio } = againstBest(result);
    return { title: `${result.title} (${NAMES[peer]})`, ratio };
  });
  return {
    browser: table?.browser,
    chart: drawChart(bars),
    blocks: {
      app: formatBest(main),
      ...(results.length > 0 && { 'app-peers': formatAll('Workload', results) }),
      ...(table && { 'app-table': formatAll('Keyed table', [...table.operations, ...table.totals, table.size]) }),
    },
  };
}
