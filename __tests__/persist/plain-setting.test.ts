import { batch, effect, scope, undoable } from 'bindable-ts';
import { plainSetting } from 'bindable-ts/persist';
import { collect, survivors } from '../support/gc';
import { expectCode } from '../support/helpers';
import { memoryStorage, openSetting, save } from '../support/storage';
import { openPage, Storage } from './pages';

function open(storage, defaults, key = 'k') {
  const faults = [];
  return Object.assign(plainSetting(key, defaults, { storage, onError: (error) => faults.push(error.code) }), {
    faults,
  });
}

test('it stores ordinary JSON at each write, once for a batch, and nothing for a load', () => {
  const storage = memoryStorage({ k: '{"a":1}' });
  const store = open(storage, { a: 0, b: 0 });
  expect([store.value, storage.writes]).toEqual([{ a: 1, b: 0 }, 0]);
  store.set('b', 1);
  expect(storage.texts.get('k')).toBe('{"a":1,"b":1}');
  batch(() => (store.set('a', 2), store.set('b', 2)));
  expect([storage.texts.get('k'), storage.writes]).toEqual(['{"a":2,"b":2}', 2]);
});

test('missing fields get their defaults at any depth, but not inside arrays', () => {
  const store = open(memoryStorage({ k: '{"a":{"x":1},"list":[{}],"none":null}' }), {
    a: { x: 0, y: 0 },
    list: [{ n: 0 }, 2],
    none: { n: 0 },
  });
  expect(store.value).toEqual({ a: { x: 1, y: 0 }, list: [{}], none: null });
});

test('a change made in place is saved, and reset still knows the defaults', () => {
  const [storage, defaults] = [memoryStorage({ k: '{}' }), { user: { name: '' } }];
  const store = open(storage, defaults);
  store.value.user.name = 'Ada';
  store.notify();
  expect(storage.texts.get('k')).toBe('{"user":{"name":"Ada"}}');
  store.reset();
  expect([store.value, defaults, storage.texts.size]).toEqual([{ user: { name: '' } }, { user: { name: '' } }, 0]);
});

test('a write after a reset is saved, in the same batch too', () => {
  const storage = memoryStorage({ k: '1' });
  const store = open(storage, 0);
  batch(() => (store.reset(), store.update(2)));
  expect(storage.texts.get('k')).toBe('2');
  store.update(0);
  expect(storage.texts.get('k')).toBe('0');
});

test('setting with plain takes its key over, and gives it back', async () => {
  const storage = memoryStorage();
  open(storage, { n: 0 }).set('n', 1);
  await save(storage, { n: 0 }, (store) => store.modify('n', (n) => n + 1), { plain: true });
  expect([open(storage, { n: 0 }).value, openSetting(storage, {}).value]).toEqual([{ n: 2 }, { n: 2 }]);
});

test('those of one key and storage agree at once, and what one wrote is no undo step of another', async () => {
  const storage = memoryStorage();
  const stores = [open(storage, 0), open(storage, 0), open(storage, 0, 'other'), open(memoryStorage(), 0)];
  const history = undoable(stores[1]);
  await collect();
  stores[0].update(1);
  expect([stores.map((store) => store.value), history.canUndo.value, storage.writes]).toEqual([[1, 1, 0, 0], false, 1]);
  stores[1].reset();
  expect([stores[0].value, storage.texts.size]).toEqual([0, 0]);
});

test('a deleted field is gone for the writer and its twin, and has its default after a reload', () => {
  const [storage, defaults] = [memoryStorage(), { widths: { name: 100, qty: 50 } }];
  const [store, twin] = [open(storage, defaults), open(storage, defaults)];
  store.delete('widths.qty');
  const widths = [store, twin, open(storage, defaults)].map(({ value }) => value.widths);
  expect(widths).toEqual([{ name: 100 }, { name: 100 }, { name: 100, qty: 50 }]);
});

test('a write that lacks no field keeps its identity', () => {
  const [store, written] = [open(memoryStorage(), { a: 0, b: 0 }), { b: 1, a: 1, 7: [] }];
  store.update(written);
  expect(store.value).toBe(written);
});

test.each([null, '20', []])('%p is unsavable where the default is a number, and the last good text stays', (bad) => {
  const [storage, onError] = [memoryStorage({ k: '20' }), jest.fn()];
  plainSetting('k', 50, { storage, onError }).update(bad);
  expect(onError.mock.calls.map(([{ code, message }]) => [code, message])).toEqual([
    ['UNSAVABLE', "Key 'k': Expected a stored number."],
  ]);
  expect(open(storage, 50).value).toBe(20);
});

test('of two that are written in one batch, the last wins', () => {
  const storage = memoryStorage();
  const stores = [open(storage, 0), open(storage, 0)];
  batch(() => stores.forEach((store, i) => store.update(i + 1)));
  expect([...stores.map((store) => store.value), storage.texts.get('k')]).toEqual([2, 2, '2']);
});

test('an effect that makes one does not depend on it', () => {
  const made = [];
  const running = effect(() => void made.push(open(memoryStorage({ k: '1' }), 0)));
  made[0].update(2);
  expect(made).toHaveLength(1);
  running.unsubscribe();
});

test('another tab follows a write and a clear of localStorage', () => {
  const storage = (globalThis.localStorage = new Storage());
  const tab = openPage();
  const theme = tab.plainSetting('k', 'light');
  openPage().plainSetting('k', 'light').update('dark');
  tab.emit('storage', { key: 'k' });
  expect(theme.value).toBe('dark');
  storage.removeItem('k');
  tab.emit('storage', { key: null });
  expect([theme.value, Object.keys(storage)]).toEqual(['light', []]);
  delete globalThis.localStorage;
});

test.each([
  ['damaged', '{"a', { a: 0 }],
  ['a number for a string', '1', 'light'],
  ['an array for an object', '[]', {}],
  ['null for an object', 'null', {}],
  ['the envelope of setting', '{"library":"bindable-ts","format":1,"version":0,"data":[{}]}', {}],
])('text that is %s is reported, and stays until the next write', (_, k, defaults) => {
  const storage = memoryStorage({ k });
  const store = open(storage, defaults);
  expect([store.value, store.faults, storage.texts.get('k')]).toEqual([defaults, ['CORRUPT_DATA'], k]);
  store.notify();
  expect(storage.texts.get('k')).toBe(JSON.stringify(defaults));
});

test('a null default takes any type, and no stored key reaches a prototype', () => {
  const { value } = open(memoryStorage({ k: '{"a":1,"__proto__":{"polluted":1}}' }), null);
  expect([Object.getOwnPropertyNames(value), value.polluted]).toEqual([['a'], undefined]);
});

test.each([new Date(0), undefined, NaN, new Set()])('%p is unsavable, and the last good text stays', (bad) => {
  const storage = memoryStorage({ k: '{"v":1}' });
  const store = open(storage, { v: 0 });
  store.set('v', bad);
  expect([store.faults, storage.texts.get('k')]).toEqual([['UNSAVABLE'], '{"v":1}']);
});

test('a storage that fails never reaches the writer, and one that is asynchronous is refused aloud', () => {
  const storage = memoryStorage();
  const store = open(storage, 0);
  storage.fails = () => true;
  store.update(1);
  const late = open({ ...storage, getItem: async () => '1' }, 0, 'late');
  expect([store.value, store.faults, late.faults]).toEqual([1, ['STORAGE_FAILED'], ['STORAGE_FAILED']]);
});

test('it ends with its scope, saves a write of the same batch first, and then neither saves nor follows', () => {
  const storage = memoryStorage();
  let store;
  const lifetime = scope(() => void (store = open(storage, 0)));
  batch(() => (store.update(1), lifetime.unsubscribe()));
  store.update(2);
  expect([store.closed, storage.texts.get('k')]).toEqual([true, '1']);
  open(storage, 0).update(3);
  expect(store.value).toBe(2);
  store.reset();
  expect(storage.texts.get('k')).toBe('3');
});

test('without a storage each lives in its own memory', () => {
  const [first, second] = [plainSetting('k', 0), plainSetting('k', 0)];
  first.update(1);
  expect([first.value, second.value]).toEqual([1, 0]);
});

test('one that is dropped is collected', async () => {
  const storage = memoryStorage();
  expect(await survivors(() => open(storage, 0))).toBe(0);
});

test('bad arguments are rejected', () => {
  for (const [key, options] of [[''], ['k', { storage: {} }], ['k', { onError: 1 }]]) {
    expectCode('INVALID_ARGUMENT', () => plainSetting(key, 0, options));
  }
});
