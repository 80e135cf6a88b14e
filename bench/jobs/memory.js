// Each job returns the bytes that a library holds for one row.

import assert from 'node:assert/strict';
import { checkTargets, collectGarbage, labelsOf, makeOrders, makeTargets, rank } from './data.js';

async function heap() {
  // Finalizers run between collections, and what they let go of is freed by the next one.
  for (let round = 0; round < 3; round++) await collectGarbage();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

export async function bindingBytes(library, { rows: size }) {
  // A small table first, so that the library's compiled code is not counted.
  library.table(makeOrders(100), makeTargets(100), {});
  const [orders, targets] = [makeOrders(size), makeTargets(size)];
  const before = await heap();
  const table = library.table(orders, targets, {});
  const bytes = (await heap()) - before;
  checkTargets(targets, labelsOf(orders));
  table.unbind();
  return bytes / size;
}

/** `isFurther` measures a second query on a collection that has one already. Every row passes the filter. */
export async function queryBytes(library, { rows: size, isFurther }) {
  library.ranking(makeOrders(100), () => {});
  const orders = makeOrders(size);
  for (const order of orders) order.isOpen = true;
  let shown;
  const show = (ids) => (shown = ids);
  const first = isFurther ? library.ranking(orders, () => {}) : undefined;
  const before = await heap();
  const ranking = first ? (first.addQuery(show), first) : library.ranking(orders, show);
  const bytes = (await heap()) - before;
  assert.deepEqual(shown, rank(orders));
  // The query must still be live, or it could have been collected before the heap was read.
  ranking.setTotal(size - 1, Infinity);
  assert.equal(shown[0], size - 1);
  return bytes / size;
}
