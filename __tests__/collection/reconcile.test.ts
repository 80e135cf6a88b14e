import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { Bindable, computed, effect, observe, reconcile, undoable } from 'bindable-ts';
import { changesOf, deepFreeze, expectCode, valuesAt } from '../support/helpers';

function reconciled(previous, next, options) {
  const store = new Bindable(previous);
  reconcile(store, '', next, options);
  return store.value;
}

// A Map anywhere takes the walk that can follow cycles, so each case runs in both.
describe.each([
  ['in a tree', reconciled],
  ['beside a Map', (previous, next, options) => reconciled([new Map(), previous], [new Map(), next], options)[1]],
])('%s', (_, run) => {
  test('equal parts keep their identity, by key at any depth and else by position', () => {
    const make = () => [{ id: 1, cards: [{ id: 'a' }, { id: 'b', at: new Date(5) }], grid: [[1], [2]] }, { id: 2 }];
    const [previous, next] = [make(), make().reverse()];
    next[1].cards.shift();
    next[1].grid[0] = [9];
    const result = run(deepFreeze(previous), deepFreeze(next));
    expect(result).toEqual(next);
    expect(result[0]).toBe(previous[1]);
    expect(result[1].cards[0]).toBe(previous[0].cards[1]);
    expect(result[1].grid[1]).toBe(previous[0].grid[1]);
  });

  test('several key names serve both as alternatives and together', () => {
    const make = () => [{ sku: 'x' }, { shop: 1, sku: 'y' }, { shop: 1, sku: 'z' }];
    const previous = make();
    const result = run(previous, make().reverse(), { key: ['shop', 'sku'] });
    expect(result.map((item) => previous.indexOf(item))).toEqual([2, 1, 0]);
  });

  test('any value comes out equal to the new one, and an equal one changes nothing', () => {
    const { value } = fc.letrec((tie) => ({
      value: fc.oneof(
        { maxDepth: 4 },
        fc.constantFrom(0, -0, 1, NaN, '', null, undefined),
        fc.array(tie('value'), { maxLength: 3 }),
        fc.sparseArray(tie('value'), { maxLength: 2 }),
        fc.dictionary(fc.constantFrom('id', 'a', 'toString', '__proto__'), tie('value'), { noNullPrototype: true }),
      ),
    }));
    const property = fc.property(fc.clone(value, 2), value, ([previous, twin], next) => {
      expect(isDeepStrictEqual(run(deepFreeze(previous), deepFreeze(next)), next)).toBe(true);
      expect(run(previous, twin)).toBe(previous);
    });
    fc.assert(property, { seed: 5, numRuns: 500 });
  });

  test('what a record holds under a symbol counts too', () => {
    const tag = Symbol('tag');
    const previous = { a: 1, [tag]: 1 };
    expect([{ a: 1, [tag]: 2 }, { a: 1 }].map((next) => run(previous, next)[tag])).toEqual([2, undefined]);
    expect(run(previous, { ...previous })).toBe(previous);
  });

  test('class instances are compared by identity', () => {
    class Point {}
    const next = { point: new Point() };
    expect(run({ point: new Point() }, next).point).toBe(next.point);
  });

  test('data may be 1,000 levels deep, and deeper data is refused', () => {
    const nest = (depth, leaf) => Array.from({ length: depth }).reduce((inner) => ({ inner }), leaf);
    const previous = nest(1000, 1);
    expect(run(previous, nest(1000, 1))).toBe(previous);
    expectCode('INVALID_ARGUMENT', () => run(nest(100_000, 1), nest(100_000, 2)), /1000 levels/);
  });
});

test.each([
  ['with an item that has none between them', () => [{ id: 1, n: 1 }, { n: 2 }, { id: 1, n: 3 }]],
  ['that is NaN', () => [1, 2].map((n) => ({ id: NaN, n }))],
])('equal data is no write where two items have one key %s', (_, make) => {
  const store = new Bindable(make());
  const before = store.value;
  reconcile(store, '', make());
  expect(store.value).toBe(before);
});

test('Maps and Sets are compared by content', () => {
  const make = (n) => ({
    set: new Set([1, { a: 1 }]),
    map: new Map([
      ['same', {}],
      ['n', n],
    ]),
  });
  const previous = make(1);
  const result = reconciled(previous, make(2));
  expect(result).toEqual(make(2));
  expect(result.set).toBe(previous.set);
  expect(result.map.get('same')).toBe(previous.map.get('same'));
  expect(reconciled(previous, make(1))).toBe(previous);
});

test('a cycle comes out as a cycle, and an equal one changes nothing', () => {
  function make(name) {
    const root = { name, apart: { a: 1 }, rows: [] };
    for (let id = 0; id < 300; id++) root.rows.push({ id, root });
    return root;
  }
  const previous = make('old');
  const result = reconciled(previous, make('new'));
  expect([result.name, result.rows[299].root === result, result.apart === previous.apart]).toEqual(['new', true, true]);
  expect(reconciled(previous, make('old'))).toBe(previous);
});

test('shared parts are not unfolded', () => {
  const make = (leaf) => Array.from({ length: 60 }).reduce((half) => [half, half], [leaf]);
  let result = reconciled(make(1), make(2));
  for (let depth = 0; depth < 60; depth++) result = result[1];
  expect(result).toEqual([2]);
});

test('it is one write, or none, and tracks nothing', () => {
  const store = new Bindable({
    rows: [
      { id: 1, n: 1 },
      { id: 2, n: 2 },
    ],
  });
  const [changes, first] = [changesOf(store), valuesAt(store, 'rows.0')];
  const run = jest.fn(() =>
    reconcile(store, 'rows', [
      { id: 1, n: 1 },
      { id: 2, n: 2 },
    ]),
  );
  effect(run);
  expect(changes).toEqual([]);
  reconcile(store, 'rows', [{ id: 1, n: 1 }, { id: 2, n: 3 }, { id: 3 }]);
  expect([changes.flat().length, first, run.mock.calls.length]).toEqual([1, [], 1]);
});

test('a load is no undo step, and fills an empty store', () => {
  const store = Bindable.empty();
  const history = undoable(store);
  reconcile(store, '', { n: 1 }, { load: true });
  reconcile(store, 'n', 2, { load: true });
  expect([store.value, history.canUndo.value]).toEqual([{ n: 2 }, false]);
});

test('an observed object takes the new properties, and stays itself', () => {
  const model = { name: 'a', gone: 1, tags: ['x'] };
  const { tags } = model;
  const names = valuesAt(observe(model), 'name');
  reconcile(observe(model), '', { name: 'b', tags: ['x'], added: 2 });
  expect([{ ...model }, model.tags === tags, names]).toEqual([{ name: 'b', tags, added: 2 }, true, ['b']]);
});

test('wrong arguments are refused', () => {
  const store = new Bindable({ rows: [] });
  expectCode('INVALID_ARGUMENT', () => reconcile(store, { rows: [] }));
  expectCode('INVALID_ARGUMENT', () => reconcile(store, 'rows', [], { key: 1 }), /name of a property/);
  expectCode('INVALID_ARGUMENT', () => reconcile(store, 'rows', Promise.resolve([])), /await/);
  expectCode('MISSING_PARENT', () => reconcile(store, 'a.b', 1));
  expectCode('READ_ONLY', () =>
    reconcile(
      computed(() => 1),
      '',
      1,
    ),
  );
});
