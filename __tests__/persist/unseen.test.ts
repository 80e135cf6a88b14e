import { memoryStorage, openSetting, save } from '../support/storage';

describe('a change in place with no write pending', () => {
  const defaults = { map: new Map(), n: 0 };

  test.each(['flush', 'unsubscribe'])('is saved by %s', async (method) => {
    const storage = memoryStorage();
    const store = await save(storage, defaults, (store) => store.set('n', 1));
    store.value.map.set('a', 1);
    await store[method]();
    expect(openSetting(storage, defaults).value).toEqual({ map: new Map([['a', 1]]), n: 1 });
  });

  test('is merged with what another writer saved', async () => {
    const storage = memoryStorage();
    const store = openSetting(storage, defaults);
    store.value.map.set('a', 1);
    await save(storage, defaults, (other) => other.set('n', 2));
    await store.flush();
    expect(openSetting(storage, defaults).value).toEqual({ map: new Map([['a', 1]]), n: 2 });
  });

  test('is not saved after the end, and looking for one writes nothing', async () => {
    const storage = memoryStorage({ k: '{"n":1}' });
    const store = openSetting(storage, defaults);
    await store.flush();
    store.unsubscribe();
    store.value.map.set('a', 1);
    await store.flush();
    expect(storage.writes).toBe(0);
  });
});

test('migrate without a version is reported, and the value still loads', () => {
  const migrate = jest.fn();
  const open = (options) => openSetting(memoryStorage({ k: '{"n":1}' }), { n: 0 }, { migrate, ...options });
  expect([open({}).faults, open({}).value, open({ version: 0 }).faults]).toEqual([['INVALID_ARGUMENT'], { n: 1 }, []]);
  expect(migrate).not.toHaveBeenCalled();
});

test('the fault for a class instance names its place and the cure', async () => {
  const store = openSetting(memoryStorage(), { price: null });
  store.set('price', new (class Money {})());
  await expect(store.flush()).rejects.toThrow(/\.price .*give a serializer/);
});

test('an omitted field stays out of a second reference whose path is omitted too', async () => {
  const [storage, user] = [memoryStorage(), { id: 1, token: 'SECRET' }];
  const write = (store) => store.update({ users: [user], current: user, selected: new Set([user]) });
  await save(storage, {}, write, { omit: ['users.*.token', 'current.token', 'selected'] });
  expect(storage.texts.get('k')).not.toContain('SECRET');
  expect(openSetting(storage, {}).value).toEqual({ users: [{ id: 1 }], current: { id: 1 } });
});
