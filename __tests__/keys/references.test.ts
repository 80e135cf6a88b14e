// One object that is reached in two ways: by a getter, by a selection, or from both sides of a link.

import { Bindable, collection, computed, draft, link, observe, onRows, undoable } from 'bindable-ts';
import { rows, startSave, textOf } from './support';

class Shop {
  rows = [
    { id: 1, stock: 5 },
    { id: 2, stock: 9 },
  ];
  at = 0;
  get inStock() {
    return this.rows.filter((row) => row.stock > 0);
  }
  get current() {
    return this.rows[this.at];
  }
  get total() {
    return this.rows.reduce((sum, row) => sum + row.stock, 0);
  }
}
const stocks = (shop) => shop.rows.map((row) => row.stock);

describe('a write through a getter', () => {
  test.each([
    ['that filters', (store) => collection(store, 'inStock').item(1).set('stock', 0)],
    ['that picks', (store) => store.set('current.stock', 0)],
  ])('%s is undone and redone in its own row', (_, write) => {
    const shop = new Shop();
    const history = undoable(observe(shop), { omit: ['at'] });
    write(observe(shop));
    shop.at = 1;
    history.undo();
    expect(stocks(shop)).toEqual([5, 9]);
    history.redo();
    expect(stocks(shop)).toEqual([0, 9]);
  });

  test('to a key is undone', () => {
    const shop = new Shop();
    const history = undoable(observe(shop), { omit: ['at'] });
    observe(shop).set('current.id', 7);
    shop.at = 1;
    history.undo();
    expect(shop.rows.map((row) => row.id)).toEqual([1, 2]);
  });
});

test('a bound getter of a draft follows its edits', () => {
  const edited = draft(observe(new Shop()));
  const seen = [];
  const binding = edited.bind('total', (total) => seen.push(total));
  edited.set('rows.0.stock', 1);
  edited.set('rows.0.stock', 2);
  edited.revert();
  expect(seen).toEqual([14, 10, 11, 14]);
  binding.unsubscribe();
});

describe.each(['id', 'name'])('a draft of a row that is selected by reference, and has %s', (key) => {
  function select() {
    const model = { rows: rows('a b', key), selected: null };
    model.selected = model.rows[0];
    const edited = draft(observe(model).at('selected'));
    edited.set('t', 'x');
    return { model, edited };
  }

  test('starts clean with another selection', () => {
    const { model, edited } = select();
    model.selected = model.rows[1];
    edited.commit();
    expect(textOf(model.rows, key)).toBe('a b');
  });

  test.each([
    ['another row', (model) => model.rows[1]],
    ['nothing', () => null],
  ])('writes a save to its own row when %s is selected meanwhile', async (_, pick) => {
    const { model, edited } = select();
    const finish = startSave(edited);
    model.selected = pick(model);
    await finish();
    expect(textOf(model.rows, key)).toBe('ax b');
    expect(model.selected).toBe(pick(model));
  });

  test.each([
    ['gives way to a later edit of it', ({ rows: [row] }) => (row.t = 'y'), 'ay b'],
    ['follows it through a reorder', (model) => model.rows.reverse(), 'b ax'],
    ['writes nothing once it is removed', (model) => model.rows.shift(), 'b'],
  ])('a save whose row is no longer selected %s', async (_, change, text) => {
    const { model, edited } = select();
    const finish = startSave(edited);
    model.selected = model.rows[1];
    change(model);
    await finish();
    expect(textOf(model.rows, key)).toBe(text);
  });
});

describe.each([
  ['from', (observed, plain) => link(observed, plain)],
  ['to', (observed, plain) => link(plain, observed)],
])('a link %s an observed object', (_, join) => {
  test('brings an assignment to the plain store as a write of that row', () => {
    const model = { rows: rows('a b') };
    const plain = new Bindable(rows('a b'));
    const binding = join(observe(model).at('rows'), plain);
    const [before, history, heard] = [plain.value, undoable(plain), []];
    const listener = onRows(collection(plain, ''), (changes) => heard.push(...changes.map(({ key }) => key)));
    model.rows[0].t = 'x';
    expect([textOf(before), textOf(plain.value), heard]).toEqual(['a b', 'ax b', ['a']]);
    const [row] = model.rows;
    history.undo();
    expect(textOf(model.rows)).toBe('a b');
    expect(model.rows[0]).toBe(row);
    for (const each of [binding, listener]) each.unsubscribe();
  });
});

test.each([
  ['with no key', { x: 1, y: 1 }, { x: 2, y: 2 }],
  ['with another key', { id: 1, x: 1 }, { id: 2, x: 2 }],
])('a link from an observed object gives a writable computed an object %s in one write', (_, first, next) => {
  const [model, held, written] = [{ point: { ...first } }, new Bindable(first), []];
  const set = (point) => (written.push(point), held.update(point));
  const binding = link(
    observe(model).at('point'),
    computed(() => held.value, { set }),
  );
  model.point = { ...next };
  expect(written).toEqual([next]);
  binding.unsubscribe();
});
