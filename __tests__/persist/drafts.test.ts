// A persisted draft brings back its edits, and nothing else of the value that it was stored with.

import { batch, Bindable, collection, draft, push, undoable } from 'bindable-ts';
import { persist } from 'bindable-ts/persist';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as z from 'zod';
import { memoryStorage, openSetting, slow, turns } from '../support/storage';
import { Money, moneySerializer } from './money';

const bindings = [];
afterEach(() => bindings.splice(0).forEach((binding) => binding.unsubscribe()));

function keep(store, storage, options) {
  const faults = [];
  const onError = (error) => faults.push(error.code ?? error);
  const saved = persist(store, { key: 'k', storage: { ...storage }, debounce: 1e9, onError, ...options });
  bindings.push(saved);
  return Object.assign(store, { saved, faults, flush: saved.flush });
}
function open(storage, record, options) {
  const source = new Bindable(record);
  return Object.assign(keep(draft(source), storage, options), { source });
}
async function storeEdit(record, edit, options) {
  const storage = memoryStorage();
  const edited = open(storage, record, options);
  edit(edited);
  await edited.flush();
  edited.saved.unsubscribe();
  return storage;
}

const ann = { id: 1, name: 'Ann', city: 'Oslo' };
const moved = { ...ann, city: 'Bergen' };
const rename = (edited) => edited.set('name', 'Anna');

test('only the edited parts come back over a source that has changed, and that is no undo step', async () => {
  const record = { ...ann, old: 1, pets: [{ id: 1, age: 1 }, { id: 2 }] };
  const storage = await storeEdit(record, (edited) => {
    rename(edited);
    edited.delete('old');
    edited.set('pets.0.age', 2);
    push(edited, 'pets', { id: 3 });
  });
  const source = new Bindable({ ...moved, old: 1, pets: [{ id: 4 }, { id: 1, age: 1, kind: 'cat' }] });
  const edited = draft(source);
  const history = undoable(edited);
  keep(edited, storage);
  expect([history.canUndo.value, storage.writes]).toEqual([false, 1]);
  edited.commit();
  expect(source.value).toEqual({
    ...moved,
    name: 'Anna',
    pets: [{ id: 4 }, { id: 1, age: 2, kind: 'cat' }, { id: 3 }],
  });
});

test('the stored sample opens, and a store that is no draft reads the whole value from it', () => {
  const k = readFileSync(join(__dirname, 'histories', 'draft.txt'), 'utf8');
  expect(open(memoryStorage({ k }), moved).value).toEqual({ ...moved, name: 'Anna' });
  expect(openSetting(memoryStorage({ k }), {}).value).toEqual({ ...ann, name: 'Anna' });
});

test('the edits of one record do not come back on another', async () => {
  const other = { id: 2, name: 'Bob', city: 'Rome' };
  expect(open(await storeEdit(ann, rename), other).value).toEqual(other);
});

test.each([
  ['a commit', (edited) => edited.commit()],
  ['a commit in the batch that ends it', (edited) => batch(() => (edited.commit(), edited.saved.unsubscribe()))],
  ['a revert', (edited) => edited.revert()],
])('after %s nothing comes back', async (_, end) => {
  const storage = await storeEdit(ann, rename);
  const edited = open(storage, ann);
  end(edited);
  await edited.flush();
  const next = open(storage, { ...moved, name: 'Annie' });
  expect([next.value, next.dirty.value]).toEqual([{ ...moved, name: 'Annie' }, false]);
});

test('the edits are kept while the record is missing, through any number of visits', async () => {
  const storage = memoryStorage();
  const visit = (rows) => {
    const app = new Bindable({ rows });
    return [app, keep(draft(collection(app, 'rows').item(1)), storage)];
  };
  const [app, edited] = visit([ann]);
  rename(edited);
  app.set('rows', []);
  edited.saved.unsubscribe();
  visit([])[1].saved.unsubscribe();
  const [later, waiting] = visit([]);
  await waiting.flush();
  expect([later.get('rows'), waiting.value]).toEqual([[], undefined]);
  later.set('rows', [moved]);
  expect([waiting.value, waiting.faults]).toEqual([{ ...moved, name: 'Anna' }, []]);
});

test('a source that arrives before a slow storage answers hides no edit, and nor does an early write', async () => {
  const storage = await storeEdit(ann, rename);
  const edited = open(
    slow(storage, () => turns(5)),
    undefined,
  );
  edited.source.update(moved);
  edited.set('age', 3);
  await edited.flush();
  expect(edited.value).toEqual({ ...moved, name: 'Anna', age: 3 });
  expect(open(storage, { ...ann, city: 'Rome' }).value).toEqual({ id: 1, name: 'Anna', city: 'Rome', age: 3 });
});

test('one that was stored whole, or with plain, comes back whole', async () => {
  const whole = '{"library":"bindable-ts","format":1,"version":0,"data":[{"id":1,"name":2,"city":3},1,"Anna","Oslo"]}';
  const plain = await storeEdit(ann, rename, { plain: true });
  expect(JSON.parse(plain.texts.get('k'))).toEqual({ ...ann, name: 'Anna' });
  for (const edited of [open(memoryStorage({ k: whole }), moved), open(plain, moved, { plain: true })]) {
    expect(edited.value).toEqual({ ...ann, name: 'Anna' });
  }
});

test('one that an earlier release stored while its row was missing brings back no undefined row', () => {
  const edited = open(memoryStorage({ k: '{"library":"bindable-ts","format":1,"version":0,"data":-1}' }), ann);
  expect([edited.value, edited.dirty.value]).toEqual([ann, false]);
});

test('a field of a draft brings back its own edits, beside those of the rest', async () => {
  const storage = memoryStorage();
  const first = draft(new Bindable({ user: ann, note: '' }));
  const { flush } = keep(first.at('user'), storage);
  first.set('user.name', 'Anna');
  first.set('note', 'not saved');
  await flush();
  for (const note of ['', 'typed']) {
    const edited = draft(new Bindable({ user: moved, note: '' }));
    edited.set('note', note);
    keep(edited.at('user'), storage);
    expect(edited.value).toEqual({ user: { ...moved, name: 'Anna' }, note });
  }
});

test('what is omitted is in neither stored value, and an edit of it outlives another tab’s save', async () => {
  const [storage, options] = [memoryStorage(), { omit: ['token'] }];
  const [mine, theirs] = [0, 1].map(() => open(storage, { ...ann, token: 'secret' }, options));
  mine.set('token', 'new secret');
  rename(theirs);
  for (const edited of [theirs, mine]) await edited.flush();
  expect(storage.texts.get('k')).not.toMatch(/secret|token/);
  expect(mine.value).toEqual({ ...ann, name: 'Anna', token: 'new secret' });
});

test('the base goes through the serializer and through migrate', async () => {
  const options = { serializer: moneySerializer };
  const storage = await storeEdit({ name: 'Ann', city: 'Oslo', pay: new Money(1) }, rename, options);
  const migrate = ({ name, ...rest }) => ({ ...rest, title: name });
  const edited = open(
    storage,
    { title: 'Ann', city: 'Bergen', pay: new Money(2) },
    { ...options, version: 1, migrate },
  );
  expect([edited.get('title'), edited.get('city'), edited.get('pay').cents]).toEqual(['Anna', 'Bergen', 2]);
});

test('damaged edits are reported and set aside', async () => {
  const text = (await storeEdit(ann, rename)).texts.get('k');
  for (const edits of [5, { base: [{ name: 9 }] }]) {
    const storage = memoryStorage({ k: JSON.stringify({ ...JSON.parse(text), edits }) });
    const edited = open(storage, moved);
    expect([edited.value, edited.faults, storage.texts.has('k.corrupt')]).toEqual([moved, ['CORRUPT_DATA'], true]);
  }
});

test('a draft with no edits whose record is missing fails neither schema nor migrate', async () => {
  const schema = z.object({ name: z.string() });
  const storage = await storeEdit(ann, (edited) => edited.source.update(undefined), { schema });
  const edited = open(storage, ann, { schema, version: 1, migrate: ({ name }) => ({ name }) });
  expect([edited.value, edited.faults]).toEqual([ann, []]);
});

describe('two tabs whose sources differ', () => {
  const both = { name: 'Anna', age: 3 };

  test('share their edits, and keep their sources', async () => {
    const storage = memoryStorage();
    const tabs = [open(storage, ann), open(storage, moved)];
    rename(tabs[0]);
    tabs[1].set('age', 3);
    for (const tab of [...tabs, ...tabs]) await tab.flush();
    expect(tabs.map((tab) => tab.value)).toEqual([ann, moved].map((record) => ({ ...record, ...both })));
    tabs[0].set('name', 'Annie');
    tabs[1].delete('age');
    for (const tab of [...tabs, ...tabs]) await tab.flush();
    expect(tabs.map((tab) => tab.value)).toEqual([ann, moved].map((record) => ({ ...record, name: 'Annie' })));
    const { writes } = storage;
    for (const tab of tabs) await tab.flush();
    expect(storage.writes).toBe(writes);
  });

  test('lose no edit to saves that cross', async () => {
    const [storage, stale] = [memoryStorage(), memoryStorage()];
    const tabs = [open(storage, ann), open(stale, moved)];
    rename(tabs[0]);
    tabs[1].set('age', 3);
    for (const tab of tabs) await tab.flush();
    storage.texts.set('k', stale.texts.get('k'));
    await tabs[0].flush();
    expect(open(storage, { ...ann, city: 'Rome' }).value).toEqual({ ...ann, city: 'Rome', ...both });
  });

  test('give up an edit that fails the schema with the other’s', async () => {
    const [storage, options] = [memoryStorage(), { schema: z.custom(({ from, to }) => from <= to) }];
    const tabs = [0, 1].map((n) => open(storage, { from: 1, to: 10, n }, options));
    tabs[0].set('from', 8);
    tabs[1].set('to', 3);
    for (const tab of [...tabs, ...tabs]) await tab.flush();
    expect([tabs[1].value, tabs[1].faults]).toEqual([{ from: 8, to: 10, n: 1 }, ['UNSAVABLE']]);
  });
});
