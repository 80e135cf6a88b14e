import { Bindable, computed } from 'bindable-ts';
import { collectUntil, nextTask, survivors } from '../support/gc';
import { expectCode, makeRows, valuesAt } from '../support/helpers';

// The quick paths for an app's usual work must give the same results as the full ones.

describe('a write to many targets', () => {
  function setUp(count) {
    const store = new Bindable(0);
    const targets = Array.from({ length: count }, () => ({ n: 0 }));
    return { store, targets, bindings: targets.map((target) => store.bind('', target, 'n')) };
  }

  test('reaches the right ones after some have ended, also in mid-delivery', async () => {
    const { store, targets, bindings } = setUp(5);
    await nextTask();
    store.update(1);
    Object.defineProperty(targets[1], 'n', { get: () => 'setter', set: () => bindings[2].unsubscribe() });
    store.update(2);
    bindings[0].unsubscribe();
    store.update(3);
    expect(targets.map(({ n }) => n)).toEqual([2, 'setter', 1, 3, 3]);
  });

  test('reaches the right ones in a long loop, with callbacks and new bindings among them', async () => {
    const { store, targets } = setUp(3);
    const called = valuesAt(store);
    for (let task = 0; task < 4; task++) {
      await nextTask();
      for (let i = 0; i < 300; i++) {
        if (i === 200) store.bind('', (targets[targets.length] = { n: 0 }), 'n');
        store.modify((n) => n + 1);
        expect(new Set(targets.map(({ n }) => n))).toEqual(new Set([store.value]));
      }
    }
    expect(called).toHaveLength(1200);
  });

  test('keeps none of them alive once the writes pause', async () => {
    const { store, targets } = setUp(3);
    const left = await survivors(() => {
      const target = { n: 0 };
      store.bind('', target, 'n');
      store.modify((n) => n + 1);
      return target;
    }, 20);
    store.update(-1);
    expect([left, targets.map(({ n }) => n)]).toEqual([0, [-1, -1, -1]]);
  });

  test('lets go of one whose binding has ended, while the writes go on', async () => {
    const { store, targets, bindings } = setUp(3);
    store.update(1);
    const ref = new WeakRef(targets.pop());
    bindings.pop().unsubscribe();
    await collectUntil(() => (store.modify((n) => n + 1), !ref.deref()));
    expect([ref.deref(), targets[1].n]).toEqual([undefined, store.value]);
  });
});

describe('the first write to a row', () => {
  function setUp() {
    const rows = makeRows(3);
    const store = new Bindable({ rows });
    const labels = valuesAt(store, 'rows.1.label');
    // The first write of all copies the array, and takes the full path.
    store.set('rows.0.label', 'first');
    return { rows, store, labels };
  }

  test('changes no row that was handed out', () => {
    const { rows, store, labels } = setUp();
    store.set('rows.1.label', 'a');
    const row = store.get('rows.1');
    store.set('rows.1.label', 'b');
    expect([rows, row.label, labels]).toEqual([makeRows(3), 'a', ['a', 'b']]);
  });

  test('copies nothing if the value is the same', () => {
    const { rows, store } = setUp();
    store.set('rows.1.label', 'row 1');
    expect(store.get('rows.1')).toBe(rows[1]);
  });

  test('is refused for the length of an array that was read', () => {
    const { store } = setUp();
    expect(store.get('rows.length')).toBe(3);
    expectCode('INVALID_PATH', () => store.set('rows.length', 1));
  });
});

test('the first write of all changes nothing that the store was given or has handed out', () => {
  const given = { a: { b: 1 } };
  const store = new Bindable(given);
  const seen = valuesAt(store, 'a.b');
  store.set('a.b', 2);
  const snapshot = store.value;
  store.set('a.b', 3);
  expect([given, snapshot, store.value, seen]).toEqual([{ a: { b: 1 } }, { a: { b: 2 } }, { a: { b: 3 } }, [2, 3]]);
});

test('each target gets its own path, also where the last one looked the same', () => {
  const store = new Bindable(1);
  const tuple = ['a.b'];
  const targets = [{}, {}, { a: {} }, {}];
  store.bind('', targets[0], tuple);
  tuple[0] = 'c';
  store.bind('', targets[1], tuple);
  store.bind('', targets[2], 'a.b');
  expectCode('INVALID_TARGET', () => store.bind('', targets[3], 'a.b'));
  for (let i = 0; i < 2; i++) expectCode('INVALID_PATH', () => store.bind('', targets[3], '__proto__'));
  store.update(2);
  expect(targets).toEqual([{ 'a.b': 2 }, { c: 2 }, { a: { b: 2 } }, {}]);
});

test('a tuple is refused for a wrong segment, also where a key has that spelling', () => {
  const store = new Bindable({ undefined: 1, a: 2 });
  expect([store.get('undefined'), store.get('a')]).toEqual([1, 2]);
  for (const path of [[undefined], [['a']]]) expectCode('INVALID_PATH', () => store.get(path));
});

describe('fresh data under bound rows', () => {
  test('reaches the changed cells, and a computed that read a row', () => {
    const store = new Bindable([{ n: 0 }, { n: 1 }, { n: 2 }, { n: 3 }]);
    const seen = [0, 1, 2, 3].map((i) => valuesAt(store, [i, 'n']));
    const row = computed(() => store.get([1]));
    const before = row.value;
    store.update([{ n: -0 }, { n: 1 }, {}, new Map()]);
    expect([seen, row.value === before]).toEqual([[[-0], [], [undefined], [undefined]], false]);
  });

  test('tells 0 from -0 in an item, and takes NaN for no change', () => {
    const store = new Bindable([0, -0, NaN, { n: NaN }]);
    const seen = [[0], [1], [2], [3, 'n']].map((path) => valuesAt(store, path));
    store.update([-0, 0, NaN, { n: NaN }]);
    expect(seen).toEqual([[-0], [0], [], []]);
  });

  test('reports a getter that throws to its own binding, and still reaches the others', () => {
    const errors = [];
    const store = new Bindable([{ a: 0, b: 0 }], { onError: (error) => errors.push(error.message) });
    const seen = ['a', 'b'].map((key) => valuesAt(store, [0, key]));
    store.update([
      {
        get a() {
          throw new Error('no a');
        },
        b: 1,
      },
    ]);
    expect([seen, errors]).toEqual([[[], [1]], ['no a']]);
  });
});

test('a chain of 2,000 computeds, each read as it was made, can be bound', () => {
  const source = new Bindable(0);
  let end = source;
  for (let i = 0; i < 2000; i++) {
    const previous = end;
    void (end = computed(() => previous.value + 1)).value;
  }
  const seen = valuesAt(end);
  source.update(1);
  expect(seen).toEqual([2001]);
});
