// An outbox beside the library's other features, and over rows that are more than flat JSON.

import * as library from 'bindable-ts';
import { batch, Bindable, computed, draft, effect, link, observe, onRows, undoable } from 'bindable-ts';
import { persist, plainSetting, setting } from 'bindable-ts/persist';
import { transformSync } from 'esbuild';
import { expectCode } from '../support/helpers';
import { memoryStorage } from '../support/storage';
import { ADA, BO, inTab, open, pass } from './support';

const patches = (save) => save.edits.map(({ kind, key, patch }) => [kind, key, patch]);
const errors = { '': 'No' };

describe('keys', () => {
  const byText = (row) => `${row.order}-${row.n}`;
  const LINE = { order: 'a', n: 1, qty: 1 };

  test.each([
    ['several names', ['order', 'n'], '["a",1]'],
    ['a function that gives a text for anything', byText, 'a-1'],
  ])('of %s tell a refusal from a row', async (_, key, shownKey) => {
    const { list, server, saves, shown } = open({ rows: [LINE], key });
    list.item(shownKey).set('qty', 2);
    await pass(300);
    await saves[0].answer([{ ok: true }]);
    expect(server.error.value.code).toBe('INVALID_ARGUMENT');
    await pass(1000);
    await saves[1].answer([{ errors }]);
    expect([shown(), server.stateOf(shownKey).value]).toEqual([[{ ...LINE, qty: 2 }], { status: 'refused', errors }]);
    expectCode('INVALID_ARGUMENT', () => server.receive([{}]), /its key/);
  });

  test('of several names, declared on the store, are rekeyed, discarded and removed by their arrays', async () => {
    const app = new Bindable({ rows: [LINE] }, { keys: { rows: ['order', 'n'] } });
    const { list, server, saves, shown, status } = open({ app });
    list.add({ order: 'a', n: -1, qty: 5 });
    await pass(300);
    await saves[0].answer([{ order: 'a', n: 2, qty: 5 }]);
    list.item(['a', -1]).set('qty', 6);
    expect([status(['a', -1]), status(['a', 2])]).toEqual(['waiting', 'waiting']);
    server.discard(['a', -1]);
    server.receive([], [['a', 1]]);
    expect([shown(), server.unsent.value]).toEqual([[{ order: 'a', n: 2, qty: 5 }], 0]);
  });
});

describe('rows that are instances', () => {
  const SOURCE = `
    import { bindable } from 'bindable-ts';
    export class Person {
      id = 1;
      isOpen = false;
      #secret = 'kept';
      @bindable accessor name = 'Ada';
      get initial() { return this.name[0]; }
      tell() { return this.#secret; }
    }`;
  const module = { exports: {} };
  const { code } = transformSync(SOURCE, { loader: 'ts', format: 'cjs', target: 'es2022' });
  new Function('require', 'module', code)(() => library, module);
  const { Person } = module.exports;

  function people(options) {
    const model = { rows: [new Person()] };
    return { model, ada: model.rows[0], ...open({ app: observe(model), ...options }) };
  }

  test('send their accessors as fields, in JSON too', async () => {
    const { ada, saves } = people();
    ada.name = 'Ann';
    await pass(300);
    expect(JSON.parse(JSON.stringify(saves[0].edits))).toMatchObject([
      { patch: { name: 'Ann' }, item: { id: 1, name: 'Ann' }, base: { name: 'Ada' } },
    ]);
  });

  test('take replies and polls of JSON in place, and keep the fields that those lack', async () => {
    const { model, ada, server, saves, loads } = people({ hasLoad: true });
    await loads[0].answer([{ id: 1, name: 'Bea', initial: 'B' }]);
    expect([ada.name, server.error.value]).toEqual(['Bea', undefined]);
    ada.name = 'cy';
    await pass(300);
    await saves[0].answer([{ id: 1, name: 'Cy', initial: 'C' }]);
    await pass(1000);
    expect(model.rows[0]).toBe(ada);
    expect([ada.name, ada.isOpen, saves.map(patches)]).toEqual(['Cy', false, [[['update', 1, { name: 'cy' }]]]]);
  });

  test('send no load that is written to an accessor', async () => {
    const { ada, saves } = people();
    batch(() => (ada.name = 'Ann'), { load: true });
    await pass(300);
    expect([ada.name, saves]).toEqual(['Ann', []]);
  });

  test.each([
    ['a name', 'id'],
    ['a function', (row) => row.id],
  ])('stay themselves under the key that a server gives, if keyed by %s', async (_, key) => {
    const { model, saves, server } = people({ key });
    const added = Object.assign(new Person(), { id: -1 });
    model.rows.push(added);
    await pass(300);
    await saves[0].answer([{ id: 7, name: 'Ada' }]);
    expect(model.rows[1]).toBe(added);
    expect([added.id, added.isOpen, server.unsent.value]).toEqual([7, false, 0]);
  });

  test('come back as themselves when their removal is discarded', () => {
    const { model, ada, server } = people();
    model.rows.pop();
    server.receive([{ id: 1, name: 'Bea' }]);
    server.discard(1);
    expect(model.rows[0]).toBe(ada);
    expect([ada.name, ada.tell(), server.unsent.value]).toEqual(['Bea', 'kept', 0]);
  });

  test('are replaced if they are frozen', () => {
    class Point {
      constructor(x) {
        Object.freeze(Object.assign(this, { id: 1, x }));
      }
    }
    const { list, server, shown } = open({ rows: [new Point(1)] });
    list.item(1).update(new Point(2));
    server.discard(1);
    expect(shown()).toStrictEqual([new Point(1)]);
  });
});

describe('a row that contains itself', () => {
  function looped(row) {
    const family = { members: new Set() };
    family.members.add((row = { ...row, family }));
    return row;
  }

  test('is refused at the start', () => {
    expectCode('INVALID_ARGUMENT', () => open({ rows: [looped(ADA)] }), /cycle.*'family'/);
  });

  test('shows as refused when an edit makes it so, and holds back no other', async () => {
    const { list, server, saves, shown } = open();
    batch(() => (list.item(1).update(looped(ADA)), list.item(2).set('age', 21), list.add(looped({ id: 3 }))));
    await pass(300);
    expect(server.stateOf(1).value).toEqual({ status: 'refused', errors: { family: expect.stringMatching(/itself/) } });
    await saves[0].answer();
    server.discard(1);
    list.item(3).set('family', 9);
    await pass(300);
    expect(shown()[0]).toEqual(ADA);
    expect(saves.map(patches)).toEqual([[['update', 2, { age: 21 }]], [['add', 3, { id: 3, family: 9 }]]]);
  });

  test('is shown if the server gives it, and is no edit', async () => {
    const { server, saves, shown } = open();
    for (const age of [1, 2]) server.receive([looped({ id: 3, age })]);
    await pass(300);
    expect([shown()[2].family.members.size, shown()[2].age, server.unsent.value, saves]).toEqual([1, 2, 0, []]);
  });
});

test.each([
  ['has no value yet', () => new Bindable(), 'EMPTY'],
  ['has no parent for the rows', () => new Bindable(null), 'INVALID_PATH'],
])('a load into a store that %s is reported, tried again, and never sent back as removals', async (_, make, code) => {
  const { app, server, loads, saves, shown } = open({ app: make(), hasLoad: true });
  await pass();
  await loads[0].answer([ADA]);
  expect(server.error.value.code).toBe(code);
  app.update({ rows: [] });
  await pass(1000);
  await loads[1].answer([ADA]);
  await pass(1000);
  expect([shown(), saves, server.error.value]).toEqual([[ADA], [], undefined]);
});

test('the first load is no edit or undo step, and what follows it is heard until the outbox ends', async () => {
  const { app, list, server, loads, saves } = open({ rows: [], hasLoad: true });
  const history = undoable(app);
  await loads[0].answer([ADA, BO]);
  expect([history.canUndo.value, server.unsent.value]).toEqual([false, 0]);
  list.item(1).set('age', 37);
  await pass(300);
  server.unsubscribe();
  list.remove(2);
  expect([saves.map(patches), server.unsent.value]).toEqual([[[['update', 1, { age: 37 }]]], 1]);
});

test("an observed row's new field is sent, though a row is received before it is heard of", async () => {
  const model = { rows: [{ ...ADA }] };
  const { server, saves } = open({ app: observe(model) });
  model.rows[0].note = 'x';
  server.receive([{ ...ADA, age: 2 }]);
  await pass(300);
  expect([model.rows, patches(saves[0])]).toEqual([[{ ...ADA, age: 2, note: 'x' }], [['update', 1, { note: 'x' }]]]);
});

test('an edit that is taken back and made again around a receive, in one batch, has the new base', async () => {
  const { app, list, server, saves } = open();
  const typing = undoable(app).group();
  list.item(1).set('age', 37);
  batch(() => (typing.cancel(), server.receive([{ ...ADA, age: 77 }]), list.item(1).set('age', 37)));
  await pass(300);
  expect(saves[0].edits).toMatchObject([{ patch: { age: 37 }, base: { age: 77 } }]);
});

test('with a debounce of Infinity, only flush sends', async () => {
  const { list, server, saves } = open({ debounce: Infinity });
  list.item(1).set('age', 37);
  await pass(3_600_000);
  expect(saves).toEqual([]);
  void server.flush();
  expect(saves).toHaveLength(1);
});

test('a field may have the name of something that objects inherit', async () => {
  const { list, server, saves, shown } = open();
  list.item(1).update({ ...ADA, valueOf: 1 });
  server.receive([{ ...ADA, toString: 2 }]);
  await pass(300);
  expect([shown()[0].toString, saves[0].edits[0].patch.valueOf]).toEqual([2, 1]);
});

describe('the order of a load', () => {
  const rowsOf = (ids) => ids.map((id) => ({ id }));

  test('is reached from any order, around rows that are not saved', async () => {
    const orders = (ids) =>
      ids.length ? ids.flatMap((id) => orders(ids.filter((other) => other !== id)).map((rest) => [id, ...rest])) : [[]];
    for (const ids of orders([1, 2, 3, 4, 5])) {
      const { list, loads } = open({ rows: rowsOf([1, 2, 3, 4, 5]), hasLoad: true });
      list.add({ id: -1 });
      list.move(-1, 2);
      await loads[0].answer(rowsOf(ids));
      expect([list.keys.value.filter((id) => id > 0), list.count.value]).toEqual([ids, 6]);
    }
  });

  test.each([
    [[2, 3, 4, 5, 1], 1],
    [[5, 1, 2, 3, 4], 5],
  ])('%j moves one row', async (ids, moved) => {
    const { list, loads } = open({ rows: rowsOf([1, 2, 3, 4, 5]), hasLoad: true });
    const move = jest.spyOn(list, 'move');
    await loads[0].answer(rowsOf(ids));
    expect(move.mock.calls.map(([key]) => key)).toEqual([moved]);
  });
});

describe('a table that is persisted beside keep', () => {
  const visit = (storage) =>
    inTab(() => {
      const app = new Bindable({ rows: [ADA, BO] });
      const saved = persist(app, { key: 'table', storage });
      return { saved, ...open({ app, keep: setting('unsent', [], { storage }) }) };
    });

  async function secondVisit(wrap) {
    const storage = memoryStorage();
    const first = visit(storage);
    batch(() => (first.list.item(1).set('age', 37), first.list.remove(2), first.list.add({ id: -1 })));
    first.close();
    const second = visit(wrap(storage));
    await pass(2000);
    return second;
  }
  const late = (storage) => ({
    ...storage,
    getItem: (key) => (key === 'table' ? Promise.resolve(storage.getItem(key)) : storage.getItem(key)),
  });

  test.each([
    ['at once', (storage) => storage],
    ['late', late],
  ])("and read %s does not pass its unsent edits off as the server's", async (_, wrap) => {
    const { server, saves, shown, status } = await secondVisit(wrap);
    await saves[0].answer([{ errors }, { errors }, { errors }]);
    expect([1, 2, -1].map(status)).toEqual(['refused', 'refused', 'refused']);
    for (const key of [1, 2, -1]) server.discard(key);
    expect(shown()).toEqual([ADA, BO]);
  });
});

test('a plain setting will do as keep', async () => {
  const storage = memoryStorage();
  const visit = () => inTab(() => open({ keep: plainSetting('unsent', [], { storage }) }));
  const first = visit();
  first.list.item(1).delete('age');
  first.close();
  const { saves, shown } = visit();
  await pass(10);
  expect([shown()[0], patches(saves[0])]).toStrictEqual([{ id: 1, name: 'Ada' }, [['update', 1, { age: undefined }]]]);
});

test('a draft of a new row goes on under its new key, and only its commit is sent', async () => {
  const { list, server, saves } = open();
  list.add({ id: -1, name: 'Cy', age: 1 });
  const edited = draft(list.item(-1));
  edited.set('name', 'Cyd');
  await pass(300);
  await saves[0].answer([{ id: 7, name: 'Cy', age: 1 }]);
  server.receive([{ id: 7, name: 'Cy', age: 2 }]);
  await pass(300);
  expect(saves).toHaveLength(1);
  edited.commit();
  await pass(300);
  expect(patches(saves[1])).toEqual([['update', 7, { name: 'Cyd' }]]);
});

test('undo and redo of an addition use the key that the server gave', async () => {
  const { app, list, saves } = open();
  const history = undoable(app);
  list.add({ id: -1, name: 'Cy' });
  await pass(300);
  await saves[0].answer([{ id: 7, name: 'Cy' }]);
  history.undo();
  await pass(300);
  await saves[1].answer();
  history.redo();
  await pass(300);
  await saves[2].answer([{ id: 8, name: 'Cy' }]);
  history.undo();
  await pass(300);
  expect(saves.map(({ edits: [{ kind, key }] }) => `${kind} ${key}`)).toEqual([
    'add -1',
    'remove 7',
    'add 7',
    'remove 8',
  ]);
});

test('a new row that was removed stays, if it was edited since as a poll brought it', async () => {
  const { list, server, saves, shown } = open({ rows: [] });
  list.add({ id: -1, name: 'Cy' });
  await pass(300);
  list.remove(-1);
  server.receive([{ id: 7, name: 'CY' }]);
  list.item(7).set('name', 'Cyd');
  await saves[0].answer([{ id: 7, name: 'Cy' }]);
  await pass(300);
  expect([shown(), patches(saves[1])]).toEqual([[{ id: 7, name: 'Cyd' }], [['update', 7, { name: 'Cyd' }]]]);
});

test('undo of a refused edit leaves the row saved, and sends nothing', async () => {
  const { app, list, saves, status } = open();
  const history = undoable(app);
  list.item(1).set('age', -1);
  await pass(300);
  await saves[0].answer([{ errors }]);
  history.undo();
  await pass(300);
  expect([status(1), saves.length]).toEqual(['saved', 1]);
});

test.each([
  ['a draft', (source) => draft(source)],
  ['a writable computed', (source) => computed(() => source.value, { set: (value) => source.update(value) })],
  [
    'a linked store',
    (source) => {
      const other = new Bindable(source.value);
      link(source, other);
      return other;
    },
  ],
])('the rows of %s send their edits, and no load of its source', async (_, make) => {
  const source = new Bindable({ rows: [ADA, BO] });
  const { list, server, saves, shown } = inTab(() => open({ app: make(source) }));
  list.item(1).set('age', 37);
  batch(() => source.set('rows.1.age', 21), { load: true });
  server.receive([{ ...ADA, name: 'A.' }]);
  await pass(300);
  expect(shown()).toEqual([
    { id: 1, name: 'A.', age: 37 },
    { ...BO, age: 21 },
  ]);
  expect(saves.map(patches)).toEqual([[['update', 1, { age: 37 }]]]);
});

test('an effect that makes an outbox does not run again for its rows or its state', async () => {
  const app = new Bindable({ rows: [ADA] });
  const pages = [];
  inTab(() => effect(() => void pages.push(open({ app, keep: new Bindable([]) }))));
  app.set('rows.0.age', 37);
  await pass(300);
  await pages[0].saves[0].answer();
  expect(pages).toHaveLength(1);
});

test('a listener that throws at a reply sends no edit twice and loses none', async () => {
  const failures = [];
  const app = new Bindable({ rows: [ADA] }, { onError: (error) => failures.push(error) });
  const { list, saves, status } = open({ app });
  const listener = onRows(list, ([{ isLoad }]) => {
    if (isLoad) throw new Error('A fault of the page');
  });
  list.item(1).set('age', 37);
  await pass(300);
  await saves[0].answer([{ ...ADA, age: 38 }]);
  await pass(5000);
  listener.unsubscribe();
  expect([saves.length, status(1), failures.length]).toEqual([1, 'saved', 1]);
});
