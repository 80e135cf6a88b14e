import { batch, Bindable, computed, observe, undoable } from 'bindable-ts';
import { devtools } from 'bindable-ts/devtools';
import { persist } from 'bindable-ts/persist';
import { expectCode, valuesAt } from '../support/helpers';

/** Stands in for the extension, which cannot be installed here. Like it, this keeps the last states as JSON. */
function installExtension() {
  const monitor = { actions: [], states: [], listeners: [] };
  const dispatch = (payload, state = undefined) =>
    monitor.listeners.forEach((listener) => listener({ type: 'DISPATCH', payload, state }));
  globalThis.__REDUX_DEVTOOLS_EXTENSION__ = {
    connect: (options) => ({
      init: (state) => Object.assign(monitor, { options, actions: [], states: [JSON.stringify(state)] }),
      send(action, state) {
        monitor.actions.push(action.type);
        if (monitor.states.push(JSON.stringify(state)) > options.maxAge) monitor.states.shift();
      },
      subscribe: (listener) => monitor.listeners.push(listener),
      unsubscribe: () => (monitor.listeners = []),
    }),
  };
  const jump = (index, type = 'JUMP_TO_STATE') => dispatch({ type, index }, monitor.states[index]);
  return Object.assign(monitor, { dispatch, jump });
}

let monitor;
beforeEach(() => (monitor = installExtension()));
afterAll(() => delete globalThis.__REDUX_DEVTOOLS_EXTENSION__);

test('each write or batch is an action, named by its paths', () => {
  const store = new Bindable({ a: 1, rows: [{ n: 1 }] });
  devtools(store, { name: 'App' });
  store.set('a', 2);
  batch(() => (store.set('rows.0.n', 2), store.set('a', 3), store.set('a', 4)));
  store.update({});
  expect([monitor.options.name, monitor.actions]).toEqual(['App', ['a', 'rows.0.n, a', '(root)']]);
  expect(monitor.states.map((text) => JSON.parse(text).a)).toEqual([1, 2, 4, undefined]);
});

test.each(['JUMP_TO_STATE', 'JUMP_TO_ACTION'])('%s is no undo step and no action, nor is a reply to it', (type) => {
  const store = new Bindable({ a: 1, double: 2 });
  devtools(store);
  store.set('a', 2);
  store.bind('a', (a) => store.set('double', a * 3), { immediate: false });
  const history = undoable(store);
  monitor.jump(0, type);
  expect([store.value, history.canUndo.value, monitor.actions]).toEqual([{ a: 1, double: 3 }, false, ['a']]);
});

test('what JSON cannot hold is shown, and comes back as it was, from the oldest state that the extension keeps', () => {
  const loop = {};
  const store = new Bindable({ at: new Date(0), ids: new Set([1n]), byId: new Map([[1, NaN]]), loop, n: 0 });
  loop.self = loop;
  devtools(store);
  const values = Array.from({ length: 60 }, (_, n) => (store.set('ids', new Set([BigInt(n)])), store.value));
  monitor.jump(0);
  expect(store.value).toBe(values[10]);
  expect(JSON.parse(monitor.states[0])).toEqual({
    at: '1970-01-01T00:00:00.000Z',
    ids: ['10'],
    byId: [[1, 'NaN']],
    loop: { self: '[cycle]' },
    n: 0,
  });
});

test('an observed object, and an instance in a store, travel in place', () => {
  class Counter {
    n = 1;
  }
  const model = { inner: { n: 1 }, list: [1, 2] };
  for (const store of [observe(model), new Bindable({ inner: new Counter(), list: [1, 2] })]) {
    const binding = devtools(store);
    const [inner, seen] = [store.get('inner'), valuesAt(store, 'inner.n')];
    batch(() => (store.set('inner.n', 2), store.set('extra', 1), store.set('list.2', 3)));
    monitor.jump(0);
    expect(store.value).toEqual({ inner: { n: 1 }, list: [1, 2] });
    monitor.jump(1);
    expect(store.value).toEqual({ inner: { n: 2 }, list: [1, 2, 3], extra: 1 });
    expect([store.get('inner') === inner, seen, monitor.actions.length]).toEqual([true, [2, 1, 2], 1]);
    binding.unsubscribe();
  }
});

test('a persisted store saves the state that it has travelled to', async () => {
  let text = null;
  const storage = { getItem: () => text, setItem: (_, next) => void (text = next), removeItem() {} };
  const store = new Bindable({ name: 'Ada' });
  const saved = persist(store, { key: 'user', storage });
  devtools(store);
  for (const name of ['Bob', 'Eve']) store.set('name', name);
  await saved.flush();
  monitor.jump(1);
  await saved.flush();
  saved.unsubscribe();
  expect([text, monitor.actions]).toEqual([expect.stringContaining('Bob'), ['name', 'name']]);
});

test('a view shows and moves only its part', () => {
  const store = new Bindable({ part: { n: 1 }, other: 1 });
  devtools(store.at('part'));
  store.set('part.n', 2);
  store.set('other', 2);
  monitor.jump(0);
  expect([monitor.actions, store.value]).toEqual([['n'], { part: { n: 1 }, other: 2 }]);
});

test('commit, rollback and reset each start the list again', () => {
  const store = new Bindable(1);
  devtools(store);
  const after = (command) => (store.modify((n) => n + 1), command(), [store.value, monitor.states]);
  expect(after(() => monitor.dispatch({ type: 'COMMIT' }))).toEqual([2, ['2']]);
  expect(after(() => monitor.jump(0, 'ROLLBACK'))).toEqual([2, ['2']]);
  expect(after(() => monitor.dispatch({ type: 'RESET' }))).toEqual([1, ['1']]);
});

test('nothing is recorded during a pause, and other messages are ignored', () => {
  const store = new Bindable(1);
  devtools(store);
  monitor.listeners[0]({ type: 'START' });
  monitor.dispatch({ type: 'TOGGLE_ACTION', id: 1 }, '{}');
  monitor.dispatch({ type: 'PAUSE_RECORDING', status: true });
  store.update(2);
  monitor.dispatch({ type: 'PAUSE_RECORDING', status: false });
  store.update(3);
  expect(monitor.states).toEqual(['1', '3']);
});

test('an empty store shows as null, and a jump to that leaves it alone', () => {
  const store = new Bindable();
  devtools(store);
  store.update({ n: 1 });
  monitor.jump(0);
  expect([monitor.states, store.value]).toEqual([['null', '{"n":1}'], { n: 1 }]);
});

test('a computed is shown, and refuses to travel', () => {
  const store = new Bindable(1);
  devtools(computed(() => store.value * 2));
  store.update(2);
  expect(monitor.states).toEqual(['2', '4']);
  expectCode('READ_ONLY', () => monitor.jump(0));
});

test('ending it disconnects', () => {
  const [store, controller] = [new Bindable(1), new AbortController()];
  const binding = devtools(store, { signal: controller.signal });
  controller.abort();
  store.update(2);
  expect([binding.closed, monitor.actions, monitor.listeners]).toEqual([true, [], []]);
});

test('without the extension it neither reads nor observes the store, and still checks its arguments', () => {
  delete globalThis.__REDUX_DEVTOOLS_EXTENSION__;
  const compute = jest.fn();
  const model = { n: 1 };
  expect([devtools(computed(compute)).closed, devtools(observe(model)).closed]).toEqual([true, true]);
  expect([compute.mock.calls, Object.getOwnPropertyDescriptor(model, 'n').value]).toEqual([[], 1]);
  expectCode('INVALID_ARGUMENT', () => devtools({}));
  expectCode('INVALID_ARGUMENT', () => devtools(new Bindable(1), 'App'));
});
