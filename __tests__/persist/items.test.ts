// Persisting one row, which may leave its array and come back.

import { Bindable, collection } from 'bindable-ts';
import { persist } from 'bindable-ts/persist';
import { memoryStorage } from '../support/storage';

const ada = { id: 7, name: 'Ada' };
const bindings = [];
afterEach(() => bindings.splice(0).forEach((binding) => binding.unsubscribe()));

function openPage(storage, rows, viewOf) {
  const [app, faults] = [new Bindable({ rows }), []];
  const list = collection(app, 'rows');
  const saved = persist(viewOf(list, app), { key: 'k', storage, onError: (error) => faults.push(error) });
  bindings.push(saved);
  return { app, list, saved, faults };
}

const ROWS = [
  ['an item', (list) => list.item(7)],
  ['an index', (_, app) => app.at('rows.0')],
];
const PARTS = [
  ['a field of an item', (list) => list.item(7).at('name')],
  ['a field below an index', (_, app) => app.at('rows.0.name')],
];

describe.each([...ROWS, ...PARTS])('%s', (_, viewOf) => {
  async function rename(storage) {
    const page = openPage(storage, [ada], viewOf);
    page.list.item(7).set('name', 'Eve');
    await page.saved.flush();
    return page;
  }

  test('that is removed leaves what was saved, for the next page and for other tabs', async () => {
    const storage = memoryStorage();
    const first = await rename(storage);
    const other = openPage(storage, [ada], viewOf);
    first.list.remove(7);
    await first.saved.flush();
    const next = openPage(storage, [ada], viewOf);
    for (const { app, faults } of [other, next]) {
      expect([app.get('rows'), faults]).toEqual([[{ id: 7, name: 'Eve' }], []]);
    }
  });

  test('that is missing at the start is loaded when its row comes, and saved from then on', async () => {
    const storage = memoryStorage();
    (await rename(storage)).saved.unsubscribe();
    const { app, list, saved, faults } = openPage(storage, [], viewOf);
    await saved.flush();
    expect(app.get('rows')).toEqual([]);
    app.set('rows', [ada]);
    expect([app.get('rows'), faults]).toEqual([[{ id: 7, name: 'Eve' }], []]);
    list.item(7).set('name', 'Mia');
    await saved.flush();
    expect(openPage(storage, [ada], viewOf).app.get('rows.0.name')).toBe('Mia');
  });
});

test.each(ROWS)('%s that an earlier release saved as removed is not loaded as an undefined row', (_, viewOf) => {
  const k = '{"library":"bindable-ts","format":1,"version":0,"revisions":["a",""],"deleted":[],"data":-1}';
  for (const rows of [[ada], []]) {
    const { app, faults } = openPage(memoryStorage({ k }), rows, viewOf);
    expect([app.get('rows'), faults]).toStrictEqual([rows, []]);
  }
});

test('a field of a row can still be saved as undefined', async () => {
  const [storage, nameOf] = [memoryStorage(), (list) => list.item(7).at('name')];
  const { list, saved } = openPage(storage, [ada], nameOf);
  list.item(7).set('name', undefined);
  await saved.flush();
  expect(openPage(storage, [ada], nameOf).app.get('rows')).toStrictEqual([{ id: 7, name: undefined }]);
});
