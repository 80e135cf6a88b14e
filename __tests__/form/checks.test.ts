import { Bindable, collection } from 'bindable-ts';
import { formModel } from 'bindable-ts/form';
import * as z from 'zod';
import { load } from '../keys/support';
import { KINDS, pending, settled, state } from './support';

const schema = z.object({ name: z.string().min(1, 'needed'), party: z.object({ vat: z.string().min(2, 'short') }) });

afterEach(() => jest.useRealTimers());

describe.each(KINDS)('over %s', (_, make) => {
  function setUp(debounce, options) {
    const [store, run, save] = [make({ name: 'Ada', party: { vat: 'NO1' } }), pending(), pending()];
    const form = formModel(store, { schema, checks: { 'party.vat': { run, debounce } }, onSubmit: save, ...options });
    return { store, run, save, form };
  }

  test('a check runs when its own value changes and has no other error', async () => {
    const { store, run, form } = setUp();
    store.set('name', '');
    store.set('party', { vat: 'NO1' });
    store.set('party.vat', 'N');
    expect([run.values(), form.validating.value]).toEqual([[], false]);
    store.set('party.vat', 'NO2');
    expect(state(form, 'errors', 'validating')).toEqual({ errors: { name: 'needed' }, validating: true });
    store.set('name', 'Eve');
    expect(state(form, 'errors', 'valid')).toEqual({ errors: {}, valid: false });
    await run.calls[0].answer('unknown');
    store.set('name', 'Eva');
    expect([run.values(), form.errors.value]).toEqual([['NO2'], { 'party.vat': 'unknown' }]);
    store.set('party', { vat: 'NO3' });
    expect(form.errors.value).toEqual({});
    await run.calls[1].answer();
    expect(state(form, 'valid', 'validating')).toEqual({ valid: true, validating: false });
  });

  test('a newer value aborts a check, whose answer or failure then counts for nothing', async () => {
    const reported = [];
    const { store, run, form } = setUp(0, { onError: (error) => reported.push(error) });
    for (const vat of ['NO2', 'NO3', 'NO4']) store.set('party.vat', vat);
    expect(run.calls.map(({ signal }) => signal.aborted)).toEqual([true, true, false]);
    await run.calls[2].answer();
    await run.calls[0].answer('late');
    await run.calls[1].fail(new Error('aborted'));
    expect([form.errors.value, form.valid.value, reported]).toEqual([{}, true, []]);
  });

  test('debounce waits for a pause, and a submit does not wait for that', async () => {
    jest.useFakeTimers();
    const { store, run, save, form } = setUp(300);
    for (const vat of ['NO2', 'NO3']) {
      store.set('party.vat', vat);
      jest.advanceTimersByTime(299);
    }
    expect([run.values(), form.validating.value]).toEqual([[], true]);
    jest.advanceTimersByTime(1);
    store.set('party.vat', 'NO4');
    void form.submit();
    expect([run.values(), save.values(), form.submitting.value]).toEqual([['NO3', 'NO4'], [], true]);
    await run.calls[1].answer();
    jest.advanceTimersByTime(1000);
    expect([run.calls.length, save.values()]).toEqual([2, [{ name: 'Ada', party: { vat: 'NO4' } }]]);
  });

  test('a submit runs a check that has not seen the value, once, and its message stops it', async () => {
    const { run, save, form } = setUp();
    const first = form.submit();
    await run.calls[0].answer('unknown');
    expect([await first, await form.submit(), await form.validate()]).toEqual([false, false, false]);
    expect([run.values(), save.values(), form.shownErrors.value]).toEqual([['NO1'], [], { 'party.vat': 'unknown' }]);
  });

  test('a value that changes while a submit waits is checked before it is sent', async () => {
    const { store, run, save, form } = setUp();
    void form.submit();
    store.set('party.vat', 'NO2');
    await run.calls[0].answer();
    expect(save.values()).toEqual([]);
    await run.calls[1].answer();
    expect(save.values()[0].party.vat).toBe('NO2');
  });

  test('validate({ only }) neither runs nor waits for the checks of other paths', async () => {
    const { store, run, form } = setUp();
    expect([await form.validate({ only: ['name'] }), run.values()]).toEqual([true, []]);
    store.set('party.vat', 'NO2');
    expect(await form.validate({ only: ['name'] })).toBe(true);
    const step = form.validate({ only: ['party'] });
    await run.calls[0].answer('unknown');
    expect([await step, run.calls.length]).toEqual([false, 1]);
  });

  test('a check that throws is reported, stops the submit, and is tried again', async () => {
    const reported = [];
    const { run, save, form } = setUp(0, { onError: (error) => reported.push(error) });
    void form.submit();
    await run.calls[0].fail('offline');
    expect([reported, form.errors.value]).toEqual([['offline'], { 'party.vat': 'This could not be checked.' }]);
    void form.submit();
    await run.calls[1].answer();
    expect(save.calls).toHaveLength(1);
  });

  test.each(['reset', 'unsubscribe'])('%s aborts a check, and runs no other', async (end) => {
    const { store, run, form } = setUp();
    store.set('party.vat', 'NO2');
    const asked = form.validate();
    form[end]();
    await asked;
    expect([run.calls.map(({ signal }) => signal.aborted), form.validating.value]).toEqual([[true], false]);
  });

  test('a reset ends a submit that waits for a check', async () => {
    const { store, run, save, form } = setUp();
    store.set('party.vat', 'NO2');
    const saved = form.submit();
    form.reset();
    expect([await saved, form.submitting.value, save.calls, run.calls.length]).toEqual([false, false, [], 1]);
  });

  test('a wildcard checks each row alone, and the answer follows its row', async () => {
    const row = (id, sku = id) => ({ id, sku });
    const [store, run] = [make({ rows: [...'abc'].map((id) => row(id)) }), pending()];
    const form = formModel(store, { checks: { 'rows.*.sku': { run } } });
    const list = collection(store, 'rows');
    list.item('b').set('sku', 'b2');
    list.item('c').set('sku', 'c2');
    load(store, 'rows', [row('b', 'b2'), row('a')]);
    expect(run.calls.map(({ value, signal }) => [value, signal.aborted])).toEqual([
      ['b2', false],
      ['c2', true],
    ]);
    await run.calls[0].answer('unknown');
    list.move('b', 1);
    expect(form.errors.value).toEqual({ 'rows.1.sku': 'unknown' });
    list.add(row('d'));
    expect(run.values()).toEqual(['b2', 'c2', 'd']);
  });
});

test('a check may answer at once, and then a submit takes no time', () => {
  const [store, save] = [new Bindable({ a: 1, more: undefined }), pending()];
  const odd = { run: (n) => n % 2 === 1 && 'odd' };
  const form = formModel(store, { checks: { a: odd, 'more.b': odd }, onSubmit: save });
  store.set('more', { b: 3 });
  expect(form.errors.value).toEqual({ 'more.b': 'odd' });
  store.update({ a: 2 });
  void form.submit();
  expect(save.values()).toEqual([{ a: 2 }]);
});

test('a check waits for a slow schema, which may find another error', async () => {
  const [store, run] = [new Bindable({ a: 'x' }), pending()];
  const form = formModel(store, {
    schema: z.object({ a: z.string().refine(async (a) => a !== 'bad') }),
    checks: { a: { run } },
  });
  store.set('a', 'bad');
  expect([await form.validate(), run.values()]).toEqual([false, []]);
  store.set('a', 'good');
  await settled();
  await settled();
  expect(run.values()).toEqual(['good']);
});

test('a check that gives something other than a message is refused aloud', async () => {
  const reported = [];
  const checks = { a: { run: () => ({ message: 'Taken' }) } };
  const form = formModel(new Bindable({ a: 1 }), { checks, onError: ({ code }) => reported.push(code) });
  expect([await form.validate(), reported]).toEqual([false, ['INVALID_ARGUMENT']]);
});

test('a check of the record that was selected before is aborted', () => {
  const [app, run] = [
    new Bindable({
      rows: [
        { id: 1, t: '' },
        { id: 2, t: 'b' },
      ],
      selected: 1,
    }),
    pending(),
  ];
  const item = collection(app, 'rows').item(app.at('selected'));
  const form = formModel(item, { checks: { t: { run } } });
  item.set('t', 'typed');
  app.set('selected', 2);
  expect([run.calls.map(({ signal }) => signal.aborted), form.valid.value]).toEqual([[true], true]);
});

test('a submit checks a value that was changed unheard, inside a class instance', async () => {
  const party = new (class Party {
    vat = 'good';
  })();
  const form = formModel(new Bindable({ party }), { checks: { 'party.vat': { run: (vat) => vat === 'bad' && 'No' } } });
  expect(await form.submit()).toBe(true);
  party.vat = 'bad';
  expect(await form.submit()).toBe(false);
});

test('checks that answer at once run once each, in thousands of rows', async () => {
  const run = jest.fn((n) => n === 2999 && 'last');
  const form = formModel(new Bindable(Array.from({ length: 3000 }, (_, id) => ({ id }))), {
    checks: { '*.id': { run } },
  });
  expect([await form.validate(), form.errors.value, run.mock.calls.length]).toEqual([
    false,
    { '2999.id': 'last' },
    3000,
  ]);
});
