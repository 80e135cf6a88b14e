import { Bindable, draft } from 'bindable-ts';
import { persist } from 'bindable-ts/persist';
import { load, rows, textOf } from '../keys/support';

test('restored edits of rows wait for the first fetch, also over a visit that makes none', () => {
  const items = new Map();
  const storage = {
    getItem: (key) => items.get(key) ?? null,
    setItem: (key, text) => void items.set(key, text),
    removeItem: (key) => void items.delete(key),
  };
  function visit(text) {
    const source = new Bindable({ id: 1, lines: rows(text) });
    const edited = draft(source);
    return { source, edited, saving: persist(edited, { key: 'draft', storage }) };
  }
  const first = visit('a b');
  first.edited.set('lines.0.t', 'x');
  first.saving.unsubscribe();
  visit('').saving.unsubscribe();

  const { source, edited, saving } = visit('');
  expect([edited.get('lines'), edited.dirty.value]).toEqual([[], false]);
  load(source, 'lines', rows('by a'));
  expect([textOf(edited.get('lines')), edited.dirty.value]).toEqual(['by ax', true]);
  saving.unsubscribe();
});
