import { batch, Bindable, effect, observe, resource, scope } from 'bindable-ts';
import { nextTask } from '../support/gc';
import { deepFreeze, expectCode, raise, valuesAt } from '../support/helpers';

/** A resource of `query`, whose calls the test ends. */
function setUp(options = undefined, query = new Bindable('a')) {
  const calls = [];
  const load = ({ signal }) =>
    new Promise((resolve, reject) => calls.push({ query: query.value, signal, resolve, reject }));
  return { query, calls, found: resource(load, options) };
}

const stateOf = (found) => [found.hasValue ? found.value : 'empty', found.loading.value, found.error.value];

test('it keeps its last result while it loads and after a failure, and each change of state is one step', async () => {
  const { query, calls, found } = setUp();
  const states = [];
  effect(() => void states.push(stateOf(found)));
  await nextTask(calls[0].resolve(1));
  query.update('b');
  await nextTask(calls[1].reject('down'));
  const reloaded = found.reload();
  calls[2].resolve(2);
  await reloaded;
  expect(calls.map((call) => call.query)).toEqual(['a', 'b', 'b']);
  expect(states).toEqual([
    ['empty', true, undefined],
    [1, false, undefined],
    [1, true, undefined],
    [1, false, 'down'],
    [1, true, 'down'],
    [2, false, undefined],
  ]);
});

test.each(['resolve', 'reject'])('an older call is aborted, and it is ignored if it goes on to %s', async (end) => {
  const { query, calls, found } = setUp();
  query.update('b');
  await nextTask(calls[0][end]('old'));
  expect(stateOf(found)).toEqual(['empty', true, undefined]);
  await nextTask(calls[1].resolve('new'));
  query.update('c');
  expect([found.value, calls.map((call) => call.signal.aborted)]).toEqual(['new', [true, false, false]]);
});

test('it follows only what was read before the first await, once for a batch', async () => {
  const model = { early: 1, late: 1 };
  const store = observe(model);
  const load = jest.fn(async () => store.get('early') + (await 0) + store.get('late'));
  const found = resource(load);
  await nextTask();
  model.late = 10;
  await batch(() => ((model.early = 2), (model.early = 3), found.reload()));
  expect([found.value, load.mock.calls.length]).toEqual([13, 2]);
});

test('a result is reconciled by key, and an equal one is no write', async () => {
  const { calls, found } = setUp({ key: 'sku' });
  await nextTask(calls[0].resolve(deepFreeze([{ sku: 'a' }, { sku: 'b' }])));
  const [first, values] = [found.value, valuesAt(found)];
  for (const index of [1, 2]) {
    const reloaded = found.reload();
    calls[index].resolve(deepFreeze([{ sku: 'b' }, { sku: 'c' }]));
    await reloaded;
  }
  expect(values).toEqual([[{ sku: 'b' }, { sku: 'c' }]]);
  expect(found.value[0]).toBe(first[1]);
});

test('reload waits for the call that replaces its own, and resolves if that fails', async () => {
  const { query, calls, found } = setUp();
  const done = jest.fn();
  const reloaded = found.reload().then(done);
  query.update('b');
  await nextTask(calls[1].resolve('old'));
  expect(done).not.toHaveBeenCalled();
  calls[2].reject('down');
  await reloaded;
  expect(stateOf(found)).toEqual(['empty', false, 'down']);
});

test('a load may return or throw at once', async () => {
  const [given, thrown] = [resource(() => undefined), resource(raise('bad'))];
  await nextTask();
  expect([stateOf(given), stateOf(thrown)]).toEqual([
    [undefined, false, undefined],
    ['empty', false, 'bad'],
  ]);
});

test('a resource that reads an empty one waits for it with no error, unless it reads it too late', async () => {
  const { calls, found } = setUp();
  const doubled = resource(async () => found.value * 2);
  const late = resource(async () => (await 0) + found.value);
  await nextTask();
  expect([stateOf(doubled), late.error.value.code]).toEqual([['empty', false, undefined], 'EMPTY']);
  await nextTask(calls[0].resolve(2));
  expect(stateOf(doubled)).toEqual([4, false, undefined]);
});

test.each(['unsubscribe', 'signal', 'scope'])('ending it by %s aborts the call, and makes no other', async (way) => {
  const controller = new AbortController();
  let parts;
  const outer = scope(() => void (parts = setUp({ signal: controller.signal })));
  const { query, calls, found } = parts;
  const reloaded = found.reload();
  if (way === 'signal') controller.abort();
  else (way === 'scope' ? outer : found).unsubscribe();
  query.update('b');
  await Promise.all([reloaded, found.reload(), nextTask(calls[1].resolve(1))]);
  expect([found.closed, calls.map((call) => call.signal.aborted)]).toEqual([true, [true, true]]);
  expect(stateOf(found)).toEqual(['empty', false, undefined]);
});

test('with a signal that has aborted it never loads', () => {
  const { calls, found } = setUp({ signal: AbortSignal.abort() });
  expect([calls, found.closed, found.loading.value]).toEqual([[], true, false]);
});

test('an effect that makes or reloads one does not depend on what it reads', () => {
  const query = new Bindable('a');
  const run = jest.fn(() => void setUp(undefined, query).found.reload());
  effect(run);
  query.update('b');
  expect(run).toHaveBeenCalledTimes(1);
});

test('writes and wrong arguments are refused', () => {
  const { found } = setUp();
  const load = jest.fn();
  for (const store of [found, found.loading, found.error]) expectCode('READ_ONLY', () => store.update(1));
  expectCode('INVALID_ARGUMENT', () => resource(Promise.resolve()));
  for (const options of [null, { key: 1 }, { signal: {} }])
    expectCode('INVALID_ARGUMENT', () => resource(load, options));
  expect(load).not.toHaveBeenCalled();
});
