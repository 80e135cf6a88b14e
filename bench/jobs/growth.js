// Jobs that add or remove every row, one by one, in one task. Each returns the time of all of it in nanoseconds.

import assert from 'node:assert/strict';
import { collectGarbage, makeOrders, rank } from './data.js';

async function timeOnce(run) {
  await collectGarbage();
  const start = performance.now();
  await run();
  return (performance.now() - start) * 1e6;
}

export async function pushes(library, { rows: size }) {
  const orders = makeOrders(size);
  const { append, shown } = library.queue([]);
  const time = await timeOnce(() => orders.forEach((order) => append(order)));
  assert.deepEqual(shown(), rank(orders));
  return time;
}

export async function removals(library, { rows: size }) {
  const { removeFirst, shown } = library.queue(makeOrders(size));
  const half = size >> 1;
  const remove = (count) => () => {
    for (let i = 0; i < count; i++) removeFirst();
  };
  // An empty window at the end would prove little, so the clock stops for a check halfway.
  const time = await timeOnce(remove(half));
  assert.deepEqual(shown(), rank(makeOrders(size).slice(half)));
  const rest = await timeOnce(remove(size - half));
  assert.deepEqual(shown(), []);
  return time + rest;
}
