import { batch, Bindable, collection, compareBy, groupBy, observe, undoable } from 'bindable-ts';
import { expectCode, valuesAt } from '../support/helpers';

const rowsOf = (numbers) => numbers.map((n, id) => ({ id, n }));
const [filter, sort] = [(row) => row.n > 0, compareBy('n')];

describe.each([
  ['a store', (rows) => new Bindable({ rows })],
  ['an observed object', (rows) => observe({ rows })],
])('in %s, a held row', (_, makeStore) => {
  function setUp(makeList = (all, hold) => all.query({ filter, sort, hold }), numbers = [10, 20, 30, 40]) {
    const store = makeStore(rowsOf(numbers));
    const all = collection(store, 'rows');
    const hold = new Bindable(null);
    const list = makeList(all, hold);
    const seen = valuesAt(list.items, '', { immediate: true });
    return { store, all, hold, list, shown: () => seen.at(-1).map(({ n }) => n) };
  }

  test('keeps its place and shows what is written, until hold changes', () => {
    const { all, hold, shown } = setUp();
    hold.update(1);
    all.item(1).set('n', 99);
    expect(shown()).toEqual([10, 99, 30, 40]);
    hold.update(2);
    expect(shown()).toEqual([10, 30, 40, 99]);
  });

  test('stays in the result, its count and its sum', () => {
    const { all, hold, list, shown } = setUp();
    const sum = list.sum(({ n }) => n);
    hold.update(1);
    all.item(1).set('n', -1);
    expect([shown(), list.count.value, sum.value]).toEqual([[10, -1, 30, 40], 4, 79]);
    hold.update(null);
    expect([shown(), list.count.value, sum.value]).toEqual([[10, 30, 40], 3, 80]);
  });

  test('keeps its place if it is held and written to in one batch', () => {
    const { all, hold, shown } = setUp();
    batch(() => (hold.update(1), all.item(1).set('n', -1)));
    expect(shown()).toEqual([10, -1, 30, 40]);
  });

  test('lets other rows come, go and move around it', () => {
    const { all, hold, shown } = setUp();
    hold.update(1);
    all.item(1).set('n', 99);
    all.add({ id: 4, n: 5 }, { id: 5, n: 35 });
    all.item(0).set('note', 'a neighbour that does not move');
    expect(shown()).toEqual([5, 10, 99, 30, 35, 40]);
    all.item(0).set('n', 50);
    all.remove(2);
    expect(shown()).toEqual([5, 99, 35, 40, 50]);
  });

  test('keeps its place when every row is replaced', () => {
    for (const count of [4, 400]) {
      const numbers = Array.from({ length: count }, (_, i) => i + 1);
      const { store, hold, shown } = setUp(undefined, numbers);
      hold.update(2);
      store.set('rows', rowsOf(numbers.with(2, -1)));
      expect(shown()).toEqual(numbers.with(2, -1));
    }
  });

  test('keeps its place when it moves in the array', () => {
    const { all, hold, shown } = setUp();
    hold.update(1);
    all.item(1).set('n', -1);
    all.move(1, 3);
    expect(shown()).toEqual([10, -1, 30, 40]);
  });

  test('goes with a new order until it is written to, and then keeps its position', () => {
    const order = new Bindable(sort);
    const { all, hold, shown } = setUp((all, hold) => all.query({ sort: order, hold }));
    hold.update(1);
    order.update(compareBy('n', { descending: true }));
    expect(shown()).toEqual([40, 30, 20, 10]);
    all.item(1).set('n', 99);
    order.update(sort);
    expect(shown()).toEqual([10, 30, 99, 40]);
  });

  test('leaves when it is removed, and is not brought in by being held', () => {
    const { all, hold, shown } = setUp(undefined, [10, 20, -1]);
    hold.update(2);
    expect(shown()).toEqual([10, 20]);
    hold.update(0);
    all.item(0).set('n', 99);
    all.remove(0);
    expect(shown()).toEqual([20]);
    all.add({ id: 0, n: 50 });
    expect(shown()).toEqual([20, 50]);
  });

  test('keeps its place through undo and redo', () => {
    const { store, all, hold, shown } = setUp();
    const history = undoable(store);
    all.item(0).set('n', 25);
    hold.update(0);
    history.undo();
    expect(shown()).toEqual([20, 10, 30, 40]);
    history.redo();
    expect(shown()).toEqual([20, 25, 30, 40]);
  });

  test.each([
    ['a filter', (all, hold) => all.query({ filter }).query({ sort, hold, limit: 3 })],
    ['a sort', (all, hold) => all.query({ sort }).query({ filter, hold, limit: 3 })],
    ['a page', (all, hold) => all.query({ filter, sort, limit: 3 }).query({ hold })],
    ['a group', (all, hold) => groupBy(all.query({ sort }), filter).rowsOf(true).query({ hold, limit: 3 })],
    [
      'a query with the same hold',
      (all, hold) => all.query({ filter, hold }).query({ sort, hold: hold.at(), limit: 3 }),
    ],
  ])('is held also if the query is made from %s', (_, makeList) => {
    const { all, hold, shown } = setUp(makeList);
    hold.update(1);
    for (const n of [99, -1]) {
      all.item(1).set('n', n);
      expect(shown()).toEqual([10, n, 30]);
    }
    hold.update(null);
    expect(shown()).toEqual([10, 30, 40]);
  });

  test.each([
    ['a sort after a filter', (all, hold) => all.query({ filter, hold }).query({ sort })],
    ['a filter after a sort', (all, hold) => all.query({ sort, hold }).query({ filter })],
    ['a query after a hold alone', (all, hold) => all.query({ hold }).query({}).query({ filter, sort })],
    ['a query after a page', (all, hold) => all.query({ hold, limit: 4 }).query({ filter, sort })],
    ['a group', (all, hold) => groupBy(all.query({ sort, hold }), filter).rowsOf(true)],
    ['a query of a group', (all, hold) => groupBy(all.query({ hold }), filter).rowsOf(true).query({ sort })],
  ])('is held also in %s', (_, makeList) => {
    const { all, hold, shown } = setUp(makeList);
    hold.update(1);
    for (const n of [99, -1]) {
      all.item(1).set('n', n);
      expect(shown()).toEqual([10, n, 30, 40]);
    }
    all.move(1, 3);
    expect(shown()).toEqual([10, -1, 30, 40]);
    hold.update(null);
    expect(shown()).toEqual([10, 30, 40]);
  });

  test.each([4, 400])('enters its new group only once it is released, when all %i rows are replaced', (count) => {
    const numbers = Array.from({ length: count }, (_, i) => i + 1);
    const { store, hold, shown } = setUp((all, hold) => groupBy(all.query({ hold }), filter).rowsOf(false), numbers);
    hold.update(2);
    store.set('rows', rowsOf(numbers.with(2, -1)));
    expect(shown()).toEqual([]);
    hold.update(0);
    expect(shown()).toEqual([-1]);
  });

  test('stays on a page in the middle of a long list', () => {
    const numbers = Array.from({ length: 9000 }, (_, i) => i + 1);
    const { all, hold, shown } = setUp((all, hold) => all.query({ sort, hold, offset: 5000, limit: 3 }), numbers);
    hold.update(5001);
    all.item(5001).set('n', 0);
    expect(shown()).toEqual([5001, 0, 5003]);
    hold.update(8999);
    all.item(8999).set('n', 0);
    expect(shown()).toEqual([5000, 5001, 5003]);
  });
});

test('holding a row, and typing in it, calls the filter and the comparator for no row', () => {
  const all = collection(new Bindable(rowsOf([1, 2, 3, 4, 5])), '');
  const [hold, spies] = [new Bindable(null), { filter: jest.fn(filter), sort: jest.fn(sort) }];
  all.query({ ...spies, hold }).keys.subscribe(() => {});
  jest.clearAllMocks();
  hold.update(0);
  all.item(0).set('n', 9);
  expect([spies.filter.mock.calls, spies.sort.mock.calls]).toEqual([[], []]);
});

test('a filter that reads the hold store too runs again when that changes', () => {
  const hold = new Bindable(null);
  const list = collection(new Bindable(rowsOf([1, 2])), '').query({ filter: (row) => row.id === hold.value, hold });
  const seen = valuesAt(list.keys);
  hold.update(1);
  hold.update(0);
  expect(seen).toEqual([[1], [0]]);
});

test('a hold is refused if it is no store of a key, or if the query is made from one with another', () => {
  const all = collection(new Bindable(rowsOf([1])), '');
  expectCode('INVALID_ARGUMENT', () => all.query({ sort, hold: 0 }), /hold to be a store/);
  expectCode('INVALID_ARGUMENT', () => all.query({ sort, hold: new Bindable({}) }).keys.value, /key/);
  expectCode(
    'INVALID_ARGUMENT',
    () => all.query({ sort, hold: new Bindable(0) }).query({ hold: new Bindable(0) }),
    /one hold/,
  );
});
