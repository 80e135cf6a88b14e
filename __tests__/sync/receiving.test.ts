import { batch, Bindable, reconcile, rekey, undoable } from 'bindable-ts';
import { ADA, BO, open, pass } from './support';

/** A page whose edit of Ada's age is being saved. */
async function saving(options) {
  const page = open(options);
  page.list.item(1).set('age', 37);
  await pass(300);
  return page;
}

describe('a reply', () => {
  test('that is a row is a load, under what was edited since', async () => {
    const { app, list, saves, shown } = await saving();
    const history = undoable(app);
    list.item(1).set('name', 'Ada L.');
    await saves[0].answer([{ id: 1, name: 'ADA', age: 40 }]);
    expect(shown()[0]).toEqual({ id: 1, name: 'Ada L.', age: 40 });
    history.undo();
    expect([shown()[0].age, history.canUndo.value]).toEqual([40, false]);
  });

  test('that has a key is a row, even with a field named errors', async () => {
    const { saves, shown, status } = await saving();
    await saves[0].answer([{ id: 1, errors: 3 }]);
    expect([shown()[0], status(1)]).toEqual([{ ...ADA, age: 37, errors: 3 }, 'saved']);
  });

  test.each([[undefined], [[undefined]], [[null]]])('of %j accepts the edit', async (replies) => {
    const { saves, shown, status } = await saving();
    await saves[0].answer(replies);
    expect([shown()[0].age, status(1)]).toEqual([37, 'saved']);
  });

  test.each([[[]], [{ errors: {} }], [[{ ok: false }]], [[false]]])('of %j is a failure', async (replies) => {
    const { server, saves, status } = await saving();
    await saves[0].answer(replies);
    expect([server.error.value.code, status(1)]).toEqual(['INVALID_ARGUMENT', 'waiting']);
  });

  test('to a removal does not bring the row back', async () => {
    const { list, saves, shown } = open();
    list.remove(1);
    await pass(300);
    await saves[0].answer([ADA]);
    expect(shown()).toEqual([BO]);
  });
});

describe("a server's key", () => {
  async function adding(options) {
    const page = open({ rows: [], ...options });
    page.history = undoable(page.app);
    page.list.add({ id: -1, name: 'Cy' });
    await pass(300);
    return page;
  }

  test('rekeys the row, whose item, state, later edits and undo steps go on', async () => {
    const { list, server, saves, history, status } = await adding();
    const [item, state] = [list.item(-1), server.stateOf(-1)];
    item.set('name', 'Cyd');
    await saves[0].answer([{ id: 7, name: 'Cy' }]);
    expect([item.value, state.value.status, server.unsent.value]).toEqual([{ id: 7, name: 'Cyd' }, 'waiting', 1]);
    await pass(300);
    expect(saves[1].edits).toMatchObject([{ kind: 'update', key: 7, item: { id: 7 }, patch: { name: 'Cyd' } }]);
    await saves[1].answer();
    history.undo();
    expect([item.value, status(-1), status(7)]).toEqual([{ id: 7, name: 'Cy' }, 'waiting', 'waiting']);
    list.remove(7);
    expect(state.value.status).toBe('waiting');
  });

  test('leaves the row there once if a poll brought it first, with the edits of both', async () => {
    const { list, server, saves, shown } = await adding();
    const item = list.item(-1);
    server.receive([{ id: 7, name: 'CY' }]);
    list.item(7).set('age', 3);
    item.set('name', 'Cyd');
    await saves[0].answer([{ id: 7, name: 'Cy' }]);
    expect([shown(), item.value.id, server.unsent.value]).toEqual([[{ id: 7, name: 'Cyd', age: 3 }], 7, 1]);
    await pass(300);
    await saves[1].answer();
    expect(saves.slice(1).map(({ edits }) => edits[0].patch)).toEqual([{ age: 3 }, { name: 'Cyd' }]);
  });

  test('lets the later edit win, of those to a row and to its twin from a poll', async () => {
    const { list, server, saves, shown } = await adding();
    server.receive([{ id: 7, name: 'CY' }]);
    list.item(-1).set('name', 'First');
    list.item(7).set('name', 'Second');
    await saves[0].answer([{ id: 7, name: 'Cy' }]);
    expect(shown()).toEqual([{ id: 7, name: 'Second' }]);
  });

  test('is used to remove a row that went while it was being added', async () => {
    const { list, saves, shown } = await adding();
    list.remove(-1);
    await saves[0].answer([{ id: 7, name: 'Cy' }]);
    await pass(300);
    expect([shown(), saves[1].edits]).toMatchObject([[], [{ kind: 'remove', key: 7 }]]);
  });

  test('replaces the row of a collection that is keyed by a function', async () => {
    const { saves, shown, server } = await adding({ key: (row) => row.id });
    await saves[0].answer([{ id: 7, name: 'Cy' }]);
    expect([shown(), server.unsent.value]).toEqual([[{ id: 7, name: 'Cy' }], 0]);
  });

  test('frees the temporary key for another row', async () => {
    const { server, saves, shown } = await adding();
    await saves[0].answer([{ id: 7, name: 'Cy' }]);
    server.receive([{ id: -1, name: 'Di' }]);
    expect(shown().map(({ name }) => name)).toEqual(['Cy', 'Di']);
  });

  test('may be given by a rekey of your own', async () => {
    const { list, saves, server } = open();
    list.item(1).set('age', 37);
    rekey(list, 1, 9);
    await pass(300);
    expect([saves[0].edits, server.unsent.value]).toMatchObject([[{ kind: 'update', key: 9, item: { id: 9 } }], 1]);
  });
});

describe('a refusal', () => {
  const errors = { age: 'Too old' };

  test('stays on screen through polls, until the row is edited again', async () => {
    const { list, server, saves, shown } = await saving();
    await saves[0].answer([{ errors }]);
    server.receive([{ ...ADA, age: 77 }]);
    await pass(60_000);
    expect([shown()[0].age, server.stateOf(1).value]).toEqual([37, { status: 'refused', errors }]);
    expect([saves.length, server.unsent.value, server.error.value]).toEqual([1, 1, undefined]);
    list.item(1).set('name', 'A.');
    expect(server.stateOf(1).value).toEqual({ status: 'waiting' });
    await pass(300);
    expect(saves[1].edits).toMatchObject([{ patch: { age: 37, name: 'A.' }, base: { age: 77 } }]);
    expect(saves[1].edits[0].id).not.toBe(saves[0].edits[0].id);
  });

  test('of a row that was edited meanwhile sends both edits as one', async () => {
    const { list, saves } = await saving();
    list.item(1).set('name', 'A.');
    await saves[0].answer([{ errors }]);
    await pass(300);
    expect(saves[1].edits.map(({ patch }) => patch)).toEqual([{ age: 37, name: 'A.' }]);
  });

  test("of an update, a removal or an add is discarded for the server's rows", async () => {
    const { list, server, saves, shown } = open();
    batch(() => (list.item(1).set('age', 37), list.remove(2), list.add({ id: 3 })));
    await pass(300);
    await saves[0].answer([{ errors }, { errors }, { errors }]);
    server.receive([{ ...ADA, age: 77 }]);
    for (const key of [1, 2, 3, 4]) server.discard(key);
    await pass(5000);
    expect([shown(), server.unsent.value, saves.length]).toEqual([[{ ...ADA, age: 77 }, BO], 0, 1]);
  });

  test('discard leaves an edit that is being saved', async () => {
    const { list, server, shown, status } = await saving();
    list.item(1).set('age', 38);
    server.discard(1);
    expect([shown()[0].age, status(1)]).toEqual([37, 'saving']);
  });
});

describe('a row that the server removes under an edit', () => {
  function removed() {
    const page = open();
    page.list.item(1).set('age', 37);
    page.server.receive([], [1]);
    return page;
  }

  test('stays as refused, until it is discarded', async () => {
    const { server, saves, shown } = removed();
    await pass(5000);
    expect([shown()[0].age, saves]).toEqual([37, []]);
    expect(server.stateOf(1).value).toEqual({ status: 'refused', errors: { '': expect.stringMatching(/removed/) } });
    server.discard(1);
    expect(shown()).toEqual([BO]);
  });

  test('is added again by another edit', async () => {
    const { list, saves } = removed();
    list.item(1).set('name', 'A.');
    await pass(300);
    expect(saves[0].edits).toMatchObject([{ kind: 'add', item: { id: 1, name: 'A.', age: 37 } }]);
  });

  test('is sent after all if the row comes back', async () => {
    const { server, saves } = removed();
    await pass(5000);
    server.receive([ADA]);
    await pass(300);
    expect(saves[0].edits).toMatchObject([{ kind: 'update', patch: { age: 37 } }]);
  });
});

describe('load', () => {
  test("gives all rows in the server's order, under unsent edits, and spares undo", async () => {
    const { app, list, server, loads, shown } = open({ rows: [ADA, BO, { id: 3 }], hasLoad: true });
    const history = undoable(app);
    list.item(2).set('age', 21);
    list.add({ id: -1 });
    expect(server.loading.value).toBe(true);
    await loads[0].answer([{ id: 4 }, { ...BO, name: 'Bob' }, { ...ADA }]);
    expect(shown()).toEqual([{ id: 4 }, { id: 2, name: 'Bob', age: 21 }, ADA, { id: -1 }]);
    expect(shown()[2]).toBe(ADA);
    history.undo();
    history.undo();
    expect([shown()[1], server.loading.value]).toEqual([{ ...BO, name: 'Bob' }, false]);
  });

  test('is tracked, waits for an empty store, and drops an older call', async () => {
    const team = new Bindable();
    const load = jest.fn(() => new Promise((resolve, _, id = team.value) => setTimeout(resolve, id, [{ id }])));
    const { server, shown } = open({ load });
    await pass();
    expect(server.error.value).toBeUndefined();
    team.update(100);
    team.update(10);
    await pass(5000);
    expect([shown(), load.mock.calls.map(([{ signal }]) => signal.aborted)]).toEqual([
      [{ id: 10 }],
      [false, true, false],
    ]);
  });

  test('is tried again after a throw, a wrong answer or a timeout, and changes nothing meanwhile', async () => {
    const { server, loads, shown } = open({ hasLoad: true, timeout: 5000 });
    await loads[0].fail(new Error('502'));
    expect(server.error.value.message).toBe('502');
    await pass(1000);
    await loads[1].answer({ rows: [] });
    expect(server.error.value.code).toBe('INVALID_ARGUMENT');
    await pass(7000);
    expect([server.error.value.name, shown()]).toEqual(['TimeoutError', [ADA, BO]]);
    await pass(4000);
    await loads[3].answer([BO]);
    expect([server.error.value, shown()]).toEqual([undefined, [BO]]);
  });

  test('that was asked for before a save ended takes back no update, add or removal', async () => {
    const { list, server, saves, loads, shown } = open({ hasLoad: true });
    batch(() => (list.remove(2), list.item(1).set('age', 37), list.add({ id: -1 })));
    await pass(300);
    await saves[0].answer([undefined, undefined, { id: 7 }]);
    await loads[0].answer([{ ...ADA, name: 'A.' }, BO]);
    expect(shown()).toEqual([{ id: 1, name: 'A.', age: 37 }, { id: 7 }]);
    const reloaded = server.reload();
    await loads[1].answer([ADA]);
    await reloaded;
    expect(shown()).toEqual([ADA]);
  });

  test('that already shows a save does not swallow the edit that took it back', async () => {
    const { list, saves, loads, shown } = await saving({ hasLoad: true });
    list.item(1).set('age', 36);
    await loads[0].answer([{ ...ADA, age: 37 }]);
    await saves[0].answer();
    await pass(300);
    expect([shown(), saves[1].edits[0].patch]).toEqual([[ADA], { age: 36 }]);
  });

  test('of your own goes under unsent edits too', async () => {
    const { app, list, saves, shown } = open();
    list.item(1).set('age', 37);
    reconcile(app, 'rows', [{ ...ADA, name: 'A.' }], { load: true });
    await pass(300);
    expect(shown()).toEqual([{ id: 1, name: 'A.', age: 37 }]);
    expect(saves[0].edits.map(({ patch }) => patch)).toEqual([{ age: 37 }]);
  });
});

describe('receive', () => {
  test('in a batch loses no edit of that batch', async () => {
    const { list, server, saves, shown } = open();
    batch(() => {
      list.item(1).set('age', 37);
      server.receive([{ ...ADA, name: 'A.' }]);
      expect(shown()[0]).toEqual({ id: 1, name: 'A.', age: 37 });
      list.item(1).set('note', 'x');
    });
    await pass(300);
    expect(saves[0].edits.map(({ patch }) => patch)).toEqual([{ age: 37, note: 'x' }]);
  });

  test('with a version ignores an older row, also after its removal', () => {
    const { server, shown } = open({ rows: [{ id: 1, v: 5 }], version: 'v' });
    server.receive([{ id: 1, v: 4 }]);
    expect(shown()).toEqual([{ id: 1, v: 5 }]);
    server.receive([{ id: 1, v: 6 }]);
    server.receive([], [1]);
    server.receive([{ id: 1, v: 6 }]);
    expect(shown()).toEqual([]);
    server.receive([{ id: 1, v: 7 }]);
    expect(shown()).toEqual([{ id: 1, v: 7 }]);
  });

  test('with a version is not taken back by an older reply', async () => {
    const { server, saves, shown, status } = await saving({ version: 'v' });
    server.receive([{ id: 1, age: 50, v: 3 }]);
    await saves[0].answer([{ id: 1, age: 37, v: 2 }]);
    expect([shown()[0], status(1)]).toEqual([{ id: 1, age: 50, v: 3 }, 'saved']);
  });
});
