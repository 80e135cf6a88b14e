// These run against the reducer of the extension's own monitor. Only the script that it puts in a page is a stand-in.

import { Bindable } from 'bindable-ts';
import { devtools } from 'bindable-ts/devtools';
import { buildSync } from 'esbuild';
import { ROOT } from '../support/shell';

// The package ships only ES modules, and exports its reducers only together with its React components.
const FILES = ['constants/actionTypes', 'reducers/instances', 'utils/stringifyJSON'];
const contents = FILES.map((file) => `export * from './node_modules/@redux-devtools/app-core/lib/${file}.js';`).join(
  '',
);
const built = buildSync({ stdin: { contents, resolveDir: ROOT }, bundle: true, write: false, globalName: 'core' });
const { UPDATE_STATE, instances, stringifyJSON } = new Function(`${built.outputFiles[0].text}; return core;`)();

/** Connects `store` to a monitor whose user has chosen to hide the actions that match `hidden`. */
function watch(store, hidden = /$^/) {
  let all, listener, isPaused;
  const post = (request) => (all = instances(all, { type: UPDATE_STATE, id: 1, request }));
  globalThis.__REDUX_DEVTOOLS_EXTENSION__ = {
    connect: ({ maxAge, features }) => ({
      init(state, liftedState) {
        if (liftedState?.isPaused) isPaused = true;
        post({ type: 'INIT', payload: JSON.stringify(state), liftedState, libConfig: { features } });
      },
      send(action, state) {
        if (isPaused || hidden.test(action.type)) return;
        post({ type: 'ACTION', action: JSON.stringify({ action }), payload: JSON.stringify(state), maxAge });
      },
      subscribe: (given) => (listener = given),
      unsubscribe() {},
    }),
  };
  devtools(store);
  const log = () => all.states[1];
  /** Makes the message for a button, and returns the function that delivers it. */
  const message = (payload, index = 0) => {
    const state = stringifyJSON(log().computedStates[index].state, true);
    return () => listener({ type: 'DISPATCH', payload, state });
  };
  return {
    log,
    message,
    shown: () => log().computedStates.map(({ state }) => state),
    press: (type) => message({ type })(),
    slide: (index) => message({ type: 'JUMP_TO_STATE', index }, index)(),
    jump: (index) => message({ type: 'JUMP_TO_ACTION', actionId: log().stagedActionIds[index] }, index)(),
    pause(status) {
      post({ type: 'LIFTED', liftedState: { isPaused: (isPaused = status) } });
      message({ type: 'PAUSE_RECORDING', status })();
    },
  };
}

afterAll(() => delete globalThis.__REDUX_DEVTOOLS_EXTENSION__);

/** Values that all have the same JSON. */
const lookalikes = (count) => Array.from({ length: count }, () => new WeakSet());

describe.each(['slide', 'jump'])('a %s', (go) => {
  const reached = (monitor, store, values) =>
    monitor.shown().map((_, index) => (monitor[go](index), values.indexOf(store.get('x'))));
  const countFrom = (first, length) => Array.from({ length }, (_, index) => first + index);

  test.each([3, 50, 51, 120])('goes to the chosen one of %i states with the same JSON', (count) => {
    const values = lookalikes(count);
    const store = new Bindable({ x: values[0] });
    const monitor = watch(store);
    for (const value of values.slice(1)) store.set('x', value);
    expect(reached(monitor, store, values)).toEqual(countFrom(Math.max(0, count - 50), Math.min(count, 50)));
  });

  test('is not misled by hidden actions, however many there are', () => {
    const values = lookalikes(3);
    const store = new Bindable({ x: values[0], noise: null });
    const monitor = watch(store, /noise/);
    for (const value of values.slice(1)) {
      store.set('x', value);
      for (const noise of lookalikes(60)) store.set('noise', noise);
    }
    expect(reached(monitor, store, values)).toEqual([0, 1, 2]);
  });

  test('counts from a commit, and leaves out a pause', () => {
    const values = lookalikes(5);
    const store = new Bindable({ x: values[0] });
    const monitor = watch(store);
    const steps = [() => monitor.press('COMMIT'), () => monitor.pause(true), () => monitor.pause(false), () => {}];
    steps.forEach((step, index) => (store.set('x', values[index + 1]), step()));
    expect(reached(monitor, store, values)).toEqual([1, 2, 4]);
  });
});

test('a jump that is overtaken by actions, which push the oldest states out, still goes to its state', () => {
  const store = new Bindable(new Date(0));
  const monitor = watch(store);
  const write = (count) => Array.from({ length: count }, () => store.modify((date) => new Date(+date + 1)));
  write(49);
  const deliver = monitor.message({ type: 'JUMP_TO_STATE', index: 10 }, 10);
  write(3);
  deliver();
  expect(store.value).toEqual(new Date(10));
});

test('revert goes to the first state that is listed', () => {
  const values = lookalikes(3);
  const store = new Bindable(values[0]);
  const monitor = watch(store);
  store.update(values[1]);
  monitor.press('COMMIT');
  store.update(values[2]);
  monitor.press('ROLLBACK');
  expect(store.value).toBe(values[1]);
});

test.each(['COMMIT', 'ROLLBACK', 'RESET'])(
  'after a pause and %s, it shows that it is paused, until it records',
  (type) => {
    const store = new Bindable(0);
    const monitor = watch(store);
    store.update(1);
    monitor.pause(true);
    monitor.press(type);
    store.update(2);
    expect([monitor.log().isPaused, monitor.shown().length]).toEqual([true, 1]);
    monitor.pause(false);
    monitor.press(type);
    store.update(3);
    expect([monitor.log().isPaused, monitor.shown().slice(1)]).toEqual([false, [3]]);
  },
);

test('what JSON would blank out is shown as text', () => {
  expect(watch(new Bindable([-Infinity, /a/g, new RangeError('Too far.')])).shown()).toEqual([
    ['-Infinity', '/a/g', 'RangeError: Too far.'],
  ]);
});
