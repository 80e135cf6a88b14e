import { Bindable, batch, computed, effect, observe, push, reconcile, splice, undoable } from 'bindable-ts';
import fc from 'fast-check';
import assert from 'node:assert/strict';
import { isDeepStrictEqual } from 'node:util';
import { copy } from '../support/edits';
import { heapGrowth } from '../support/gc';
import { changesOf, expectCode, makeRows, valuesAt } from '../support/helpers';

const STORES = [
  ['a store', (value) => new Bindable(value)],
  ['a view', (value) => new Bindable({ part: value }).at('part')],
  ['an observed object', (value) => observe(value)],
  [
    'a writable computed',
    (value) => {
      const source = new Bindable({ value });
      return computed(() => source.get('value'), { set: (next) => source.set('value', next) });
    },
  ],
];
const flags = ({ canUndo, canRedo }) => [canUndo.value, canRedo.value];
const listed = (lists) => lists.map((list) => list.map(({ kind, path }) => `${kind} ${path.join('.')}`));

afterEach(() => jest.useRealTimers());

describe.each(STORES)('in %s', (_, make) => {
  const start = () => ({ x: 0, busy: false, at: new Date(0), box: { n: 1 }, rows: makeRows(40) });

  test.each([
    ['a value that is set back', (doc) => (doc.set('busy', true), doc.set('busy', false))],
    ['a key that comes and goes', (doc) => (doc.set('extra', 1), doc.delete('extra'))],
    ['a key that goes and comes', (doc) => (doc.delete('busy'), doc.set('busy', false))],
    ['an item that comes and goes', (doc) => (doc.set('rows.40', {}), doc.delete('rows.40'))],
    ['an equal copy', (doc) => (doc.set('box', { n: 1 }), doc.set('at', new Date(0)))],
    ['a write that its parent takes back', (doc) => (doc.set('box.n', 2), doc.set('box', { n: 1 }))],
    ['a parent that a write takes back', (doc) => (doc.set('box', { n: 2 }), doc.set('box.n', 1))],
    ['a deletion that a new array takes back', (doc) => (doc.delete('rows.3'), doc.set('rows', makeRows(40)))],
  ])('%s is no step, and costs no redo', (_, edit) => {
    const doc = make(start());
    const history = undoable(doc);
    doc.set('x', 1);
    history.undo();
    batch(() => edit(doc));
    expect(flags(history)).toEqual([false, true]);
    history.redo();
    expect(doc.get('x')).toBe(1);
  });

  test('an edit that an observer takes back is no step, and pushes no step over the limit', () => {
    const doc = make({ n: 0 });
    const history = undoable(doc, { limit: 1 });
    doc.bind('n', (n) => n > 5 && doc.set('n', 5));
    doc.set('n', 5);
    doc.set('n', 9);
    history.undo();
    expect(doc.get('n')).toBe(0);
  });

  test('an edit of an item counts, also after its array was replaced by a copy', () => {
    const doc = make(start());
    const history = undoable(doc);
    batch(() => (doc.modify('rows', (rows) => [...rows]), doc.set('rows.1.label', 'edited')));
    history.undo();
    expect(copy(doc.get('rows'))).toEqual(makeRows(40));
  });

  test('a group is one step across tasks, and its cancel leaves the history as it was', async () => {
    const doc = make({ x: 0, y: 0, rows: [] });
    const history = undoable(doc);
    const state = () => Object.values(copy(doc.value));
    const drag = history.group();
    for (const n of [1, 2, 3]) await (doc.set('x', n), doc.set('y', -n), doc.set(['rows', n - 1], n));
    drag.commit();
    doc.set('x', 9);
    history.undo();
    const cancelled = history.group();
    doc.delete('rows.0');
    doc.set('y', 7);
    expect(flags(history)).toEqual([true, false]);
    cancelled.cancel();
    expect([state(), flags(history)]).toEqual([
      [3, -3, [1, 2, 3]],
      [true, true],
    ]);
    history.undo();
    expect([state(), history.canUndo.value]).toEqual([[0, 0, []], false]);
    history.redo();
    history.redo();
    expect(state()).toEqual([9, -3, [1, 2, 3]]);
  });

  test('inside a batch, a group covers just its own writes', () => {
    const doc = make({ a: 0, b: 0, c: 0 });
    const history = undoable(doc);
    batch(() => {
      doc.set('a', 1);
      const cancelled = history.group();
      doc.set('c', 1);
      cancelled.cancel();
      const kept = history.group();
      doc.set('b', 1);
      kept.commit();
    });
    const states = [() => {}, history.undo, history.undo].map((action) => (action(), Object.values(doc.value).join()));
    expect(states).toEqual(['1,1,0', '1,0,0', '0,0,0']);
  });

  test('random edits of long arrays, in batches and groups, return exactly each earlier state', () => {
    let ids = 0;
    const item = () => ({ id: ids++, tags: [] });
    const EDITS = [
      (doc) => doc.modify('rows', (rows) => [...rows, item()]),
      (doc, at) => doc.modify('rows', (rows) => rows.filter((_, index) => index % 17 !== at % 17)),
      (doc, at) => doc.modify('rows', (rows) => [...rows.slice(at), ...rows.slice(0, at)]),
      (doc, at) => doc.modify('rows', (rows) => rows.map((row, index) => (index === at ? item() : row))),
      (doc) => doc.modify('rows', (rows) => [...rows].reverse()),
      (doc) => doc.set('rows', Array.from({ length: 50 }, item)),
      (doc, at) => doc.delete(['rows', at]),
      (doc) => doc.set(['rows', doc.get('rows.length')], item()),
      (doc, at) => doc.get(['rows', at]) && doc.set(['rows', at, 'id'], ids++),
      (doc, at) => doc.modify('grid', (grid) => ({ ...grid, cells: grid.cells.map((n, i) => (i === at ? 1 - n : n)) })),
      (doc, at) => doc.set(['grid', 'cells', at], 1),
    ];
    const edit = fc.tuple(fc.nat(EDITS.length - 1), fc.nat(45));
    const edits = fc.tuple(
      fc.constantFrom('batch', 'commit', 'cancel'),
      fc.array(edit, { minLength: 1, maxLength: 4 }),
    );
    const anyStep = fc.oneof(edits, fc.constantFrom(['undo'], ['redo']));
    const property = fc.property(fc.array(anyStep, { maxLength: 16, size: 'max' }), (steps) => {
      const doc = make({ rows: Array.from({ length: 50 }, item), grid: { cells: Array(50).fill(0) } });
      const history = undoable(doc);
      const states = [copy(doc.value)];
      let at = 0;
      const all = (how) => Array(steps.length).fill([how]);
      for (const [how, list] of [...steps, ...all('undo'), ...all('redo'), ...all('undo')]) {
        const write = () => list.forEach(([which, index]) => EDITS[which](doc, index));
        if (!list) {
          history[how]();
          at = how === 'undo' ? Math.max(at - 1, 0) : Math.min(at + 1, states.length - 1);
        } else {
          const group = how === 'batch' ? batch(write) : history.group();
          if (group) write();
          const state = copy(doc.value);
          group?.[how]();
          if (how !== 'cancel' && !isDeepStrictEqual(state, states[at])) states.splice(++at, Infinity, state);
        }
        assert.deepEqual([copy(doc.value), flags(history)], [states[at], [at > 0, at < states.length - 1]]);
      }
    });
    fc.assert(property, { seed: 11, numRuns: Number(process.env.PROPERTY_RUNS ?? 60) });
  });
});

describe('long arrays', () => {
  const replaced = (rows, i) => rows.map((row, index) => (index === i || index === 9000 - i ? { ...row, i } : row));

  test.each([
    ['appends', (store, i) => store.modify('rows', (rows) => [...rows, { id: -i }])],
    ['edits far apart', (store, i) => store.modify('rows', (rows) => replaced(rows, i))],
    ['turns of a queue', (store, i) => store.modify('rows', (rows) => [...rows.slice(1), { id: -i }])],
    ['writes of the whole value', (store, i) => store.modify((all) => ({ ...all, rows: [{ id: -i }, ...all.rows] }))],
  ])('100 %s keep no copies of 10,000 rows, done or undone', async (_, edit) => {
    const rows = makeRows(10_000);
    const store = new Bindable({ rows });
    const history = undoable(store);
    const repeat = (action) => Array.from({ length: 100 }).forEach((_, i) => action(i));
    expect(await heapGrowth(() => repeat((i) => edit(store, i)))).toBeLessThan(1_000_000);
    const edited = store.get('rows');
    expect(await heapGrowth(() => repeat(history.undo))).toBeLessThan(1_000_000);
    expect(store.get('rows').map((row, index) => row === rows[index])).toEqual(Array(10_000).fill(true));
    repeat(history.redo);
    expect(isDeepStrictEqual(store.get('rows'), edited)).toBe(true);
  });

  test('plain assignments to an observed object keep no copies either', async () => {
    const model = { rows: makeRows(10_000) };
    const history = undoable(observe(model));
    const growth = await heapGrowth(() => {
      for (let i = 0; i < 100; i++) model.rows = [...model.rows, i];
    });
    history.undo();
    expect([growth < 1_000_000, model.rows.length]).toEqual([true, 10_099]);
  });

  test('onChange lists an undo as one set of the whole array, or item by item, as the edit was made', () => {
    const store = new Bindable({ rows: makeRows(40) });
    const history = undoable(store);
    store.modify('rows', (rows) => [...rows, 'a']);
    batch(() => (store.set('rows.41', 'b'), store.set('rows.42', 'c')));
    store.delete('rows.0');
    const lists = changesOf(store);
    for (const action of [history.undo, history.redo]) for (let i = 0; i < 3; i++) action();
    expect(listed(lists)).toEqual([
      ['set rows'],
      ['delete rows.42', 'delete rows.41'],
      ['set rows'],
      ['set rows'],
      ['add rows.41', 'add rows.42'],
      ['delete rows.0'],
    ]);
    expect([lists[2][0].value, lists[2][0].previous]).toEqual([makeRows(40), [...makeRows(40), 'a']]);
  });

  test('short values come back as the very same objects', () => {
    const before = { rows: makeRows(3), box: {} };
    const store = new Bindable(before);
    const history = undoable(store);
    store.update({ ...before, rows: [] });
    history.undo();
    expect(store.value).toBe(before);
  });

  test('cyclic and very deep values are steps like any other', () => {
    const ring = (n) => ((node) => Object.assign(node, { left: node, right: node, n }))({});
    const chain = (n) => Array.from({ length: 20_000 }).reduce((next) => ({ next }), { n });
    const values = [ring(1), ring(2), chain(1), chain(2)];
    const store = new Bindable(values[0]);
    const history = undoable(store);
    for (const value of values) store.update(value);
    expect([2, 1, 0].map((index) => (history.undo(), store.value === values[index]))).toEqual([true, true, true]);
  });
});

describe('groups', () => {
  test('an inner group cancels its own writes, and the step ends with the last open group', () => {
    const text = new Bindable('');
    const history = undoable(text);
    const outer = history.group();
    text.update('a');
    const inner = history.group();
    text.update('ab');
    inner.cancel();
    expect(text.value).toBe('a');
    const late = history.group();
    outer.commit();
    text.update('ac');
    late.commit();
    history.undo();
    expect([text.value, history.canUndo.value]).toEqual(['', false]);
  });

  test('a group ends once, and one that comes to nothing is no step', () => {
    const n = new Bindable(0);
    const history = undoable(n);
    const idle = history.group();
    n.update(1);
    n.update(0);
    idle.commit();
    expect(history.canUndo.value).toBe(false);
    const { commit, cancel } = history.group();
    n.update(2);
    commit();
    n.update(3);
    cancel();
    commit();
    history.undo();
    expect(n.value).toBe(2);
  });

  test('mergeWithin joins nothing to a group, before or after', () => {
    const n = new Bindable(0);
    const history = undoable(n, { mergeWithin: 600_000 });
    n.update(1);
    const group = history.group();
    n.update(2);
    group.commit();
    n.update(3);
    expect([1, 2, 3].map(() => (history.undo(), n.value))).toEqual([2, 1, 0]);
  });

  test('undo takes back what an open group has so far, and the group goes on', () => {
    const n = new Bindable(0);
    const history = undoable(n);
    const group = history.group();
    [1, 2].forEach((value) => n.update(value));
    history.undo();
    expect(n.value).toBe(0);
    [3, 4].forEach((value) => n.update(value));
    group.commit();
    history.undo();
    expect([n.value, history.canUndo.value]).toEqual([0, false]);
  });

  test.each([
    ['undo redo cancel', 30, false, false],
    ['undo cancel redo', 30, false, false],
    ['undo redo write commit undo', 30, false, true],
    ['undo commit redo', 35, true, false],
  ])('after a write in a group, %s treats the group as one step', (actions, ...expected) => {
    const n = new Bindable(30);
    const history = undoable(n);
    const all = { ...history, ...history.group(), write: () => n.update(40) };
    n.update(35);
    for (const action of actions.split(' ')) all[action]();
    expect([n.value, history.canUndo.value, history.canRedo.value]).toEqual(expected);
  });

  test('cancel is one delivery, works with a limit of 0, and tracks nothing', () => {
    const store = new Bindable({ a: 0, b: 0 });
    const history = undoable(store, { limit: 0 });
    const group = history.group();
    store.set('a', 1);
    store.set('b', 1);
    const seen = valuesAt(store);
    const run = jest.fn(group.cancel);
    effect(run);
    store.set('a', 2);
    expect([seen, run.mock.calls.length]).toEqual([
      [
        { a: 0, b: 0 },
        { a: 2, b: 0 },
      ],
      1,
    ]);
  });

  test('a cancel that is refused changes nothing, and the group stays open', () => {
    const source = new Bindable(0);
    let isLocked = true;
    const set = (n) => (isLocked && !n ? source.set('x', 1) : source.update(n));
    const store = computed(() => source.value, { set });
    const group = undoable(store).group();
    store.update(1);
    expectCode('MISSING_PARENT', group.cancel);
    expect(store.value).toBe(1);
    isLocked = false;
    group.cancel();
    expect(store.value).toBe(0);
  });

  test('replies that come after a commit in a batch belong to the group', () => {
    const store = new Bindable({ n: 0, edits: 0 });
    const history = undoable(store);
    store.bind('n', (n) => store.set('edits', n));
    batch(() => {
      const group = history.group();
      store.set('n', 1);
      group.commit();
    });
    history.undo();
    expect([store.value, history.canUndo.value]).toEqual([{ n: 0, edits: 0 }, false]);
  });

  test('after the history has ended, a group does nothing', () => {
    const n = new Bindable(0);
    const history = undoable(n);
    const open = history.group();
    n.update(1);
    history.unsubscribe();
    open.cancel();
    history.group().cancel();
    expect(n.value).toBe(1);
  });
});

test('replies to an undo inside a batch cost no redo', () => {
  const store = new Bindable({ n: 0, edits: 0 });
  const history = undoable(store);
  store.bind('n', () => store.modify('edits', (count) => count + 1), { immediate: false });
  store.set('n', 1);
  batch(history.undo);
  expect(flags(history)).toEqual([false, true]);
});

test('typing that ends where it began is no step', () => {
  const text = new Bindable('a');
  const history = undoable(text, { mergeWithin: 600_000 });
  for (const typed of ['ab', 'abc', 'a']) text.update(typed);
  expect(history.canUndo.value).toBe(false);
});

describe.each(STORES)('splices in %s', (_, make) => {
  test('are undone and redone exactly, whether they are few or many', () => {
    const anySplice = fc.tuple(fc.nat(2500), fc.constantFrom(0, 1, 3, 900), fc.constantFrom(0, 1, 3, 900));
    const property = fc.property(fc.array(fc.array(anySplice, { maxLength: 4 }), { maxLength: 4 }), (steps) => {
      let next = 0;
      const items = (length) => Array.from({ length }, () => next++);
      const doc = make({ rows: items(2000) });
      const history = undoable(doc);
      const text = () => doc.get('rows').join();
      const states = [text()];
      for (const step of steps) {
        batch(() => step.forEach(([start, count, added]) => splice(doc, 'rows', start, count, ...items(added))));
        if (text() !== states.at(-1)) states.push(text());
      }
      const travel = (action) => states.slice(1).map(() => (action(), text()));
      assert.deepEqual(travel(history.undo), states.slice(0, -1).reverse());
      assert.deepEqual(travel(history.redo), states.slice(1));
    });
    fc.assert(property, { seed: 3, numRuns: Number(process.env.PROPERTY_RUNS ?? 25) });
  });

  test('that move an item and move it back are no step', () => {
    const doc = make({ rows: ['a', 'b', 'c'] });
    const history = undoable(doc);
    const move = (from, to) => splice(doc, 'rows', to, 0, ...splice(doc, 'rows', from, 1));
    batch(() => (move(0, 2), move(2, 0)));
    expect(history.canUndo.value).toBe(false);
    batch(() => move(0, 2));
    expect([history.undo, history.redo].map((action) => (action(), doc.get('rows').join('')))).toEqual(['abc', 'bca']);
  });
});

test.each([
  ['from one place', (store) => splice(store, 'rows', 1, 2000), Array(2000).fill('add')],
  ['from all over', (store) => batch(() => makeRows(500).forEach(({ id }) => splice(store, 'rows', id, 1))), ['set']],
])('putting back many items %s makes no copy of the array for each', (_, remove, kinds) => {
  const store = new Bindable({ rows: makeRows(4000) });
  const history = undoable(store);
  remove(store);
  const [removed, lists] = [store.get('rows'), changesOf(store)];
  history.undo();
  expect([lists.flat().map(({ kind }) => kind), store.get('rows')]).toEqual([kinds, makeRows(4000)]);
  history.redo();
  expect(store.get('rows')).toEqual(removed);
});

describe('a load', () => {
  const load = (store, path, next) => reconcile(store, path, next, { load: true });

  test('is no step, and leaves the steps that it does not touch', () => {
    const store = new Bindable({ name: 'a', rows: [], count: 0 });
    const history = undoable(store);
    store.bind('rows.length', store, 'count');
    store.set('name', 'b');
    load(store, '', { name: 'b', rows: [1], count: 0 });
    history.undo();
    expect([store.value, flags(history)]).toEqual([{ name: 'a', rows: [1], count: 1 }, [false, true]]);
  });

  test('clears the steps that would damage it, one from earlier in its batch too', () => {
    const store = new Bindable({ rows: ['a'] });
    const history = undoable(store);
    batch(() => (push(store, 'rows', 'b'), load(store, 'rows', ['x', 'y'])));
    history.undo();
    expect(store.get('rows')).toEqual(['x', 'y']);
  });

  test.each([
    ['another row', [{ n: 'A' }, { n: 'B' }], [{ n: 'a' }, { n: 'B' }]],
    ['the edited row', [{ n: 'X' }, { n: 'b' }], [{ n: 'X' }, { n: 'b' }]],
    ['the order', [{ n: 'b' }, { n: 'A' }], [{ n: 'b' }, { n: 'A' }]],
  ])('that changes %s leaves an edit in a row undoable only if that row is as it was', (_, next, expected) => {
    const store = new Bindable([{ n: 'a' }, { n: 'b' }]);
    const history = undoable(store);
    store.set('0.n', 'A');
    load(store, '', next);
    history.undo();
    expect(store.value).toEqual(expected);
  });

  test('stays when a group is cancelled, even if it has cleared older steps', () => {
    const store = new Bindable({ x: 0, name: 'a' });
    const history = undoable(store);
    store.set('name', 'b');
    const group = history.group();
    store.set('x', 1);
    load(store, 'name', 'loaded');
    group.cancel();
    expect([store.value, flags(history)]).toEqual([{ x: 0, name: 'loaded' }, [false, false]]);
  });
});

test('the history of a stale computed begins when it is made', () => {
  const source = new Bindable(0);
  const store = computed(() => source.value, { set: (n) => source.update(n) });
  source.update(store.value + 1);
  const history = undoable(store);
  store.update(2);
  expect([1, 2].map(() => (history.undo(), source.value))).toEqual([1, 1]);
});
