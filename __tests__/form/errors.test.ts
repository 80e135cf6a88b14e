import { batch, Bindable, collection, rekey, scope, splice, undoable } from 'bindable-ts';
import { formModel } from 'bindable-ts/form';
import * as z from 'zod';
import { load } from '../keys/support';
import { expectCode } from '../support/helpers';
import { survivors } from '../support/gc';
import { nodeRequire } from '../support/jsdom';
import { KINDS, settled, state } from './support';

const text = z.string().min(1, 'needed');
const onSubmit = () => {};

describe.each(KINDS)('over %s', (_, make) => {
  test('an error shows once its path is touched, and an object’s once something in it is', () => {
    const store = make({ name: '', range: { from: 2, to: 1 } });
    const range = z.object({ from: z.number(), to: z.number() }).refine(({ from, to }) => from < to, 'backwards');
    const form = formModel(store, { schema: z.object({ name: text, range }), onSubmit });
    const errors = { name: 'needed', range: 'backwards' };
    expect(state(form, 'errors', 'shownErrors', 'valid')).toEqual({ errors, shownErrors: {}, valid: false });
    form.touch('range.to');
    expect(state(form, 'shownErrors', 'touched')).toEqual({
      shownErrors: { range: 'backwards' },
      touched: { 'range.to': true },
    });
    form.touch(['name']);
    expect(form.errorOf(store, 'name').value).toBe('needed');
    batch(() => (store.set('name', 'Ada'), store.set('range.to', 3)));
    expect(state(form, 'errors', 'valid', 'dirty')).toEqual({ errors: {}, valid: true, dirty: true });
    form.reset();
    expect(state(form, 'errors', 'shownErrors', 'touched')).toEqual({ errors, shownErrors: {}, touched: {} });
  });

  test('validate({ only }) checks and shows only those paths and what is below them', async () => {
    const store = make({ name: '', nameplate: '', to: { city: '' }, rows: [{ id: 1, a: '', b: '' }] });
    const rows = z.array(z.object({ a: text, b: text }));
    const schema = z.object({ name: text, nameplate: text, to: z.object({ city: text }), rows });
    const form = formModel(store, { schema, showErrors: 'submit' });
    expect(await form.validate({ only: ['name', 'to'] })).toBe(false);
    expect(Object.keys(form.shownErrors.value)).toEqual(['name', 'to.city']);
    store.set('name', 'Ada');
    expect([await form.validate({ only: ['name'] }), await form.validate({ only: [] })]).toEqual([true, true]);
    expect(await form.validate({ only: ['rows.*.a'] })).toBe(false);
    expect(Object.keys(form.shownErrors.value)).toEqual(['to.city', 'rows.0.a']);
  });

  describe.each(['id', 'sku'])('with rows keyed by %s', (key) => {
    const row = (name) => ({ [key]: name, t: '' });
    function setUp() {
      const store = make({ rows: [...'abc'].map(row) }, { keys: { rows: key } });
      const list = collection(store, 'rows', { key });
      const form = formModel(store, { schema: z.object({ rows: z.array(z.object({ t: text })) }), onSubmit });
      return { store, list, form, shown: () => Object.keys(form.shownErrors.value) };
    }

    test.each([
      ['a removal', ({ list }) => list.remove('a'), 0],
      ['a splice', ({ store }) => splice(store, 'rows', 0, 0, row('z')), 2],
      ['a move', ({ list }) => list.move('b', 2), 2],
      ['a new array', ({ store }) => store.set('rows', [...'bca'].map(row)), 0],
      ['a load', ({ store }) => load(store, 'rows', [...'zacb'].map(row)), 3],
      ['a swap', ({ store }) => batch(() => (store.set('rows.0', row('b')), store.set('rows.1', row('a')))), 0],
      [
        'a batch that empties and fills it',
        ({ store }) => batch(() => (store.set('rows', []), store.set('rows', [...'cab'].map(row)))),
        2,
      ],
      [
        'an undo of a move',
        ({ store, list }) => ((history) => (list.move('b', 0), history.undo()))(undoable(store)),
        1,
      ],
      ['a rekey', ({ list }) => (rekey(list, 'b', 'z'), list.remove('a')), 0],
    ])('a touch and errorOf follow their row through %s', (_, change, index) => {
      const world = setUp();
      const { form, list, shown } = world;
      const [ofB, ofC] = ['b', 'c'].map((name) => form.errorOf(list.item(name), 't'));
      const seen = [];
      ofB.subscribe((message) => seen.push(message));
      form.touch('rows[1].t');
      change(world);
      expect([shown(), form.touched.value]).toEqual([[`rows.${index}.t`], { [`rows.${index}.t`]: true }]);
      expect([seen, ofC.value]).toEqual([[undefined, 'needed'], undefined]);
    });

    test('a touch goes with its row, and not to the row that takes its place', () => {
      const { store, list, form, shown } = setUp();
      form.touch('rows.0.t');
      form.touch(list.item('b'), 't');
      expect(shown()).toEqual(['rows.0.t', 'rows.1.t']);
      const ofA = form.errorOf(list.item('a'), 't');
      store.set('rows.1', row('z'));
      list.remove('a');
      expect([shown(), form.touched.value, ofA.value]).toEqual([[], {}, undefined]);
    });

    test.each(['submit', 'validate'])(
      'a row that is added after %s shows no error until it is touched',
      async (ask) => {
        const { store, list, form, shown } = setUp();
        await form[ask]();
        list.add(row('y'));
        store.modify('rows', (rows) => [row('z'), ...rows]);
        expect(shown()).toEqual(['rows.1.t', 'rows.2.t', 'rows.3.t']);
        form.touch('rows.4.t');
        expect(shown()).toHaveLength(4);
        await form[ask]();
        expect(shown()).toHaveLength(5);
      },
    );
  });

  test('touches follow rows that have no key', () => {
    const store = make({ tags: ['x', 'y', 'z'], rows: [{ t: 'a' }, { t: 'b' }] });
    const form = formModel(store);
    form.touch('tags.1');
    form.touch('rows.1.t');
    store.set('tags.1', 'typed');
    store.set('tags', ['x', 'typed on', 'z']);
    store.delete('tags.0');
    store.set('rows', [{ t: 'b' }, { t: 'a' }]);
    expect(form.touched.value).toEqual({ 'tags.0': true, 'rows.0.t': true });
  });
});

test('errorOf follows the selection, and gives the same store each time', () => {
  const app = new Bindable({
    rows: [
      { id: 1, t: '' },
      { id: 2, t: 'x' },
    ],
    selected: 1,
  });
  const form = formModel(app.at('rows'), { schema: z.array(z.object({ t: text })) });
  const selected = collection(app, 'rows').item(app.at('selected'));
  const seen = [];
  form.errorOf(selected, 't').subscribe((message) => seen.push(message));
  for (const id of [2, 1, null]) app.set('selected', id);
  expect(seen).toEqual(['needed', undefined, 'needed', undefined]);
  expect(form.errorOf(selected, ['t'])).toBe(form.errorOf(selected, 't'));
});

test('validate works as a callback', async () => {
  const store = new Bindable({ name: 'Ada' });
  const form = formModel(store, { schema: z.object({ name: text }), showErrors: 'submit' });
  store.onChange(form.validate);
  store.set('name', '');
  expect(form.shownErrors.value).toEqual({ name: 'needed' });
});

describe('a Standard Schema', () => {
  const errorsOf = (schema, value = {}) => formModel(new Bindable(value), { schema }).errors.value;
  const giving = (result) => ({ '~standard': { validate: () => result } });

  test('of ArkType has its paths, the empty one too', () => {
    const { type } = nodeRequire('arktype');
    const rows = type({ rows: type({ n: 'number' }).array() });
    const never = type({ a: 'string' }).narrow((_, context) => context.reject({ message: 'Differ' }));
    expect(Object.keys(errorsOf(rows, { rows: [{ n: 1 }, { n: '' }] }))).toEqual(['rows.1.n']);
    expect(errorsOf(never, { a: '' })).toEqual({ '': 'Differ' });
  });

  test('fails with an empty list of issues, or an empty message', () => {
    expect(errorsOf(giving({ issues: [] }))).toEqual({ '': 'This is not valid.' });
    expect(errorsOf(giving({ issues: [{ message: '', path: [{ key: 'a' }] }] }))).toEqual({ a: 'This is not valid.' });
  });

  test('that is slow keeps its last messages on their rows', async () => {
    const store = new Bindable([
      { id: 1, t: 'x' },
      { id: 2, t: '' },
    ]);
    const form = formModel(store, { schema: z.array(z.object({ t: text.refine(async () => true) })) });
    await form.validate();
    store.delete('0');
    expect(state(form, 'errors', 'validating')).toEqual({ errors: { '0.t': 'needed' }, validating: true });
  });

  test('that names a row which is not there still shows at a submit', async () => {
    const schema = giving({ issues: [{ message: 'needed', path: ['rows', 3] }] });
    const form = formModel(new Bindable({ rows: [] }), { schema, onSubmit });
    expect([await form.submit(), form.shownErrors.value]).toEqual([false, { 'rows.3': 'needed' }]);
  });
});

describe('a model ends', () => {
  test.each([
    ['by unsubscribe', (store) => formModel(store).unsubscribe()],
    ['with its scope', (store) => scope(() => void formModel(store, { schema: store.schema })).unsubscribe()],
  ])('%s, and its store lets go of it', async (_, use) => {
    const store = new Bindable({ a: 1 });
    expect(await survivors(() => ((store.schema = z.any()), use(store), [store.schema, delete store.schema][0]))).toBe(
      0,
    );
  });

  test('on abort, after which nothing changes and nothing is sent', async () => {
    const [store, controller, sent] = [new Bindable({ a: 1 }), new AbortController(), []];
    const form = formModel(store, { signal: controller.signal, onSubmit: (value) => sent.push(value) });
    controller.abort();
    store.set('a', 2);
    form.touch('a');
    form.reset();
    expect([await form.submit(), await form.validate(), form.closed, sent]).toEqual([false, false, true, []]);
    await settled();
    expect([store.value, state(form, 'dirty', 'touched')]).toEqual([{ a: 2 }, { dirty: false, touched: {} }]);
  });
});

test('wrong arguments are refused', () => {
  const store = new Bindable({ a: '' });
  const run = () => {};
  for (const options of [
    null,
    { schema: {} },
    { checks: [] },
    { checks: { a: run } },
    { checks: { a: { run, debounce: -1 } } },
    { whileSubmitting: 'wait' },
    { showErrors: 'blur' },
    { onSubmit: 'save' },
  ]) {
    expectCode('INVALID_ARGUMENT', () => formModel(store, options));
  }
  expectCode('INVALID_PATH', () => formModel(store, { checks: { 'a..b': { run } } }));
  expectCode('INVALID_ARGUMENT', () => formModel({ a: '' }));
  const form = formModel(store);
  expectCode('INVALID_PATH', () => form.touch());
  expectCode('INVALID_ARGUMENT', () => form.errorOf('a'));
  expectCode('INVALID_ARGUMENT', () => form.errorOf(new Bindable({ a: '' }), 'a'));
  expectCode('INVALID_ARGUMENT', () => form.validate(['a']));
  expectCode('INVALID_ARGUMENT', () => form.validate({ only: 'a' }));
});
