// The history of a stored text: that those of every release are still understood, and that it never costs the data.
// The texts in histories/ are as a release stored them. Add to them, and never change one.

import { push } from 'bindable-ts';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { raise } from '../support/helpers';
import { memoryStorage, openSetting, save } from '../support/storage';

const read = (name) => readFileSync(join(__dirname, 'histories', `${name}.txt`), 'utf8');
const rowsOf = (count) => Array.from({ length: count }, (_, id) => ({ id, name: `name ${id}`, n: 0, done: false }));
const refuse = raise(new Error('full'));

/** Saves `edit` over `text` unread, as a save that overlaps does. Only a history can bring back what the text had. */
async function overwrite(text, defaults, edit) {
  const [storage, stale] = [memoryStorage({ k: text }), memoryStorage()];
  const store = openSetting(storage, defaults());
  await save(stale, defaults(), edit);
  storage.texts.set('k', stale.texts.get('k'));
  await store.flush();
  const reader = openSetting(storage, defaults());
  expect([store.faults, reader.faults, store.value]).toEqual([[], [], reader.value]);
  return reader.value;
}

describe('a stored history is joined with a save that crossed it', () => {
  test('from the first release that had one, down to the rows of the defaults', async () => {
    const rows = () => [{ name: 'a', at: new Date(0) }, { name: 'b' }, { name: 'c' }];
    const defaults = () => ({ theme: 'light', rows: rows(), tags: new Set(['x']), big: 1n, none: null });
    const edit = (store) => (store.set('theme', 'dark'), store.set('rows.2.done', true));
    expect(await overwrite(read('first-release'), defaults, edit)).toEqual({
      ...defaults(),
      theme: 'dark',
      rows: [rows()[0], { name: 'C', done: true }, { name: '<d>' }],
    });
  });

  test('that is squeezed', async () => {
    const value = await overwrite(
      read('squeezed'),
      () => [],
      (store) => push(store, '', { n: 0 }),
    );
    expect(value.map(({ n }) => n).sort((a, b) => a - b)).toEqual([
      0,
      ...Array.from({ length: 80 }, (_, i) => i + 100),
    ]);
  });

  test.each([
    ['as it was stored', (text) => text],
    ['pretty-printed', (text) => JSON.stringify(JSON.parse(text), null, 1)],
  ])('whose data has a sum, %s', async (_, respell) => {
    const defaults = () => ({ a: 0, b: 0, pad: [] });
    const { a, b, pad } = await overwrite(respell(read('summed')), defaults, (store) => store.set('b', 2));
    expect([a, b, pad.length]).toEqual([1, 2, 50_001]);
  });
});

test.each([
  ['squeezed marks are damaged', read('squeezed').replace('"pieces":"', '"pieces":"zz;'), [], 80],
  ['data no longer has its sum', read('summed').replace('"pad":', '"pod":'), {}, 3],
])('a text whose %s still loads', (_, k, defaults, size) => {
  const store = openSetting(memoryStorage({ k }), defaults);
  expect([Object.keys(store.value).length, store.faults]).toEqual([size, []]);
});

describe('the history stays small beside the value', () => {
  const COUNT = 600;
  const scattered = (i) => (i * 173) % COUNT;
  const inSaves = (edit) => async (store) => {
    for (let i = 0; i < COUNT / 4; i++) await (edit(store, i), store.flush());
  };
  const tick = (row) => ({ ...row, done: true });

  test.each([
    ['one edit of every row', (store) => store.modify((rows) => rows.map(tick)), 0.03],
    ['one edit of every third row', (store) => store.modify((rows) => rows.map((r, i) => (i % 3 ? r : tick(r)))), 0.1],
    ['a shuffle', (store) => store.modify((rows) => rows.map((_, i) => rows[scattered(i)])), 0.15],
    ['a save for each edit', inSaves((store, i) => store.set([scattered(i), 'done'], true)), 0.15],
    ['a save for each new row', inSaves((store, i) => push(store, '', { ...rowsOf(1)[0], id: COUNT + i })), 0.15],
  ])('after %s', async (_, edit, share) => {
    const storage = memoryStorage();
    const store = await save(storage, [], (store) => store.update(rowsOf(COUNT)));
    await edit(store);
    await store.flush();
    const { history, data } = JSON.parse(storage.texts.get('k'));
    expect(JSON.stringify(history).length / JSON.stringify(data).length).toBeLessThan(share);
    const value = await overwrite(
      storage.texts.get('k'),
      () => [],
      (late) => push(late, '', { id: 'late' }),
    );
    expect(value.filter((row) => row.id !== 'late')).toEqual(store.value);
  });

  test('after an edit of every row that a merge, a reload and another such edit follow', async () => {
    const storage = memoryStorage();
    const first = await save(storage, [], (store) => store.update(rowsOf(COUNT)));
    await save({ ...storage }, [], (other) => other.modify((rows) => rows.map((row) => ({ ...row, n: 1 }))));
    first.modify((rows) => rows.map(tick));
    await first.flush();
    await save(storage, [], (next) => next.modify((rows) => rows.map((row) => ({ ...row, name: '' }))));
    expect(JSON.stringify(JSON.parse(storage.texts.get('k')).history).length).toBeLessThan(600);
  });
});

test('a save that does not fit is made without its history, and tabs go on merging', async () => {
  const storage = memoryStorage();
  const full = { ...storage, setItem: (key, text) => (text.length > 200 ? refuse() : storage.setItem(key, text)) };
  const stores = [{ ...full }, { ...full }].map((each) => openSetting(each, { a: 0, b: 0 }));
  stores[0].set('a', 1);
  stores[1].set('b', 2);
  for (const store of [...stores, ...stores]) await store.flush();
  expect(storage.texts.get('k')).not.toContain('history');
  for (const store of [...stores, openSetting(storage, {})])
    expect([store.value, store.faults]).toEqual([{ a: 1, b: 2 }, []]);
});

test.each([
  ['hears nothing meanwhile', false],
  ['reads each of them', true],
])('edits that could not be saved outlive 120 later writers, in a tab that %s', async (_, reads) => {
  const storage = memoryStorage();
  const defaults = { body: '', visits: 0, rows: [{ id: 'old' }] };
  const visit = async () =>
    (await save({ ...storage }, defaults, (page) => page.modify('visits', (n) => n + 1))).unsubscribe();
  await visit();
  let isFull = true;
  const open = openSetting(
    { ...storage, setItem: (key, text) => (isFull ? refuse() : storage.setItem(key, text)) },
    defaults,
  );
  open.set('body', 'typed');
  open.set('rows', [{ id: 'new' }]);
  await expect(open.flush()).rejects.toMatchObject({ code: 'STORAGE_FAILED' });
  for (let i = 0; i < 120; i++) {
    await visit();
    if (reads) await open.flush().catch(() => {});
  }
  isFull = false;
  await open.flush();
  const expected = { body: 'typed', visits: 121, rows: [{ id: 'new' }] };
  expect([open.value, openSetting(storage, defaults).value]).toEqual([expected, expected]);
});
