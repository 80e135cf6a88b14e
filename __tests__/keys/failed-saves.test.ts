import { Bindable, collection, draft, observe } from 'bindable-ts';
import { load, startSave, STORES } from './support';

const REFUSED = { errors: { name: 'Taken' } };
const people = () => ['Ada', 'Bob'].map((name, id) => ({ id, name, age: 36, address: { city: 'Rome' } }));

describe.each(STORES)('a save of a selected row of %s', (_, make) => {
  function setUp(path = '') {
    const app = make({ people: people(), selected: 0 });
    const edited = draft(collection(app, 'people').item(app.at('selected')).at(path));
    return {
      app,
      edited,
      select: (id) => app.set('selected', id),
      shown: () => [edited.get('name'), edited.dirty.value],
    };
  }

  test('that throws after the selection has moved gives its edits back when the row is selected again', async () => {
    const { app, edited, select, shown } = setUp();
    edited.set('name', 'Eve');
    const done = edited.commit(() => Promise.reject(new Error('offline')));
    select(1);
    await expect(done).rejects.toThrow('offline');
    expect(shown()).toEqual(['Bob', false]);
    load(app, 'people.0.age', 37);
    select(0);
    expect([...shown(), edited.get('age'), app.get('people.0.name')]).toEqual(['Eve', true, 37, 'Ada']);
    edited.commit();
    expect(app.get('people.0.name')).toBe('Eve');
  });

  test('gives them back once, as any edits go with the next selection', async () => {
    const { edited, select, shown } = setUp();
    edited.subscribe(() => {});
    edited.set('name', 'Eve');
    const end = startSave(edited);
    select(null);
    await end(REFUSED);
    select(0);
    expect(shown()).toEqual(['Eve', true]);
    select(1);
    select(0);
    expect(shown()).toEqual(['Ada', false]);
  });

  test('shows its edits on the way back while it is under way, and keeps them if it fails', async () => {
    const { edited, select, shown } = setUp();
    edited.set('name', 'Eve');
    const end = startSave(edited);
    select(1);
    select(0);
    expect(shown()).toEqual(['Eve', true]);
    await end(REFUSED);
    expect(shown()).toEqual(['Eve', true]);
  });

  test('that fails after a later one has succeeded brings nothing back', async () => {
    const { edited, select, shown } = setUp();
    edited.set('name', 'Eve');
    const end = startSave(edited);
    select(1);
    select(0);
    edited.set('name', 'Zoe');
    edited.commit();
    select(1);
    await end(REFUSED);
    select(0);
    expect(shown()).toEqual(['Zoe', false]);
  });

  test('that was reverted brings nothing back', async () => {
    const { edited, select, shown } = setUp();
    edited.set('name', 'Eve');
    const end = startSave(edited);
    edited.revert();
    expect(shown()).toEqual(['Ada', false]);
    select(1);
    await end(REFUSED);
    select(0);
    expect(shown()).toEqual(['Ada', false]);
  });

  test('gives the edits of a part back to its own row alone', async () => {
    const { edited, select } = setUp('address');
    edited.set('city', 'Paris');
    const end = startSave(edited);
    select(1);
    await end(REFUSED);
    expect(edited.get('city')).toBe('Rome');
    select(0);
    expect(edited.get('city')).toBe('Paris');
  });
});

test.each([
  ['a key', people()],
  ['no key', [{ name: 'Ada' }, { name: 'Bob' }]],
])('the edits of a failed save come back with a record that has %s and is selected by reference', async (_, rows) => {
  const model = { rows, selected: rows[0] };
  const edited = draft(observe(model).at('selected'));
  edited.set('name', 'Eve');
  const end = startSave(edited);
  model.selected = rows[1];
  await end(REFUSED);
  expect(edited.get('name')).toBe('Bob');
  model.selected = rows[0];
  expect([edited.get('name'), rows[0].name]).toEqual(['Eve', 'Ada']);
});

test('reverted edits do not come back with a record that is selected by reference', async () => {
  const rows = people();
  const model = { rows, selected: rows[0] };
  const edited = draft(observe(model).at('selected'));
  edited.set('name', 'Eve');
  const end = startSave(edited);
  edited.revert();
  model.selected = rows[1];
  await end(REFUSED);
  model.selected = rows[0];
  expect(edited.get('name')).toBe('Ada');
});

test('the edits of a failed save do not come back on the row with that key in another record', async () => {
  const app = new Bindable({ teams: [1, 2].map((id) => ({ id, people: people() })), team: 1 });
  const edited = draft(collection(collection(app, 'teams').item(app.at('team')), 'people').item(0));
  edited.set('name', 'Eve');
  const end = startSave(edited);
  app.set('team', 2);
  await end(REFUSED);
  expect(edited.get('name')).toBe('Ada');
  app.set('team', 1);
  expect(edited.get('name')).toBe('Eve');
});

test('dirty is false after the selection has gone and come back, though nothing read it in between', () => {
  const app = new Bindable({ people: people(), selected: 0 });
  const edited = draft(collection(app, 'people').item(app.at('selected')));
  edited.set('name', 'Eve');
  expect(edited.dirty.value).toBe(true);
  app.set('selected', 1);
  app.set('selected', 0);
  expect([edited.get('name'), edited.dirty.value]).toEqual(['Ada', false]);
});
