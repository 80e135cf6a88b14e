import { batch, Bindable, collection, compareBy, computed, effect, groupBy, observe, undoable } from 'bindable-ts';
import { collect, heapGrowth, survivors } from '../support/gc';
import { expectCode, thrownBy, valuesAt } from '../support/helpers';

function setUp(teams = ['b', 'a', 'b', 'c'], options = undefined) {
  const store = new Bindable({ rows: teams.map((team, id) => ({ id, team, n: 10 - id })) }, options);
  const all = collection(store, 'rows');
  const pick = jest.fn((row) => row.team);
  return { store, all, pick, groups: groupBy(all, pick) };
}

const contentsOf = (groups) => groups.items.value.map(({ key, rows }) => [key, ...rows.keys.value]);

test('lists the groups that have rows, in the order of their keys', () => {
  const { all, groups } = setUp();
  const seen = valuesAt(groups.keys, '', { immediate: true });
  expect(contentsOf(groups)).toEqual([
    ['a', 1],
    ['b', 0, 2],
    ['c', 3],
  ]);
  all.item(0).set('team', 'c');
  all.item(1).set('team', 'B2');
  all.remove(2);
  expect(seen.map(String)).toEqual(['a,b,c', 'b,B2,c', 'B2,c']);
});

test('orders numbers as numbers, and keeps booleans and missing keys apart from text', () => {
  const { groups } = setUp([null, 10, 'null', true, 9, undefined, false, NaN, NaN]);
  expect(groups.items.value.map(({ key }) => key)).toEqual([false, true, 9, 10, 'null', NaN, null, undefined]);
  expect(groups.keys.value.map((key) => groups.rowsOf(key).keys.value)).toEqual([
    [6],
    [3],
    [4],
    [1],
    [2],
    [7, 8],
    [0],
    [5],
  ]);
  expect(groups.rowsOf(null).keys.value).toEqual([0]);
});

test("a group's rows keep the list's order, and are writable", () => {
  const { store, all } = setUp();
  const rows = groupBy(all.query({ sort: compareBy('n') }), (row) => row.team).rowsOf('b');
  const seen = valuesAt(rows.keys, '', { immediate: true });
  rows.item(0).set('n', 1);
  expect([seen.map(String), store.get('rows.0.n')]).toEqual([['2,0', '0,2'], 1]);
});

test('rowsOf works for an empty group, and gives the same list as the group does', () => {
  const { all, groups } = setUp();
  const rows = groups.rowsOf('new');
  const seen = valuesAt(rows.count, '', { immediate: true });
  for (const team of ['new', 'a', 'new']) all.item(3).set('team', team);
  expect(seen).toEqual([0, 1, 0, 1]);
  expect(groups.item('new').get('rows')).toBe(rows);
});

test('the groups can be queried, also by what their rows hold', () => {
  const { all, groups } = setUp();
  const largest = groups.query({ sort: compareBy(({ rows }) => rows.count.value, { descending: true }), limit: 1 });
  const seen = valuesAt(largest.keys, '', { immediate: true });
  all.item(0).set('team', 'c');
  expect(seen).toEqual([['b'], ['c']]);
  expectCode('READ_ONLY', () => groups.item('a').set('key', 'z'));
});

test.each([
  ['a store', (rows) => new Bindable(rows)],
  ['an observed array', (rows) => observe(rows)],
])('in %s, an edit calls pick for that row alone, and wakes only the groups concerned', (_, makeStore) => {
  const all = collection(makeStore(Array.from({ length: 300 }, (_, id) => ({ id, team: id % 100 }))), '');
  const pick = jest.fn((row) => row.team);
  const groups = groupBy(all, pick);
  const woken = new Set();
  for (const team of groups.keys.value) {
    // A getter on a bound path is read whenever that path is woken, even if its value then turns out to be the same.
    const { count } = groups.rowsOf(team);
    const probe = {
      get team() {
        return (woken.add(team), team);
      },
    };
    computed(() => (count.value, probe)).bind('team', () => {});
  }
  woken.clear();
  pick.mockClear();
  all.item(7).set('team', 8);
  expect([pick.mock.calls.length, [...woken]]).toEqual([1, [7, 8]]);
});

test('reads inside a batch see its writes, however many there are, and an effect sees no row in two groups', () => {
  const { all, groups } = setUp(Array(100).fill('a'));
  const [a, b] = ['a', 'b'].map((team) => groups.rowsOf(team).count);
  const doubled = computed(() => b.value * 2);
  const seen = [];
  effect(() => void seen.push([a.value, doubled.value]));
  batch(() => {
    for (let id = 0; id < 100; id++) {
      all.item(id).set('team', 'b');
      if (id % 45 === 0) expect(doubled.value).toBe(2 * id + 2);
    }
  });
  expect(seen).toEqual([
    [100, 0],
    [0, 200],
  ]);
});

test('pick is tracked, and is not called again for rows that a new order or filter keeps', () => {
  const { store, all } = setUp();
  const ui = new Bindable({ by: 'team', sign: 1 });
  const pick = jest.fn((row) => row[ui.get('by')]);
  const groups = groupBy(all.query({ sort: (a, b) => (a.n - b.n) * ui.get('sign') }), pick);
  const seen = valuesAt(groups.rowsOf('b').keys, '', { immediate: true });
  pick.mockClear();
  ui.set('sign', -1);
  store.modify('rows', (rows) => rows.toReversed());
  expect(pick).not.toHaveBeenCalled();
  ui.set('by', 'n');
  expect([seen.map(String), groups.keys.value]).toEqual([
    ['2,0', '0,2', ''],
    [7, 8, 9, 10],
  ]);
});

test('undo takes a row back to its group', () => {
  const { store, all, groups } = setUp();
  const history = undoable(store);
  const seen = valuesAt(groups.rowsOf('b').sum(({ n }) => n));
  all.item(0).set('team', 'a');
  history.undo();
  expect(seen).toEqual([8, 18]);
});

test('a pick that fails, or a duplicate key, fails all groups once, until the row is mended', () => {
  const errors = [];
  const { store, all, groups } = setUp(undefined, { onError: (error) => errors.push(error.code) });
  const seen = ['a', 'b'].map((team) => valuesAt(groups.rowsOf(team).keys));
  all.item(0).set('team', {});
  expect(thrownBy(() => groups.rowsOf('c').count.value).message).toMatch(/pick to return a group's key/);
  all.item(0).set('team', 'a');
  store.set('rows.3.id', 0);
  store.set('rows.3', { id: 9, team: 'b' });
  expect([[...new Set(errors)], seen]).toEqual([
    ['INVALID_ARGUMENT', 'DUPLICATE_KEY'],
    [[[0, 1]], [[2], [2, 9]]],
  ]);
});

test('calls nothing until it is read, and nothing once it is no longer observed', () => {
  const { all, pick, groups } = setUp();
  const { count } = groups.rowsOf('a');
  expect(pick).not.toHaveBeenCalled();
  count.subscribe(() => {})();
  all.item(0).set('team', 'a');
  expect([pick.mock.calls.length, count.value]).toEqual([4, 2]);
});

test('refuses wrong arguments', () => {
  const { store, all, groups } = setUp();
  expectCode('INVALID_ARGUMENT', () => groupBy(store, (row) => row.team), /a collection or a query/);
  expectCode('INVALID_ARGUMENT', () => groupBy(all, 'team'), /pick to be a function/);
  expectCode('INVALID_ARGUMENT', () => groups.rowsOf({}), /a group's key/);
});

describe('memory', () => {
  test('groups that are no longer observed are collected while their store lives on', async () => {
    const { all } = setUp();
    const left = await survivors(() => {
      const pick = (row) => row.team;
      groupBy(all, pick)
        .rowsOf('a')
        .keys.subscribe(() => {})();
      return pick;
    }, 20);
    expect([left, all.count.value]).toEqual([0, 4]);
  });

  test('a group that has lost its rows is collected, unless someone has it', async () => {
    const { all, groups } = setUp();
    const seen = valuesAt(groups.rowsOf('a').count);
    const kept = groups.rowsOf('c');
    let teams = 0;
    const left = await survivors(() => {
      all.item(0).set('team', ++teams);
      const rows = groups.rowsOf(teams);
      all.item(0).set('team', 'b');
      return rows;
    }, 20);
    all.remove(1, 3);
    await collect();
    all.add({ id: 5, team: 'a' }, { id: 6, team: 'c' });
    expect([left, seen, kept.keys.value]).toEqual([0, [0, 1], [6]]);
  });

  test.each([
    [
      'groups',
      (all) => {
        const groups = groupBy(all, (row) => row.id % 500);
        return (team) => groups.rowsOf(team);
      },
    ],
    ['queries', (all) => (team) => all.query({ filter: (row) => row.id % 500 === team, sort: compareBy('id') })],
  ])('many small %s with sums take memory by their members, and not by all rows', async (_, makeLists) => {
    const { all } = setUp(Array(10_000).fill('a'));
    expect(all.count.value).toBe(10_000);
    let seen;
    const growth = await heapGrowth(() => {
      const listOf = makeLists(all);
      const lists = Array.from({ length: 500 }, (_, team) => listOf(team));
      seen = lists.map((list) => [list.keys, list.sum(() => 1)].map((view) => valuesAt(view)));
      all.remove(0);
    });
    // One array of all rows for each list would take 40 MB.
    expect(growth).toBeLessThan(20e6);
    expect(seen[0][1]).toEqual([19]);
  });
});

test('text that looks like the name of a group in brackets has a group of its own', () => {
  const teams = [null, '[null]', '[[null]]', '[[null]', '[other]', undefined];
  const groups = groupBy(collection(new Bindable(teams.map((team, id) => ({ id, team }))), ''), (row) => row.team);
  const names = ['[null]', '[[null]]', '[[[null]]]', '[[null]', '[other]', '[undefined]'];
  expect(groups.keys.value.toSorted()).toEqual(names.toSorted());
  expect(names.map((name) => groups.item(name).get('key'))).toEqual(teams);
  expect(names.map((name) => groups.rowsOf(name).keys.value)).toEqual(teams.map((_, id) => [id]));
});
