// Jobs on a class model that changes itself. Each returns a time in nanoseconds.

import assert from 'node:assert/strict';
import { setImmediate as nextTask } from 'node:timers/promises';
import { collectGarbage, scatter, times } from './data.js';

const makeRow = (id) => ({ id, label: `row ${id}`, total: scatter(id), isOpen: id % 3 !== 2, note: null });

/** Makes every field of every row observable. The work that a library leaves for the end of the task counts too. */
export async function observeRows(library, { rows: size }) {
  const rows = times(size, makeRow);
  await collectGarbage();
  const start = performance.now();
  const { model, listen } = library.deepModel({ rows });
  await nextTask();
  const time = (performance.now() - start) * 1e6;
  let heard = 0;
  listen(() => heard++);
  model.rows[size - 1].total++;
  assert.equal(heard, 1);
  return time;
}

/** One push under a binding on the array's length. Each has a job of its own, so what follows a job counts too. */
export async function pushUnderLength(library, { rows: size, count }) {
  const target = { text: 0 };
  const model = library.boundLength({ rows: times(size, makeRow) }, target);
  const rows = times(count, (i) => makeRow(size + i));
  await collectGarbage();
  const start = performance.now();
  for (const row of rows) {
    model.rows.push(row);
    await null;
  }
  const time = (performance.now() - start) * 1e6;
  assert.equal(target.text, size + count);
  return time / count;
}
