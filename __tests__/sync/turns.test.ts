// A collection turns when it comes to show the rows of another record, as the lines of the selected order do.

import { batch, Bindable, collection, draft, effect, observe, rekey, turnsOf } from 'bindable-ts';
import { outbox } from 'bindable-ts/sync';
import { expectCode } from '../support/helpers';
import { inTab, open, pass } from './support';

const order = (id) => ({ id, rows: [{ id: 1, qty: id }, { id: id * 10 }] });

function selecting() {
  const shop = new Bindable({ orders: [order(1), order(2)], selected: 1 });
  const orders = collection(shop, 'orders');
  return { shop, orders, app: orders.item(shop.at('selected')), turn: () => shop.set('selected', 2) };
}

function replacing(next) {
  const shop = new Bindable({ order: order(1) });
  return { app: shop.at('order'), turn: () => shop.set('order', next) };
}

const TURNS = [
  ['another selection', selecting],
  ['a replaced parent', () => replacing(order(2))],
  ['a parent with equal rows', () => replacing({ ...order(1), id: 2 })],
  [
    "an observed object's new parent",
    (model = { order: order(1) }) => ({ app: observe(model).at('order'), turn: () => (model.order = order(2)) }),
  ],
  ["a draft's new source", ({ app, turn } = replacing(order(2))) => ({ app: draft(app), turn })],
];
const LOSSES = [
  ['a parent that becomes null', () => replacing(null)],
  ['a parent that is removed', ({ app, orders } = selecting()) => ({ app, turn: () => orders.remove(1) })],
];

test.each([...TURNS, ...LOSSES])('%s stops the outbox, which keeps its edits and sends nothing', async (_, make) => {
  const { app, turn } = make();
  const keep = new Bindable([]);
  const { list, server, saves, loads, shown, status } = open({ app, keep, hasLoad: true });
  list.item(1).set('qty', 9);
  batch(() => (turn(), server.receive([{ id: 3 }]), void server.flush()));
  const rows = shown();
  await loads[0].answer([{ id: 4 }]);
  await pass(5000);
  expect([saves, shown(), list.item(3).value]).toEqual([[], rows, undefined]);
  expect([server.error.value.code, status(1), server.unsent.value]).toEqual(['INVALID_TARGET', 'refused', 1]);
  expect(keep.value).toMatchObject([{ key: 1, patch: { qty: 9 } }]);
});

test.each(TURNS)('after %s, an edit throws', async (_, make) => {
  const { app, turn } = make();
  const { list } = open({ app });
  turn();
  await pass();
  expectCode('INVALID_TARGET', () => list.item(1).set('qty', 9), /one for each record/);
});

test('an outbox that is made anew for each selection sends each edit to its own record', async () => {
  const { shop, app, turn } = selecting();
  const lines = collection(app, 'rows');
  const sent = [];
  inTab(() =>
    effect(() => {
      const id = shop.get('selected');
      outbox(lines, { save: (edits) => void sent.push([id, edits.map(({ patch }) => patch)]) });
    }),
  );
  turn();
  lines.item(1).set('qty', 9);
  await pass(300);
  expect(sent).toEqual([[2, [{ qty: 9 }]]]);
});

test('turnsOf counts no move, rekey or reload of the parent, and no first record', () => {
  const { orders, app, turn } = selecting();
  const first = new Bindable({ order: null });
  const counts = [turnsOf(collection(app, 'rows')), turnsOf(collection(first, 'order.rows'))];
  const steps = [
    () => first.set('order', order(1)),
    () => orders.move(1, 1),
    () => app.update({ id: 1, rows: [] }),
    () => rekey(orders, 1, 7),
    turn,
  ];
  expect(steps.map((step) => (step(), counts.map(({ value }) => value).join()))).toEqual([
    ...Array(4).fill('0,0'),
    '1,0',
  ]);
  expectCode('INVALID_ARGUMENT', () => turnsOf(orders.query({ limit: 1 })), /a collection/);
});
