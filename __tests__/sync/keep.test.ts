import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Bindable } from 'bindable-ts';
import { memoryStorage, slow, turns } from '../support/storage';
import { ADA, BO, open, pass, setLocks, spread, tabOn, webLocks } from './support';

const sample = () => JSON.parse(readFileSync(join(__dirname, 'samples/format-1.json'), 'utf8'));

describe.each([
  ['with Web Locks', webLocks],
  ['without Web Locks', () => undefined],
])('%s', (_, locks) => {
  beforeEach(() => setLocks(locks()));

  test.each([
    ['setting', (storage) => storage, {}],
    ['plain setting', (storage) => storage, { plain: true }],
    ['setting in an asynchronous storage', (storage) => slow(storage, () => turns(5)), {}],
  ])('after a reload, the edits in a %s show and are sent as they were', async (_, wrap, keepOptions) => {
    const storage = wrap(memoryStorage());
    const first = tabOn(storage, {}, keepOptions);
    first.list.item(1).delete('age');
    first.list.remove(2);
    first.list.add({ id: -1 });
    await pass(300);
    first.close();
    const { keep, saves, loads, shown } = tabOn(storage, { rows: [], hasLoad: true }, keepOptions);
    await pass(10);
    await loads[0].answer([{ id: 0 }, ADA, BO]);
    expect(shown()).toEqual([{ id: 0 }, { id: 1, name: 'Ada' }, { id: -1 }]);
    expect(saves[0].edits).toStrictEqual(first.saves[0].edits);
    await saves[0].answer();
    expect(keep.value).toEqual([]);
  });

  test('an edit is stored under its id before it is sent', async () => {
    const storage = memoryStorage();
    const save = jest.fn(([{ id }]) => void expect(storage.texts.get('unsent')).toContain(id));
    const { list, server } = tabOn(storage, { save }, { debounce: 60_000 });
    list.item(1).set('age', 37);
    await pass(300);
    expect([save.mock.calls.length, server.unsent.value]).toEqual([1, 0]);
  });

  test('an open tab shows and sends what a tab that closed has left, beside a new row with the same key', async () => {
    const storage = memoryStorage();
    const [leaving, staying] = [tabOn(storage), tabOn(storage, { debounce: 100 })];
    leaving.list.item(1).set('age', 37);
    leaving.list.add({ id: -1, name: 'Theirs' });
    staying.list.add({ id: -1, name: 'Ours' });
    leaving.close();
    await spread(staying.keep);
    await pass(2000);
    expect(staying.shown()[0].age).toBe(37);
    let id = 10;
    for (const save of staying.saves) {
      await save.answer(save.edits.map(({ kind, item }) => (kind === 'add' ? { ...item, id: id++ } : item)));
      await pass(100);
    }
    expect(staying.shown().map(({ name }) => name)).toEqual(['Ada', 'Bo', 'Ours', 'Theirs']);
    expect(staying.keep.value).toEqual([]);
  });

  test('a save that throws waits for its retry', async () => {
    const { list, saves } = tabOn(memoryStorage());
    list.item(1).set('age', 37);
    await pass(300);
    await saves[0].fail(new Error('502'));
    expect(saves).toHaveLength(1);
    await pass(1000);
    expect(saves[1].edits).toEqual(saves[0].edits);
  });

  test('the sample of format 1 opens', async () => {
    const { server, saves, shown, status } = open({ rows: [], keep: new Bindable(sample()) });
    await pass(10);
    expect(shown().map(({ name }) => name)).toEqual(['Ada L.', 'Cyd', '', 'Eve']);
    expect([server.stateOf(3).value.errors, status(4)]).toEqual([{ name: 'Required' }, 'refused']);
    expect(saves[0].edits.map(({ id }) => id)).toEqual(['e1', 'e2', 'e3']);
    expect(saves[0].edits[0].patch).toStrictEqual({ name: 'Ada L.', age: undefined });
    await saves[0].answer([null, null, { id: 7, name: 'Cy' }]);
    expect(saves[1].edits).toMatchObject([{ id: 'e4', key: 7, item: { id: 7, name: 'Cyd' }, base: { id: 7 } }]);
    server.discard(3);
    server.discard(4);
    expect(shown().map(({ name }) => name)).toEqual(['Ada L.', 'Cyd', 'Di']);
  });
});

test('what is kept has the layout of the sample', async () => {
  const keep = new Bindable([]);
  const rows = [ADA, BO, { id: 3, name: 'Di' }, { id: 4, name: 'Ev' }];
  const { list, server, saves } = open({ rows, keep });
  list.item(3).set('name', '');
  await pass(300);
  await saves[0].answer([{ errors: { name: 'Required' } }]);
  list.item(4).set('name', 'Eve');
  server.receive([], [4]);
  list.item(1).update({ id: 1, name: 'Ada L.' });
  list.remove(2);
  list.add({ id: -1, name: 'Cy' });
  await pass(300);
  list.item(-1).set('name', 'Cyd');
  const names = { id: expect.any(String), owner: expect.any(String), queue: expect.any(String) };
  expect([...keep.value.slice(2), ...keep.value.slice(0, 2)]).toStrictEqual(
    sample().map((record) => ({ ...record, ...names, time: expect.any(Number) })),
  );
});

test.each([
  ['NEWER_DATA', { ...sample()[0], version: 2 }],
  ['CORRUPT_DATA', { ...sample()[0], key: undefined }],
  ['CORRUPT_DATA', null],
])('%s is reported and left, and stops no other edit', async (code, record) => {
  const keep = new Bindable([record]);
  const { list, server, saves } = open({ keep });
  list.item(2).set('age', 21);
  await pass(300);
  await saves[0].answer();
  expect([saves.length, server.error.value.code, keep.value]).toEqual([1, code, [record]]);
});

test('with Web Locks, open tabs take turns, send only their own edits, and then hold no lock', async () => {
  const locks = webLocks();
  setLocks(locks);
  const storage = memoryStorage();
  const [one, two] = [tabOn(storage), tabOn(storage)];
  one.list.item(1).set('age', 37);
  two.list.item(2).set('age', 21);
  await spread(one.keep, two.keep);
  await pass(10_000);
  expect([one.saves.length, two.saves.length]).toEqual([1, 0]);
  await one.saves[0].answer();
  await two.saves[0].answer();
  await pass(10_000);
  expect([one, two].map(({ saves }) => saves.flatMap(({ edits }) => edits.map(({ key }) => key)))).toEqual([[1], [2]]);
  expect([...locks.held]).toEqual([]);
});

test('an edit that is joined after a refusal stays before a later one', async () => {
  const [, , add, update] = sample();
  const keep = new Bindable([add, update, { ...update, id: 'e9', patch: { age: 1 } }]);
  const { saves } = open({ keep });
  await pass(10);
  await saves[0].answer([{ errors: { name: 'Too short' } }]);
  expect(keep.value.map(({ kind, patch }) => [kind, patch])).toEqual([
    ['add', { id: -1, name: 'Cyd' }],
    ['update', { age: 1 }],
  ]);
});

test('a page that is denied Web Locks still sends', async () => {
  setLocks({ request: () => Promise.reject(new Error('SecurityError')) });
  const { saves } = open({ keep: new Bindable(sample()) });
  await pass(10);
  expect(saves).toHaveLength(1);
});

test("a closed tab's edits go before those that were made here since", async () => {
  const keep = new Bindable([]);
  const { list, shown } = open({ keep, debounce: 60_000 });
  const [left] = sample();
  keep.update([left, { ...left, id: 'e9', patch: { name: 'Second' } }]);
  await pass(60_000);
  list.item(1).set('name', 'Latest');
  await pass(2000);
  expect([keep.value.length, shown()[0]]).toEqual([3, { id: 1, name: 'Latest' }]);
});
