// What an undo history costs a load. Two equal tables take the same loads in turn, and one of them has a history.

import assert from 'node:assert/strict';
import { setImmediate as nextTask } from 'node:timers/promises';
import { Bindable, collection, reconcile, undoable } from '../dist/cjs/index.mjs';
import { formatTable } from './report.js';

const [ROWS, EDITS, LOADS] = [100_000, 100, 21];
const asJson = (value) => JSON.parse(JSON.stringify(value));
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

const polls = {
  'One row in a hundred has changed': (rows, round) =>
    rows.map((row, i) => (i % 100 === 50 ? { ...row, stock: round } : row)),
  'Rows have come and gone all over': (rows, round) =>
    rows.flatMap((row, i) =>
      i % 5000 === 50 && !row.label ? [] : i % 5000 === 2500 ? [row, { id: `${round}/${i}` }] : row,
    ),
  'The order is reversed': (rows) => rows.toReversed(),
};

/** Edits a table all over: mostly cells, and some rows that are added or removed. */
function makeTable(hasHistory) {
  const store = new Bindable({ rows: Array.from({ length: ROWS }, (_, id) => ({ id, label: '', stock: 0 })) });
  const history = hasHistory && undoable(store);
  const list = collection(store, 'rows');
  for (let i = 0; i < EDITS; i++) {
    const id = i * (ROWS / EDITS);
    if (i % 10 === 1) list.remove(id);
    else if (i % 10 === 2) list.add({ id: -i, label: 'added' });
    else list.item(id).set('label', 'edited');
  }
  return { store, history };
}

const lines = [];
for (const [title, poll] of Object.entries(polls)) {
  const tables = [makeTable(false), makeTable(true)];
  const times = [[], []];
  for (let round = 1; round <= LOADS; round++) {
    const rows = poll(tables[0].store.get('rows'), round);
    for (const side of round % 2 ? [0, 1] : [1, 0]) {
      const next = asJson(rows);
      await nextTask().then(globalThis.gc);
      const start = performance.now();
      reconcile(tables[side].store, 'rows', next, { load: true });
      times[side].push(performance.now() - start);
    }
  }
  const { store, history } = tables[1];
  let steps = 0;
  for (; history.canUndo.value; steps++) history.undo();
  assert.deepEqual([steps, store.get('rows').some(({ label }) => label)], [EDITS, false]);
  const ratio = median(times[1].map((time, i) => time / times[0][i]));
  lines.push([title, ...times.map((all) => `${median(all).toFixed(1)} ms`), `${ratio.toFixed(2)}×`]);
}
console.log(formatTable([['Load', 'No history', `${EDITS} steps`, 'Times as long'], ...lines]));
