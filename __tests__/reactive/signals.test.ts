// Many bindings on one AbortSignal.

import { getEventListeners } from 'node:events';
import { Bindable, effect, link, scope } from 'bindable-ts';
import { bindTo, fromObservable } from 'bindable-ts/rxjs';
import { NEVER } from 'rxjs';
import { survivors } from '../support/gc';
import { run } from '../support/shell';

const target = {};
const KINDS = [
  (store, signal) => store.bind('', () => {}, { signal }),
  (store, signal) => store.bind('', target, 'n', { signal }),
  (store, signal) => store.subscribe(() => {}, { signal }),
  (store, signal) => store.onChange(() => {}, { signal }),
  (store, signal) => effect(() => void store.value, { signal }),
  (store, signal) => scope(() => void store.subscribe(() => {}), { signal }),
  (store, signal) => link(store, new Bindable(0), { signal }),
  (_, signal) => fromObservable(NEVER, { signal }),
  (_, signal) => bindTo(NEVER, target, 'n', { signal }),
];
const bindMany = (store, signal) => KINDS.flatMap((bind) => Array.from({ length: 12 }, () => bind(store, signal)));
const listenersOf = (signal) => getEventListeners(signal, 'abort').length;

test('bindings of every kind share one listener, and all end on abort', () => {
  const controller = new AbortController();
  const bindings = bindMany(new Bindable(0), controller.signal);
  expect([listenersOf(controller.signal), bindings.some((binding) => binding.closed)]).toEqual([1, false]);
  controller.abort();
  expect([listenersOf(controller.signal), bindings.every((binding) => binding.closed)]).toEqual([0, true]);
});

test('the listener leaves with the last binding, and comes back with the next', () => {
  const [store, controller] = [new Bindable(0), new AbortController()];
  const [last, ...others] = bindMany(store, controller.signal);
  for (const binding of others) binding.unsubscribe();
  expect(listenersOf(controller.signal)).toBe(1);
  last.unsubscribe();
  expect(listenersOf(controller.signal)).toBe(0);
  const next = store.subscribe(() => {}, { signal: controller.signal });
  controller.abort();
  expect(next.closed).toBe(true);
});

test('an abort ends its own bindings in the order they were made, and no others', () => {
  const controllers = [new AbortController(), new AbortController()];
  const ended = [];
  for (let i = 0; i < 6; i++) effect(() => () => ended.push(i), { signal: controllers[i % 2].signal });
  controllers[0].abort();
  expect(ended).toEqual([0, 2, 4]);
});

test('a signal that lives on keeps no store alive', async () => {
  const { signal } = new AbortController();
  const alive = await survivors(() => {
    const value = {};
    new Bindable(value).subscribe(() => {}, { signal });
    return value;
  }, 20);
  expect([alive, signal.aborted]).toEqual([0, false]);
});

test('Node prints no warning of a leak, and a cleanup that throws keeps no other binding from ending', () => {
  const program = `import { Bindable, effect } from 'bindable-ts';
    process.on('warning', ({ name }) => console.log(name));
    process.on('uncaughtException', (error) => console.log(error.message));
    const controller = new AbortController(), { signal } = controller, store = new Bindable(0);
    effect(() => () => { throw new Error('cleanup'); }, { signal });
    const bindings = Array.from({ length: 50 }, () => store.subscribe(() => {}, { signal }));
    controller.abort();
    console.log(bindings.filter((binding) => binding.closed).length);`;
  expect(run(process.execPath, ['--input-type=module', '-e', program])).toBe('50\ncleanup');
});
