// Platforms that refuse something, and storages that hold values and not texts.

import { IDBFactory, IDBKeyRange } from 'fake-indexeddb';
import * as keyval from 'idb-keyval';
import { createStorage } from 'unstorage';
import { raise } from '../support/helpers';
import { memoryStorage, openSetting, save, slow, turns } from '../support/storage';
import { openPage, useWebStorage } from './pages';

useWebStorage();

describe('where a platform refuses', () => {
  const refuse = raise(new Error('Refused'));
  const restores = [];
  afterEach(() => restores.splice(0).forEach((restore) => restore()));

  function replace(name, descriptor) {
    const original = Object.getOwnPropertyDescriptor(globalThis, name);
    Object.defineProperty(globalThis, name, { configurable: true, ...descriptor });
    restores.push(() => (original ? Object.defineProperty(globalThis, name, original) : delete globalThis[name]));
  }
  function Refused() {
    refuse();
  }

  test.each([
    ['random values', 'crypto', { value: { getRandomValues: refuse } }],
    ['a BroadcastChannel', 'BroadcastChannel', { value: Refused }],
    ['listeners', 'addEventListener', { value: refuse }],
    ['timers', 'setTimeout', { value: refuse }],
    ['the mention of sessionStorage', 'sessionStorage', { get: refuse }],
    ['a lock', 'navigator', { value: { locks: { request: refuse } } }],
  ])('%s, a setting starts and saves', async (_, name, descriptor) => {
    const { setting } = openPage();
    replace(name, descriptor);
    for (const storage of [localStorage, slow(memoryStorage(), () => turns(1))]) {
      const faults = [];
      const open = () => setting('k', 'light', { storage, debounce: 1e9, onError: (error) => faults.push(error) });
      const store = open();
      store.update('dark');
      await store.flush();
      const next = open();
      await next.ready;
      expect([next.value, faults]).toEqual(['dark', []]);
    }
  });

  test.each([
    ['throws', { get: refuse }, ['STORAGE_FAILED']],
    ['has no methods', { value: {} }, []],
  ])('a localStorage that %s, the value lives in memory', (_, descriptor, expected) => {
    const { setting, plainSetting } = openPage();
    replace('localStorage', descriptor);
    for (const make of [setting, plainSetting]) {
      const faults = [];
      const store = make('k', 'light', { onError: (error) => faults.push(error.code) });
      store.update('dark');
      store.unsubscribe();
      expect([store.value, faults]).toEqual(['dark', expected]);
    }
  });
});

describe('what idb-keyval stored', () => {
  test.each([
    ['a Date in an object', { n: 5, at: new Date(0) }, { n: 0, at: null }],
    ['a Map and a Set', { tags: new Set(['a']), byId: new Map([[1, 2n]]) }, {}],
    ['a Date', new Date(5), new Date(0)],
    ['a number', 42, 0],
    ['a string that looks like a number', '42', ''],
    ['the same over a null default', '42', null],
    ['a string that looks like a boolean', 'true', ''],
    ['a string that looks like JSON', '[1]', ''],
    ['a string that looks like damaged JSON', '[draft', ''],
    ['a word over a null default', 'dark', null],
    ['Zustand’s envelope with a Date', { state: { at: new Date(0) }, version: 0 }, { at: null }, { at: new Date(0) }],
    ['a text of JSON', '{"n":1}', { n: 0 }, { n: 1 }],
  ])('%s is loaded, and can be saved', async (_, held, defaults, expected = held) => {
    Object.assign(globalThis, { indexedDB: new IDBFactory(), IDBKeyRange });
    await keyval.set('k', held, keyval.createStore('keyval-store', 'keyval'));
    const { setting, indexedDbStorage } = openPage();
    const faults = [];
    const options = { storage: indexedDbStorage({ database: 'keyval-store' }), onError: (error) => faults.push(error) };
    const store = setting('k', defaults, options);
    await store.ready;
    expect(store.value).toEqual(expected);
    store.update('next');
    await store.flush();
    const next = setting('k', defaults, options);
    await next.ready;
    expect([next.value, faults]).toEqual(['next', []]);
  });
});

describe('unstorage', () => {
  const VALUES = ['abc', '42', 'true', 'null', 'NaN', '"a"', '', '{"a":1}', 42, 1e20, 1.2345678901234567e-6, true];

  test.each([null, '', 0])('gives back what plain stored over the default %j', async (defaults) => {
    for (const value of VALUES.filter((value) => value !== defaults)) {
      const storage = createStorage();
      await save(storage, defaults, (store) => store.update(value), { plain: true });
      const reader = openSetting(storage, defaults, { plain: true });
      await reader.ready;
      expect([reader.value, reader.faults]).toEqual([value, []]);
    }
  });

  test.each([
    ['42', ''],
    ['1.50', ''],
    ['abc', null],
    [42, 0],
    [42, null],
  ])('gives %j, which another program set, over the default %j', async (value, defaults) => {
    const storage = createStorage();
    await storage.setItem('k', value);
    const store = openSetting(storage, defaults);
    await store.ready;
    expect([store.value, store.faults]).toEqual([value, []]);
  });
});
