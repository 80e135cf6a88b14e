// What an app asks of a store. Each job returns the mean time of one operation in nanoseconds, and throws if the
// library gave a wrong result.

import assert from 'node:assert/strict';
import { checkTargets, fetched, labelsOf, makeOrder, makeOrders, makeTargets } from './data.js';
import { rank, scatter, STEP } from './data.js';
import { timeEvents } from './events.js';

export async function event(library, { targets: size, count }) {
  const targets = makeTargets(size);
  const write = library.leaf({ a: { b: { c: '' } } }, targets);
  let text;
  const time = await timeEvents(count, (n) => {
    text = `event ${n}`;
    return { run: () => write(text), check: () => assert.equal(targets[n % size].text, text) };
  });
  checkTargets(targets, Array(size).fill(text));
  return time;
}

export function mount(library, { rows: size, count }) {
  const expected = labelsOf(makeOrders(size));
  return timeEvents(count, () => {
    const [orders, targets] = [makeOrders(size), makeTargets(size)];
    return { run: () => library.table(orders, targets, {}), check: () => checkTargets(targets, expected) };
  });
}

export async function edits(library, { rows: size, count }) {
  const targets = makeTargets(size);
  const expected = labelsOf(makeOrders(size));
  const { write } = library.table(makeOrders(size), targets, {});
  const time = await timeEvents(count, (n) => {
    const index = (n * STEP) % size;
    const text = (expected[index] = `edit ${n}`);
    return { run: () => write(index, text), check: () => assert.equal(targets[index].text, text) };
  });
  checkTargets(targets, expected);
  return time;
}

/** Gives a new label to every hundredth order, and to other orders each time. */
function relabel(orders, n) {
  for (let index = n % 100; index < orders.length; index += 100) orders[index].label = `answer ${n}`;
}

export function poll(library, { rows: size, count }) {
  const [onServer, targets] = [makeOrders(size), makeTargets(size)];
  const { replace } = library.table(fetched(onServer), targets, { onlyReplaced: true });
  return timeEvents(count, (n) => {
    relabel(onServer, n);
    const answer = fetched(onServer);
    return { run: () => replace(answer), check: () => checkTargets(targets, labelsOf(onServer)) };
  });
}

export async function refresh(library, { rows: size, count }) {
  const onServer = makeOrders(size);
  const { merge, rowAt } = library.keyed(fetched(onServer));
  const time = await timeEvents(count, (n) => {
    // This row keeps its label, so it must move down by one and stay the same object.
    const watched = (n + 98) % 100;
    const kept = rowAt(watched);
    // A new first row shifts all the others, so that matching by position would not do.
    onServer.unshift(makeOrder(size + n));
    relabel(onServer, n);
    const answer = fetched(onServer);
    return {
      run: () => merge(answer),
      check: () => assert.ok(rowAt(watched + 1) === kept, 'An equal row was replaced.'),
    };
  });
  assert.deepEqual(fetched(onServer.map((_, index) => rowAt(index))), onServer);
  assert.equal(rowAt(onServer.length), undefined);
  return time;
}

export function querySetup(library, { rows: size }) {
  const orders = makeOrders(size);
  let shown;
  return timeEvents(1, () => ({
    run: () => library.ranking(orders, (ids) => (shown = ids)),
    // Ranking the orders beforehand would warm up the filter and the comparator.
    check: () => assert.deepEqual(shown, rank(makeOrders(size))),
  }));
}

export async function query(library, { rows: size, count }) {
  const expected = makeOrders(size);
  let shown;
  const { setTotal } = await library.ranking(makeOrders(size), (ids) => (shown = ids));
  const time = await timeEvents(count, (n) => {
    const order = expected[(n * STEP) % size];
    // Every second edit makes its order the largest, which changes the window if the order is open.
    const isLargest = n % 2 === 0;
    order.total = isLargest ? 1_000_000 + n : scatter(size + n);
    return {
      run: () => setTotal(order.id, order.total),
      check: () => assert.equal(shown[0] === order.id, isLargest && order.isOpen),
    };
  });
  assert.deepEqual(shown, rank(expected));
  return time;
}
