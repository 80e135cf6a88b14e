import { Bindable, batch, observe, undoable } from 'bindable-ts';
import fc from 'fast-check';
import assert from 'node:assert/strict';
import { isDeepStrictEqual } from 'node:util';
import { anyPlace, anyValue, copy, pathOf, startValue, writeModel } from '../support/edits';
import { heapGrowth } from '../support/gc';
import { expectCode, makeRows, valuesAt } from '../support/helpers';

afterEach(() => jest.useRealTimers());

test('each write or batch is a step, and a new edit ends what could be redone', () => {
  const store = new Bindable({ a: 0, b: 0 });
  const { undo, redo, canUndo, canRedo } = undoable(store);
  const flags = [valuesAt(canUndo), valuesAt(canRedo)];
  store.set('a', 1);
  batch(() => (store.set('a', 2), store.set('b', 2)));
  const states = [undo, undo, undo, redo, () => store.set('b', 5), redo].map(
    (action) => (action(), Object.values(store.value)),
  );
  expect(states).toEqual([
    [1, 0],
    [0, 0],
    [0, 0],
    [1, 0],
    [1, 5],
    [1, 5],
  ]);
  expect(flags).toEqual([
    [true, false, true],
    [true, false],
  ]);
  expectCode('READ_ONLY', () => canUndo.update(true));
});

test('notify and a store’s first value are no steps', () => {
  const store = new Bindable();
  const history = undoable(store);
  store.update({});
  store.notify();
  store.update(store.value);
  expect(history.canUndo.value).toBe(false);
});

test('limit, clear and unsubscribe drop steps', () => {
  const store = new Bindable(0);
  const history = undoable(store, { limit: 2 });
  for (const n of [1, 2, 3]) store.update(n);
  for (let i = 0; i < 3; i++) history.undo();
  history.clear();
  history.redo();
  expect(store.value).toBe(1);
  store.update(4);
  history.unsubscribe();
  history.undo();
  expect([store.value, history.canUndo.value, history.closed]).toEqual([4, false, true]);
  expectCode('INVALID_ARGUMENT', () => undoable(store, { limit: NaN }));
});

test('mergeWithin joins quick writes to one path', () => {
  jest.useFakeTimers();
  const store = new Bindable({ other: 0 });
  const history = undoable(store, { mergeWithin: 500 });
  for (const [wait, path, value] of [
    [0, 'text', 'a'],
    [400, 'text', 'ab'],
    [400, 'text', 'abc'],
    [600, 'text', 'abcd'],
    [0, 'other', 1],
  ]) {
    jest.advanceTimersByTime(wait);
    store.set(path, value);
  }
  const states = [1, 2, 3].map(() => (history.undo(), store.value));
  expect(states).toStrictEqual([{ other: 0, text: 'abcd' }, { other: 0, text: 'abc' }, { other: 0 }]);
  history.redo();
  expect(store.get('text')).toBe('abc');
});

test('mergeWithin joins writes that observers reply to, but not a batch that goes elsewhere too', () => {
  const store = new Bindable({ text: '', length: 0, other: 0 });
  store.bind('text', (text) => store.set('length', text.length));
  const history = undoable(store, { mergeWithin: 600_000 });
  for (const text of ['a', 'ab', 'abc']) store.set('text', text);
  batch(() => (store.set('text', 'abcd'), store.set('other', 1)));
  expect([1, 2].map(() => (history.undo(), Object.values(store.value)))).toEqual([
    ['abc', 3, 0],
    ['', 0, 0],
  ]);
});

test('what observers write in reply belongs to the step, and costs no redo', () => {
  const store = new Bindable({ n: 0, edits: 0 });
  const history = undoable(store);
  store.subscribe(({ n }) => store.set('double', n * 2), { immediate: false });
  store.bind('n', () => store.modify('edits', (count) => count + 1), { immediate: false });
  store.set('n', 1);
  history.undo();
  expect([store.get('n'), history.canUndo.value, history.canRedo.value]).toEqual([0, false, true]);
});

test('undo inside a batch takes back the batch’s writes so far', () => {
  const store = new Bindable(0);
  const history = undoable(store);
  store.update(1);
  batch(() => (store.update(2), history.undo(), store.update(store.value + 10)));
  expect(store.value).toBe(11);
  history.undo();
  expect(store.value).toBe(1);
});

test('a view’s history covers that view alone, its own deletion too', () => {
  const store = new Bindable({ rows: ['a', 'b'], n: 0 });
  const history = undoable(store.at('rows.0'));
  store.delete('rows.0');
  store.set('n', 1);
  history.undo();
  expect(store.value).toEqual({ rows: ['a', 'b'], n: 1 });
});

test('a step that is refused changes nothing, and stays', () => {
  const locked = new (class Box {
    n = 0;
  })();
  const store = new Bindable({ locked, other: 0 });
  const history = undoable(store);
  batch(() => (store.set('locked.n', 1), store.set('other', 1)));
  Object.freeze(locked);
  expectCode('READ_ONLY', history.undo);
  expect([store.get('other'), history.canUndo.value]).toEqual([1, true]);
});

test('100 one-cell edits of 10,000 rows keep no copies of the table', async () => {
  const store = new Bindable({ rows: makeRows(10_000) });
  // Handing out the root makes every edit copy the table, at 80 kB a copy.
  store.subscribe(() => {});
  const history = undoable(store);
  const growth = await heapGrowth(() => {
    for (let i = 0; i < 100; i++) store.set(`rows.${i * 97}.label`, 'edited');
  });
  expect(growth).toBeLessThan(500_000);
  for (let i = 0; i < 100; i++) history.undo();
  expect(store.get('rows')).toEqual(makeRows(10_000));
});

test.each([
  ['a store', () => new Bindable(startValue())],
  ['an observed object', () => observe(startValue())],
])('random edits of %s, undone and redone, return exactly each earlier state', (name, makeStore) => {
  const edit = fc.record({ place: anyPlace, value: anyValue, isDelete: fc.boolean() });
  const anyStep = fc.oneof(fc.array(edit, { minLength: 1, maxLength: 3 }), fc.constantFrom('undo', 'redo'));
  const property = fc.property(fc.array(anyStep, { maxLength: 30, size: 'max' }), (steps) => {
    const store = makeStore();
    const history = undoable(store);
    const states = [startValue()];
    let at = 0;
    const label = {};
    store.bind('b.0.a', label, 'text');
    for (const step of [...steps, ...Array(30).fill('undo'), ...Array(30).fill('redo')]) {
      if (typeof step === 'string') {
        history[step]();
        at = step === 'undo' ? Math.max(at - 1, 0) : Math.min(at + 1, states.length - 1);
      } else {
        let model = states[at];
        batch(() => {
          for (const { place, value, isDelete } of step) {
            const path = pathOf(place, model);
            const result = writeModel(model, path, value, isDelete);
            if (result.code || (!path.length && name !== 'a store')) continue;
            model = result.model;
            if (isDelete) store.delete(path);
            else store.set(path, copy(value));
          }
        });
        if (!isDeepStrictEqual(model, states[at])) states.splice(++at, Infinity, model);
      }
      assert.deepEqual(copy(store.value), states[at]);
      assert.deepEqual(copy(label.text), states[at]?.b?.[0]?.a);
    }
  });
  fc.assert(property, { seed: 7, numRuns: Number(process.env.PROPERTY_RUNS ?? 300) });
});

test('undo takes no other key for an array index', () => {
  class Tagged extends Array {
    tag = 'new';
  }
  const store = new Bindable({ offsets: {}, list: Tagged.from([1]) });
  const history = undoable(store);
  store.set(['offsets', -5], 'x');
  store.delete('list.tag');
  history.undo();
  history.undo();
  expect(store.get('offsets')).toStrictEqual({});
  expect({ ...store.get('list') }).toStrictEqual({ 0: 1, tag: 'new' });
});
