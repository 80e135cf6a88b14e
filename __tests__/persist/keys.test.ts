// Persistence asks the store's key rule which record is which, so each form of key must give what `id` gives.

import { Bindable, collection, link, observe, rekey } from 'bindable-ts';
import { persist, setting } from 'bindable-ts/persist';
import assert from 'node:assert/strict';
import { expectCode } from '../support/helpers';
import { memoryStorage, openSetting, save, slow, turns } from '../support/storage';
import { KEY_FORMS } from './key-forms';
import { Money, moneySerializer } from './money';

/** Two writers edit one value unaware of each other. Gives the result of each order in which they can save. */
async function outcomes(start, edits, options) {
  const results = [];
  for (const order of [edits, edits.toReversed()]) {
    const storage = memoryStorage();
    (await save(storage, {}, (store) => store.update(start()), options)).unsubscribe();
    const stores = order.map(() => openSetting({ ...storage }, {}, options));
    order.forEach((edit, i) => edit(stores[i]));
    for (const store of [...stores, ...stores]) await store.flush();
    for (const store of stores) assert.deepEqual([store.value, store.faults], [stores[0].value, []]);
    results.push(stores[0].value);
  }
  return results;
}
const twice = (value) => [value, value];

describe.each(KEY_FORMS)('with $name as the key', ({ key, property, make }) => {
  const keys = { rows: key, invoice: key, 'orders.*.lines': key };
  const record = (n, fields = {}) => ({ ...make(n), ...fields });
  const pay = (store) => store.set('invoice.paid', true);
  const invoice = () => ({ invoice: record(1, { paid: false }) });

  test('rows are followed through one write that reorders and edits them all', async () => {
    const start = () => ({ orders: [{ lines: [record(1), record(2)] }] });
    const edits = [
      (store) => store.set('orders.0.lines', [record(2, { a: 2 }), record(1, { a: 1 })]),
      (store) => store.set('orders.0.lines.0.b', 1),
    ];
    expect(await outcomes(start, edits, { keys })).toEqual(
      twice({ orders: [{ lines: [record(2, { a: 2 }), record(1, { a: 1, b: 1 })] }] }),
    );
  });

  test('a row that both sides add is there once', async () => {
    const edits = ['a', 'b'].map((side) => (store) => store.set('rows', [record(1, { [side]: 1 })]));
    expect(await outcomes(() => ({ rows: [] }), edits, { keys })).toEqual(twice({ rows: [record(1, { a: 1, b: 1 })] }));
  });

  test('a row that takes the place of another gets none of its edits', async () => {
    const edits = [(store) => store.set('rows.0', record(2)), (store) => store.set('rows.0.paid', true)];
    expect(await outcomes(() => ({ rows: [record(1)] }), edits, { keys })).toEqual(twice({ rows: [record(2)] }));
  });

  test.each([
    ['by a write to its path', (store) => store.set('invoice', record(2, { paid: false }))],
    ['by a write above it', (store) => store.update({ invoice: record(2, { paid: false }) })],
    ['in place', (store) => ((store.value.invoice = record(2, { paid: false })), store.notify())],
    ['after an edit', (store) => (store.set('invoice.n', 1), store.set('invoice', record(2, { paid: false })))],
  ])('a lone object that is replaced %s gets no edit of the old one', async (_, replace) => {
    for (const plain of [false, true]) {
      const results = await outcomes(invoice, [pay, replace], { keys, plain });
      expect(results).toEqual(twice({ invoice: record(2, { paid: false }) }));
    }
  });

  test('nor does a blank object that replaces it', async () => {
    const clear = (store) => store.set('invoice', { paid: false });
    expect(await outcomes(invoice, [pay, clear], { keys })).toEqual(twice({ invoice: { paid: false } }));
  });

  test('of two records that are put in one place, the later stands whole', async () => {
    const edits = [2, 3].map((n) => (store) => store.set('invoice', record(n, { [`by${n}`]: true })));
    expect(await outcomes(() => ({}), edits, { keys })).toEqual([
      { invoice: record(3, { by3: true }) },
      { invoice: record(2, { by2: true }) },
    ]);
  });

  test('a copy with the same key is the same record', async () => {
    const copy = (store) => store.set('invoice', record(1, { paid: false, note: 'x' }));
    expect(await outcomes(invoice, [pay, copy], { keys })).toEqual(
      twice({ invoice: record(1, { paid: true, note: 'x' }) }),
    );
  });

  test.each(['invoice', 'rows.0'])('%s stays the same record when its key is written', async (path) => {
    const start = () => ({ invoice: record(1), rows: [record(1)] });
    const edits = [(store) => store.set(`${path}.${property}`, 7), (store) => store.set(`${path}.paid`, true)];
    for (const value of await outcomes(start, edits, { keys })) {
      expect(new Bindable(value).get(path)).toEqual(record(7, { paid: true }));
    }
  });

  test('an edit made before the first load stays off another record that was stored', async () => {
    const storage = memoryStorage();
    await save(storage, invoice(), (store) => store.set('invoice', record(2, { paid: false })), { keys });
    const store = openSetting(
      slow(storage, () => turns(3)),
      invoice(),
      { keys },
    );
    pay(store);
    await store.flush();
    expect(store.value).toEqual({ invoice: record(2, { paid: false }) });
  });

  test('an omitted value does not pass to the record that replaces its own', async () => {
    const [storage, options] = [memoryStorage(), { keys, omit: ['invoice.token'] }];
    const mine = await save(storage, {}, (store) => store.set('invoice', record(1, { token: 't' })), options);
    const theirs = await save(storage, {}, (store) => store.set(`invoice.${property}`, 7), options);
    expect(mine.value).toEqual({ invoice: record(7, { token: 't' }) });
    theirs.set('invoice', record(2));
    await theirs.flush();
    expect(mine.value).toEqual({ invoice: record(2) });
  });

  test('a row has its key although another reference to it comes first', async () => {
    const start = () => {
      const rows = [record(1), record(2)];
      return { selected: rows[0], rows };
    };
    const edits = [
      (store) => store.set('rows', [record(2, { a: 2 }), record(1, { a: 1 })]),
      (store) => store.set('rows.0.b', 1),
    ];
    for (const { rows } of await outcomes(start, edits, { keys })) {
      expect(rows).toEqual([record(2, { a: 2 }), record(1, { a: 1, b: 1 })]);
    }
  });

  test.each([
    ['a Date', (n) => new Date(n), {}],
    ['an instance', (n) => new Money(n), { serializer: moneySerializer }],
  ])('%s tells rows apart by its content', async (_, wrap, options) => {
    const edits = [
      (store) => store.set('rows', [record(wrap(2), { a: 2 }), record(wrap(1), { a: 1 })]),
      (store) => store.set('rows.0.b', 1),
    ];
    const start = () => ({ rows: [record(wrap(1)), record(wrap(2))] });
    expect(await outcomes(start, edits, { keys, ...options })).toEqual(
      twice({ rows: [record(wrap(2), { a: 2 }), record(wrap(1), { a: 1, b: 1 })] }),
    );
  });

  test.each([
    ['a view', (value) => new Bindable({ shop: value }, { keys: { 'shop.invoice': key } }).at('shop')],
    ...(key === 'id' ? [['an observed object', (value) => observe(value)]] : []),
  ])('the rule reaches the persistence of %s', async (_, storeOf) => {
    const [storage, store] = [memoryStorage(), storeOf(invoice())];
    const saved = persist(store, { key: 'k', storage: { ...storage } });
    await save(storage, invoice(), pay, { keys });
    store.set('invoice', record(2, { paid: false }));
    await saved.flush();
    saved.unsubscribe();
    expect(store.value).toEqual({ invoice: record(2, { paid: false }) });
  });
});

test('rows that share an id are told apart by the declared key', async () => {
  const edits = ['a', 'b'].map((sku) => (store) => store.set('rows', [{ id: 1, sku }]));
  for (const { rows } of await outcomes(() => ({ rows: [] }), edits, { keys: { rows: 'sku' } })) {
    expect(rows.map((row) => row.sku).sort()).toEqual(['a', 'b']);
  }
});

test('setting refuses keys that are none', () => {
  expectCode('INVALID_ARGUMENT', () => setting('k', [], { keys: { '': 5 } }), 'key');
});

test.each([
  ['in the persisted store', (store) => store],
  ['in a store that is linked to it', (store) => ((twin) => (link(store, twin), twin))(new Bindable(store.value))],
])('a row that is rekeyed %s keeps the other side’s edit', async (_, writerOf) => {
  const edits = [
    (store) => rekey(collection(writerOf(store), 'rows'), 'new', 7),
    (store) => store.set('rows.0.paid', true),
  ];
  const start = () => ({ rows: [{ id: 'new' }, { id: 1 }] });
  expect(await outcomes(start, edits, {})).toEqual(twice({ rows: [{ id: 7, paid: true }, { id: 1 }] }));
});
