import { LIBRARY, usePage } from './harness';

const tab = usePage(`${LIBRARY}
  window.openNotes = async () => (await import('./examples/indexeddb')).notes;
  window.saves = 0;
  const { setItem } = Storage.prototype;
  Storage.prototype.setItem = function (...pair) { saves++; return setItem.apply(this, pair); };`);

beforeEach(() => tab.newProfile());

async function openTab(debounce = 20) {
  const page = await tab.context.newPage();
  await page.goto(tab.url);
  await page.evaluate(
    (debounce) => void (window.prefs = setting('prefs', { a: 0, b: 0, when: null }, { debounce })),
    debounce,
  );
  return page;
}
const until = (page, a, b) =>
  page.waitForFunction(([a, b]) => prefs.get('a') === a && prefs.get('b') === b, [a, b], { polling: 10 });

test('a reload keeps the value', async () => {
  const page = await openTab(60_000);
  await page.evaluate(() => prefs.update({ a: 1n, b: NaN, when: new Date(5) }));
  await page.reload();
  expect(await page.evaluate(() => setting('prefs', {}).value)).toEqual({ a: 1n, b: NaN, when: new Date(5) });
});

test('a write just before the tab closes is saved', async () => {
  const page = await openTab(60_000);
  await page.evaluate(() => prefs.set('a', 1));
  await Promise.all([page.waitForEvent('close'), page.close({ runBeforeUnload: true })]);
  const next = await openTab();
  await until(next, 1, 0);
  expect(await next.evaluate(() => saves)).toBe(0);
});

test('two tabs that edit different paths end equal, with both edits and no echo', async () => {
  const [one, two] = [await openTab(60_000), await openTab(60_000)];
  await one.evaluate(() => prefs.set('a', 1));
  await two.evaluate(() => (prefs.set('b', 2), prefs.flush()));
  await until(one, 1, 2);
  await one.evaluate(() => prefs.flush());
  await until(two, 1, 2);
  // A flush would send any echo that is waiting.
  expect(await Promise.all([one, two].map((page) => page.evaluate(() => prefs.flush().then(() => saves))))).toEqual([
    1, 1,
  ]);
});

test('two tabs that save at the same moment keep both edits', async () => {
  const pages = [await openTab(), await openTab()];
  for (let round = 1; round <= 15; round++) {
    const at = Date.now() + 40;
    const edit = ([path, round, at]) => {
      while (Date.now() < at);
      prefs.set(path, round);
      return prefs.flush();
    };
    await Promise.all(pages.map((page, i) => page.evaluate(edit, ['ab'[i], round, at])));
    await Promise.all(pages.map((page) => until(page, round, round)));
  }
  expect(await pages[0].evaluate(() => prefs.value)).toEqual({ a: 15, b: 15, when: null });
});

test('another tab’s clear() restores the defaults', async () => {
  const [one, two] = [await openTab(), await openTab()];
  await one.evaluate(() => prefs.set('a', 1));
  await until(two, 1, 0);
  await two.evaluate(() => localStorage.clear());
  await until(one, 0, 0);
  expect(await one.evaluate(() => prefs.flush().then(() => localStorage.length))).toBe(0);
});

test('a full localStorage is reported, and the next flush saves', async () => {
  const page = await openTab();
  const result = await page.evaluate(async () => {
    const errors = [];
    const big = setting('big', '', { onError: (error) => errors.push([error.code, error.cause.name]) });
    localStorage.setItem('ballast', 'x'.repeat(4_000_000));
    big.update('y'.repeat(2_000_000));
    await big.flush().catch(() => {});
    localStorage.removeItem('ballast');
    await big.flush();
    return [errors, setting('big', '').value.length];
  });
  expect(result).toEqual([[['STORAGE_FAILED', 'QuotaExceededError']], 2_000_000]);
});

test('a dropped setting is freed', async () => {
  const page = await openTab();
  await page.evaluate(() => void (window.refs = [new WeakRef(setting('dropped', { n: 0 }).value)]));
  expect(await page.evaluate(() => survivors(refs))).toBe(0);
});

test('with IndexedDB, an early write is laid over the stored value, and other tabs follow', async () => {
  const [one, two] = [await openTab(), await openTab()];
  await one.evaluate(async () => {
    const notes = await openNotes();
    await notes.ready;
    notes.set('lines', ['stored']);
    await notes.flush();
  });
  const value = await two.evaluate(async () => {
    const notes = await openNotes();
    notes.set('title', 'Early');
    notes.set('lines.0', 'early');
    await notes.flush();
    return notes.value;
  });
  expect(value).toEqual({ title: 'Early', lines: ['stored', 'early'] });
  await one.waitForFunction(() => document.title === 'Early', null, { polling: 10 });
});
