// The data that the jobs work on, and the checks that they share.

import assert from 'node:assert/strict';
import { setImmediate as nextTask } from 'node:timers/promises';

export const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));

/** A prime step that visits every row of a table once before it comes to any row again, and never a neighbour next. */
export const STEP = 7919;

/** A number below a million that looks random, and is the same in every run. */
export function scatter(n) {
  const mixed = Math.imul(n + 1, 0x9e3779b1);
  return (Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b) >>> 0) % 1_000_000;
}

export const makeOrder = (id) => ({
  id,
  label: `order ${id}`,
  total: scatter(id),
  isOpen: id % 3 !== 2,
  tags: ['web', 'paid'],
});
export const makeOrders = (count) => times(count, makeOrder);

/** The same data as a server would send it: every object and string is new. */
export const fetched = (value) => JSON.parse(JSON.stringify(value));

/** The query of the collection jobs: the 50 largest orders that are open. */
export const WINDOW = 50;
export const isOpen = (order) => order.isOpen;
export const largestFirst = (a, b) => b.total - a.total || a.id - b.id;
export const rank = (orders) =>
  orders
    .filter(isOpen)
    .sort(largestFirst)
    .slice(0, WINDOW)
    .map((order) => order.id);

export const makeTargets = (count) => times(count, () => ({ text: '' }));
export const labelsOf = (rows) => rows.map((row) => row.label);

export function checkTargets(targets, expected) {
  assert.equal(targets.length, expected.length);
  targets.forEach((target, i) => assert.equal(target.text, expected[i]));
}

/** Waits for a new task first, since a weak reference holds its target until the end of the task that used it. */
export async function collectGarbage() {
  await nextTask();
  globalThis.gc();
}
