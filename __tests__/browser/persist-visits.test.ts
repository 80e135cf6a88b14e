// What only a real browser shows of plainSetting, a first visit, a full localStorage and idb-keyval's values.

import { LIBRARY, usePage } from './harness';

const tab = usePage(`${LIBRARY}
  import * as saving from 'bindable-ts/persist';
  import { set } from 'idb-keyval';
  Object.assign(globalThis, { saving, setByKeyval: set });`);
beforeEach(() => tab.newProfile());

async function openTab() {
  const page = await tab.context.newPage();
  await page.goto(tab.url);
  return page;
}

test('a plain setting follows another tab’s write and reset', async () => {
  const pages = [await openTab(), await openTab()];
  for (const page of pages) await page.evaluate(() => void (window.theme = saving.plainSetting('theme', 'light')));
  await pages[0].evaluate(() => theme.update('dark'));
  await pages[1].waitForFunction(() => theme.value === 'dark', null, { polling: 10 });
  await pages[1].evaluate(() => theme.reset());
  await pages[0].waitForFunction(() => theme.value === 'light', null, { polling: 10 });
  expect(await pages[0].evaluate(() => localStorage.length)).toBe(0);
});

test('a write on the first visit is kept if the page reloads at once', async () => {
  const page = await openTab();
  const writeAndReload = () => {
    saving.setting('k', { n: 0 }, { storage: saving.indexedDbStorage() }).set('n', 1);
    location.reload();
  };
  await Promise.all([page.waitForNavigation(), page.evaluate(writeAndReload)]);
  const loaded = await page.evaluate(async () => {
    const store = saving.setting('k', { n: 0 }, { storage: saving.indexedDbStorage() });
    await store.ready;
    return store.value;
  });
  expect(loaded).toEqual({ n: 1 });
});

test('a value is saved where localStorage has room for it, and none for its history', async () => {
  const page = await openTab();
  const result = await page.evaluate(async () => {
    let filler = '';
    for (let step = 2 ** 23; step >= 1; step /= 2) {
      try {
        localStorage.filler = filler + 'x'.repeat(step);
        filler = localStorage.filler;
      } catch {
        // The next step is smaller.
      }
    }
    localStorage.filler = filler.slice(150);
    const store = saving.setting('k', { n: 0 });
    store.set('n', 1);
    await store.flush();
    return [localStorage.k.includes('history'), saving.setting('k', { n: 0 }).value];
  });
  expect(result).toEqual([false, { n: 1 }]);
});

test('a Date that idb-keyval stored is loaded as a Date, and outlives a save', async () => {
  const page = await openTab();
  const result = await page.evaluate(async () => {
    await setByKeyval('k', { n: 5, at: new Date(7) });
    const open = () =>
      saving.setting('k', { n: 0 }, { storage: saving.indexedDbStorage({ database: 'keyval-store' }) });
    const store = open();
    await store.ready;
    store.modify('n', (n) => n + 1);
    await store.flush();
    const next = open();
    await next.ready;
    return [next.value.n, next.value.at.getTime()];
  });
  expect(result).toEqual([6, 7]);
});
