// What saving and loading cost beside Zustand's persistence, and how they and merging grow with the size of a value.
// Run `npm run build`, then `node bench/persist.js`.

import assert from 'node:assert/strict';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { createJSONStorage, persist } from 'zustand/middleware';
import { createStore } from 'zustand/vanilla';
import { setting } from '../dist/cjs/persist.mjs';
import { formatFactor, formatTable, formatTime, median } from './report.js';

const SIZES = [2000, 20_000];
const TABLE_SIZES = [10_000, 100_000];
const SAVES = 20;
const ROUNDS = Number(process.env.ROUNDS ?? 5);

setFlagsFromString('--expose-gc');
const gc = runInNewContext('gc');

const range = (count, make) => Array.from({ length: count }, (_, i) => make(i));
const keys = (count, prefix) => Object.fromEntries(range(count, (i) => [prefix + i, i]));

/** Each store has a storage object of its own, so that it reads only when it is flushed. */
const storageOver = (texts) => ({
  getItem: (key) => texts.get(key) ?? null,
  // A real storage takes a copy, for which a text that was put together from pieces must be made whole.
  setItem: (key, text) => texts.set(key, Buffer.from(text).toString()),
  removeItem: (key) => texts.delete(key),
});
const open = (texts, defaults) => setting('k', defaults, { storage: storageOver(texts), debounce: 600_000 });

/** Nanoseconds of processor time, which other programs disturb less than they do the clock. */
function timeOf(action) {
  gc();
  const start = process.cpuUsage();
  action();
  const { user, system } = process.cpuUsage(start);
  return (user + system) * 1000;
}

function load(value, defaults, expectedSize) {
  const texts = new Map();
  const writer = open(texts, Array.isArray(value) ? [] : {});
  writer.update(value);
  writer.unsubscribe();
  let reader;
  const time = timeOf(() => (reader = open(texts, defaults)));
  assert.equal(Object.keys(reader.value).length, expectedSize);
  reader.unsubscribe();
  return time;
}

function merge(start, edits, expectedSize) {
  const texts = new Map();
  const stores = edits.map((edit) => {
    const store = open(texts, start);
    store.modify(edit);
    return store;
  });
  stores[0].unsubscribe();
  const time = timeOf(() => stores[1].flush());
  assert.equal(Object.keys(stores[1].value).length, expectedSize);
  stores[1].unsubscribe();
  return time;
}

const appends = (count, make) => ['a', 'b'].map((side) => () => range(count, (i) => make(side + i)));
const tickAll = (rows) => rows.map((row) => ({ ...row, done: true }));
const reverse = (rows) => rows.toReversed();

const WORKLOADS = {
  'Load rows': (n) =>
    load(
      range(n, (id) => ({ id, name: `row ${id}` })),
      [],
      n,
    ),
  'Load keys, and fill in as many defaults': (n) => load(keys(n, 'a'), keys(n, 'b'), 2 * n),
  'Merge new rows with IDs': (n) =>
    merge(
      [],
      appends(n, (id) => ({ id })),
      2 * n,
    ),
  'Merge new rows without IDs': (n) =>
    merge(
      [],
      appends(n, (name) => ({ about: { name } })),
      2 * n,
    ),
  'Merge a reversal with an edit of every row': (n) =>
    merge(
      range(n, (id) => ({ id })),
      [reverse, tickAll],
      n,
    ),
  'Merge new keys': (n) => merge({}, [() => keys(n, 'a'), () => keys(n, 'b')], 2 * n),
};

const rows = Object.entries(WORKLOADS).map(([name, workload]) => {
  console.error(name);
  workload(SIZES[1]);
  const rounds = range(ROUNDS, () => SIZES.map(workload));
  const [small, large] = SIZES.map((_, i) => median(rounds.map((times) => times[i])));
  return [name, formatTime(small), formatTime(large), `${(large / small).toFixed(1)}×`];
});
console.log(`Processor time of one load, or of one save that merges, as the median of ${ROUNDS} rounds.\n`);
console.log(formatTable([['Work', ...SIZES.map((size) => size.toLocaleString('en')), 'Growth'], ...rows]));

const TABLES = {
  ours(texts) {
    const store = open(texts, []);
    return {
      rows: () => store.value,
      fill: (rows) => (store.update(rows), store.flush()),
      edit: (index, price) => (store.set([index, 'price'], price), store.flush()),
      close: () => store.unsubscribe(),
    };
  },
  zustand(texts) {
    const storage = createJSONStorage(() => storageOver(texts));
    const store = createStore(persist(() => ({ rows: [] }), { name: 'k', storage }));
    return {
      rows: () => store.getState().rows,
      fill: (rows) => store.setState({ rows }),
      edit: (index, price) => store.setState(({ rows }) => ({ rows: rows.with(index, { ...rows[index], price }) })),
      close() {},
    };
  },
};

const heapUsed = () => (gc(), process.memoryUsage().heapUsed);

/** Both libraries write to a synchronous storage before the call returns. */
function measureTable(openTable, size) {
  const texts = new Map();
  const rows = range(size, (id) => ({ id, name: `row ${id}`, price: id * 7, done: false }));
  const before = heapUsed();
  const table = openTable(texts);
  table.fill(rows);
  const save = timeOf(() => range(SAVES, (i) => table.edit(i * 7, -1 - i))) / SAVES;
  const held = (heapUsed() - before) / texts.get('k').length;
  table.close();
  let reader;
  const load = timeOf(() => (reader = openTable(texts)));
  const firstSave = timeOf(() => reader.edit(1, -1));
  assert.deepEqual([reader.rows().length, reader.rows()[7].price], [rows.length, -2]);
  reader.close();
  return { save, load, firstSave, held };
}

const TABLE_WORK = { save: 'Save one edit', load: 'Load', firstSave: 'The first save after a load' };

const tableRows = TABLE_SIZES.flatMap((size) => {
  console.error(`A table of ${size} rows`);
  const rounds = range(ROUNDS, () => Object.values(TABLES).map((openTable) => measureTable(openTable, size)));
  const medians = (figure) => [0, 1].map((library) => median(rounds.map((round) => round[library][figure])));
  const count = size.toLocaleString('en');
  const times = Object.entries(TABLE_WORK).map(([figure, work]) => {
    const [ours, theirs] = medians(figure);
    return [work, count, formatTime(ours), formatTime(theirs), `${formatFactor(theirs / ours)}×`];
  });
  return [...times, ['Memory, in lengths of the text', count, ...medians('held').map(formatFactor), '']];
});
console.log('\nA table beside Zustand, which stores plain JSON and merges nothing. Memory includes the stored text.\n');
console.log(formatTable([['Work', 'Rows', 'bindable-ts', 'Zustand', 'As fast'], ...tableRows]));
