// Runs in the browser. Times are in nanoseconds.

import { median } from '../report.js';
import * as tables from './tables.js';

const makeItems = (count) => Array.from({ length: count }, (_, id) => ({ id, label: `row ${id}` }));
const nextFrame = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));

/** Each has the rows to start from, what to time, and the rows that must result. */
const operations = {
  create: (size) => [[], (table, items) => table.create(items), makeItems(size)],
  update: (size) => [
    makeItems(size),
    (table) => table.updateTenth(),
    makeItems(size).map(({ id, label }) => ({ id, label: id % 10 ? label : `${label}!` })),
  ],
  swap(size) {
    const items = makeItems(size);
    return [
      makeItems(size),
      (table) => table.swap(1, size - 2),
      items.with(1, items[size - 2]).with(size - 2, items[1]),
    ];
  },
  clear: (size) => [makeItems(size), (table) => table.clear(), []],
};

function mount(name, items) {
  document.body.innerHTML = '<table><tbody></tbody></table>';
  const table = tables[name](document.querySelector('tbody'));
  table.create(items);
  return table;
}

function check(items) {
  const expected = items.map(({ id, label }) => `${id}${label}Remove`).join('');
  if (document.body.textContent !== expected) throw new Error('The table does not show what it should.');
}

window.timeOperation = async (name, operation, size) => {
  // A large table is timed once a page: the garbage of an earlier one can double the time of the next layout.
  const [warmUps, samples] = [4, size > 1000 ? 1 : 15];
  const times = [];
  for (let i = 0; i < warmUps + samples; i++) {
    const rows = i < warmUps ? Math.min(size, 1000) : size;
    const [first, run, expected] = operations[operation](rows);
    const [table, items] = [mount(name, first), makeItems(rows)];
    await nextFrame();
    const start = performance.now();
    // The await lets deferred work run, and reading offsetHeight forces layout.
    await run(table, items);
    void document.body.offsetHeight;
    times.push(performance.now() - start);
    check(expected);
  }
  return median(times.slice(warmUps)) * 1e6;
};

window.timeCellWrite = async (size, cells) => {
  const WRITES = 20_000;
  const [table, expected] = [mount('bound', makeItems(size)), makeItems(size)];
  const times = [];
  for (let sample = 0, row = 0; sample < 7; sample++) {
    await nextFrame();
    const start = performance.now();
    for (let i = 0; i < WRITES; i++) {
      row = (row + 7919 * (size / (cells ?? size))) % size;
      table.write(row, (expected[row].label = `${sample} ${i}`));
    }
    await null;
    times.push(performance.now() - start);
    check(expected);
  }
  return (median(times.slice(2)) * 1e6) / WRITES;
};
