import { draft, undoable } from 'bindable-ts';
import { persist } from 'bindable-ts/persist';
import { load, rows, startSave, STORES, textOf } from '../keys/support';
import { memoryStorage } from '../support/storage';

describe.each(STORES)('restored edits that wait for a part of %s', (_, make) => {
  /** Gives a function that opens the page anew, after a first visit that made `edit`. */
  function after(edit, whole = {}) {
    const storage = memoryStorage();
    let saving;
    function visit(parts = {}) {
      saving?.unsubscribe();
      const source = make({ id: 1, name: 'Ada', lines: [], notes: [], address: null, ...parts });
      const edited = draft(source);
      saving = persist(edited, { key: 'draft', storage });
      return { source, edited, lines: () => textOf(edited.get('lines')) };
    }
    edit(visit({ lines: rows('a b c'), ...whole }).edited);
    return visit;
  }
  const editRow = (edited) => edited.set('lines.0.t', 'x');

  test('outlast a write to another field, and a reload after it', () => {
    const visit = after(editRow);
    visit().edited.set('name', 'Eve');
    const { source, edited, lines } = visit();
    edited.set('name', `${edited.get('name')}!`);
    expect(lines()).toBe('');
    load(source, 'lines', rows('by a'));
    expect([edited.get('name'), lines()]).toEqual(['Eve!', 'by ax']);
  });

  test('outlast a write that is undone, which leaves the draft clean', () => {
    const { source, edited, lines } = after(editRow)();
    const history = undoable(edited);
    edited.set('name', 'Eve');
    history.undo();
    expect(edited.dirty.value).toBe(false);
    load(source, 'lines', rows('a b'));
    expect(lines()).toBe('ax b');
  });

  test('outlast rows that are added to, edited in and removed from the empty array', () => {
    const visit = after((edited) => edited.set('lines', rows('ax m n c')));
    const early = visit();
    expect(early.lines()).toBe('m n');
    early.edited.set('lines', rows('ny z'));
    const { source, lines } = visit();
    expect(lines()).toBe('ny z');
    load(source, 'lines', rows('a b c'));
    expect(lines()).toBe('ax ny c z');
  });

  test.each([
    ['succeeds', undefined, 'Eve'],
    ['fails', { errors: { name: 'Taken' } }, 'Ada'],
  ])('outlast a save that %s, and are not written by it', async (_, result, name) => {
    const { source, edited, lines } = after(editRow)();
    edited.set('name', 'Eve');
    await startSave(edited)(result);
    load(source, 'lines', rows('a b'));
    expect([source.get('name'), textOf(source.get('lines'))]).toEqual([name, 'a b']);
    expect([edited.get('name'), lines()]).toEqual(['Eve', 'ax b']);
  });

  test('stay a draft if the rows come during a save', async () => {
    const { source, edited, lines } = after(editRow)();
    const end = startSave(edited);
    load(source, 'lines', rows('a b'));
    await end();
    expect([textOf(source.get('lines')), lines()]).toEqual(['a b', 'ax b']);
  });

  test('do not keep alive an edit that the source has caught up with', () => {
    const { source, edited } = after((edited) => (editRow(edited), edited.set('name', 'Eve')))();
    source.set('name', 'Eve');
    source.set('name', 'Bob');
    expect(edited.get('name')).toBe('Bob');
  });

  test('come back array by array', () => {
    const edit = (edited) => (editRow(edited), edited.set('notes.0.t', 'y'));
    const { source, edited, lines } = after(edit, { notes: rows('n') })();
    load(source, 'lines', rows('a'));
    edited.set('lines.0.t', 'z');
    load(source, 'notes', rows('n'));
    expect([lines(), textOf(edited.get('notes'))]).toEqual(['az', 'ny']);
  });

  test('wait for an object or an array that is still null', () => {
    const edit = (edited) => (editRow(edited), edited.set('address.city', 'Paris'));
    const { source, edited, lines } = after(edit, { address: { city: 'Rome', zip: 1 } })({ lines: null });
    edited.set('name', 'Eve');
    expect([edited.get('address'), edited.get('lines')]).toEqual([null, null]);
    load(source, 'address', { city: 'Rome', zip: 2 });
    load(source, 'lines', rows('a'));
    expect([edited.get('address'), lines()]).toEqual([{ city: 'Paris', zip: 2 }, 'ax']);
  });

  test('go when the part is replaced as a whole', () => {
    const { source, edited } = after(editRow)();
    edited.set('lines', null);
    load(source, 'lines', rows('a'));
    expect(edited.get('lines')).toBe(null);
  });

  test('go with revert', () => {
    const { source, edited, lines } = after(editRow)();
    edited.revert();
    load(source, 'lines', rows('a'));
    expect(lines()).toBe('a');
  });
});
