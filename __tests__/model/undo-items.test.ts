import { Bindable, batch, collection, computed, observe, push, reconcile, undoable } from 'bindable-ts';
import { makeRows } from '../support/helpers';

const start = () => ({ people: [1, 2, 3].map((id) => ({ id, name: 'same', tags: [] })) });

describe.each([
  ['a store', () => new Bindable(start())],
  ['an observed object', () => observe(start())],
])('over %s', (_, make) => {
  let app, people;
  const names = () => app.get('people').map(({ id, name }) => `${id} ${name}`);
  beforeEach(() => (people = collection((app = make()), 'people')));

  describe.each([
    [
      'the selected item',
      (selected) =>
        (
          (item) => () =>
            item
        )(people.item(selected)),
    ],
    ['an item that it looks up', (selected) => () => people.item(selected.value)],
  ])('the history of a writable computed over %s', (_, makeFinder) => {
    function setUp() {
      const selected = new Bindable(1);
      const find = makeFinder(selected);
      const name = computed(() => find().get('name'));
      const loud = computed(() => name.value.toUpperCase(), { set: (text) => find().set('name', text.toLowerCase()) });
      return { selected, loud, history: undoable(loud) };
    }

    test.each(['OTHER', 'SAME'])('is never replayed on the next selection, after an edit to %s', (text) => {
      const { selected, loud, history } = setUp();
      loud.update('FIRST');
      loud.update(text);
      selected.update(2);
      history.undo();
      expect([names(), history.canUndo.value]).toEqual([[`1 ${text.toLowerCase()}`, '2 same', '3 same'], false]);
    });

    test('survives a reorder, and records the next selection’s edits', () => {
      const { selected, loud, history } = setUp();
      selected.update(2);
      loud.update('MINE');
      people.move(2, 0);
      history.undo();
      expect(names()).toEqual(['2 same', '1 same', '3 same']);
      history.redo();
      expect(names()[0]).toBe('2 mine');
    });
  });

  test('an item’s history follows it through a reorder, and covers no other item', () => {
    const history = undoable(people.item(2));
    people.item(2).set('name', 'mine');
    app.set('people.1.name', 'by path');
    people.move(2, 0);
    people.item(1).set('name', 'other');
    history.undo();
    expect(names()).toEqual(['2 mine', '1 other', '3 same']);
    history.undo();
    expect([names(), history.canUndo.value]).toEqual([['2 same', '1 other', '3 same'], false]);
    history.redo();
    expect(names()[0]).toBe('2 mine');
  });

  test('an item’s group is cancelled, and its many pushes are undone and redone', () => {
    const item = people.item(2);
    const history = undoable(item);
    push(item, 'tags', ...makeRows(2000));
    const group = history.group();
    item.set('name', 'typed');
    push(item, 'tags', 'more');
    group.cancel();
    const lengths = [() => {}, history.undo, history.redo].map((action) => (action(), app.get('people.1.tags.length')));
    expect([lengths, item.get('name')]).toEqual([[2000, 0, 2000], 'same']);
  });

  test.each([
    ['the item', (item) => item, (item, name) => item.set('name', name)],
    ['a view of the item', (item) => item.at('name'), (view, name) => view.update(name)],
  ])('the history of %s never replays a step on another record', (_, viewOf, rename) => {
    const selected = new Bindable(1);
    people.item(2).set('name', 'edited');
    const view = viewOf(people.item(selected));
    const history = undoable(view);
    rename(view, 'edited');
    selected.update(2);
    expect(history.canUndo.value).toBe(false);
    batch(() => (rename(view, 'second'), selected.update(3), history.undo()));
    expect(names()).toEqual(['1 edited', '2 second', '3 same']);
    batch(() => (selected.update(1), rename(view, 'again')));
    history.undo();
    history.undo();
    expect(names()).toEqual(['1 edited', '2 second', '3 same']);
    batch(() => (selected.update(2), rename(view, 'edited'), selected.update(1)));
    history.undo();
    expect(names()).toEqual(['1 edited', '2 edited', '3 same']);
  });

  test('a load of an item is no step of its history', () => {
    const history = undoable(people.item(2));
    reconcile(app, 'people', [{ id: 2, name: 'loaded', tags: [] }], { load: true });
    expect([history.canUndo.value, names()]).toEqual([false, ['2 loaded']]);
  });

  test('an item that is removed leaves its history nothing to replay', () => {
    const history = undoable(people.item(2));
    people.item(2).set('name', 'edited');
    people.remove(2);
    expect(history.canUndo.value).toBe(false);
    people.add({ id: 2, name: 'back', tags: [] });
    history.undo();
    expect(names()).toEqual(['1 same', '3 same', '2 back']);
  });

  test('the store’s history undoes add, move and remove, and a live query follows', () => {
    const history = undoable(app);
    const seen = [];
    people.query({ filter: ({ id }) => id > 1 }).keys.subscribe((keys) => seen.push(keys.join('')));
    people.add({ id: 4 });
    people.move(4, 0);
    people.remove(2, 4);
    for (const action of [history.undo, history.redo]) for (let i = 0; i < 3; i++) action();
    expect(seen).toEqual(['23', '234', '423', '3', '423', '234', '23', '234', '423', '3']);
  });
});
