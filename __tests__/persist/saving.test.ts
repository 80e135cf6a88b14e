import { batch, observe, undoable } from 'bindable-ts';
import { persist } from 'bindable-ts/persist';
import fc from 'fast-check';
import assert from 'node:assert/strict';
import * as z from 'zod';
import { anyPlace, anyValue, copy, pathOf, startValue, writeModel } from '../support/edits';
import { makeRows, raise } from '../support/helpers';
import { memoryStorage, openSetting, save, slow, turns } from '../support/storage';

afterEach(() => jest.useRealTimers());

test('a burst of 10,000 writes to 10,000 rows serializes once', () => {
  jest.useFakeTimers();
  const serializer = { stringify: jest.fn(JSON.stringify), parse: JSON.parse };
  const storage = memoryStorage();
  const store = openSetting(storage, makeRows(10_000), { serializer, debounce: undefined });
  for (let i = 0; i < 10_000; i++) store.set([i, 'label'], 'x');
  jest.runAllTimers();
  expect([serializer.stringify.mock.calls.length, openSetting(storage, [], { serializer }).get('9999.label')]).toEqual([
    1,
    'x',
  ]);
});

test('a save waits for a pause, but not for ever', () => {
  jest.useFakeTimers();
  const storage = memoryStorage();
  const store = openSetting(storage, 0, { debounce: 100 });
  const writes = Array.from(
    { length: 12 },
    (_, i) => (store.update(i + 1), jest.advanceTimersByTime(90), storage.writes),
  );
  expect(writes).toEqual([...Array(11).fill(0), 1]);
});

test.each([
  ['unsubscribe', (store) => store.unsubscribe()],
  ['abort', (_, controller) => controller.abort()],
])('%s saves at once, inside a batch too, and later writes are not saved', async (_, end) => {
  const [storage, controller] = [memoryStorage(), new AbortController()];
  const store = openSetting(storage, 0, { signal: controller.signal });
  batch(() => (store.update(1), end(store, controller)));
  expect([openSetting(storage, 0).value, store.closed]).toEqual([1, true]);
  store.update(2);
  await store.flush();
  expect(openSetting(storage, 0).value).toBe(1);
});

test('saves land in order on a storage whose later calls are faster', async () => {
  const storage = memoryStorage();
  let delay = 200;
  const store = openSetting(
    slow(storage, () => turns((delay -= 20))),
    0,
  );
  const flushes = [];
  for (const n of [1, 2, 3]) {
    store.update(n);
    flushes.push(store.flush());
    await turns(300);
  }
  await Promise.all(flushes);
  expect(openSetting(storage, 0).value).toBe(3);
});

test('a failed save never reaches the writer, and is tried again at the next write', () => {
  jest.useFakeTimers();
  const storage = memoryStorage();
  storage.fails = (method) => method === 'setItem';
  const store = openSetting(storage, { a: 0, b: 0 }, { debounce: 1 });
  store.set('a', 1);
  jest.runAllTimers();
  storage.fails = () => false;
  store.set('b', 1);
  jest.runAllTimers();
  expect([store.faults, openSetting(storage, {}).value]).toEqual([['STORAGE_FAILED'], { a: 1, b: 1 }]);
});

test('faults go to console.error by default, and when onError throws', () => {
  const logged = jest.spyOn(console, 'error').mockImplementation(() => {});
  for (const onError of [undefined, raise('handler')]) openSetting(memoryStorage({ k: '{' }), 0, { onError });
  expect(logged.mock.calls).toEqual([
    [expect.objectContaining({ message: expect.stringContaining("'k.corrupt'") })],
    ['handler'],
  ]);
  logged.mockRestore();
});

test.each([
  ['a function', () => {}, {}],
  ['a class instance', new (class Point {})(), {}],
  ['a symbol', Symbol(), {}],
  ['a value that fails the schema', 'text', { schema: z.object({ v: z.number() }) }],
])('%s is reported, and the last good text stays', async (_, bad, options) => {
  const storage = memoryStorage();
  const store = await save(storage, { v: 0 }, (store) => store.set('v', 1), options);
  store.set('v', bad);
  await expect(store.flush()).rejects.toMatchObject({ code: 'UNSAVABLE' });
  expect([store.faults, openSetting(storage, {}).value]).toEqual([['UNSAVABLE'], { v: 1 }]);
});

test('a change made in place is saved, and reset still knows the defaults', async () => {
  const [storage, defaults] = [memoryStorage(), { tags: new Set(), user: { name: '' } }];
  const store = await save(storage, defaults, (store) => {
    store.value.user.name = 'Ada';
    store.value.tags.add('a');
    store.update(store.value);
  });
  expect(openSetting(storage, {}).value).toEqual({ tags: new Set(['a']), user: { name: 'Ada' } });
  await store.reset();
  expect([store.value, storage.texts.size]).toEqual([{ tags: new Set(), user: { name: '' } }, 0]);
});

test('cycles and shared references come back', async () => {
  const [storage, root] = [memoryStorage(), { items: [{ id: 1 }] }];
  Object.assign(root, { selected: root.items[0] }).selected.parent = root;
  const defaults = { items: [], selected: { id: 0 } };
  await save(storage, defaults, (store) => store.update(root));
  const { value } = openSetting(storage, defaults);
  expect([value.selected === value.items[0], value.selected.parent === value]).toEqual([true, true]);
});

test('a flush saves what changed deep inside an observed object', async () => {
  const [storage, object] = [memoryStorage(), { address: { city: 'London' }, tags: [] }];
  const binding = persist(observe(object), { key: 'k', storage });
  await binding.flush();
  object.address.city = 'Paris';
  await binding.flush();
  object.tags.push('a');
  binding.unsubscribe();
  await binding.flush();
  expect([openSetting(storage, {}).value, storage.writes]).toEqual([{ address: { city: 'Paris' }, tags: ['a'] }, 2]);
});

describe('two writers of one key', () => {
  const rows = (...names) => names.map((name) => ({ name, done: false }));
  const sort = (store) => store.modify('list', (list) => list.toReversed());
  const tick = (index) => (store) => store.set(['list', index, 'done'], true);
  const add = (name) => (store) => store.modify('list', (list) => [...list, ...rows(name)]);

  test.each([
    ['two appends', add('x'), add('y'), /^a b c (x y|y x)$/],
    ['an edit and a reorder', tick(0), sort, /^c b a!$/],
    ['an edit and a deletion before it', tick(2), (store) => store.delete('list.0'), /^b c!$/],
    ['an edit and the deletion of its row', tick(1), (store) => store.delete('list.1'), /^a c$/],
    ['two deletions', (store) => store.delete('list.0'), (store) => store.delete('list.2'), /^b$/],
    [
      'an append and an insert at the front',
      add('x'),
      (store) => store.modify('list', (list) => [...rows('y'), ...list]),
      /^y a b c x$/,
    ],
    ['two edits of one row', tick(1), (store) => store.set('list.1.name', 'B'), /^a B! c$/],
  ])('keep %s, whichever saves first', async (_, one, other, expected) => {
    for (const edits of [
      [one, other],
      [other, one],
    ]) {
      const storage = memoryStorage();
      const stores = edits.map(() => openSetting(storage, { list: rows('a', 'b', 'c'), untouched: {} }));
      const untouched = stores[1].get('untouched');
      edits.forEach((edit, i) => edit(stores[i]));
      for (const store of stores) await store.flush();
      expect(
        openSetting(storage, {})
          .get('list')
          .map(({ name, done }) => name + (done ? '!' : ''))
          .join(' '),
      ).toMatch(expected);
      expect(stores[1].get('untouched')).toBe(untouched);
    }
  });

  test('match rows by id, through a reorder with edits, and never end with one id twice', async () => {
    const storage = memoryStorage();
    const [first, second] = [1, 2].map(() => openSetting(storage, [{ id: 1 }, { id: 2 }]));
    first.update([
      { id: 2, a: 1 },
      { id: 1, a: 1 },
      { id: 3, by: 'first' },
    ]);
    second.update([{ id: 1, b: 1 }, { id: 2 }, { id: 3, by: 'second' }]);
    await first.flush();
    await second.flush();
    expect(second.value).toEqual([
      { id: 2, a: 1 },
      { id: 1, a: 1, b: 1 },
      { id: 3, by: 'second' },
    ]);
  });

  test.each([
    ['another path leaves the history', 'b', { a: 0, b: 2 }],
    ['the same path ends the history', 'a', { a: 2, b: 0 }],
  ])('never undo each other’s edits: one to %s', async (_, path, expected) => {
    const storage = memoryStorage();
    const mine = openSetting(storage, { a: 0, b: 0, later: 0 });
    const history = undoable(mine);
    mine.set('a', 1);
    await mine.flush();
    await save(storage, {}, (theirs) => theirs.set(path, 2));
    mine.set('later', 1);
    await mine.flush();
    for (let i = 0; i < 3; i++) history.undo();
    expect(mine.value).toMatchObject(expected);
  });

  test('whose saves cross lose neither edit', async () => {
    const [storage, unaware] = [memoryStorage(), memoryStorage()];
    const first = await save(storage, { a: 0, b: 0 }, (store) => store.set('a', 1));
    await save(unaware, { a: 0, b: 0 }, (store) => store.set('b', 2));
    storage.texts.set('k', unaware.texts.get('k'));
    first.set('c', 3);
    await first.flush();
    expect(openSetting(storage, {}).value).toEqual({ a: 1, b: 2, c: 3 });
  });
});

test.each([false, true])(
  'after a flush that succeeded, a reload gives the same value (asynchronous: %p)',
  async (isAsync) => {
    const anyStep = fc.oneof(
      { weight: 4, arbitrary: fc.record({ place: anyPlace, value: anyValue, isDelete: fc.boolean() }) },
      { weight: 4, arbitrary: fc.constantFrom('flush', 'start a flush', 'wait', 'fail', 'mend', 'reload') },
    );
    const property = fc.asyncProperty(
      fc.array(anyStep, { maxLength: 40, size: 'max' }),
      fc.infiniteStream(fc.nat(6)),
      async (steps, delays) => {
        const memory = memoryStorage();
        const storage = isAsync ? slow(memory, () => turns(delays.next().value)) : memory;
        let store = openSetting(storage, startValue());
        let model = startValue();
        await store.ready;
        for (const step of [...steps, 'mend', 'flush']) {
          if (step === 'start a flush') void store.flush();
          else if (step === 'wait') await turns(5);
          else if (step === 'fail' || step === 'mend')
            memory.fails = (method) => step === 'fail' && method === 'setItem';
          else if (typeof step === 'string') {
            const isFailing = memory.fails('setItem');
            const succeeded = await store.flush().then(
              () => true,
              () => false,
            );
            assert.ok(succeeded || isFailing);
            if (!succeeded) continue;
            const reloaded = openSetting(storage, startValue());
            await reloaded.ready;
            assert.deepEqual(copy(reloaded.value), model);
            if (step === 'reload') store = reloaded;
          } else {
            const path = pathOf(step.place, model);
            const result = writeModel(model, path, step.value, step.isDelete);
            if (result.code) continue;
            model = result.model;
            if (step.isDelete) store.delete(path);
            else store.set(path, copy(step.value));
          }
          assert.deepEqual(copy(store.value), model);
        }
      },
    );
    await fc.assert(property, { seed: 5, numRuns: Number(process.env.PROPERTY_RUNS ?? 200) });
  },
);
