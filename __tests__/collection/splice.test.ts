import fc from 'fast-check';
import { Bindable, computed, effect, observe, push, splice } from 'bindable-ts';
import { changesOf, deepFreeze, expectCode, valuesAt } from '../support/helpers';

test('onChange lists a deletion or an addition for each item, in one call', () => {
  const store = new Bindable({ list: ['a', 'b', 'c'] });
  const changes = changesOf(store);
  expect(splice(store, 'list', 1, 2, 'x', 'y')).toEqual(['b', 'c']);
  expect(changes).toEqual([
    [
      { kind: 'delete', path: ['list', 1], value: undefined, previous: 'b' },
      { kind: 'delete', path: ['list', 1], value: undefined, previous: 'c' },
      { kind: 'add', path: ['list', 1], value: 'x', previous: undefined },
      { kind: 'add', path: ['list', 2], value: 'y', previous: undefined },
    ],
  ]);
});

const stores = {
  'a store': (value) => new Bindable(deepFreeze(value)),
  'an observed object': observe,
  'a class instance': (value) => new Bindable(Object.assign(new (class Model {})(), value)),
  'a writable computed'(value) {
    const store = new Bindable(deepFreeze(value));
    return computed(() => store.value, { set: (next) => store.update(next) });
  },
};

test.each(Object.keys(stores))('in %s, bindings on the items and the length follow random splices', (name) => {
  const call = fc.tuple(fc.integer({ min: -8, max: 8 }), fc.nat(3), fc.array(fc.nat(9), { maxLength: 3 }));
  const property = fc.property(fc.array(call), (calls) => {
    const model = [{ n: 1 }, { n: 2 }];
    const store = stores[name]({ list: model.map((item) => ({ ...item })) });
    const shown = {};
    for (const path of ['0.n', '1.n', '4.n', 'length']) store.bind(`list.${path}`, (value) => (shown[path] = value));
    for (const [start, count, ns] of calls) {
      const items = () => ns.map((n) => ({ n }));
      expect(splice(store, 'list', start, count, ...items())).toEqual(model.splice(start, count, ...items()));
      if (model[1]) store.set('list.1.n', ++model[1].n);
      expect(shown).toEqual({ '0.n': model[0]?.n, '1.n': model[1]?.n, '4.n': model[4]?.n, length: model.length });
    }
    expect(store.get('list').map(({ n }) => ({ n }))).toEqual(model);
  });
  fc.assert(property, { seed: 2, numRuns: 60 });
});

test('an array that was handed out is copied, and then not again', () => {
  const store = new Bindable({ list: [1] });
  const first = store.get('list');
  const slice = jest.spyOn(Array.prototype, 'slice');
  for (let n = 0; n < 5000; n++) push(store, 'list', n);
  for (let n = 0; n < 3000; n++) splice(store, 'list', 0, 1);
  const copies = slice.mock.contexts.filter((array) => typeof array[0] === 'number').length;
  slice.mockRestore();
  expect([first, copies, store.get('list').length]).toEqual([[1], 1, 2001]);
});

test('50,000 items go into the middle in one call', () => {
  const store = new Bindable(['first', 'gone', 'last']);
  expect(splice(store, '', 1, 1, ...Array(50_000).fill('x'))).toEqual(['gone']);
  expect([store.get('length'), store.get([1]), store.get([50_001])]).toEqual([50_002, 'x', 'last']);
});

test('an effect that pushes does not depend on the array, and an empty call is no write', () => {
  const store = new Bindable([]);
  effect(() => push(store, '', 'effect'));
  const seen = valuesAt(store);
  push(store, '');
  splice(store, '', 5, 1);
  push(store, '', 'outside');
  expect(seen).toEqual([['effect', 'outside']]);
});

test('wrong arguments are refused, and change nothing', () => {
  const store = new Bindable({ list: [1], text: 'a' });
  expectCode('INVALID_PATH', () => push(store, 'text', 1), /not an array/);
  expectCode('INVALID_PATH', () => push(store, 'missing', 1));
  expectCode('INVALID_PATH', () => push(store.at('list'), { id: 1 }));
  expectCode('INVALID_ARGUMENT', () => push([], '', 1));
  expectCode('INVALID_ARGUMENT', () => splice(store, 'list', 0.5, 1));
  expectCode('INVALID_ARGUMENT', () => splice(store, 'list', 0));
  expectCode('EMPTY', () => push(Bindable.empty(), '', 1));
  expectCode('READ_ONLY', () =>
    push(
      computed(() => []),
      '',
      1,
    ),
  );
  expectCode('READ_ONLY', () => push(observe({ list: Object.freeze([]) }), 'list', 1));
  expect(store.value).toEqual({ list: [1], text: 'a' });
});
