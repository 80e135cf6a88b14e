import { Bindable, collection, computed, draft, observe, reconcile, resource, undoable } from 'bindable-ts';
import { bindForm } from 'bindable-ts/dom';
import { expectCode } from '../support/helpers';
import { elementFrom } from '../support/jsdom';
import { load, rows, STORES, textOf } from './support';

describe.each([
  ['a name', 'sku'],
  ['a list of one name', ['sku']],
  ['several names', ['shop', 'sku']],
  ['a function', (row) => row.sku],
])('with %s as the key', (_, key) => {
  test('reconcile and resource keep a row that has moved', async () => {
    const app = new Bindable(rows('a b', 'sku'));
    const [first] = app.value;
    reconcile(app, '', rows('b a', 'sku'), { key });
    let text = 'a b';
    const fetched = resource(() => rows(text, 'sku'), { key });
    await fetched.reload();
    const [loaded] = fetched.value;
    text = 'b a';
    await fetched.reload();
    expect([app.get('1') === first, fetched.get('1') === loaded]).toEqual([true, true]);
  });

  test.each([
    ['its own option', (value) => draft(new Bindable(value), { key })],
    ['what its store declares', (value) => draft(new Bindable(value, { keys: { '': key } }))],
  ])('a draft goes by %s', (_, make) => {
    const edited = make(rows('a b', 'sku'));
    edited.set('1.t', 'x');
    edited.commit();
    expect(textOf(edited.value, 'sku')).toBe('a bx');
  });

  test('a draft’s edit is not laid on the row that took its row’s place', () => {
    const app = new Bindable(rows('a b', 'sku'));
    const edited = draft(app, { key });
    edited.set('1.t', 'x');
    app.update(rows('a c', 'sku'));
    expect(textOf(edited.value, 'sku')).toBe('a c');
  });

  test('a form over a draft stays dirty when the source gains a row', () => {
    const app = new Bindable({ rows: rows('a', 'sku') });
    const edited = draft(app, { key });
    const form = bindForm(edited, elementFrom('<form></form>'));
    edited.set('rows.0.t', 'x');
    load(app, 'rows', rows('z a', 'sku'));
    expect(form.dirty.value).toBe(true);
    form.reset();
    expect([textOf(edited.get('rows'), 'sku'), edited.dirty.value]).toEqual(['z a', false]);
  });
});

describe.each(STORES)('in %s', (_, make) => {
  test('a declared key applies at its path alone, and a wildcard stands for any row', () => {
    const orders = [{ id: 1, lines: [{ order: 1, n: 2, id: 'no' }], notes: [{ id: 5, n: 9 }] }];
    const app = make({ orders }, { keys: { 'orders.*.lines': ['order', 'n'] } });
    const order = collection(app, 'orders').item(1);
    const keysOf = (path) => collection(order, path).keys.value;
    expect([keysOf('lines'), keysOf('notes')]).toEqual([['[1,2]'], [5]]);
  });

  test('a call’s own key goes before a declared one, and a path with fewer wildcards before one with more', () => {
    const row = () => [{ id: 1, sku: 'a', code: 'x' }];
    const app = make({ a: row(), b: row() }, { keys: { '*': 'sku', b: 'code' } });
    const keys = [collection(app, 'a'), collection(app, 'b'), collection(app, 'b', { key: 'id' })];
    expect(keys.map((list) => list.keys.value[0])).toEqual(['a', 'x', 1]);
  });

  test('a draft of an item goes by its collection’s key, so a new id drops no edit', () => {
    const app = make({ rows: [{ local: 'a', id: -1, t: '' }] });
    const item = collection(app, 'rows', { key: 'local' }).item('a');
    const [edited, history] = [draft(item), undoable(item)];
    edited.set('t', 'typed');
    item.set('n', 1);
    load(item, '', { local: 'a', id: 7, t: '', n: 1 });
    history.undo();
    expect(edited.value).toEqual({ local: 'a', id: 7, t: 'typed' });
  });

  test('a form starts afresh when its record is replaced, and not when its key is edited', () => {
    const app = make({ invoice: { no: 1, t: '' } }, { keys: { invoice: 'no' } });
    const form = bindForm(app.at('invoice'), elementFrom('<form></form>'));
    app.set('invoice.no', 5);
    load(app, 'invoice', { no: 5, t: 'loaded' });
    expect(form.dirty.value).toBe(true);
    form.reset();
    expect({ ...app.get('invoice') }).toEqual({ no: 1, t: 'loaded' });
    app.set('invoice', { no: 2, t: 'other' });
    expect(form.dirty.value).toBe(false);
    form.reset();
    expect({ ...app.get('invoice') }).toEqual({ no: 2, t: 'other' });
  });

  test('a part of a record takes no edit to the next record, even an equal one', () => {
    const app = make({ invoice: { id: 1, to: { city: 'Oslo' } } });
    const to = app.at('invoice.to');
    const [edited, history, form] = [draft(to), undoable(to), bindForm(to, elementFrom('<form></form>'))];
    to.set('city', 'Bern');
    edited.set('city', 'Rome');
    app.set('invoice', { id: 2, to: to.value });
    expect([edited.get('city'), edited.dirty.value, history.canUndo.value, form.dirty.value]).toEqual([
      'Bern',
      false,
      false,
      false,
    ]);
  });
});

test('a key of several names is the JSON of the values that a row has, and a list also takes their array', () => {
  const app = new Bindable([{ org: 'a', n: 1 }, { org: 'a', n: 2 }, { org: 'b' }]);
  const list = collection(app, '', { key: ['org', 'n'] });
  expect(list.keys.value).toEqual(['["a",1]', '["a",2]', '["b"]']);
  list.item(['a', 2]).set('t', 'x');
  list.move(['a', 2], 0);
  list.remove(['b'], '["a",1]');
  expect([app.value, list.item(new Bindable(['a', 2])).get('t')]).toEqual([[{ org: 'a', n: 2, t: 'x' }], 'x']);
});

test('a function that applies at any depth may throw for the objects that it was not written for', () => {
  const make = (...codes) => codes.map((code) => ({ meta: { code }, tags: [{ name: 'x' }] }));
  const app = new Bindable(make(1, 2));
  const [first] = app.value;
  reconcile(app, '', make(2, 1), { key: (row) => row.meta.code });
  expect(app.get('1')).toBe(first);
});

test('an empty store and a computed take keys too', () => {
  const app = Bindable.empty({ keys: { '': 'sku' } });
  app.update(rows('a', 'sku'));
  const shown = computed(() => app.value, { keys: { '': 'sku' } });
  expect([app, shown].map((store) => collection(store, '').keys.value)).toEqual([['a'], ['a']]);
});

test('an observed object takes its keys at any call, and refuses to change one', () => {
  const model = { rows: rows('a', 'sku') };
  undoable(observe(model)).unsubscribe();
  observe(model, { keys: { rows: 'sku' } });
  observe(model, { keys: { rows: 'sku' } });
  expect(collection(observe(model), 'rows').keys.value).toEqual(['a']);
  expectCode('INVALID_ARGUMENT', () => observe(model, { keys: { rows: 'id' } }));
});

test('wrong keys are refused', () => {
  for (const keys of ['sku', ['sku'], { rows: 1 }, { rows: [1] }, { rows: undefined }]) {
    expectCode('INVALID_ARGUMENT', () => new Bindable({}, { keys }));
  }
  expectCode('INVALID_PATH', () => new Bindable({}, { keys: { 'rows[0]': 'sku' } }));
  expectCode('INVALID_ARGUMENT', () => collection(new Bindable([]), '').item([{}]));
});
