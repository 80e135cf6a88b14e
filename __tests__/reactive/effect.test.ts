import { Bindable, batch, computed, effect, observe, untracked } from 'bindable-ts';
import { collect, collectUntil, survivors } from '../support/gc';
import { expectCode, raise, thrownBy, valuesAt } from '../support/helpers';

let log;
beforeEach(() => (log = []));

/** An effect that logs its runs and cleanups. */
const logged = (name, read, options) =>
  effect(() => {
    const value = read();
    log.push(`${name} ${value}`);
    return () => log.push(`end ${name} ${value}`);
  }, options);

test('an effect runs at once, and cleans up before each run and at the end', () => {
  const store = new Bindable(1);
  const binding = logged('run', () => store.value);
  batch(() => (store.update(5), store.update(2)));
  batch(() => (store.update(5), store.update(2)));
  binding.unsubscribe();
  store.update(3);
  expect(log).toEqual(['run 1', 'end run 1', 'run 2', 'end run 2']);
});

test('an effect ends on abort, even if its inputs are gone', async () => {
  const controller = new AbortController();
  logged('run', () => new Bindable(1).value, { signal: controller.signal });
  await collect();
  controller.abort();
  logged('late', () => 0, { signal: controller.signal });
  expect(log).toEqual(['run 1', 'end run 1']);
});

test('an effect’s writes are delivered after it, and it settles on its own input', () => {
  const store = new Bindable({ n: 0, copy: 0 });
  const copies = valuesAt(store, 'copy');
  const run = jest.fn(() => {
    const n = store.get('n');
    store.set('copy', -1);
    store.set('copy', n);
    if (n < 3) store.set('n', n + 1);
  });
  effect(run);
  expect([run.mock.calls.length, copies]).toEqual([4, [1, 2, 3]]);
});

test('an effect owns those made inside it, and runs before them', () => {
  const store = new Bindable({ inner: 1, outer: 1 });
  const binding = logged(
    'outer',
    () => (untracked(() => logged('inner', () => store.get('inner'))), store.get('outer')),
  );
  log = [];
  store.set('inner', 2);
  expect(log.splice(0)).toEqual(['end inner 1', 'inner 2']);
  store.update({ inner: 3, outer: 2 });
  expect(log.splice(0)).toEqual(['end inner 2', 'end outer 1', 'inner 3', 'outer 2']);
  binding.unsubscribe();
  store.set('inner', 4);
  expect(log).toEqual(['end inner 3', 'end outer 2']);
});

test('a cleanup that throws is reported, and stops neither the next run nor the end', () => {
  const store = new Bindable(1);
  const binding = effect(() => (log.push(store.value), raise(`cleanup ${store.value}`)));
  expect(thrownBy(() => store.update(2))).toBe('cleanup 1');
  expect(thrownBy(() => binding.unsubscribe())).toBe('cleanup 2');
  store.update(3);
  expect([log, binding.closed]).toEqual([[1, 2], true]);
});

test('a cleanup may write, and tracks nothing', () => {
  const [input, cleanups] = [new Bindable(1), new Bindable(0)];
  const seen = valuesAt(cleanups);
  const binding = effect(() => (log.push(input.value), () => cleanups.update(cleanups.value + 1)));
  input.update(2);
  cleanups.update(10);
  binding.unsubscribe();
  expect([log, seen]).toEqual([
    [1, 2],
    [1, 10, 11],
  ]);
});

test('an effect that ends itself cleans up its last run, and the effects made in it', () => {
  const store = new Bindable({ n: 1, other: 0 });
  const binding = logged('run', () => {
    if (store.get('n') === 2) {
      binding.unsubscribe();
      logged('inner', () => store.get('other'));
    }
    return store.get('n') + store.get('other');
  });
  store.set('n', 2);
  store.update({ n: 3, other: 1 });
  expect(log).toEqual(['run 1', 'end run 1', 'inner 0', 'run 2', 'end inner 0', 'end run 2']);
});

test('an effect that throws at first is not made; one that throws later recovers', () => {
  const onError = jest.fn();
  const store = new Bindable(-1, { onError });
  const read = () => (store.value < 0 ? raise('negative')() : store.value);
  expect(thrownBy(() => logged('first', read))).toBe('negative');
  store.update(1);
  logged('second', read);
  store.update(-1);
  store.update(2);
  expect([log, onError.mock.calls]).toEqual([['second 1', 'end second 1', 'second 2'], [['negative']]]);
});

test('effects that feed each other stop with CYCLE, and run again later', () => {
  const store = new Bindable({ on: false, a: 0, b: 0 });
  const [on, a] = ['on', 'a'].map((key) => computed(() => store.get(key)));
  effect(() => void (log.push(a.value), on.value && store.set('b', a.value + 1)));
  effect(() => void (on.value && store.set('a', store.get('b') + 1)));
  expectCode('CYCLE', () => store.set('on', true));
  expect(log).toHaveLength(101);
  store.update({ on: false, a: -1, b: 0 });
  store.set('a', -2);
  expect(log.slice(101)).toEqual([-1, -2]);
});

test('an effect lives with its owner, and neither it, its cleanup nor an inner effect keeps the owner alive', async () => {
  const store = new Bindable(0);
  const bindings = [];
  function attach(owner) {
    const inner = () => void (owner.n = store.value);
    bindings.push(effect(() => (effect(inner), () => (owner.n = -1)), { owner }));
    return owner;
  }
  const kept = attach({});
  expect(await survivors(() => attach({}), 100)).toBe(0);
  await collectUntil(() => bindings.slice(1).every((binding) => binding.closed));
  store.update(1);
  expect([kept.n, bindings.filter((binding) => !binding.closed).length]).toEqual([1, 1]);
  bindings[0].unsubscribe();
  expect(kept.n).toBe(-1);
});

test('an owned effect may read stores that refer to its owner', async () => {
  const app = new Bindable(1);
  function attach(owner) {
    const local = new Bindable(1);
    local.subscribe((n) => (owner.local = n));
    effect(() => void (owner.sum = app.value + local.value + observe(owner).get('n')), { owner });
    return owner;
  }
  const kept = attach({ n: 1 });
  expect(await survivors(() => attach({ n: 1 }), 100)).toBe(0);
  app.update(10);
  kept.n = 100;
  expect(kept.sum).toBe(111);
});

test('an owned effect follows changing inputs, and hears its own writes', () => {
  const store = new Bindable({ useA: true, a: 0, b: 0 });
  const b = computed(() => store.get('b'));
  const read = () => (store.get('useA') ? store.get('a') : b.value);
  effect(() => void (log.push(read()), read() === 0 && store.set('a', 1)), { owner: store });
  store.update({ useA: false, a: 1, b: 5 });
  store.set('a', 2);
  store.set('b', 6);
  expect(log).toEqual([0, 1, 5, 6]);
});
