// What a closing page puts aside is never removed unread, whatever has been saved by the time that it is found.

import { IDBFactory, IDBKeyRange } from 'fake-indexeddb';
import * as keyval from 'idb-keyval';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as z from 'zod';
import { nextTask } from '../support/gc';
import { openPage, useWebStorage } from './pages';

useWebStorage();
let shelf;
beforeEach(() => {
  Object.assign(globalThis, { indexedDB: new IDBFactory(), IDBKeyRange });
  shelf = keyval.createStore('bindable-ts', 'keyval');
});

const defaults = { a: 0, b: '', rows: [] };
const read = (name) => readFileSync(join(__dirname, 'histories', `${name}.txt`), 'utf8');
const olderText = (value, fields = {}) =>
  JSON.stringify({ library: 'bindable-ts', format: 1, version: 0, ...fields, data: JSON.stringify(value) });

function start(options, initial = defaults) {
  const page = openPage();
  const faults = [];
  const onError = (error) => faults.push(error.code);
  const store = page.setting('k', initial, {
    storage: page.indexedDbStorage(),
    debounce: 1e9,
    onError,
    serializer: JSON,
    ...options,
  });
  return Object.assign(store, { faults, leave: () => page.emit('pagehide') });
}
async function open(options, initial) {
  const store = start(options, initial);
  await store.ready;
  return store;
}
async function leave(store) {
  store.leave();
  while (Object.keys(localStorage).length) await nextTask();
}

/** Leaves an edit, a new row and a deletion unsaved. */
async function leaveEdits(options) {
  const store = await open(options);
  store.update({ a: 1, b: '', rows: [{ name: 'gone' }, { name: 'stays' }] });
  await store.flush();
  store.update({ a: 1, b: 'typed', rows: [{ name: 'stays' }, { name: 'new' }] });
  await leave(store);
}
const SAVED_MEANWHILE = { a: 2, b: '', rows: [{ name: 'gone' }, { name: 'stays', done: true }] };
const MERGED = { a: 2, b: 'typed', rows: [{ name: 'stays', done: true }, { name: 'new' }] };

async function expectNextVisits(value, options, initial) {
  for (const store of [await open(options, initial), await open(options, initial)]) {
    expect([store.value, store.faults]).toEqual([value, []]);
  }
  expect([await keyval.keys(shelf), Object.keys(localStorage)]).toEqual([['k'], []]);
}

test.each([
  ['a release with no history', olderText(SAVED_MEANWHILE)],
  ['another program', JSON.stringify(SAVED_MEANWHILE)],
])('it is merged with a save by %s', async (_, text) => {
  await leaveEdits();
  await openPage().indexedDbStorage().setItem('k', text);
  await expectNextVisits(MERGED);
});

test('it is merged with a save by an older version of the program', async () => {
  const options = { version: 1, migrate: ({ old, ...rest }) => ({ ...rest, a: old }) };
  await leaveEdits(options);
  await keyval.set('k', olderText({ ...SAVED_MEANWHILE, a: undefined, old: 2 }), shelf);
  await expectNextVisits(MERGED, options);
});

test('it is migrated if a newer version has saved', async () => {
  await leaveEdits();
  const migrate = ({ b, ...rest }) => ({ ...rest, body: b });
  await keyval.set('k', olderText(migrate(SAVED_MEANWHILE), { version: 1 }), shelf);
  await expectNextVisits(migrate(MERGED), { version: 1, migrate }, migrate(defaults));
});

test('it waits for a program that is new enough', async () => {
  await leaveEdits({ version: 1 });
  await keyval.set('k', olderText(SAVED_MEANWHILE), shelf);
  expect((await open()).value).toEqual(SAVED_MEANWHILE);
  await expectNextVisits(MERGED, { version: 1 });
});

test('it is taken in after a damaged text has been set aside', async () => {
  await leaveEdits();
  await keyval.set('k', '{broken', shelf);
  const store = await open();
  expect([store.get('b'), store.faults, await keyval.get('k.corrupt', shelf)]).toEqual([
    'typed',
    ['CORRUPT_DATA'],
    '{broken',
  ]);
});

test('it is copied aside if the reader cannot use it', async () => {
  await leaveEdits();
  await keyval.set('k', olderText(SAVED_MEANWHILE), shelf);
  const store = await open({ schema: z.object({ b: z.literal('') }) });
  expect([store.value, store.faults]).toEqual([SAVED_MEANWHILE, ['CORRUPT_DATA']]);
  expect(await keyval.get('k.corrupt', shelf)).toContain('typed');
});

test('the text that it was made to does not go into the key', async () => {
  await leaveEdits();
  await open();
  expect(await keyval.get('k', shelf)).not.toContain('gone');
});

test('those of two pages that fail the schema together cost only what clashes', async () => {
  const options = { schema: z.custom(({ a, b }) => !(a && b)) };
  const stores = [await open(options), await open(options)];
  stores[0].update({ a: 1, b: '', rows: [0] });
  stores[1].update({ a: 0, b: 'typed', rows: [1] });
  for (const store of stores) await leave(store);
  const store = await open(options);
  expect([!!store.get('a') !== !!store.get('b'), store.get('rows').length, store.faults]).toEqual([
    true,
    2,
    ['UNSAVABLE'],
  ]);
});

function leaveBeforeTheDatabaseOpens() {
  const { indexedDB } = globalThis;
  globalThis.indexedDB = { open: () => ({}) };
  const store = start();
  store.set('b', 'typed');
  store.leave();
  globalThis.indexedDB = indexedDB;
}

test('a write on the first visit outlives the making of the database', async () => {
  leaveBeforeTheDatabaseOpens();
  await expectNextVisits({ ...defaults, b: 'typed' });
});

test('a write made before the first load is merged with what another program left', async () => {
  await keyval.set('k', { a: 5 }, shelf);
  leaveBeforeTheDatabaseOpens();
  await expectNextVisits({ ...defaults, a: 5, b: 'typed' });
});

test.each([
  ['the text that it followed', read('first-release-key'), 1],
  ['a later save with no history', olderText({ ...defaults, a: 2 }), 2],
])('one that the first release left is merged with %s', async (_, text, a) => {
  await keyval.setMany(
    [
      ['k', text],
      [['k', 'name'], read('first-release-leftover')],
    ],
    shelf,
  );
  await expectNextVisits({ a, b: 'typed', rows: [{ name: 'new' }] });
});

describe('a copy in localStorage', () => {
  async function saveAndCopy() {
    const store = await open({ storage: localStorage });
    const revisions = [];
    for (const [key, value] of Object.entries({ a: 1, b: 'typed' })) {
      await (store.set(key, value), store.flush());
      revisions.unshift(JSON.parse(localStorage.k).revisions);
    }
    localStorage['k.leftover.name'] = localStorage.k;
    return revisions;
  }

  test.each([
    ['is merged with an older release’s save that crossed it', 1, 'typed'],
    ['brings nothing back that an older release changed afterwards', 0, ''],
  ])('%s', async (_, followed, b) => {
    const revisions = ['x', ...(await saveAndCopy())[followed]];
    localStorage.k = olderText({ ...defaults, a: 1, c: 3 }, { revisions });
    const store = await open({ storage: localStorage });
    expect([store.value, Object.keys(localStorage)]).toEqual([{ ...defaults, a: 1, b, c: 3 }, ['k']]);
  });
});

test('the edits that two pages left in a draft both come back, over the present source', async () => {
  async function openDraft(city) {
    const page = openPage();
    const edited = page.draft(new page.Bindable({ name: '', age: 0, city }));
    await page.persist(edited, { key: 'k', storage: page.indexedDbStorage(), debounce: 1e9 }).ready;
    return Object.assign(edited, { leave: () => page.emit('pagehide') });
  }
  const drafts = [await openDraft('Oslo'), await openDraft('Bergen')];
  drafts[0].set('name', 'Ann');
  drafts[1].set('age', 3);
  for (const edited of drafts) await leave(edited);
  for (const city of ['Rome', 'Nice']) expect((await openDraft(city)).value).toEqual({ name: 'Ann', age: 3, city });
});
