import { Bindable, collection, compareBy, computed, onRows, reconcile, undoable } from 'bindable-ts';
import { indexedDbStorage, persist, plainSetting, setting } from 'bindable-ts/persist';

const refusal = (code) => expect.objectContaining({ name: 'BindableError', code });

describe('a collection with no path', () => {
  test('lists and edits the array that the store holds', () => {
    const store = new Bindable([{ id: 1 }]);
    const rows = collection(store);
    rows.add({ id: 2 });
    expect([rows.keys.value, store.value]).toEqual([
      [1, 2],
      [{ id: 1 }, { id: 2 }],
    ]);
  });

  test('takes its options second', () => {
    const app = new Bindable({ products: [{ sku: 'a', price: 1 }] });
    collection(app.at('products'), { key: 'sku' }).item('a').set('price', 2);
    expect(app.value).toEqual({ products: [{ sku: 'a', price: 2 }] });
  });

  test('is read-only over a computed', () => {
    const rows = collection(
      computed(() => [{ sku: 'a' }]),
      { key: 'sku' },
    );
    expect(rows.keys.value).toEqual(['a']);
    expect(() => rows.remove('a')).toThrow(refusal('READ_ONLY'));
  });

  test('still takes an array as a path', () => {
    expect(collection(new Bindable({ rows: [{ id: 1 }] }), ['rows']).keys.value).toEqual([1]);
  });

  test('refuses null as its path, and anything after its options', () => {
    expect(() => collection(new Bindable([]), null)).toThrow(refusal('INVALID_PATH'));
    expect(() => collection(new Bindable([]), { key: 'sku' }, 'rows')).toThrow(refusal('INVALID_ARGUMENT'));
  });
});

describe('options that are no object', () => {
  const rows = () => new Bindable([]);
  const CALLS = {
    collection: (options) => collection(rows(), '', options),
    query: (options) => collection(rows()).query(options),
    compareBy: (options) => compareBy('name', options),
    onRows: (options) => onRows(collection(rows()), () => {}, options),
    reconcile: (options) => reconcile(rows(), '', [], options),
    undoable: (options) => undoable(rows(), options),
    persist: (options) => persist(rows(), options),
    indexedDbStorage: (options) => indexedDbStorage(options),
  };

  test.each(Object.keys(CALLS))('are refused by %s', (name) => {
    for (const options of [null, 5, 'name', true]) {
      expect(() => CALLS[name](options)).toThrow(refusal('INVALID_ARGUMENT'));
    }
  });

  test('are refused by undoable, which takes no path, when they are a list of keys', () => {
    expect(() => undoable(new Bindable({ name: '' }), ['name'])).toThrow(/store\.at\(path\)/);
  });

  test.each([setting, plainSetting])('are refused by %p, which takes null for none', (make) => {
    for (const options of [5, 'session', true])
      expect(() => make('a', 1, options)).toThrow(refusal('INVALID_ARGUMENT'));
    const count = make('a', 1, null);
    expect(count.value).toBe(1);
    count.unsubscribe();
  });
});
