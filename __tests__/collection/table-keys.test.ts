import { batch, Bindable, collection, compareBy, groupBy, indexOf, rekey, undoable, upsert } from 'bindable-ts';
import { valuesAt } from '../support/helpers';

function setUp() {
  const store = new Bindable([10, 20, 30].map((n, id) => ({ id, n, team: 'a' })));
  const all = collection(store, '');
  const hold = new Bindable(null);
  const sorted = all.query({ filter: (row) => row.n > 0, sort: compareBy('n'), hold });
  const seen = valuesAt(sorted.keys, '', { immediate: true });
  return { store, all, hold, sorted, keys: () => seen.at(-1) };
}

describe('after rekey', () => {
  test('a row stays held by its old key, and by a change to its new one', () => {
    const { all, hold, keys } = setUp();
    hold.update(1);
    all.item(1).set('n', -1);
    rekey(all, 1, 'new');
    expect(keys()).toEqual([0, 'new', 2]);
    hold.update('new');
    all.item('new').set('n', 99);
    expect(keys()).toEqual([0, 'new', 2]);
    hold.update(null);
    expect(keys()).toEqual([0, 2, 'new']);
  });

  test('indexOf takes either key, until a new row has the old one', () => {
    const { all, sorted } = setUp();
    const seen = [1, 'new'].map((key) => valuesAt(indexOf(sorted, key), '', { immediate: true }));
    rekey(all, 1, 'new');
    all.item('new').set('n', 99);
    all.add({ id: 1, n: -1 });
    expect(seen).toEqual([
      [1, 2, -1],
      [-1, 1, 2],
    ]);
  });

  test('a group lists the new key, and undo still takes the row back to its group', () => {
    const { store, all } = setUp();
    const history = undoable(store);
    const groups = groupBy(all, (row) => row.team);
    const seen = ['a', 'b'].map((team) => valuesAt(groups.rowsOf(team).keys));
    all.item(1).set('team', 'b');
    rekey(all, 1, 'new');
    history.undo();
    expect(seen).toEqual([
      [
        [0, 2],
        [0, 'new', 2],
      ],
      [[1], ['new'], []],
    ]);
  });
});

test('an upsert leaves a held row in its place, and moves the others and their groups in one delivery', () => {
  const { all, hold, sorted, keys } = setUp();
  const seen = valuesAt(groupBy(sorted, (row) => row.team).rowsOf('b').keys);
  hold.update(1);
  const items = [
    { id: 1, n: -1, team: 'b' },
    { id: 3, n: 5, team: 'b' },
    { id: 2, n: 40, team: 'b' },
  ];
  batch(() => upsert(all, items), { load: true });
  expect([keys(), seen]).toEqual([[3, 0, 1, 2], [[3, 2]]]);
});

test('a held row that moves in the array stays held under a grouping', () => {
  const { all, hold, sorted } = setUp();
  const { keys } = groupBy(sorted, (row) => row.team).rowsOf('a');
  keys.subscribe(() => {});
  hold.update(1);
  all.item(1).set('n', 99);
  all.move(1, 0);
  expect(keys.value).toEqual([0, 1, 2]);
});

test('hold and indexOf take a key of several names as an array', () => {
  const all = collection(new Bindable([1, 2].map((n) => ({ order: 'a', line: n, n }))), '', { key: ['order', 'line'] });
  const sorted = all.query({ sort: compareBy('n'), hold: new Bindable(['a', 1]) });
  const seen = valuesAt(indexOf(sorted, ['a', 1]), '', { immediate: true });
  all.item(['a', 1]).set('n', 9);
  expect(seen).toEqual([0]);
});
