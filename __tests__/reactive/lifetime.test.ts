import { Bindable, batch } from 'bindable-ts';
import { getEventListeners } from 'node:events';
import { collect, collectUntil, heapGrowth, nextTask, survivors } from '../support/gc';

const MB = 1024 * 1024;

const ways = {
  'a plain target': (store, target) => store.bind('n', target, 'text'),
  'a nested target path': (store, target) => store.bind('n', target, 'style.width'),
  'a transform that refers to its target': (store, target) =>
    store.bind('n', target, 'text', { transform: (n) => target.prefix + n }),
  'an equals that refers to its target': (store, target) =>
    store.bind('n', target, 'text', { equals: (_, n) => target.text === n }),
  'a callback that refers to its owner': (store, owner) => store.bind('n', (n) => (owner.text = n), { owner }),
  'a subscriber that refers to its owner': (store, owner) => store.subscribe((v) => (owner.text = v.n), { owner }),
  'an onChange that refers to its owner': (store, owner) => store.onChange(() => (owner.text = 1), { owner }),
  'a temporary view as source': (store, target) => store.at('n').bind('', target, 'text'),
  'a signal that the target holds and listens to': (store, target) => {
    const { signal } = (target.controller = new AbortController());
    signal.addEventListener('abort', () => target.prefix);
    return store.bind('n', target, 'text', { signal });
  },
};
const widget = () => ({ prefix: 0, style: {} });

describe.each(Object.entries(ways))('with %s', (_, bind) => {
  test('none of 1,000 dropped targets stays alive, and their bindings end without a write', async () => {
    const store = new Bindable({ n: 0 });
    const bindings = [];
    const alive = survivors(() => {
      const target = widget();
      bindings.push(bind(store, target));
      return target;
    }, 1000);
    store.set('n', 1);
    expect(await alive).toBe(0);
    await collectUntil(() => bindings.every((binding) => binding.closed));
    expect(bindings.filter((binding) => !binding.closed)).toHaveLength(0);
    store.set('n', 2);
  });

  test('a live target goes on working after its Binding is dropped', async () => {
    const store = new Bindable({ n: 0 });
    const target = widget();
    bind(store, target);
    await collect();
    store.set('n', 1);
    expect(target.text ?? target.style.width).toBe(1);
  });

  test('a live target does not keep a dropped store alive', async () => {
    const target = widget();
    const alive = await survivors(() => {
      const value = { n: 0 };
      bind(new Bindable(value), target);
      return value;
    });
    expect([alive, target.prefix]).toEqual([0, 0]);
  });
});

test('a target that was written to in an earlier task is freed', async () => {
  const store = new Bindable(0);
  const targets = [{}];
  store.bind('', targets[0], 'n');
  await nextTask();
  store.update(1);
  expect(await survivors(() => targets.pop())).toBe(0);
});

test('a callback without an owner lives as long as the store', async () => {
  const store = new Bindable(0);
  const seen = [];
  store.subscribe((n) => seen.push(n));
  await collect();
  store.update(1);
  expect(seen).toEqual([0, 1]);
});

test('a binding with a target and an owner ends with either', async () => {
  const store = new Bindable(0);
  const kept = {};
  const bind = (target, owner) => store.bind('', target, 'n', { owner, transform: (n) => owner && target && n });
  const bindings = [bind(kept, {}), bind({}, kept)];
  await collectUntil(() => bindings.every((binding) => binding.closed));
  store.update(1);
  expect([bindings.map((binding) => binding.closed), kept.n]).toEqual([[true, true], 0]);
});

test('an ended binding lets go of its callback and its signal', async () => {
  const store = new Bindable(0);
  const { signal } = new AbortController();
  let binding;
  const alive = await survivors(() => {
    const callback = () => {};
    (binding = store.bind('', callback, { signal })).unsubscribe();
    return callback;
  });
  expect([alive, binding.closed, getEventListeners(signal, 'abort')]).toEqual([0, true, []]);
});

describe('a Bindable as the target', () => {
  function relay(source, label) {
    const value = { n: 0, marker: {} };
    const middle = new Bindable(value);
    source.bind('', middle.at('n'), '');
    if (label) middle.bind('n', label, 'text');
    return value.marker;
  }

  test('is kept alive by its source while it has bindings, and no longer', async () => {
    const source = new Bindable(0);
    const labels = [{}];
    const marker = new WeakRef(relay(source, labels[0]));
    await collect();
    source.update(1);
    expect(labels.pop().text).toBe(1);
    await collectUntil(() => !marker.deref());
    expect(marker.deref()).toBeUndefined();
    source.update(2);
  });

  test('is freed if it has none', async () => {
    const source = new Bindable(0);
    expect(await survivors(() => relay(source), 100)).toBe(0);
    source.update(1);
  });

  test('lasts as long as the store behind a temporary view', async () => {
    const [source, target] = [new Bindable(0), new Bindable({ a: { n: 0 } })];
    source.bind('', target.at('a'), 'n');
    await collect();
    source.update(1);
    expect(target.get('a.n')).toBe(1);
  });
});

describe('memory follows what is alive', () => {
  const COUNT = 100_000;
  const kept = {};
  test.each([
    ['targets on new keys', (store, i) => store.bind(`byId.k${i}.name`, {}, 'text')],
    ['owned callbacks on new keys', (store, i) => store.bind(`byId.k${i}`, () => {}, { owner: {} })],
    ['ended bindings', (store, i) => store.bind(`byId.k${i}`, () => {}).unsubscribe()],
    ['reads in batches', (store, i) => batch(() => store.get(`byId.k${i}.name`))],
    ['reads of new paths', (store, i) => store.get(`byId.k${i}.name`)],
    [
      'keys added and deleted',
      (store, i) => (store.set(`byId.k${i}`, { n: 0 }), store.set(`byId.k${i}.n`, 1), store.delete(`byId.k${i}`)),
    ],
  ])('100,000 %s leave under 3 MB', async (_, step) => {
    const store = new Bindable({ byId: {} });
    const growth = await heapGrowth(() => {
      for (let i = 0; i < COUNT; i++) step(store, i);
    });
    expect(growth).toBeLessThan(3 * MB);
    expect(store.value).toEqual({ byId: {} });
  });

  test('rebinding one long-lived target 100,000 times leaves under 3 MB', async () => {
    const store = new Bindable(0);
    const growth = await heapGrowth(async () => {
      for (let i = 0; i < COUNT; i++) {
        const binding = store.bind('', kept, 'n');
        await Promise.resolve();
        binding.unsubscribe();
      }
    });
    expect(growth).toBeLessThan(3 * MB);
    expect(store.value).toBe(0);
  });

  test('100,000 dropped stores leave under 3 MB on one long-lived target', async () => {
    const growth = await heapGrowth(async () => {
      for (let i = 1; i <= COUNT; i++) {
        new Bindable(i).bind('', kept, 'n');
        if (i % 10_000 === 0) await collect(() => true);
      }
    });
    expect(growth).toBeLessThan(3 * MB);
  });
});

test.each(['WeakRef', 'FinalizationRegistry'])('without %s everything works, held strongly', async (name) => {
  const original = globalThis[name];
  const store = new Bindable(0);
  const seen = [];
  globalThis[name] = undefined;
  try {
    store.bind('', (n) => seen.push(n), { owner: {}, signal: new AbortController().signal });
    store.bind('', Object.defineProperty({}, 'n', { set: (n) => seen.push(-n) }), 'n', { immediate: false });
    await collect();
    store.update(1);
  } finally {
    globalThis[name] = original;
  }
  expect(seen).toEqual([0, 1, -1]);
});
