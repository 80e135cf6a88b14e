// Outboxes in two real tabs that share `keep`, with the browser's own Web Locks and storages.

import { LIBRARY, usePage } from './harness';

const tab = usePage(`${LIBRARY}
  import { outbox } from 'bindable-ts/sync';
  window.start = (kind, debounce) => {
    const rows = [{ id: 1, n: 0 }, { id: 2, n: 0 }];
    window.list = collection(new Bindable(rows), '');
    window.keep = setting('unsent', [], { storage: kind === 'indexedDbStorage' ? indexedDbStorage() : localStorage });
    window.saves = [];
    const save = (edits) => new Promise((answer) => saves.push({ edits, answer }));
    window.server = outbox(list, { save, keep, debounce });
    return keep.ready;
  };`);
beforeEach(() => tab.newProfile());

const NEVER = 600_000;
const until = (page, condition) => page.waitForFunction(condition, undefined, { polling: 10 });
const sentBy = (page) => page.evaluate(() => saves.flatMap(({ edits }) => edits));
const edit = (page, id) => page.evaluate((id) => list.item(id).set('n', 5), id);
const answer = (page) => page.evaluate(() => saves.at(-1).answer());

async function openTab(kind, debounce = 0) {
  const page = await tab.context.newPage();
  await page.goto(tab.url);
  await page.evaluate(([kind, debounce]) => start(kind, debounce), [kind, debounce]);
  return page;
}

/** Waits until a lock whose name has this text is asked for and not granted, or with `null` until there is no lock. */
async function untilLock(page, text) {
  for (;;) {
    const { held, pending } = await page.evaluate(() => navigator.locks.query());
    if (text === null ? !held.length && !pending.length : pending.some(({ name }) => name.includes(text))) return;
  }
}

describe.each(['localStorage', 'indexedDbStorage'])('in %s', (kind) => {
  test('open tabs take turns, send only their own edits, and then hold no lock', async () => {
    const [one, two] = [await openTab(kind), await openTab(kind)];
    await edit(one, 1);
    await until(one, () => saves.length);
    await until(two, () => keep.value.length);
    await edit(two, 2);
    await untilLock(two, 'outbox queue');
    expect(await sentBy(two)).toEqual([]);
    await answer(one);
    await until(two, () => saves.length);
    await answer(two);
    for (const page of [one, two]) await until(page, () => !keep.value.length);
    await untilLock(one, null);
    expect([await sentBy(one), await sentBy(two)]).toMatchObject([[{ key: 1 }], [{ key: 2 }]]);
  });

  test('one of two open tabs shows and sends, under the same id, what a closed tab was saving', async () => {
    const [leaving, ...staying] = [await openTab(kind), await openTab(kind), await openTab(kind)];
    await edit(leaving, 1);
    await until(leaving, () => saves.length);
    const edits = await sentBy(leaving);
    await leaving.close();
    let heir;
    while (!heir) for (const page of staying) if ((await sentBy(page)).length) heir = page;
    expect(await heir.evaluate(() => list.item(1).value)).toEqual({ id: 1, n: 5 });
    await answer(heir);
    for (const page of staying) await until(page, () => !keep.value.length);
    await untilLock(heir, null);
    expect((await Promise.all(staying.map(sentBy))).flat()).toEqual(edits);
  });

  test('an edit that is made just before a reload is sent after it', async () => {
    const page = await openTab(kind, NEVER);
    await Promise.all([page.waitForEvent('load'), page.evaluate(() => (list.item(1).set('n', 5), location.reload()))]);
    await page.evaluate((kind) => start(kind, 0), kind);
    await until(page, () => saves.length);
    expect(await sentBy(page)).toMatchObject([{ key: 1, patch: { n: 5 } }]);
  });
});
