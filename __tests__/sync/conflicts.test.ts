// Edits that meet another tab's edit, a poll or a reply that says too little.

import { Bindable, undoable } from 'bindable-ts';
import { memoryStorage } from '../support/storage';
import { ADA, BO, open, pass, setLocks, spread, tabOn, webLocks } from './support';

describe.each([
  ['with Web Locks', webLocks],
  ['without Web Locks', () => undefined],
])('%s', (_, locks) => {
  beforeEach(() => setLocks(locks()));

  /** Two tabs, and a server that ignores repeats and lists the patches that it has applied. */
  function twoTabs(options) {
    const storage = memoryStorage();
    const applied = new Map();
    const network = { isDown: true };
    const save = (edits) => {
      if (network.isDown) throw new Error('500');
      for (const { id, patch } of edits) if (!applied.has(id)) applied.set(id, patch);
      return edits.map(({ kind, item }) => (kind === 'add' ? { ...item, id: 7 } : null));
    };
    const tabs = [tabOn(storage, { save, ...options }), tabOn(storage, { save })];
    async function wait(seconds) {
      for (let step = 0; step < 2 * seconds; step++) {
        await spread(...tabs.filter(({ server }) => !server.closed).map(({ keep }) => keep));
        await pass(500);
      }
    }
    return { tabs, network, wait, patches: () => [...applied.values()] };
  }

  test.each([
    ['backs off', {}, () => {}],
    ['closes', {}, (tab) => tab.close()],
    ['waits for a flush', { debounce: Infinity }, () => {}],
  ])("an older edit goes before another tab's newer one, though its own tab %s", async (_, options, then) => {
    const { tabs, network, wait, patches } = twoTabs(options);
    tabs[0].list.item(1).set('name', 'Older');
    await wait(1);
    await pass(200_000);
    network.isDown = false;
    tabs[1].list.item(1).set('name', 'Newer');
    await pass(400);
    then(tabs[0]);
    await wait(locks() ? 2 : 32);
    expect([patches(), tabs[1].status(1)]).toEqual([[{ name: 'Older' }, { name: 'Newer' }], 'saved']);
  });

  test("an edit does not join one that was made before another tab's", async () => {
    const { tabs, network, wait, patches } = twoTabs({ debounce: 5000 });
    for (const [tab, field, value] of [
      [0, 'name', 'Older'],
      [1, 'name', 'Newer'],
      [0, 'age', 1],
    ]) {
      tabs[tab].list.item(1).set(field, value);
      await wait(0.5);
    }
    network.isDown = false;
    await wait(10);
    expect(patches()).toEqual([{ name: 'Older' }, { name: 'Newer' }, { age: 1 }]);
  });

  test("an edit of a new row goes before a newer one that another tab made under the server's key", async () => {
    const { tabs, network, wait, patches } = twoTabs();
    await pass();
    tabs[0].list.add({ id: -1, name: 'Cy' });
    await pass(200_000);
    tabs[0].list.item(-1).set('name', 'Older');
    tabs[1].server.receive([{ id: 7, name: 'Cy' }]);
    await wait(0.5);
    // Without locks this tab has taken over the addition, and shows the row under its temporary key.
    tabs[1].list.item(locks() ? 7 : -1).set('name', 'Newer');
    network.isDown = false;
    await wait(35);
    expect(patches().map(({ name }) => name)).toEqual(['Cy', 'Older', 'Newer']);
  });

  test("another tab's edit holds back no other row", async () => {
    const { tabs, network, wait, patches } = twoTabs({ debounce: Infinity });
    await pass();
    network.isDown = false;
    tabs[0].list.item(1).set('age', 1);
    await wait(0.5);
    tabs[1].list.item(2).set('age', 2);
    await wait(0.5);
    expect(patches()).toEqual([{ age: 2 }]);
  });

  test.each([
    ['a saved row', 1],
    ['a new row', -1],
  ])('%s that was removed, brought back and edited shows after a reload', async (_, id) => {
    const storage = memoryStorage();
    const first = tabOn(storage);
    if (id < 0) first.list.add({ ...ADA, id });
    await pass(300);
    first.list.remove(id);
    await pass(300);
    first.list.add({ ...ADA, id, name: 'Typed' });
    first.close();
    const second = tabOn(storage, { rows: [] });
    await pass(10);
    expect(second.shown()).toEqual([{ ...ADA, id, name: 'Typed' }]);
    await second.saves[0].fail(new Error('500'));
    second.close();
    const third = tabOn(storage, { rows: [], hasLoad: true });
    await third.loads[0].answer([ADA]);
    expect(third.list.item(id).value.name).toBe('Typed');
  });
});

test('a tab that hears late of a save does not take over the saved edit', async () => {
  setLocks(webLocks());
  const [one, two] = [new Bindable([]), new Bindable([])].map((keep) => ({ keep, ...open({ keep }) }));
  one.list.item(1).set('age', 37);
  await pass(300);
  two.keep.update(one.keep.value);
  await pass(2000);
  await one.saves[0].answer();
  await pass(200);
  two.keep.update(one.keep.value);
  await pass(5000);
  expect(two.saves).toEqual([]);
});

test('a tab that hears of an edit before its owner has its lock does not take it over', async () => {
  const locks = webLocks();
  setLocks(locks);
  const keep = new Bindable([]);
  const { saves } = open({ keep });
  keep.update([{ version: 1, id: 'e1', owner: 'slow', kind: 'remove', key: 1, patch: {}, base: ADA }]);
  await pass(200);
  void locks.request('bindable-ts outbox slow', new AbortController(), () => new Promise(() => {}));
  await pass(5000);
  expect(saves).toEqual([]);
});

describe('a row that a poll brings while an addition awaits its reply', () => {
  const CY = { id: 7, name: 'Cy', added: 'today' };
  async function adding(options) {
    const page = open({ rows: [], ...options });
    page.list.add({ id: -1, name: 'Cy', added: null });
    await pass(300);
    return { ...page, keys: () => page.list.keys.value };
  }

  test('does not show twice, through a failure and further polls, and hides no other row', async () => {
    const { list, server, saves, loads, keys, shown } = await adding({ hasLoad: true });
    await loads[0].answer([CY, BO]);
    await saves[0].fail(new Error('The reply was lost.'));
    server.receive([{ ...CY, age: 3 }]);
    expect(keys()).toEqual([-1, 2]);
    list.item(-1).set('name', 'Cyd');
    await pass(1000);
    await saves[1].answer([CY]);
    expect(shown()).toEqual([{ ...CY, name: 'Cyd', age: 3 }, BO]);
  });

  test.each([
    ['another key', { ...CY, id: 8 }, [8, 7]],
    ['a refusal', { errors: { name: 'Taken' } }, [-1, 7]],
    ['nothing', null, [-1, 7]],
  ])('shows once the reply is %s', async (_, reply, expected) => {
    const { server, saves, keys } = await adding();
    server.receive([CY]);
    await saves[0].answer([reply]);
    expect([keys(), saves.length]).toEqual([expected, 1]);
  });

  test('shows once the addition is discarded, unless the server has removed it', async () => {
    const { list, server, saves, keys } = await adding({ debounce: 0 });
    await saves[0].fail(new Error('500'));
    list.add({ id: -2, name: 'Di' });
    await pass();
    await saves[1].fail(new Error('500'));
    server.receive([CY, { id: 8, name: 'Di' }]);
    server.receive([], [8]);
    for (const key of [-1, -2]) server.discard(key);
    expect(keys()).toEqual([7]);
  });

  test('is one at most for each addition', async () => {
    const { server, keys } = await adding();
    server.receive([CY, { ...CY, id: 8 }]);
    expect(keys()).toEqual([-1, 8]);
  });

  test('stays if the server changed it, so that it showed twice, and the user removed the duplicate', async () => {
    const { list, server, saves, shown } = await adding();
    server.receive([{ ...CY, name: 'CY' }]);
    await pass(100);
    list.remove(-1);
    await saves[0].answer([{ ...CY, name: 'CY' }]);
    await pass(1000);
    expect([shown(), saves.length]).toEqual([[{ ...CY, name: 'CY' }], 1]);
  });

  test('is removed with the new row, if the user never saw it', async () => {
    const { list, server, saves, shown } = await adding();
    server.receive([CY]);
    await pass(100);
    list.remove(-1);
    await saves[0].answer([CY]);
    await pass(300);
    expect([shown(), saves[1].edits]).toMatchObject([[], [{ kind: 'remove', key: 7 }]]);
  });
});

describe('a reply', () => {
  async function saving(options) {
    const page = open(options);
    page.list.item(1).set('age', 37);
    await pass(300);
    return page;
  }
  const SAVED = { ...ADA, age: 37 };

  test.each([[{ id: 1 }], [{ id: 1, stamp: 2 }], [{ id: 1, age: 38 }], [{ id: 1, name: 'ADA' }]])(
    'of %j wipes no field',
    async (reply) => {
      const { saves, shown } = await saving();
      await saves[0].answer([reply]);
      expect(shown()[0]).toEqual({ ...SAVED, ...reply });
    },
  );

  test('of the key alone rekeys a new row, which keeps its fields', async () => {
    const { list, saves, shown } = open({ rows: [] });
    list.add({ id: -1, name: 'Cy' });
    await pass(300);
    await saves[0].answer([{ id: 7 }]);
    expect(shown()).toEqual([{ id: 7, name: 'Cy' }]);
  });

  test('can set the edited field back', async () => {
    const { saves, shown } = await saving();
    await saves[0].answer([ADA]);
    expect(shown()[0]).toEqual(ADA);
  });

  test('that is the whole row can drop a field', async () => {
    const { saves, shown } = await saving({ rows: [{ ...ADA, note: 'x' }] });
    await saves[0].answer([SAVED]);
    expect(shown()).toEqual([SAVED]);
  });

  test.each([[SAVED], [null], [{ id: 1 }]])('of %j takes back nothing that followed the edit', async (reply) => {
    const { server, saves, shown } = await saving();
    await saves[0].fail(new Error('The reply was lost.'));
    server.receive([SAVED]);
    server.receive([{ id: 1, name: 'Theirs', age: 50 }]);
    await pass(1000);
    await saves[1].answer([reply]);
    expect(shown()[0]).toEqual({ id: 1, name: 'Theirs', age: 50 });
  });

  test('wins on the edited field, and only there, over a poll that never showed the edit', async () => {
    const { server, saves, shown } = await saving();
    server.receive([{ id: 1, name: 'Theirs', age: 50 }]);
    await saves[0].answer([SAVED]);
    expect(shown()[0]).toEqual({ id: 1, name: 'Theirs', age: 37 });
  });
});

describe('a refused removal', () => {
  const errors = { '': 'Locked' };
  async function refused() {
    const keep = new Bindable([]);
    const page = open({ keep });
    const history = undoable(page.app);
    page.list.remove(2);
    await pass(300);
    await page.saves[0].answer([{ errors }]);
    return { ...page, keep, history };
  }

  test('brings the row back with its messages, also after a poll or a reload', async () => {
    const { server, shown, keep } = await refused();
    server.receive([{ ...BO, age: 21 }]);
    expect([shown()[1].age, server.stateOf(2).value]).toEqual([21, { status: 'refused', errors }]);
    server.unsubscribe();
    const next = open({ rows: [], keep });
    await pass(5000);
    expect([next.shown(), next.status(2), next.saves]).toEqual([[{ ...BO, age: 21 }], 'refused', []]);
  });

  test.each([
    ['remove', (list) => list.remove(2)],
    ['update', (list) => list.item(2).set('age', 21)],
  ])('gives way to a new %s', async (kind, edit) => {
    const { list, saves } = await refused();
    edit(list);
    await pass(300);
    expect(saves[1].edits).toMatchObject([{ kind, base: BO }]);
    expect(saves[1].edits[0].id).not.toBe(saves[0].edits[0].id);
  });

  test('is not doubled by undo, and ends when the server removes the row', async () => {
    const { server, history, shown } = await refused();
    history.undo();
    expect(shown()).toEqual([ADA, BO]);
    server.receive([], [2]);
    expect([shown(), server.unsent.value]).toEqual([[ADA], 0]);
  });
});
