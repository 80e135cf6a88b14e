import { Bindable, observe } from 'bindable-ts';
import { persist, setting } from 'bindable-ts/persist';
import * as v from 'valibot';
import * as z from 'zod';
import { expectCode, raise } from '../support/helpers';
import { memoryStorage, openSetting, save, slow, turns } from '../support/storage';

const envelope = (fields) =>
  JSON.stringify({ library: 'bindable-ts', format: 1, version: 0, data: [{ n: 1 }, 5], ...fields });

test('a synchronous storage is loaded before persist returns, and loading writes nothing', async () => {
  const storage = memoryStorage({ k: envelope() });
  const store = new Bindable({ other: 1, part: { n: 0 } });
  const binding = persist(store.at('part'), { key: 'k', storage });
  expect(store.value).toEqual({ other: 1, part: { n: 5 } });
  store.set('other', 2);
  await Promise.all([binding.ready, binding.flush()]);
  expect(storage.writes).toBe(0);
});

test('an empty store, and an observed object, are loaded and saved too', async () => {
  const storage = memoryStorage({ k: envelope() });
  const [empty, object] = [new Bindable(), { n: 0 }];
  persist(empty, { key: 'k', storage });
  const binding = persist(observe(object), { key: 'k', storage });
  expect([empty.value, object.n++]).toEqual([{ n: 5 }, 5]);
  await binding.flush();
  expect(openSetting(storage, {}).value).toEqual({ n: 6 });
});

test('without a storage each value lives in its own memory', async () => {
  const first = setting('k', 1);
  first.update(2);
  await first.flush();
  expect([first.value, setting('k', 1).value]).toEqual([2, 1]);
});

test('new defaults appear at any depth, and a deleted key stays deleted', async () => {
  const storage = memoryStorage();
  await save(
    storage,
    { a: { x: 1, gone: 1 }, list: [1, 2] },
    (store) => (store.delete('a.gone'), store.delete('list.0')),
  );
  const defaults = { a: { x: 9, gone: 9, deep: { y: 9 } }, list: [9, 9], b: 9 };
  const expected = { a: { x: 1, deep: { y: 9 } }, list: [2], b: 9 };
  expect(openSetting(storage, defaults).value).toStrictEqual(expected);
  await save(storage, defaults, (store) => store.set('b', 1));
  expect(openSetting(storage, defaults).value).toStrictEqual({ ...expected, b: 1 });
});

test('migrate gets older data and its version, plain JSON as version 0, and may be asynchronous', async () => {
  const migrate = jest.fn(async ({ n }, from) => ({ count: n + from }));
  const stores = ['{"n":5}', envelope({ version: 1 }), envelope({ version: 2 })].map((k) =>
    openSetting(memoryStorage({ k }), { count: 0, added: true }, { version: 2, migrate }),
  );
  await Promise.all(stores.map((store) => store.ready));
  expect([stores.map((store) => store.get('count')), migrate.mock.calls.length, stores[0].get('added')]).toEqual([
    [5, 6, 0],
    2,
    true,
  ]);
});

test('plain JSON that resembles an envelope is still plain JSON', () => {
  const value = { format: 2, version: 7, data: [1] };
  expect(openSetting(memoryStorage({ k: JSON.stringify(value) }), {}).value).toEqual(value);
});

test('omitted paths are neither saved nor loaded', async () => {
  const storage = memoryStorage({ k: '{"user":{"token":"stored","name":"Ada"}}' });
  const store = openSetting(storage, { user: { token: 'none', name: '' } }, { omit: ['user.token'] });
  expect(store.get('user')).toEqual({ token: 'none', name: 'Ada' });
  store.set('user.token', 'secret');
  await store.flush();
  expect(storage.writes).toBe(0);
  storage.texts.set('k', '{"user":{"name":"Mary"},"n":1}');
  store.set('n', 2);
  await store.flush();
  expect(storage.texts.get('k')).not.toMatch(/secret|token/);
  expect(store.value).toEqual({ user: { token: 'secret', name: 'Mary' }, n: 2 });
});

test.each([
  '{"__proto__":{"polluted":1},"constructor":{"prototype":{"polluted":1}},"a":{"__proto__":{"polluted":1}}}',
  envelope({ data: JSON.parse('[{"__proto__":1,"a":1},{"polluted":2},1]'), deleted: [['__proto__', 'toString']] }),
])('stored keys never reach a prototype (%#)', async (k) => {
  const store = await save(memoryStorage({ k }), { a: {} }, (store) => store.set('n', 1));
  expect([{}.polluted, store.value.polluted, Object.getPrototypeOf(store.get('a')), store.faults]).toEqual([
    undefined,
    undefined,
    Object.prototype,
    [],
  ]);
});

describe.each([
  ['truncated', envelope().slice(0, -5), {}],
  ['empty', '', {}],
  ['not JSON', 'dark', {}],
  ['another kind of value', '[1]', {}],
  ['an envelope with no data', envelope({ data: undefined }), {}],
  ['an envelope with a reference to nothing', envelope({ data: [{ n: 7 }] }), {}],
  ['an envelope with a bad version', envelope({ version: '1' }), {}],
  ['for a serializer that is not given', envelope({ data: '{}' }), {}],
  ['against a Zod schema', envelope(), { schema: z.object({ n: z.number().max(3) }) }],
  [
    'against an asynchronous Valibot schema',
    envelope(),
    { schema: v.objectAsync({ n: v.pipe(v.number(), v.maxValue(3)) }) },
  ],
  ['refused by migrate', envelope(), { version: 1, migrate: raise(new Error('no')) }],
  ['lost by migrate', envelope(), { version: 1, migrate() {} }],
])('text that is %s', (_, k, options) => {
  test('gives the defaults, is reported, and is kept', async () => {
    const storage = memoryStorage({ k });
    const store = openSetting(storage, { n: 0 }, options);
    await store.ready;
    expect([store.value, store.faults, storage.texts.get('k.corrupt')]).toEqual([{ n: 0 }, ['CORRUPT_DATA'], k]);
    store.set('n', 1);
    await store.flush();
    expect([openSetting(storage, {}, { version: 1 }).value, store.faults.length]).toEqual([{ n: 1 }, 1]);
  });
});

test('damaged text is not overwritten until its copy has been written', async () => {
  const storage = memoryStorage({ k: '{broken' });
  storage.fails = (method, key) => method === 'setItem' && key === 'k.corrupt';
  const store = openSetting(storage, 0);
  store.update(1);
  await expect(store.flush()).rejects.toMatchObject({ code: 'STORAGE_FAILED' });
  await expect(store.reset()).rejects.toMatchObject({ code: 'STORAGE_FAILED' });
  expect([...storage.texts]).toEqual([['k', '{broken']]);
  storage.fails = () => false;
  store.update(2);
  await store.flush();
  expect([storage.texts.get('k.corrupt'), openSetting(storage, 0).value]).toEqual(['{broken', 2]);
});

test('a second damaged text does not cost the first', () => {
  const storage = memoryStorage();
  for (const text of ['{a', '{b', '{b', '{c']) openSetting((storage.texts.set('k', text), storage), 0);
  expect(Object.fromEntries(storage.texts)).toEqual({
    k: '{c',
    'k.corrupt': '{c',
    'k.corrupt.1': '{a',
    'k.corrupt.2': '{b',
  });
});

describe.each([
  ['version', envelope({ version: 1 })],
  ['format', '{"library":"bindable-ts","format":2}'],
])('data of a newer %s', (_, newer) => {
  test.each(['at the start', 'later'])('that is there %s is reported once and never overwritten', async (when) => {
    const storage = memoryStorage(when === 'later' ? {} : { k: newer });
    const store = openSetting(storage, { n: 0 });
    storage.texts.set('k', newer);
    store.set('n', 1);
    await expect(store.flush()).rejects.toMatchObject({ code: 'NEWER_DATA' });
    await expect(store.reset()).rejects.toMatchObject({ code: 'NEWER_DATA' });
    expect([[...storage.texts], store.faults]).toEqual([[['k', newer]], ['NEWER_DATA']]);
  });
});

test('text that could not be read is merged, not overwritten, once it can be', async () => {
  const storage = memoryStorage({ k: '{"a":1}' });
  storage.fails = (method) => method === 'getItem';
  const store = openSetting(storage, { a: 0, b: 0 });
  await store.ready;
  store.set('b', 2);
  await expect(store.flush()).rejects.toMatchObject({ code: 'STORAGE_FAILED', cause: { message: 'getItem failed' } });
  storage.fails = () => false;
  await store.flush();
  expect(openSetting(storage, {}).value).toEqual({ a: 1, b: 2 });
});

test.each([false, true])(
  'writes made before a slow first load are laid over it (ended meanwhile: %p)',
  async (ends) => {
    const storage = memoryStorage({ k: '{"a":1,"b":1,"c":1,"d":1,"list":["stored"]}' });
    const store = openSetting(
      slow(storage, () => turns(9)),
      { a: 0, b: 0, c: 0, d: 0, list: [] },
    );
    store.modify((value) => ({ ...value, b: 2 }));
    store.set('c', 2);
    store.set('c', 0);
    store.delete('d');
    store.set('list.0', 'early');
    if (ends) store.unsubscribe();
    await store.flush();
    expect([openSetting(storage, {}).value, store.get('a')]).toStrictEqual([
      { a: 1, b: 2, c: 0, list: ['stored', 'early'] },
      ends ? 0 : 1,
    ]);
  },
);

test('bad options are rejected', () => {
  const wrong = [
    { key: '' },
    { version: 1.5 },
    { debounce: -1 },
    { storage: {} },
    { migrate: 1 },
    { schema: {} },
    { serializer: {} },
    { omit: 'a' },
    { omit: [''] },
    { signal: {} },
  ];
  for (const options of wrong)
    expectCode('INVALID_ARGUMENT', () => persist(new Bindable({}), { key: 'k', ...options }));
  expectCode('INVALID_ARGUMENT', () => persist(new Bindable({})));
  expectCode('INVALID_ARGUMENT', () => persist(new Bindable({}), 'k'), "{ key: 'name' }");
});
