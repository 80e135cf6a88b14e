// How the cost of loading and merging grows with the size of a value. Run `npm run build`, then `node bench/persist.js`.

import assert from 'node:assert/strict';
import { setting } from '../dist/cjs/persist.mjs';
import { formatTable, formatTime, median } from './report.js';

const SIZES = [2000, 20_000];
const ROUNDS = Number(process.env.ROUNDS ?? 5);

const range = (count, make) => Array.from({ length: count }, (_, i) => make(i));
const keys = (count, prefix) => Object.fromEntries(range(count, (i) => [prefix + i, i]));

/** Each store has a storage object of its own, so that it reads only when it is flushed. */
function open(texts, defaults) {
  const storage = {
    getItem: (key) => texts.get(key),
    setItem: (key, text) => texts.set(key, text),
    removeItem: (key) => texts.delete(key),
  };
  return setting('k', defaults, { storage, debounce: 600_000 });
}

/** Nanoseconds of processor time, which other programs disturb less than they do the clock. */
function timeOf(action) {
  globalThis.gc?.();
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
