import { batch, Bindable, computed, observe, push, reconcile, scope, splice, undoable } from 'bindable-ts';
import { persist } from 'bindable-ts/persist';
import assert from 'node:assert/strict';
import { memoryStorage, openSetting, save } from '../support/storage';
import { Money, moneySerializer } from './money';

/** The ways in which two edits of one value can meet. Each gives the values that must then be equal. */
const MEETINGS = {
  async 'one after the other'(start, edits, options) {
    const [storage, stores] = await twoWriters(start, options);
    edits.forEach((edit, i) => edit(stores[i]));
    for (const store of [...stores, ...stores]) await store.flush();
    return [...stores, openSetting(storage, stores[0].blank, options)];
  },
  async 'in saves that cross'(start, edits, options) {
    const [storage, [first]] = await twoWriters(start, options);
    const stale = memoryStorage(Object.fromEntries(storage.texts));
    const second = openSetting(stale, first.blank, options);
    for (const [i, store] of [first, second].entries()) await (edits[i](store), store.flush());
    storage.texts.set('k', stale.texts.get('k'));
    await first.flush();
    return [first, openSetting(storage, first.blank, options)];
  },
};

async function twoWriters(start, options) {
  const [storage, value] = [memoryStorage(), start()];
  const blank = Array.isArray(value) ? [] : {};
  (await save(storage, blank, (store) => store.update(value), options)).unsubscribe();
  return [storage, [1, 2].map(() => Object.assign(openSetting(storage, blank, options), { blank }))];
}

const rows = (...names) => names.map((name) => ({ name }));
const show = (list) => list.map((row) => (row.name ?? row) + (row.done ? '!' : '')).join(' ');
const tick = (index) => (store) => store.set([index, 'done'], true);
const rename = (names) => (store) =>
  store.modify((list) => list.map((r) => (names[r.name] ? { name: names[r.name] } : r)));
const steps =
  (...edits) =>
  (store) =>
    edits.forEach((edit) => edit(store));
const remove = (index) => (store) => store.delete([index]);
const append = (row) => (store) => store.modify((list) => [...list, row]);

describe.each(Object.entries(MEETINGS))('edits that meet %s', (_, meet) => {
  async function outcome(start, edits, options) {
    const stores = await meet(start, edits, options);
    // Jest's own comparison overflows the stack on a cycle through Sets.
    for (const store of stores) assert.deepEqual([store.value, store.faults], [stores[0].value, []]);
    return stores.at(-1).value;
  }

  test.each([
    ['a deleted and an added row are not one', tick(2), steps(remove(2), append({ name: 'x' })), /^a b x$/],
    [
      'nor when whole arrays are written',
      tick(2),
      steps((store) => store.modify((list) => list.slice(0, 2)), append({ name: 'x' })),
      /^a b x$/,
    ],
    ['nor in a splice', tick(1), (store) => splice(store, '', 1, 1, { name: 'x' }), /^a x c$/],
    ['the one changed record between its neighbours is an edit', tick(1), rename({ b: 'B' }), /^a B! c$/],
    ['two changed in turn are edits too', tick(1), steps(rename({ a: 'A' }), rename({ b: 'B' })), /^A B! c$/],
    [
      'two changed at once are in doubt, and both versions stay',
      tick(1),
      rename({ a: 'A', b: 'B' }),
      /^(A B b!|b! A B) c$/,
    ],
    [
      'writes show which row is which after a shift',
      tick(1),
      steps(
        remove(0),
        (store) => store.set('0.name', 'B'),
        (store) => store.set('1.name', 'C'),
      ),
      /^B! C$/,
    ],
    [
      'and after an insertion',
      tick(0),
      steps(
        (store) => splice(store, '', 0, 0, { name: 'x' }),
        (store) => store.set('1.name', 'A'),
      ),
      /^x A! b c$/,
    ],
    [
      'an edited row is followed through a sort',
      tick(0),
      steps(
        (store) => store.set('0.name', 'A'),
        (store) => store.modify((list) => list.toReversed()),
      ),
      /^c b A!$/,
    ],
    [
      'and through a move in a batch',
      tick(0),
      (store) => batch(() => (store.set('0.name', 'A'), push(store, '', ...splice(store, '', 0, 1)))),
      /^b c A!$/,
    ],
    [
      'and through a change made in place',
      tick(0),
      (store) => ((store.value.reverse()[2].name = 'A'), store.notify()),
      /^c b A!$/,
    ],
    ['equal new rows are one', append({ name: 'x' }), append({ name: 'x' }), /^a b c x$/],
  ])('%s', async (_, one, other, expected) => {
    for (const edits of [
      [one, other],
      [other, one],
    ])
      expect(show(await outcome(() => rows('a', 'b', 'c'), edits))).toMatch(expected);
  });

  test('of equal rows, an edit stays on the one that was edited', async () => {
    expect(show(await outcome(() => rows('a', 'a', 'a'), [tick(1), remove(0)]))).toBe('a! a');
  });

  test('a primitive is never an edit of another', async () => {
    const start = () => ['bread', 'milk'];
    expect(await outcome(start, [remove(1), (store) => store.update(['bread', 'eggs'])])).toEqual(['bread', 'eggs']);
    const both = await outcome(start, [(store) => store.set('1', 'tea'), (store) => store.set('1', 'eggs')]);
    expect(both.toSorted()).toEqual(['bread', 'eggs', 'tea']);
  });

  test('numbers written at different indexes keep their places', async () => {
    const edits = [(store) => (store.set('1', 5), store.set('3', 6)), (store) => store.set('2', 7)];
    for (const order of [edits, edits.toReversed()])
      expect(await outcome(() => [0, 0, 0, 0, 0], order)).toEqual([0, 5, 7, 6, 0]);
  });

  test('a row whose id is written keeps the other side’s edit', async () => {
    const value = await outcome(() => [{ id: 'new' }], [(store) => store.set('0.id', 7), tick(0)]);
    expect(value).toEqual([{ id: 7, done: true }]);
  });

  test('of an edit and the deletion of its key, the later stands', async () => {
    const edits = [(store) => store.set('a.n', 2), (store) => store.delete('a')];
    const start = () => ({ a: { n: 1, m: 1 } });
    expect(await outcome(start, edits)).toEqual({});
    expect(await outcome(start, edits.toReversed())).toEqual({ a: { n: 2, m: 1 } });
  });

  test('a list that both sides create has the rows of both', async () => {
    const edits = [1, 2].map((id) => (store) => store.set('list', [{ id }]));
    expect((await outcome(() => ({ list: null }), edits)).list).toHaveLength(2);
  });

  test.each([
    ['a typed array', (n) => new Uint8Array([n])],
    ['an ArrayBuffer', (n) => new Uint8Array([n]).buffer],
    ['a RegExp', (n) => new RegExp(`a${n}`)],
    ['a URL', (n) => new URL(`app:/${n}`)],
    ['a Date', (n) => new Date(n)],
    ['a Map', (n) => new Map([['k', { n }]])],
    ['a Set', (n) => new Set([[n]])],
    ['an array with holes', (n) => Object.assign([], { 2: n })],
    ['an array of little but holes', (n) => Object.assign([], { 5000: n })],
    ['an instance with a private field', (n) => new Money(n), { serializer: moneySerializer }],
  ])('%s is compared by content', async (_, make, options = {}) => {
    const edits = [(store) => store.set('x', make(2)), (store) => store.update({ x: make(1), other: 1 })];
    const value = await outcome(() => ({ x: make(1), other: 0 }), edits, options);
    expect([value, String(value.x)]).toEqual([{ x: make(2), other: 1 }, String(make(2))]);
  });

  test('a change made in place to a typed array is kept', async () => {
    const edits = [(store) => store.set('n', 1), (store) => ((store.value.bytes[0] = 9), store.notify())];
    expect(await outcome(() => ({ bytes: new Uint8Array(1), n: 0 }), edits)).toEqual({ bytes: Uint8Array.of(9), n: 1 });
  });

  describe('instances with public fields', () => {
    class Point {
      constructor(x, y) {
        Object.assign(this, { x, y });
      }
    }
    const serializer = {
      stringify: (value) => JSON.stringify(value, (_, v) => (v instanceof Point ? { point: [v.x, v.y] } : v)),
      parse: (text) => JSON.parse(text, (_, v) => (v?.point ? new Point(...v.point) : v)),
    };
    const start = () => ({ at: new Point(0, 0) });

    test('keep the writes to different fields', async () => {
      const edits = ['at.x', 'at.y'].map((path) => (store) => store.set(path, 1));
      expect(await outcome(start, edits, { serializer })).toStrictEqual({ at: new Point(1, 1) });
    });

    test('are not mixed when each side puts in a new one', async () => {
      const edits = [new Point(1, 0), new Point(0, 1)].map((point) => (store) => store.set('at', point));
      expect(await outcome(start, edits, { serializer })).toStrictEqual({ at: new Point(0, 1) });
    });
  });

  describe.each([
    ['arrays', () => [], (links, node) => links.push(node)],
    ['Sets', () => new Set(), (links, node) => links.add(node)],
  ])('a graph linked by %s', (_, noLinks, link) => {
    function ring() {
      const nodes = Array.from({ length: 6 }, (_, id) => ({ id, v: 0, links: noLinks() }));
      nodes.forEach((node, i) => [1, 5].forEach((step) => link(node.links, nodes[(i + step) % 6])));
      return { selected: nodes[0], nodes };
    }
    const inPlace = (edit) => (store) => (edit(store.value), store.notify());
    const isWhole = ({ nodes, selected }) =>
      [selected, ...nodes.flatMap((node) => [...node.links])].every((node) => nodes.includes(node));

    test('keeps both edits, and stays one graph', async () => {
      const add = ({ nodes }) => {
        const node = { id: 6, v: 6, links: noLinks() };
        link(node.links, nodes[2]);
        nodes.push(node);
        nodes[1].v = 1;
      };
      const value = await outcome(ring, [inPlace(add), inPlace(({ nodes }) => (nodes[2].v = 2))]);
      expect([value.nodes.map((node) => node.v), isWhole(value)]).toEqual([[0, 1, 2, 0, 0, 0, 6], true]);
    });

    test('does not carry an edit along with a reference that moves', async () => {
      const edits = [inPlace((value) => (value.selected = value.nodes[3])), inPlace((value) => (value.selected.v = 1))];
      for (const order of [edits, edits.toReversed()]) {
        const value = await outcome(ring, order);
        expect([value.nodes.map((node) => node.v), value.selected.id, isWhole(value)]).toEqual([
          [1, 0, 0, 0, 0, 0],
          3,
          true,
        ]);
      }
    });
  });

  test('an object that is reached by a trillion paths is merged once', async () => {
    const start = () => ({
      top: Array.from({ length: 40 }).reduce((below) => ({ a: below, b: below }), { n: 0 }),
      n: 0,
    });
    const bottom = (node) => (node.a ? bottom(node.a) : node);
    const edits = [(store) => (bottom(store.value.top).n++, store.notify()), (store) => store.set('n', 1)];
    const { top, n } = (await meet(start, edits)).at(-1).value;
    expect([top.a === top.b, bottom(top).n, n]).toEqual([true, 1, 1]);
  });

  test('a value at the limit of nesting is merged', async () => {
    const start = () =>
      Array.from({ length: 999 }).reduce((below, _, i) => (i % 2 ? [below] : { below }), { a: 0, b: 0 });
    const bottom = (node) => ('a' in node ? node : bottom(node.below ?? node[0]));
    const edits = ['a', 'b'].map((key) => (store) => (bottom(store.value)[key]++, store.notify()));
    expect(bottom((await meet(start, edits)).at(-1).value)).toEqual({ a: 1, b: 1 });
  });
});

test('a save that is overwritten after a year and hundreds of saves is restored', async () => {
  const [storage, stale] = [memoryStorage(), memoryStorage()];
  const store = openSetting(storage, []);
  for (let id = 0; id < 300; id++) await (push(store, '', { id }), store.flush());
  const clock = jest.spyOn(Date, 'now').mockReturnValue(Date.now() + 365 * 86_400_000);
  await save(stale, [], (late) => push(late, '', { id: 'late' }));
  storage.texts.set('k', stale.texts.get('k'));
  await store.flush();
  clock.mockRestore();
  expect(openSetting(storage, []).value).toHaveLength(301);
});

test('first saves that cross lose nothing although each side has other defaults', async () => {
  const [storage, stale] = [memoryStorage(), memoryStorage()];
  const first = await save(storage, { device: 1, list: [] }, (store) => push(store, 'list', 'a'));
  await save(stale, { device: 2, list: [] }, (store) => push(store, 'list', 'b'));
  storage.texts.set('k', stale.texts.get('k'));
  await first.flush();
  expect(first.get('list').toSorted()).toEqual(['a', 'b']);
});

test('a save that crosses a reset brings back only its own edit', async () => {
  const storage = memoryStorage();
  const store = await save(storage, { a: 0, b: 0 }, (store) => store.set('a', 1));
  const stale = memoryStorage(Object.fromEntries(storage.texts));
  await save(stale, { a: 0, b: 0 }, (late) => late.set('b', 2));
  await store.reset();
  storage.texts.set('k', stale.texts.get('k'));
  await store.flush();
  expect(openSetting(storage, {}).value).toEqual({ a: 0, b: 2 });
});

test('a save with no history that crosses one of ours loses neither edit', async () => {
  const storage = memoryStorage();
  const store = await save(storage, { a: 0, b: 0 }, (store) => store.set('a', 1));
  storage.texts.set(
    'k',
    '{"library":"bindable-ts","format":1,"version":0,"revisions":["x",""],"data":[{"a":1,"b":2},0,2]}',
  );
  await store.flush();
  expect(openSetting(storage, {}).value).toEqual({ a: 1, b: 2 });
});

test('the text stops growing with the number of pages that have saved it, and an idle one brings nothing back', async () => {
  const storage = memoryStorage();
  const idle = await save({ ...storage }, { n: 0, list: [] }, (store) => push(store, 'list', 'gone'));
  const lengths = [];
  for (let n = 100; n < 330; n++) {
    (await save(storage, { n: 0, list: [] }, (store) => store.update({ n, list: [] }))).unsubscribe();
    lengths.push(storage.texts.get('k').length);
  }
  push(idle, 'list', 'new');
  await idle.flush();
  expect([lengths.at(-1), idle.value]).toEqual([lengths[110], { n: 329, list: ['new'] }]);
});

test('stores in one page follow each other, also through different wrappers of one storage', async () => {
  const storage = memoryStorage();
  const [writer, same, wrapped] = [storage, storage, { ...storage }].map((each) => openSetting(each, 0));
  const heard = new Promise((resolve) => wrapped.onChange(resolve));
  writer.update(1);
  await writer.flush();
  expect(same.value).toBe(1);
  await heard;
  void writer.reset();
  expect([same.value, wrapped.value, storage.writes]).toEqual([0, 1, 1]);
});

test('rows that another writer did not change keep their identity, and its save is no undo step', async () => {
  const [, [mine, theirs]] = await twoWriters(() => rows('a', 'b'));
  const [history, [a]] = [undoable(mine), mine.value];
  theirs.update([{ name: 'x' }, ...theirs.value]);
  await theirs.flush();
  history.undo();
  expect([show(mine.value), mine.value[1] === a]).toEqual(['x a b', true]);
});

describe('what can be persisted', () => {
  const open = (store, storage) => persist(store, { key: 'k', storage, debounce: 600_000 });

  test('a writable computed', async () => {
    const [storage, cents] = [memoryStorage({ k: '3' }), new Bindable(0)];
    const binding = open(
      computed(() => cents.value / 100, { set: (euros) => cents.update(euros * 100) }),
      storage,
    );
    cents.modify((n) => n + 100);
    await binding.flush();
    binding.unsubscribe();
    expect(openSetting(storage, 0).value).toBe(4);
  });

  test('an observed object whose array is changed in place while another writer edits a row', async () => {
    const [storage, object] = [memoryStorage(), { list: rows('a', 'b') }];
    const binding = open(observe(object), storage);
    const other = openSetting(storage, { list: rows('a', 'b') });
    object.list.shift();
    object.list[0].name = 'B';
    other.set('list.1.done', true);
    await other.flush();
    await binding.flush();
    binding.unsubscribe();
    expect([show(object.list), show(other.get('list'))]).toEqual(['B!', 'B!']);
  });

  test('what reconcile loads', async () => {
    const storage = memoryStorage();
    await save(storage, [], (store) => reconcile(store, '', [{ id: 1 }], { load: true }));
    expect(openSetting(storage, []).value).toEqual([{ id: 1 }]);
  });

  test('a store in a scope, which saves and ends with it', () => {
    const [storage, store] = [memoryStorage(), new Bindable(0)];
    let binding;
    const lifetime = scope(() => void (binding = open(store, storage)));
    store.update(1);
    lifetime.unsubscribe();
    expect([binding.closed, openSetting(storage, 0).value]).toEqual([true, 1]);
  });
});
