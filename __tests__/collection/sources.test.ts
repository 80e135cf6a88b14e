import { Bindable, collection, draft, observe, reconcile, resource, splice, undoable } from 'bindable-ts';
import { persist } from 'bindable-ts/persist';
import { survivors } from '../support/gc';
import { changesOf, expectCode, valuesAt } from '../support/helpers';
import { memoryStorage } from '../support/storage';

// Collections together with the other parts of the library.

const makeRows = (count) => Array.from({ length: count }, (_, id) => ({ id, n: id }));
const idsOf = (rows) => rows.map(({ id }) => id);

describe('over an observed object', () => {
  test.each([
    ['push', { id: 8 }, { id: 9 }],
    ['unshift', { id: 9 }],
    ['pop'],
    ['shift'],
    ['splice', 1],
    ['splice', -3, 1.5, { id: 9 }],
    ['splice', undefined, undefined, { id: 9 }],
    ['reverse'],
    ['sort', (a, b) => (a.id % 2) - (b.id % 2)],
    ['fill', { id: 9 }, 1, 2],
  ])('the array’s own %s is one write, and returns what it always does (%#)', (name, ...values) => {
    const [model, twin] = [{ rows: makeRows(4) }, makeRows(4)];
    const seen = valuesAt(collection(observe(model), 'rows').keys);
    expect(model.rows[name](...values)).toEqual(twin[name](...values));
    expect([model.rows, seen]).toEqual([twin, [idsOf(twin)]]);
  });

  test('an array method can be undone, and reaches the lists of each model that holds the array', () => {
    const rows = makeRows(2);
    const [first, second] = [observe({ rows }), observe({ rows })];
    const seen = [first, second].map((store) => valuesAt(collection(store, 'rows').keys));
    const history = undoable(first);
    rows.push({ id: 2 });
    expect(seen).toEqual([[[0, 1, 2]], [[0, 1, 2]]]);
    history.undo();
    expect(idsOf(first.get('rows'))).toEqual([0, 1]);
  });

  test('an array that was replaced is an ordinary array again', () => {
    const rows = makeRows(2);
    const model = { rows };
    const counts = valuesAt(collection(observe(model), 'rows').count);
    model.rows = [];
    rows.push({ id: 2 });
    model.rows.push({ id: 3 });
    expect([counts, Object.getOwnPropertyNames(rows)]).toEqual([
      [0, 1],
      ['0', '1', '2', 'length'],
    ]);
  });

  test('an array does not keep a model alive that held it', async () => {
    const rows = makeRows(2);
    const left = await survivors(() => {
      const model = { rows };
      void collection(observe(model), 'rows').count.value;
      return model;
    }, 5);
    expect([left, rows.push({ id: 2 })]).toEqual([0, 3]);
  });

  test('an assignment to an object inside a row reaches the item and the queries, once', () => {
    const model = { rows: [{ id: 0, address: { city: 'Oslo' } }], title: '' };
    const [row] = model.rows;
    const old = row.address;
    Object.assign(row, { owner: model, self: row });
    const all = collection(observe(model), 'rows');
    const counts = valuesAt(all.query({ filter: ({ address }) => address.city === 'Rome' }).count);
    const changes = changesOf(all.item(0));
    row.address.city = 'Rome';
    row.address = { city: 'Bern' };
    old.city = 'Riga';
    model.title = 'No row’s';
    row.address.city = 'Rome';
    all.item(0).set('address.city', 'Oslo');
    expect(counts).toEqual([1, 0, 1, 0]);
    expect(changes.flat().map(({ path }) => path.join('.'))).toEqual([
      'address.city',
      'address',
      'address.city',
      'address.city',
    ]);
  });

  test('many scattered rows are removed in one write, which the others do not hear', () => {
    const model = { rows: makeRows(60) };
    const all = collection(observe(model), 'rows');
    const [seen, changes] = [valuesAt(all.keys), changesOf(all.item(30))];
    const isKept = (id) => id % 3 === 0 || id > 50;
    const ids = idsOf(model.rows);
    all.remove(...ids.filter((id) => !isKept(id)));
    expect([idsOf(model.rows), seen, changes]).toEqual([ids.filter(isKept), [ids.filter(isKept)], []]);
  });
});

describe.each([
  ['a key', () => 0],
  ['a store of a key', () => new Bindable(0)],
])('an item, found by %s, of a list inside the selected record', (_, makeKey) => {
  function setUp() {
    const people = ['a', 'b'].map((number, id) => ({ id, phones: [{ id: 0, number }] }));
    const store = new Bindable({ people, selected: 0 });
    const phone = collection(collection(store, 'people').item(store.at('selected')), 'phones').item(makeKey());
    return { store, phone, numbers: () => store.get('people').map(({ phones }) => phones[0].number) };
  }

  test('is never undone on another record', () => {
    const { store, phone, numbers } = setUp();
    const history = undoable(phone);
    phone.set('number', 'A');
    store.set('selected', 1);
    expect(history.canUndo.value).toBe(false);
    phone.set('number', 'B');
    history.undo();
    expect(numbers()).toEqual(['A', 'b']);
  });

  test('has a draft that starts clean for another record, and saves to the one that was edited', async () => {
    const { store, phone, numbers } = setUp();
    const edited = draft(phone);
    edited.set('number', 'A');
    const saving = edited.commit(async () => {});
    store.set('selected', 1);
    expect([edited.get('number'), edited.dirty.value]).toEqual(['b', false]);
    await saving;
    expect(numbers()).toEqual(['A', 'b']);
  });
});

test('over a draft, edits stay apart from the source until they are committed', () => {
  const store = new Bindable(makeRows(3));
  const edited = draft(store);
  const all = collection(edited, '');
  const { keys } = all.query({ sort: (a, b) => b.n - a.n });
  const seen = valuesAt(keys);
  all.item(0).set('n', 9);
  all.add({ id: 5, n: 3 });
  all.remove(1);
  store.set('2.n', 20);
  expect([seen.at(-1), idsOf(store.value)]).toEqual([
    [2, 0, 5],
    [0, 1, 2],
  ]);
  edited.commit();
  expect(store.value.map(({ n }) => n)).toEqual([9, 20, 3]);
});

test('over a resource, a list is empty until the first result, and a reload filters only what changed', async () => {
  let count = 2;
  const rows = resource(async () => makeRows(count));
  const filter = jest.fn(() => true);
  const all = collection(rows, '');
  const counts = valuesAt(all.query({ filter }).count, '', { immediate: true });
  await rows.reload();
  count = 3;
  await rows.reload();
  expect([counts, filter.mock.calls.length]).toEqual([[0, 2, 3], 3]);
  expectCode('READ_ONLY', () => all.item(0).set('n', 1));
});

test('persist saves what a collection writes, and its load reaches the lists', async () => {
  const storage = memoryStorage();
  const [first, second] = [new Bindable(makeRows(3)), new Bindable([])];
  const saved = persist(first, { key: 'rows', storage });
  const all = collection(first, '');
  all.add({ id: 7, n: 0 });
  await saved.flush();
  all.item(7).set('n', 4);
  all.move(7, 0);
  splice(first, '', 1, 1);
  await saved.flush();
  saved.unsubscribe();

  const totals = valuesAt(collection(second, '').sum(({ n }) => n));
  persist(second, { key: 'rows', storage }).unsubscribe();
  expect([idsOf(second.value), totals]).toEqual([[7, 1, 2], [7]]);
});

test('a load is no undo step of the store or of an item, whichever of them it is written to', () => {
  const store = new Bindable(makeRows(2));
  const item = collection(store, '').item(1);
  const histories = [undoable(store), undoable(item)];
  reconcile(item, '', { id: 1, n: 8 }, { load: true });
  reconcile(store, '', [{ id: 1, n: item.get('n') + 1 }], { load: true });
  expect([item.get('n'), ...histories.map(({ canUndo }) => canUndo.value)]).toEqual([9, false, false]);
});

test('a filter may read a sum of its own collection, and an item of another', () => {
  const store = new Bindable({ rows: makeRows(4), teams: [{ id: 0, isOn: true }] });
  const [rows, teams] = [collection(store, 'rows'), collection(store, 'teams')];
  const total = rows.sum(({ n }) => n);
  const seen = valuesAt(rows.query({ filter: ({ n }) => n > total.value / 4 && teams.item(0).get('isOn') }).keys);
  store.set('rows.0.n', 10);
  teams.remove(0);
  expect(seen).toEqual([[0], []]);
});
