import { batch, Bindable, collection, computed, effect, observe, push, reconcile, splice, undoable } from 'bindable-ts';
import { survivors } from '../support/gc';
import { changesOf, expectCode, thrownBy, valuesAt } from '../support/helpers';

const makeRows = (count) => Array.from({ length: count }, (_, id) => ({ id, n: (id * 37) % 101, tags: [] }));

function setUp(count = 3) {
  const store = new Bindable({ rows: makeRows(count), selected: null, floor: 0 });
  return { store, all: collection(store, 'rows') };
}

describe('the work follows the change', () => {
  function counted(isObserved) {
    const { store, all } = setUp(5000);
    const calls = { filter: 0, sort: 0, pick: 0 };
    const offset = new Bindable(0);
    const filter = (row) => (calls.filter++, row.n >= store.get('floor'));
    const page = all.query({ filter, sort: (a, b) => (calls.sort++, a.n - b.n), offset, limit: 20 });
    const total = all.sum((row) => (calls.pick++, row.n));
    if (isObserved) for (const view of [page.keys, total]) view.subscribe(() => {});
    const cost = (action) => {
      Object.assign(calls, { filter: 0, sort: 0, pick: 0 });
      action();
      void [page.keys.value, total.value];
      return { ...calls };
    };
    expect(cost(() => {}).filter).toBe(isObserved ? 0 : 5000);
    return { store, all, offset, cost };
  }

  test.each([true, false])('an edit or a push calls the callbacks for one item (observed: %p)', (isObserved) => {
    const { store, all, cost } = counted(isObserved);
    for (const action of [
      () => store.set('rows.70.n', 50),
      () => all.item(4000).set('n', 3),
      () => push(store, 'rows', { id: -1, n: 1 }),
      () => store.modify('rows', (rows) => rows.with(9, { id: 9, n: 7 })),
      () => reconcile(store, 'rows', structuredClone(store.get('rows')).with(20, { id: 20, n: 8 })),
    ]) {
      const { filter, sort, pick } = cost(action);
      expect([filter, pick]).toEqual([1, 1]);
      expect(sort).toBeLessThan(20);
    }
  });

  test('moving the window sorts nothing, and a reorder filters and picks nothing', () => {
    const { store, offset, cost } = counted(true);
    expect(cost(() => offset.update(900))).toEqual({ filter: 0, sort: 0, pick: 0 });
    expect(cost(() => store.modify('rows', (rows) => rows.toReversed()))).toMatchObject({ filter: 0, pick: 0 });
  });

  test('a store that the filter read is still followed after edits that did not read it', () => {
    const { store, all } = setUp();
    const counts = valuesAt(all.query({ filter: (row) => row.id === 0 || row.n > store.get('floor') }).count);
    store.set('rows.0.n', 5);
    store.set('floor', 1000);
    expect(counts).toEqual([1]);
  });

  test('edits and pushes under a query copy the array once', () => {
    const { store, all } = setUp(2000);
    all.query({ sort: (a, b) => a.n - b.n, limit: 5 }).items.subscribe(() => {});
    const slice = jest.spyOn(Array.prototype, 'slice');
    for (let i = 0; i < 20; i++) {
      all.item(i).set('n', -i);
      all.add({ id: `new ${i}`, n: i });
    }
    const copies = slice.mock.contexts.filter((array) => array.length >= 2000).length;
    slice.mockRestore();
    expect([copies, store.get('rows.length')]).toEqual([1, 2020]);
  });

  test('an item that was handed out is never changed afterwards', () => {
    const { store, all } = setUp();
    const seen = valuesAt(all.items);
    for (const n of [1, 2, 3]) store.set('rows.0.n', n);
    expect(seen.map(([first]) => first.n)).toEqual([1, 2, 3]);
  });

  test('keys keeps its identity while the keys and their order do, and items while the items do', () => {
    const { store, all } = setUp();
    const some = all.query({ filter: (row) => row.id > 0 && row.n >= store.get('floor'), sort: (a, b) => a.n - b.n });
    const [keys, items] = [some.keys.value, some.items.value];
    store.set('floor', 1);
    store.set('rows.0.n', 5);
    expect(some.items.value).toBe(items);
    store.set('rows.1.n', 38);
    expect(some.keys.value).toBe(keys);
  });
});

describe('lists', () => {
  test('call nothing until they are read, and nothing more once they are no longer observed', () => {
    const source = new Bindable(makeRows(3));
    const [compute, key, filter] = [jest.fn(() => source.value), jest.fn((row) => row.id), jest.fn(() => true)];
    const { count } = collection(computed(compute), '', { key }).query({ filter });
    expect([compute, key, filter].map((fn) => fn.mock.calls.length)).toEqual([0, 0, 0]);
    count.subscribe(() => {})();
    push(source, '', { id: 9 });
    expect([compute, key, filter].map((fn) => fn.mock.calls.length)).toEqual([1, 3, 3]);
    expect(count.value).toBe(4);
  });

  test('never show a mix of old and new', () => {
    const { store, all } = setUp();
    const [total, item] = [all.sum((row) => row.n), all.item(1)];
    const double = computed(() => item.get('n') * 2);
    const seen = [];
    effect(() => void seen.push([store.get('rows.1.n'), double.value, total.value]));
    store.set('rows.1.n', 1);
    expect(seen).toEqual([
      [37, 74, 111],
      [1, 2, 75],
    ]);
  });

  test.each([
    ['was read', (list) => list.keys.value],
    ['was observed', (list) => [list.keys, list.item(1)].forEach((view) => view.subscribe(() => {})())],
  ])('are collected while their store lives on, if one %s', async (_, use) => {
    for (const store of [new Bindable(makeRows(3)), observe(makeRows(3))]) {
      const left = await survivors(() => {
        const filter = () => true;
        use(collection(store, '').query({ filter }));
        return filter;
      }, 20);
      expect([left, store.get('length')]).toEqual([0, 3]);
    }
  });

  test('catch up after more unread writes than they keep a record of', () => {
    const { store, all } = setUp();
    const total = all.sum((row) => row.n);
    expect(total.value).toBe(111);
    for (let n = 1; n <= 3000; n++) store.set(['rows', n % 3, 'n'], n);
    expect(total.value).toBe(8997);
  });

  test('have no items while the array is missing or the store is empty', () => {
    const store = Bindable.empty();
    const counts = valuesAt(collection(store, 'rows').count, '', { immediate: true });
    store.update({ rows: makeRows(2) });
    store.set('rows', null);
    expect(counts).toEqual([0, 2, 0]);
  });

  test('follow a getter that reads another store', () => {
    const other = new Bindable(makeRows(2));
    const model = new (class {
      get rows() {
        return other.value.filter(() => true);
      }
    })();
    const all = collection(new Bindable(model), 'rows');
    const [counts, ns] = [valuesAt(all.count), valuesAt(all.item(0), 'n')];
    batch(() => {
      push(other, '', { id: 7 });
      other.set('0.n', 5);
      expect([all.count.value, all.item(0).get('n')]).toEqual([3, 5]);
    });
    expect([counts, ns]).toEqual([[3], [5]]);
  });

  test('hear a plain assignment to a row of an observed object, once', () => {
    const model = { rows: makeRows(3) };
    const all = collection(observe(model), 'rows');
    const [totals, changes] = [valuesAt(all.sum((row) => row.n)), changesOf(all.item(0))];
    model.rows[0].n = 1;
    all.item(0).set('n', 2);
    expect(totals).toEqual([112, 113]);
    expect(changes.flat().map(({ path, value }) => [path, value])).toEqual([
      [['n'], 1],
      [['n'], 2],
    ]);
  });

  test('hear a write to a class instance that is made by another path', () => {
    class Row {
      id = 1;
      n = 0;
    }
    const row = new Row();
    const store = new Bindable({ rows: [row], selected: row });
    const all = collection(store, 'rows');
    const [totals, ns] = [valuesAt(all.sum(({ n }) => n)), valuesAt(all.item(1), 'n')];
    store.set('selected.n', 5);
    expect([totals, ns]).toEqual([[5], [5]]);
  });
});

describe('item', () => {
  test('follows its key through reorders, and lists real paths and no reorder', () => {
    const { store, all } = setUp();
    const item = all.query({ filter: () => false }).item(2);
    const changes = changesOf(item);
    all.move(2, 0);
    store.modify('rows', (rows) => [rows[1], rows[0], rows[2]]);
    item.set('n', 1);
    push(item, 'tags', 'a');
    expect(store.get('rows.1')).toEqual({ id: 2, n: 1, tags: ['a'] });
    expect(changes).toEqual([
      [{ kind: 'set', path: ['n'], value: 1, previous: 74 }],
      [{ kind: 'add', path: ['tags', 0], value: 'a', previous: undefined }],
    ]);
  });

  test('lists no change that was made before the listener came', () => {
    const { store, all } = setUp();
    const item = all.item(0);
    expect(item.get('n')).toBe(0);
    store.set('rows.0.n', 1);
    const changes = changesOf(item);
    store.set('rows.0.n', 2);
    expect(changes).toEqual([[{ kind: 'set', path: ['n'], value: 2, previous: 1 }]]);
  });

  test('is undefined and refuses writes while there is no such item', () => {
    const { store, all } = setUp();
    const item = all.item(7);
    const seen = valuesAt(item, 'n', { immediate: true });
    expectCode('MISSING_PARENT', () => item.set('n', 1), /no item has the key '7'/);
    expectCode('MISSING_PARENT', () => item.update({ id: 7 }));
    all.add({ id: 7, n: 1 });
    item.delete('');
    expect([seen, store.get('rows.length')]).toEqual([[undefined, 1, undefined], 3]);
  });

  test('follows a store of a key, and writes to the item that is selected by then', () => {
    const { store, all } = setUp();
    const item = all.item(store.at('selected'));
    const seen = valuesAt(item, 'n');
    expectCode('MISSING_PARENT', () => item.set('n', 1), /no item is selected/);
    store.set('selected', 1);
    batch(() => {
      store.set('selected', 2);
      item.set('n', 5);
    });
    store.set('rows.1.n', 6);
    expect([seen, store.get('rows').map(({ n }) => n)]).toEqual([
      [37, 5],
      [0, 6, 5],
    ]);
  });

  test('can be undone on its own, after a reorder', () => {
    const { store, all } = setUp();
    const history = undoable(all.item(0));
    all.item(0).set('n', 9);
    all.move(0, 2);
    history.undo();
    expect(store.get('rows').map(({ n }) => n)).toEqual([37, 74, 0]);
  });

  test('is read-only over a read-only store', () => {
    const all = collection(
      computed(() => makeRows(2)),
      '',
    );
    for (const write of [() => all.item(0).set('n', 1), () => all.add({ id: 5 }), () => all.remove(0)]) {
      expectCode('READ_ONLY', write);
    }
  });
});

describe('add, remove and move', () => {
  test('are one write each', () => {
    const { store, all } = setUp(5);
    const changes = changesOf(store);
    all.add({ id: 5 }, { id: 6 });
    all.remove(1, 6, 2, 'absent');
    all.move(0, 2);
    all.move(0, 2);
    expect([all.keys.value, changes.length]).toEqual([[3, 4, 0, 5], 3]);
  });

  test('change nothing if they are refused', () => {
    const { store, all } = setUp();
    const before = store.value;
    expectCode('DUPLICATE_KEY', () => all.add({ id: 8 }, { id: 1 }));
    expectCode('DUPLICATE_KEY', () => all.add({ id: 8 }, { id: 8 }));
    expectCode('INVALID_ARGUMENT', () => all.add({ name: 'no id' }), /key/);
    expectCode('INVALID_ARGUMENT', () => all.remove(0, { id: 1 }));
    expectCode('INVALID_ARGUMENT', () => all.move(0, -1), /from 0 to 2/);
    expectCode('MISSING_PARENT', () => all.move(9, 0));
    expect(store.value).toBe(before);
  });
});

describe('errors', () => {
  test('a duplicate key fails the lists, leaves the items working, and can be mended through one', () => {
    const { store, all } = setUp();
    const [counts, ns] = [valuesAt(all.query({ filter: () => true }).count), valuesAt(all.item(2), 'n')];
    expectCode('DUPLICATE_KEY', () => push(store, 'rows', { id: 0, n: 9 }));
    expectCode('DUPLICATE_KEY', () => all.keys.value);
    expectCode('DUPLICATE_KEY', () => all.item(2).set('n', 1));
    all.item(0).set('id', 3);
    expect([counts, ns, all.keys.value, all.item(0).get('n')]).toEqual([[4], [1], [3, 1, 2, 0], 9]);
  });

  test.each([
    ['a duplicate key', [{ id: 1 }, { id: 'a' }, { id: 1 }], 'DUPLICATE_KEY'],
    ['an item with no key', [{ id: 1 }, { id: 'a' }, {}], 'INVALID_ARGUMENT'],
  ])('a first load with %s leaves nothing behind for the next', (_, rows, code) => {
    const { store, all } = setUp(0);
    store.set('rows', rows);
    expectCode(code, () => all.keys.value);
    store.set('rows', [{ id: 'a' }, { id: 2 }]);
    expect([all.keys.value, all.item(1).value]).toEqual([['a', 2], undefined]);
  });

  test.each(['filter', 'sort', 'pick'])('a %s that throws fails its own list until the item is mended', (name) => {
    const errors = [];
    const store = new Bindable(makeRows(3), { onError: (error) => errors.push(error.name) });
    const all = collection(store, '');
    const size = (row) => row.tags.length + 1;
    const view = name === 'pick' ? all.sum(size) : all.query({ [name]: (a, b = a) => size(a) * size(b) }).count;
    const seen = valuesAt(view);
    store.set('1.tags', null);
    expect([thrownBy(() => view.value).name, all.count.value]).toEqual(['TypeError', 3]);
    splice(store, '', 1, 1);
    expect([errors, seen]).toEqual([['TypeError'], [2]]);
  });

  test('wrong arguments are refused', () => {
    const { store, all } = setUp();
    for (const call of [
      () => collection({}, ''),
      () => collection(store, 'rows', { key: 1 }),
      () => collection(new Bindable([{ name: 'no id' }]), '').count.value,
      () => all.query({ filter: true }),
      () => all.query({ where: () => true }),
      () => all.query({ limit: -1 }),
      () => all.query({ offset: '1' }),
      () => all.query({ offset: new Bindable(0.5) }).keys.value,
      () => all.item({ id: 1 }),
      () => all.item(store.at('rows')).value,
      () => all.sum('n'),
      () => all.sum(() => '1').value,
    ]) {
      expectCode('INVALID_ARGUMENT', call);
    }
    expectCode('INVALID_PATH', () => collection(store, 'floor').count.value, /not an array/);
  });
});

describe('sum', () => {
  test('does not drift, and recovers from NaN, Infinity and an overflow', () => {
    const store = new Bindable([0.1, 0.2, 0.3].map((n, id) => ({ id, n })));
    const seen = valuesAt(collection(store, '').sum(({ n }) => n));
    for (const n of [1e30, NaN, Infinity, -Infinity, 0.1]) store.set('0.n', n);
    for (const n of [1e308, 0.2]) batch(() => [store.set('0.n', n), store.set('1.n', n)]);
    expect(seen).toEqual([1e30, NaN, Infinity, -Infinity, 0.6, Infinity, 0.7]);
  });
});
