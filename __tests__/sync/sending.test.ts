import { batch, Bindable, collection, computed, draft, effect, keyOf, observe, scope, undoable } from 'bindable-ts';
import { outbox } from 'bindable-ts/sync';
import { expectCode, makeRows, valuesAt } from '../support/helpers';
import { ADA, BO, open, pass } from './support';

const patches = (save) => save.edits.map(({ kind, key, patch }) => [kind, key, patch]);

describe('what is sent', () => {
  test('an add, an update and a removal, each with its item, patch and base', async () => {
    const { list, saves } = open();
    list.item(1).set('age', 37);
    list.remove(2);
    list.add({ id: 3, name: 'Cy' });
    await pass(300);
    const id = expect.any(String);
    expect(saves[0].edits).toStrictEqual([
      { id, kind: 'update', key: 1, item: { ...ADA, age: 37 }, patch: { age: 37 }, base: ADA },
      { id, kind: 'remove', key: 2, item: undefined, patch: {}, base: BO },
      { id, kind: 'add', key: 3, item: { id: 3, name: 'Cy' }, patch: { id: 3, name: 'Cy' }, base: undefined },
    ]);
    expect(new Set(saves[0].edits.map(({ id }) => id)).size).toBe(3);
  });

  test.each([
    ['a path of the store', ({ app }) => app.set('rows.0.age', 37)],
    ['a new array', ({ app }) => app.set('rows', [{ ...BO }, { ...ADA, age: 37 }])],
    ['a query', ({ list }) => list.query({ limit: 1 }).item(1).set('age', 37)],
    ['a change in place', ({ app }) => ((app.get('rows.0').age = 37), app.notify('rows.0'))],
    [
      'a draft',
      ({ list }) => {
        const edited = draft(list.item(1));
        edited.set('age', 37);
        edited.commit();
      },
    ],
  ])('an edit by %s', async (_, edit) => {
    const page = open({ rows: [{ ...ADA }, BO] });
    edit(page);
    await pass(300);
    expect(page.saves[0].edits).toMatchObject([{ patch: { age: 37 }, base: ADA }]);
  });

  test('an undo of a saved edit, and of a saved removal', async () => {
    const { app, list, saves } = open();
    const history = undoable(app);
    batch(() => (list.item(1).set('age', 37), list.remove(2)));
    await pass(300);
    await saves[0].answer(saves[0].edits.map(({ item }) => item));
    history.undo();
    await pass(300);
    expect(patches(saves[1])).toEqual([
      ['update', 1, { age: 36 }],
      ['add', 2, BO],
    ]);
  });

  test('the edits of observed instances, which stay those instances', async () => {
    class Person {
      id = 1;
      age = 36;
      tags = ['a'];
    }
    const model = { rows: [new Person()] };
    const [ada] = model.rows;
    const { server, saves } = open({ app: observe(model) });
    ada.tags.push('b');
    await pass(300);
    ada.tags.push('c');
    expect(saves[0].edits).toMatchObject([{ patch: { tags: ['a', 'b'] }, base: { tags: ['a'] } }]);
    server.receive([{ id: 1, age: 50, tags: ['a'] }]);
    expect(model.rows[0]).toBe(ada);
    expect({ ...ada }).toEqual({ id: 1, age: 50, tags: ['a', 'b', 'c'] });
  });

  test('a deleted field as undefined, and a Date, Set or Map only if its content differs', async () => {
    const row = () => ({ id: 1, at: new Date(5), set: new Set([1]), map: new Map([[1, 2]]), more: new Set([1]) });
    const { list, saves } = open({ rows: [{ ...row(), note: 'x' }] });
    list.item(1).update({ ...row(), more: new Set([2]) });
    await pass(300);
    expect(saves[0].edits[0].patch).toStrictEqual({ note: undefined, more: new Set([2]) });
  });

  test('no load, no row that was there, and no order', async () => {
    const { list, server, saves, status } = open();
    batch(() => (list.item(1).set('age', 1), list.add({ id: 3 })), { load: true });
    server.receive([{ id: 4 }], [2]);
    list.move(1, 2);
    await pass(5000);
    expect([saves, status(1), server.unsent.value]).toEqual([[], 'saved', 0]);
  });

  test('of a batch that edits and loads a row, only the edit', async () => {
    const { list, saves } = open();
    batch(() => {
      list.item(1).set('age', 37);
      batch(() => list.item(1).set('name', 'A.'), { load: true });
    });
    await pass(300);
    expect(saves[0].edits[0].patch).toEqual({ age: 37 });
    expect(saves[0].edits[0].base).toEqual({ ...ADA, name: 'A.' });
  });

  test('nothing for edits that come to nothing', async () => {
    const { list, saves, status } = open();
    list.item(1).set('age', 37);
    list.item(1).set('age', 36);
    list.add({ id: 3 });
    list.remove(3, 2);
    list.add({ ...BO });
    expect([1, 2, 3].map(status)).toEqual(['saved', 'saved', 'saved']);
    await pass(5000);
    expect(saves).toEqual([]);
  });
});

describe('when it is sent', () => {
  test("a row's edits join until 300 ms after the last", async () => {
    const { list, saves } = open();
    for (const age of [1, 2, 3, 4, 5]) {
      list.item(1).set('age', age);
      await pass(299);
    }
    expect(saves).toEqual([]);
    await pass(1);
    expect(saves.map(patches)).toEqual([[['update', 1, { age: 5 }]]]);
  });

  test('endless typing in one row holds back no other', async () => {
    const { list, saves } = open({ debounce: 100 });
    list.item(2).set('age', 0);
    for (let age = 0; age < 5; age++) await (list.item(1).set('age', age), pass(50));
    expect(saves.map(patches)).toEqual([[['update', 2, { age: 0 }]]]);
  });

  test('one save runs at a time, and the next has the base that it left', async () => {
    const { list, saves } = open();
    list.item(1).set('age', 37);
    await pass(300);
    list.item(1).set('age', 36);
    await pass(5000);
    expect(saves).toHaveLength(1);
    await saves[0].answer();
    expect(saves[1].edits).toMatchObject([{ patch: { age: 36 }, base: { age: 37 } }]);
  });

  test('flush sends now, also from a batch, and resolves once nothing waits or is being saved', async () => {
    const { list, server, saves } = open();
    const done = jest.fn();
    batch(() => (list.item(1).set('age', 37), server.flush().then(done)));
    await pass();
    list.item(2).set('age', 1);
    await saves[0].answer();
    await pass(300);
    expect(done).not.toHaveBeenCalled();
    await saves[1].answer([{ errors: { age: 'Too young' } }]);
    expect(done).toHaveBeenCalled();
    await server.flush();
  });

  test('a throw is tried again with back-off, unchanged and with the same id', async () => {
    const [times, sent] = [[], []];
    const failure = new Error('502');
    const { list, server, status } = open({
      save(edits) {
        times.push(Date.now());
        sent.push(JSON.stringify(edits));
        edits[0].item.age = 'spoiled';
        if (times.length < 9) throw failure;
      },
    });
    list.item(1).set('age', 37);
    await pass(300);
    server.receive([{ ...ADA, name: 'A.' }]);
    expect([status(1), server.error.value]).toEqual(['waiting', failure]);
    await pass(200_000);
    const waits = times.slice(1).map((time, i) => time - times[i]);
    const limits = [1, 2, 4, 8, 16, 30, 30, 30].map((seconds) => seconds * 1000);
    expect(waits.map((wait, i) => wait >= limits[i] / 2 && wait <= limits[i])).toEqual(limits.map(() => true));
    expect(new Set(sent).size).toBe(1);
    expect([status(1), server.error.value]).toEqual(['saved', undefined]);
  });

  test('a flush that fails calls save once, and waits for the retry', async () => {
    const save = jest.fn().mockImplementationOnce(() => Promise.reject(new Error('502')));
    const { list, server } = open({ save });
    const done = jest.fn();
    list.item(1).set('age', 37);
    server.flush().then(done);
    await pass(400);
    expect([save.mock.calls.length, done.mock.calls.length]).toEqual([1, 0]);
    await pass(600);
    expect([save.mock.calls.length, done.mock.calls.length]).toEqual([2, 1]);
  });

  test('after 30 s a save is aborted and tried again, and its late reply is ignored', async () => {
    const { list, server, saves, status } = open();
    list.item(1).set('age', 37);
    await pass(300 + 29_999);
    expect(saves[0].signal.aborted).toBe(false);
    await pass(1);
    expect([saves[0].signal.aborted, server.error.value.name]).toEqual([true, 'TimeoutError']);
    await pass(1000);
    await saves[0].answer([{ errors: {} }]);
    expect([saves[1].edits, status(1)]).toEqual([saves[0].edits, 'saving']);
  });

  test('each promise of a reply settles its own edit, and only those that fail go again', async () => {
    const save = jest.fn().mockImplementationOnce(() => [Promise.reject(new Error('502')), Promise.resolve()]);
    const { list, status } = open({ save });
    list.item(1).set('age', 1);
    list.item(2).set('age', 2);
    await pass(300);
    expect([1, 2].map(status)).toEqual(['waiting', 'saved']);
    await pass(1000);
    expect(save.mock.calls[1][0].map(({ key }) => key)).toEqual([1]);
  });

  describe('in a page', () => {
    let page;
    beforeEach(() => {
      page = new EventTarget();
      Object.assign(globalThis, { addEventListener: page.addEventListener.bind(page), document: { hidden: true } });
    });
    afterEach(() => delete globalThis.addEventListener && delete globalThis.document);

    test('a save and a load that failed go again when the browser comes online', async () => {
      const { list, saves, loads } = open({ hasLoad: true });
      list.item(1).set('age', 37);
      await pass(300);
      await saves[0].fail(new Error('Offline'));
      await loads[0].fail(new Error('Offline'));
      page.dispatchEvent(new Event('online'));
      expect([saves[1].edits, loads.length]).toEqual([saves[0].edits, 2]);
    });

    test.each(['visibilitychange', 'pagehide'])('%s sends at once', (type) => {
      const { list, saves } = open();
      list.item(1).set('age', 37);
      page.dispatchEvent(new Event(type));
      expect(saves).toHaveLength(1);
    });
  });
});

describe('state', () => {
  test('stateOf and unsent follow a row to the server', async () => {
    const { list, server, saves } = open();
    const [states, counts] = [valuesAt(server.stateOf(1), 'status'), valuesAt(server.unsent)];
    list.item(1).set('age', 37);
    await pass(300);
    list.item(1).set('age', 38);
    await saves[0].answer();
    await pass(300);
    await saves[1].answer();
    expect(states).toEqual(['waiting', 'saving', 'waiting', 'saving', 'saved']);
    expect(counts).toEqual([1, 0]);
  });

  test('no effect sees an edited row as saved', () => {
    const { list, server } = open();
    const [ada, state] = [list.item(1), server.stateOf(1)];
    const seen = [];
    effect(() => void seen.push([ada.get('age'), state.get('status')]));
    ada.set('age', 37);
    expect(seen).toEqual([
      [36, 'saved'],
      [37, 'waiting'],
    ]);
  });

  test('stateOf takes a store of a key, and a key of several names', () => {
    const { list, server } = open({ key: ['name', 'id'] });
    const selected = new Bindable(null);
    const states = valuesAt(server.stateOf(selected), 'status');
    list.remove(['Ada', 1]);
    selected.update(['Ada', 1]);
    server.discard(['Ada', 1]);
    expect(states).toEqual(['waiting', 'saved']);
  });

  test('an edit, its reply and a received row read no other row', async () => {
    const key = jest.fn((row) => row.id);
    const calls = [];
    for (const size of [100, 5000]) {
      const { list, server, saves } = open({ rows: makeRows(size), key, keep: new Bindable([]) });
      key.mockClear();
      list.item(50).set('label', 'x');
      await pass(300);
      await saves[0].answer([{ id: 50, label: 'X' }]);
      server.receive([{ id: 60, label: 'y' }, { id: -1 }], [70]);
      calls.push(key.mock.calls.length);
    }
    expect(calls[1]).toBe(calls[0]);
  });
});

describe('its end', () => {
  test('aborts its calls, resolves a flush, leaves no timer and sends no more', async () => {
    const stop = new AbortController();
    const { list, server, saves, loads, shown } = open({ hasLoad: true, signal: stop.signal });
    list.item(1).set('age', 37);
    const flushed = server.flush();
    stop.abort();
    await flushed;
    list.item(2).set('age', 1);
    await saves[0].answer([{ id: 1 }]);
    await loads[0].answer([]);
    server.receive([], [1]);
    expect([server.closed, saves[0].signal.aborted, loads[0].signal.aborted]).toEqual([true, true, true]);
    expect([saves.length, jest.getTimerCount(), shown()[0].age]).toEqual([1, 0, 37]);
  });

  test('comes with its scope, or at once with a signal that has aborted', async () => {
    let page;
    scope(() => void (page = open())).unsubscribe();
    const { server, loads } = open({ hasLoad: true, signal: AbortSignal.abort() });
    await server.flush();
    expect([page.server.closed, server.closed, loads]).toEqual([true, true, []]);
  });
});

test('wrong arguments are refused', () => {
  const { list, server, shown } = open();
  const save = () => {};
  const wrong = [
    [() => outbox(list.query({ limit: 1 }), { save }), /a collection/],
    [() => outbox(list), /save/],
    [() => outbox(list, { save, load: [] }), /load/],
    [() => outbox(list, { save, keep: [] }), /keep/],
    [() => outbox(list, { save, keep: new Bindable({}) }), /keep/],
    [() => outbox(list, { save, version: 1 }), /version/],
    [() => outbox(list, { save, debounce: -1 }), /debounce/],
    [() => outbox(list, { save, timeout: NaN }), /timeout/],
    [() => outbox(list, { save, signal: {} }), /AbortSignal/],
    [() => outbox(list, { save, delay: 1 }), /'delay'/],
    [() => server.receive(ADA), /array of rows/],
    [() => server.receive([{ id: 3 }, {}]), /its key/],
    [() => server.receive([{ id: 3 }], 1), /removed keys/],
    [() => server.receive([{ id: 3 }], [BO]), /key/],
    [() => server.discard(), /key/],
    [() => server.stateOf({}), /key/],
    [() => keyOf([], ADA), /a collection/],
  ];
  for (const [call, message] of wrong) expectCode('INVALID_ARGUMENT', call, message);
  expectCode('READ_ONLY', () =>
    outbox(
      collection(
        computed(() => [ADA]),
        '',
      ),
      { save },
    ),
  );
  expect(shown()).toEqual([ADA, BO]);
});

test("keyOf gives an item's key by the collection's rule, or undefined", () => {
  const keysBy = (key) => [ADA, {}, undefined].map((item) => keyOf(collection(new Bindable([]), '', { key }), item));
  expect(keysBy(undefined)).toEqual([1, undefined, undefined]);
  expect(keysBy(['name', 'id'])).toEqual(['["Ada",1]', undefined, undefined]);
  expect(keysBy((row) => row.name.toLowerCase())).toEqual(['ada', undefined, undefined]);
});
