// Several real tabs, and a worker, on one key.

import { launchChromium } from '../../scripts/chromium.cjs';
import { bundle, LIBRARY, usePage } from './harness';

const STORAGES = `
  import { indexedDbStorage, setting as openSetting } from 'bindable-ts/persist';
  import { del, get, set } from 'idb-keyval';
  const storages = {
    localStorage: () => localStorage,
    indexedDbStorage,
    'an asynchronous storage of its own': () => ({ getItem: get, setItem: set, removeItem: del }),
    'a wrapper around localStorage': () => ({
      getItem: (key) => localStorage.getItem('app:' + key),
      setItem: (key, text) => localStorage.setItem('app:' + key, text),
      removeItem: (key) => localStorage.removeItem('app:' + key),
    }),
  };
  globalThis.openList = (kind, debounce, key = 'list') => openSetting(key, [], { storage: storages[kind](), debounce });
  globalThis.append = (list, id) => list.modify((rows) => [...rows, { id }]);
  globalThis.keyval = { get, set };`;

const tab = usePage(LIBRARY + STORAGES);
beforeEach(() => tab.newProfile());

const SHIPPED = ['localStorage', 'indexedDbStorage'];
const NEVER = 600_000;

async function openTab(kind, debounce, context = tab.context) {
  const page = await context.newPage();
  await page.goto(tab.url);
  await page.evaluate(([kind, debounce]) => (window.list = openList(kind, debounce)).ready, [kind, debounce]);
  return page;
}
async function openTabs(count, kind, debounce) {
  const pages = [];
  while (pages.length < count) pages.push(await openTab(kind, debounce));
  return pages;
}
const untilLength = (page, length) =>
  page.waitForFunction((length) => list.value.length === length, length, { polling: 10 });
const idsIn = (page) => page.evaluate(() => list.value.map((row) => row.id));
const close = (page) => Promise.all([page.waitForEvent('close'), page.close({ runBeforeUnload: true })]);

test.each([...SHIPPED, 'an asynchronous storage of its own', 'a wrapper around localStorage'])(
  'four tabs that append at once to %s all end with every row',
  async (kind) => {
    const pages = await openTabs(4, kind, 0);
    const appendMany = async ([name, start]) => {
      for (let i = 0; i < 15; i++) {
        await new Promise((resolve) => setTimeout(resolve, start + i * 20 - Date.now()));
        append(list, `${name}-${i}`);
        void list.flush();
      }
    };
    const start = Date.now() + 100;
    await Promise.all(pages.map((page, name) => page.evaluate(appendMany, [name, start])));
    pages.push(await openTab(kind, 0));
    await Promise.all(pages.map((page) => untilLength(page, 60)));
    expect(new Set(await idsIn(pages[4])).size).toBe(60);
  },
);

test.each(SHIPPED)('tabs that close together with unsaved rows lose none of them in %s', async (kind) => {
  const pages = await openTabs(3, kind, NEVER);
  await Promise.all(pages.map((page, name) => page.evaluate((name) => append(list, name), name)));
  await Promise.all(pages.map(close));
  const reader = await openTab(kind, NEVER);
  await untilLength(reader, 3);
  await reader.waitForFunction(() => Object.keys(localStorage).every((key) => key === 'list'));
  expect((await idsIn(reader)).sort()).toEqual([0, 1, 2]);
});

test('writes to several keys just before a reload reach IndexedDB, also while a save is under way', async () => {
  const page = await openTab('indexedDbStorage', NEVER);
  const open = () =>
    page.evaluate(async () => {
      window.lists = ['a', 'b', 'c'].map((key) => openList('indexedDbStorage', 600_000, key));
      await Promise.all(lists.map((list) => list.ready));
      return lists.map((list) => list.value.length);
    });
  const writeAndReload = (round) => {
    for (const list of lists) append(list, round);
    if (round % 2) void lists[0].flush();
    location.reload();
  };
  for (let round = 0; round < 6; round++) {
    expect(await open()).toEqual([round, round, round]);
    await Promise.all([page.waitForNavigation(), page.evaluate(writeAndReload, round)]);
  }
});

test('a worker and a tab share a key of IndexedDB', async () => {
  const script = await bundle(`${STORAGES}
    const list = openList('indexedDbStorage', 0);
    list.subscribe((rows) => postMessage(rows.length));
    for (let i = 0; i < 5; i++) setTimeout(() => append(list, 'worker' + i), i * 5);`);
  await tab.context.route('**/worker.js', (route) => route.fulfill({ contentType: 'text/javascript', body: script }));
  const page = await openTab('indexedDbStorage', 0);
  await page.evaluate(() => {
    new Worker('/worker.js').onmessage = ({ data }) => (window.inWorker = data);
    for (let i = 0; i < 5; i++) setTimeout(() => append(list, i), i * 5);
  });
  await page.waitForFunction(() => window.inWorker === 10 && list.value.length === 10);
});

test.each(SHIPPED)('a reset in %s reaches the other tabs, and they do not bring the value back', async (kind) => {
  const [one, two] = await openTabs(2, kind, 0);
  await two.evaluate(() => append(list, 'old'));
  await untilLength(one, 1);
  await one.evaluate(() => (void list.reset(), append(list, 'new'), list.flush()));
  await two.waitForFunction(() => list.get('0.id') === 'new');
  await two.evaluate(() => (append(list, 'newer'), list.flush()));
  await untilLength(one, 2);
  expect(await idsIn(one)).toEqual(['new', 'newer']);
});

test('indexedDbStorage opens a database of idb-keyval, and lets another tab delete it', async () => {
  const page = await openTab('localStorage', NEVER);
  const result = await page.evaluate(async () => {
    await keyval.set('parsed', { n: 1 });
    const old = setting('parsed', { n: 0 }, { storage: indexedDbStorage({ database: 'keyval-store' }) });
    await old.ready;
    old.modify('n', (n) => n + 1);
    await old.flush();

    const storage = indexedDbStorage({ database: 'mine' });
    await storage.setItem('k', 'text');
    const before = await storage.getItem('k');
    await new Promise((resolve) => (indexedDB.deleteDatabase('mine').onsuccess = resolve));
    return [JSON.parse(await keyval.get('parsed')).data, before, await storage.getItem('k')];
  });
  expect(result).toEqual([[{ n: 1 }, 2], 'text', null]);
});

test('a persisted page enters the back-forward cache, stays there while others save, and catches up', async () => {
  const browser = await launchChromium({ ignoreDefaultArgs: ['--disable-back-forward-cache'] });
  try {
    for (const kind of [...SHIPPED, 'an asynchronous storage of its own']) {
      const context = await browser.newContext();
      const [page, other] = [await openTab(kind, 0, context), await openTab(kind, 0, context)];
      await page.evaluate(() => {
        addEventListener('pageshow', (event) => event.persisted && list.subscribe((rows) => report(rows)));
        window.report = (rows) => localStorage.setItem('restored', rows.length);
        append(list, 'before');
        return list.flush();
      });
      await page.goto(`${tab.url}away`);
      await other.evaluate(() => (append(list, 'meanwhile'), list.flush()));
      await page.evaluate(() => history.back());
      await other.waitForFunction(() => localStorage.restored === '2', null, { polling: 10 });
      await context.close();
    }
  } finally {
    await browser.close();
  }
});
