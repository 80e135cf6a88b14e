import { batch, Bindable, collection, computed, draft, effect, observe, reconcile, scope } from 'bindable-ts';
import { trace } from 'bindable-ts/devtools';
import { expectCode, raise, valuesAt } from '../support/helpers';

function traced(store, ...path) {
  const writes = [];
  trace(store, ...path, { log: (write) => writes.push(write) });
  return writes;
}

test('each write at, below or above the path is logged as it is made', () => {
  const store = new Bindable({ user: { name: 'Ada' }, other: 0 });
  const writes = traced(store, 'user');
  batch(() => {
    store.set('user.name', 'Bob');
    store.set('other', 1);
    store.set('user.name', 'Cy');
    expect(writes.length).toBe(2);
  });
  store.update({ user: null });
  expect(writes).toEqual(
    [
      { path: ['user', 'name'], value: 'Bob', previous: 'Ada' },
      { path: ['user', 'name'], value: 'Cy', previous: 'Bob' },
      { path: ['user'], value: null, previous: { name: 'Cy' } },
    ].map((write) => ({ ...write, isLoad: false, stack: expect.any(String) })),
  );
});

test('the path starts at the view that was given, and a load says so', () => {
  const store = new Bindable({ app: { rows: [{ id: 1, n: 0 }] } });
  const writes = traced(store.at('app'), 'rows.0.n');
  reconcile(store, 'app.rows', [{ id: 1, n: 1 }], { load: true });
  expect(writes).toMatchObject([{ path: ['rows', 0, 'n'], value: 1, isLoad: true }]);
});

test.each([
  ['a store', (value) => new Bindable(value)],
  ['an observed object', (value) => observe(value)],
  ['a draft', (value) => draft(new Bindable(value))],
  ['an item', (value) => collection(new Bindable([value]), '').item(1)],
])('the stack names the writer of %s, in a batch too', (_, make) => {
  const store = make({ id: 1, n: 0 });
  const writes = traced(store, 'n');
  const limit = Error.stackTraceLimit;
  function culprit(n) {
    store.set('n', n);
  }
  culprit(1);
  batch(() => culprit(2));
  expect(writes.map(({ value, stack }) => [value, stack.includes('culprit')])).toEqual([
    [1, true],
    [2, true],
  ]);
  expect(Error.stackTraceLimit).toBe(limit);
});

test('an assignment to an observed object, and a change of a computed, have their writer too', () => {
  const model = { n: 0 };
  const all = [traced(observe(model), 'n'), traced(computed(() => observe(model).get('n') * 2))];
  (function culprit() {
    model.n = 1;
  })();
  expect(all).toMatchObject([1, 2].map((value) => [{ value, stack: expect.stringContaining('culprit') }]));
});

test('by default it logs to the console', () => {
  const log = jest.spyOn(console, 'log').mockImplementation(() => {});
  const store = new Bindable({ user: { name: 'Ada' } });
  trace(store);
  store.set('user.name', 'Bob');
  const { calls } = log.mock;
  log.mockRestore();
  expect(calls).toEqual([['%s', 'user.name:', 'Ada', '→', 'Bob', expect.stringContaining('trace.test')]]);
});

test('a log that throws stops neither the write nor its delivery', () => {
  const onError = jest.fn();
  const store = new Bindable({ n: 0 }, { onError });
  trace(store, 'n', { log: raise('log') });
  const seen = valuesAt(store);
  store.set('n', 1);
  expect([seen, onError.mock.calls]).toEqual([[{ n: 1 }], [['log']]]);
});

test('a log may read and write other stores, and the writer does not depend on those', () => {
  const [store, lines] = [new Bindable(0), new Bindable([])];
  trace(store, { log: ({ value }) => lines.update([...lines.value, value]) });
  const run = jest.fn(() => store.update(1));
  effect(run);
  store.update(2);
  expect([lines.value, run.mock.calls.length]).toEqual([[1, 2], 1]);
});

test('it ends by unsubscribe, a signal or a scope', () => {
  const [store, log, controller] = [new Bindable(0), jest.fn(), new AbortController()];
  trace(store, { log }).unsubscribe();
  scope(() => void trace(store, { log })).unsubscribe();
  const binding = trace(store, { log, signal: controller.signal });
  controller.abort();
  store.update(1);
  expect([binding.closed, log.mock.calls]).toEqual([true, []]);
});

test('wrong arguments are rejected', () => {
  expectCode('INVALID_ARGUMENT', () => trace({}), 'a Bindable');
  expectCode('INVALID_ARGUMENT', () => trace(new Bindable({}), 'a', () => {}), '{ log }');
  expectCode('INVALID_ARGUMENT', () => trace(new Bindable({}), { log: true }), 'log');
});
