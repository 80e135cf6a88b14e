import { batch, Bindable, collection, draft, observe, push, rekey, undoable } from 'bindable-ts';
import { formModel } from 'bindable-ts/form';
import * as z from 'zod';
import { load, loading } from '../keys/support';
import { nextTask } from '../support/gc';
import { KINDS, pending, settled, state } from './support';

const plain = (value) => JSON.parse(JSON.stringify(value));
const start = () => ({
  name: 'Ada',
  rows: [
    { id: 1, t: 'a' },
    { id: 2, t: 'b' },
  ],
});

describe.each(KINDS)('over %s', (_, make) => {
  function setUp(options) {
    const [store, save] = [make(start()), pending()];
    const form = formModel(store, { onSubmit: save, ...options });
    return { store, save, form, list: collection(store, 'rows') };
  }

  test('a submit sends the schema’s output at once, and resolves to whether it was saved', async () => {
    const { store, save, form } = setUp({ schema: z.object({ name: z.string().trim().min(1) }) });
    store.set('name', ' ');
    expect(await form.submit()).toBe(false);
    const event = { preventDefault: jest.fn() };
    const saved = batch(() => (store.set('name', ' Eve '), form.submit(event)));
    expect([save.values(), form.submitting.value, await form.submit()]).toEqual([[{ name: 'Eve' }], true, false]);
    await save.calls[0].answer();
    expect([await saved, event.preventDefault.mock.calls.length]).toEqual([true, 1]);
    expect(state(form, 'dirty', 'submitting')).toEqual({ dirty: false, submitting: false });
  });

  test.each([
    ['an edit', ({ store }) => store.set('rows.0.t', 'x')],
    ['a new key', ({ store }) => store.set('nick', 'x')],
    ['a new row', ({ store }) => push(store, 'rows', { id: 3, t: '' })],
    ['a removal', ({ list }) => list.remove(1)],
    ['a move', ({ list }) => list.move(1, 1)],
    ['an undo', ({ history }) => history.undo()],
    ['a reset', ({ form }) => (form.reset(), nextTask())],
  ])('%s during a save stays dirty, and a reset goes back to what was sent', async (_, change) => {
    const world = setUp();
    const { store, save, form } = world;
    const history = undoable(store);
    store.set('name', 'Eve');
    void form.submit();
    await change({ ...world, history });
    await save.calls[0].answer();
    expect(form.dirty.value).toBe(true);
    form.reset();
    expect([plain(store.value), form.dirty.value]).toEqual([save.values()[0], false]);
  });

  test('a value that is typed back during a save is dirty, until that save fails', async () => {
    const { store, save, form } = setUp({ onError() {} });
    store.set('name', 'Eve');
    void form.submit();
    store.set('name', 'Ada');
    expect(form.dirty.value).toBe(true);
    await save.calls[0].fail('offline');
    expect(form.dirty.value).toBe(false);
  });

  test('a reset drops a queued submit', async () => {
    const { save, form } = setUp({ whileSubmitting: 'queue' });
    const [, queued] = [form.submit(), form.submit(), form.reset()];
    await save.calls[0].answer();
    expect([await queued, save.calls.length]).toEqual([false, 1]);
  });

  test('a load during a save is clean afterwards', async () => {
    const { store, save, form, list } = setUp();
    void form.submit();
    loading(() => store.set('version', 2));
    rekey(list, 1, 9);
    await save.calls[0].answer();
    expect(form.dirty.value).toBe(false);
  });

  test('reset(next) writes it, and starts afresh', () => {
    const { store, form } = setUp();
    form.touch('name');
    form.reset({ name: 'Eve', rows: [] });
    expect([plain(store.value), state(form, 'dirty', 'touched')]).toEqual([
      { name: 'Eve', rows: [] },
      { dirty: false, touched: {} },
    ]);
  });

  test('onSubmit may clear the form', async () => {
    const { store, form } = setUp({ onSubmit: async () => (await settled(), form.reset()) });
    store.set('name', 'Eve');
    expect([await form.submit(), store.get('name'), form.dirty.value]).toEqual([true, 'Ada', false]);
  });

  test('a server’s message follows its row, also one that moved meanwhile, until its value changes', async () => {
    const { store, save, form, list } = setUp();
    void form.submit();
    list.move(1, 1);
    await save.calls[0].answer({ errors: { 'rows[0].t': 'Too short' } });
    expect(form.shownErrors.value).toEqual({ 'rows.1.t': 'Too short' });
    load(store, 'rows', [{ id: 1, t: 'a' }]);
    expect(form.errorOf(list.item(1), 't').value).toBe('Too short');
    list.item(1).set('t', 'ab');
    list.item(1).set('t', 'a');
    expect(form.errors.value).toEqual({});
  });

  test('a message for a row that has gone, or a value that has changed, is dropped', async () => {
    const { store, save, form, list } = setUp();
    void form.submit();
    list.remove(1);
    store.set('name', 'Eve');
    await save.calls[0].answer({ errors: { 'rows.0.t': 'Too short', name: 'Taken', '': 'Not saved' } });
    expect(form.errors.value).toEqual({ '': 'Not saved' });
  });

  test('a server’s message stops a submit only while nothing has changed', async () => {
    const { store, save, form } = setUp();
    void form.submit();
    await save.calls[0].answer({ errors: { name: 'These do not match' } });
    expect([await form.submit(), await form.validate(), save.calls.length]).toEqual([false, false, 1]);
    store.set('rows.0.t', 'x');
    expect([await form.validate(), form.errors.value]).toEqual([true, { name: 'These do not match' }]);
    void form.submit();
    expect([save.calls.length, form.errors.value]).toEqual([2, {}]);
  });

  test.each(['', '_form', 'rows.0.other', 'rows.7.t', 'a..b', 'tags[]'])(
    'a message under "%s" shows, and ends at the next edit or submit',
    async (path) => {
      const { store, save, form } = setUp();
      for (const [index, end] of [() => store.set('name', 'Eve'), form.submit].entries()) {
        void form.submit();
        await save.calls[index].answer({ errors: { [path]: 'No' } });
        expect(form.shownErrors.value).toEqual({ [path]: 'No' });
        end();
        expect(form.errors.value).toEqual({});
      }
      expect(save.calls).toHaveLength(3);
    },
  );

  test.each([
    ['succeeds', (call) => call.answer()],
    ['is refused', (call) => call.answer({ errors: { name: 'Taken' } })],
    ['throws', (call) => call.fail('offline')],
  ])('a queue sends the latest value once more after a save that %s', async (_, end) => {
    const { store, save, form } = setUp({ whileSubmitting: 'queue', onError() {} });
    const flags = [];
    form.submitting.subscribe((flag) => flags.push(flag));
    void form.submit();
    const later = ['Bo', 'Cy'].map((name) => (store.set('name', name), form.submit()));
    store.set('name', 'Di');
    await end(save.calls[0]);
    expect([save.values().map(({ name }) => name), form.dirty.value]).toEqual([['Ada', 'Di'], true]);
    await save.calls[1].answer();
    expect([await Promise.all(later), flags, form.dirty.value]).toEqual([[true, true], [false, true, false], false]);
  });
});

test('a queued submit is not sent for the record that is selected next', async () => {
  const [app, save] = [new Bindable({ ...start(), selected: 1 }), pending()];
  const form = formModel(draft(collection(app, 'rows').item(app.at('selected'))), {
    onSubmit: save,
    whileSubmitting: 'queue',
  });
  const [first, second] = [form.submit(), form.submit()];
  app.set('selected', 2);
  await save.calls[0].answer();
  expect([await first, await second, save.calls.length]).toEqual([true, false, 1]);
});

test('without onSubmit, a submit only checks', async () => {
  const store = new Bindable({ a: 1 });
  const form = formModel(store);
  store.set('a', 2);
  expect([await form.submit(), form.dirty.value]).toEqual([true, true]);
});

describe.each([
  ['a store', (value) => new Bindable(value)],
  ['an observed object', observe],
])('class instances in %s', (_, make) => {
  class Line {
    #qty = 1;
    notes = { text: '' };
    constructor(readonly id) {}
    get qty() {
      return this.#qty;
    }
    set qty(qty) {
      this.#qty = qty;
    }
  }
  class Order {
    name = 'Ada';
    lines = [new Line(1), new Line(2)];
  }
  const look = (order) => [order.name, ...order.lines.map(({ id, qty, notes }) => `${id} ${qty}${notes.text}`)];

  test('are dirty by their fields and accessors, and a reset restores them wherever they have moved', () => {
    const order = new Order();
    const store = make(order);
    const form = formModel(store);
    const list = collection(store, 'lines');
    list.move(1, 1);
    store.set('lines.1.qty', 5);
    list.move(1, 0);
    expect(form.dirty.value).toBe(true);
    store.set('lines.0.qty', 1);
    expect(form.dirty.value).toBe(false);
    batch(
      () => (
        store.set('name', 'Eve'),
        store.set('lines.1.notes.text', 'x'),
        store.set('lines.1.qty', 7),
        list.remove(2)
      ),
    );
    form.reset();
    expect([look(order), form.dirty.value]).toEqual([['Ada', '1 1', '2 1'], false]);
  });

  test('take a load into the clean value, and a save', async () => {
    const order = new Order();
    const [store, answers] = [make(order), []];
    const form = formModel(store, { onSubmit: () => new Promise((resolve) => answers.push(resolve)) });
    loading(() => store.set('lines.0.qty', 2));
    expect(form.dirty.value).toBe(false);
    store.set('name', 'Eve');
    const saved = form.submit();
    store.set('lines.1.qty', 3);
    answers[0]();
    expect([await saved, form.dirty.value]).toEqual([true, true]);
    form.reset();
    expect(look(order)).toEqual(['Eve', '1 2', '2 1']);
  });

  test('lose a key that was added, at a reset', () => {
    const order = new Order();
    const store = make(order);
    const form = formModel(store);
    store.set('nick', 'A');
    expect(form.dirty.value).toBe(true);
    form.reset();
    expect([Object.keys(order), form.dirty.value]).toEqual([['name', 'lines'], false]);
  });
});

test('what an observed model changes in place is dirty, is reset, and moves touches', () => {
  const model = { rows: [{ id: 1 }, { id: 2 }], tags: new Set() };
  const form = formModel(observe(model));
  form.touch('rows.0.id');
  model.rows.reverse();
  expect(state(form, 'touched', 'dirty')).toEqual({ touched: { 'rows.1.id': true }, dirty: true });
  model.rows.sort((a, b) => a.id - b.id);
  expect(state(form, 'touched', 'dirty')).toEqual({ touched: { 'rows.0.id': true }, dirty: false });
  model.tags.add('x');
  expect(form.dirty.value).toBe(true);
  form.reset();
  expect(model.tags.size).toBe(0);
});
