import { Bindable } from 'bindable-ts';
import { changesOf, expectCode, valuesAt } from '../support/helpers';

test('dotted and tuple paths name the same place, and 3 is "3"', () => {
  const store = new Bindable({ rows: [{ label: 'a' }], byId: { 3: 'x' } });
  const labels = valuesAt(store, ['rows', '0', 'label']);
  const ids = valuesAt(store, 'byId.3');
  store.set('rows.0.label', 'b');
  store.set(['rows', 0, 'label'], 'c');
  store.set(['byId', 3], 'y');
  expect([labels, ids]).toEqual([['b', 'c'], ['y']]);
});

test('a tuple reaches keys that a dotted path cannot', () => {
  const store = new Bindable({ 'a.b': 1, a: { b: 2 }, '': 3, 'c[0]': 4 });
  expect([store.get(['a.b']), store.get('a.b'), store.get(['']), store.get(['c[0]'])]).toEqual([1, 2, 3, 4]);
});

test('keys that only look like numbers stay apart', () => {
  const value = { 1: 'a', '01': 'b', '1e0': 'c', '-1': 'd', ' 1': 'e', 1.5: 'f', '-0': 'g', 0: 'h', 4294967296: 'i' };
  const store = new Bindable(value);
  for (const key of Object.keys(value)) expect(store.get([key])).toBe(value[key]);
  expect([store.get([1.5]), store.get([-1]), store.get([-0]), store.get([4294967296])]).toEqual(['f', 'd', 'h', 'i']);
});

test('"" and [] are the root', () => {
  const store = new Bindable(1);
  store.set('', 2);
  expect(store.get([])).toBe(2);
  store.set([], 3);
  expect(store.get('')).toBe(3);
});

test.each([undefined, null, 5, 'text', new Date(0), new Map(), new Set(), new Uint8Array(2)])(
  'below %p, reading gives undefined and writing throws MISSING_PARENT',
  (parent) => {
    const value = { parent };
    const store = new Bindable(value);
    for (const key of ['length', 'size', '0', 'x.y']) {
      expect(store.get(`parent.${key}`)).toBeUndefined();
      expectCode('MISSING_PARENT', () => store.set(`parent.${key}`, 1), `'parent.${key}'`);
      expectCode('MISSING_PARENT', () => store.delete(`parent.${key}`));
    }
    expect(store.value).toBe(value);
  },
);

test('a late write cannot revive a deleted row', () => {
  const store = new Bindable({ rows: { a: { label: 'x' } } });
  const row = store.at('rows.a');
  row.set('label', 'y');
  store.delete('rows.a');
  expectCode('MISSING_PARENT', () => row.set('label', 'z'));
  expect(store.value).toEqual({ rows: {} });
});

test('an array takes writes from 0 to its length only', () => {
  const store = new Bindable({ list: ['a'] });
  store.set('list.1', 'b');
  for (const key of [3, -1, 1.5, 'name', 'length', NaN]) {
    expectCode('INVALID_PATH', () => store.set(['list', key], 0), 'from 0 to 2');
  }
  expect(store.value).toEqual({ list: ['a', 'b'] });
});

test('an index is a position', () => {
  const store = new Bindable(['a', 'b']);
  const seen = ['0', '1', '2', 'length'].map((path) => valuesAt(store, path));
  store.modify((list) => [list[0], 'new', list[1]]);
  store.delete('0');
  store.set('2', 'z');
  expect(seen).toEqual([['new'], ['new', 'b'], ['b', undefined, 'z'], [3, 2, 3]]);
});

test('a hole in an array is a position too', () => {
  const store = new Bindable(Object.assign([], { 0: 'a', 3: 'd' }));
  const changes = changesOf(store);
  store.set('1', 'b');
  store.delete('2');
  expect(store.value).toEqual(['a', 'b', 'd']);
  expect(changes.flat().map((change) => change.kind)).toEqual(['set', 'delete']);
});

test('only own keys count on plain objects', () => {
  const store = new Bindable({ words: {} });
  for (const key of ['constructor', 'toString', 'hasOwnProperty']) {
    expect(store.get(['words', key])).toBeUndefined();
    expectCode('MISSING_PARENT', () => store.set(['words', key, 'x'], 1));
    store.set(['words', key], 1);
    expect(store.get(['words', key])).toBe(1);
  }
});

test('a hole in an array does not show an inherited item', () => {
  const list = Object.setPrototypeOf(new Array(1), ['inherited']);
  const store = new Bindable({ list: ['own'] });
  const seen = valuesAt(store, 'list.0');
  store.set('list', list);
  expect([store.get('list.0'), seen]).toEqual([undefined, [undefined]]);
});

test('no path enters __proto__, an inherited constructor or a function', () => {
  class Model {
    method() {}
  }
  const value = { model: new Model(), fn() {} };
  const store = new Bindable(value);
  const source = new Bindable(1);
  const paths = [
    '__proto__.x',
    ['__proto__'],
    'model.constructor',
    'model.constructor.prototype.x',
    'fn.x',
    'model.method.x',
  ];
  for (const path of paths) {
    expectCode('INVALID_PATH', () => store.get(path));
    expectCode('INVALID_PATH', () => store.set(path, 1));
    expectCode('INVALID_PATH', () => store.bind(path, () => {}));
    expectCode('INVALID_PATH', () => source.bind('', value, path));
  }
  expectCode('INVALID_PATH', () => source.bind('', value.model, 'constructor'));
  expect(store.value).toBe(value);
  expect([{}.x, new Model().x, value.fn.x]).toEqual([undefined, undefined, undefined]);
});

test('an own __proto__ key is copied as data', () => {
  const store = new Bindable(JSON.parse('{"__proto__":{"admin":true},"n":1}'));
  store.set('n', 2);
  expect(Object.keys(store.value)).toEqual(['__proto__', 'n']);
  expect(store.value.admin).toBeUndefined();
});

test.each([
  ['a..b', /'a\.\.b'.*empty/],
  ['.a', /empty/],
  ['a.', /empty/],
  ['rows[0]', /write 'rows\.0'/],
  ['rows[0].cells["a"]', /write 'rows\.0\.cells\.a'/],
  [Array(257).fill('a').join('.'), /256/],
  [Array(257).fill('a'), /256/],
  [5, /dotted string/],
  [null, /dotted string/],
  [['a', undefined], /undefined/],
  [[['__proto__']], /tuple/],
  [[Symbol('s')], /symbol/],
])('a malformed path is rejected with its cure (%#)', (path, message) => {
  const store = new Bindable({ a: {} });
  expectCode('INVALID_PATH', () => store.get(path), message);
  expectCode('INVALID_PATH', () => store.set(path, 1), message);
  expectCode('INVALID_PATH', () => store.at(path), message);
  expect(store.value).toEqual({ a: {} });
});

test('256 segments work', () => {
  const loop = { n: 1 };
  loop.a = loop;
  const path = [...Array(255).fill('a'), 'n'];
  const store = new Bindable(loop);
  store.set(path, 2);
  expect([store.get(path), store.get('n')]).toEqual([2, 1]);
});
