import fc from 'fast-check';
import { batch, Bindable, collection, compareBy, computed, indexOf } from 'bindable-ts';
import { expectCode, thrownBy, valuesAt } from '../support/helpers';

const listOf = (values) => collection(new Bindable(values.map((n, id) => ({ id, n }))), '');
const numbersIn = (list) => list.items.value.map(({ n }) => n);
const scattered = (count) => Array.from({ length: count }, (_, i) => (i * 7919) % 100_003);
const byNumber = (a, b) => a.n - b.n;

describe('compareBy', () => {
  const sortedBy = (values, options) =>
    values
      .map((n) => ({ n }))
      .sort(compareBy('n', options))
      .map(({ n }) => n);

  test.each([
    ['numbers', [-Infinity, -1, 2, 10, Infinity]],
    ['bigints', [1n, 2n, 10n]],
    ['booleans', [false, true]],
    ['Dates', [new Date(-5), new Date(0), new Date(9)]],
    ['text', ['a', 'Ä', 'b', 'Z']],
    ['values of several kinds', [false, 3, new Date(0), '1']],
  ])('orders %s in both directions', (_, values) => {
    expect(sortedBy(values.toReversed(), { locale: 'en' })).toEqual(values);
    expect(sortedBy(values, { locale: 'en', descending: true })).toEqual(values.toReversed());
  });

  test.each([false, true])('puts missing values last, in their old order (descending: %p)', (descending) => {
    const invalid = new Date(NaN);
    const result = sortedBy([null, 1, NaN, invalid, 2, undefined], { descending });
    expect(result.slice(0, 2)).toEqual(descending ? [2, 1] : [1, 2]);
    expect(result.slice(2).map(String)).toEqual(['null', 'NaN', 'Invalid Date', 'undefined']);
  });

  test('gives 0 for equal values', () => {
    const compare = compareBy((value) => value, { descending: true });
    const pairs = [
      [Infinity, Infinity],
      ['a', 'a'],
      [new Date(1), new Date(1)],
      [null, NaN],
      [1, 1n],
    ];
    expect(pairs.map(([a, b]) => compare(a, b))).toEqual([0, 0, 0, 0, 0]);
  });

  test('orders text by a locale, and its digits as numbers', () => {
    expect(sortedBy(['z', 'ä'], { locale: 'de' })).toEqual(['ä', 'z']);
    expect(sortedBy(['ä', 'z'], { locale: 'sv' })).toEqual(['z', 'ä']);
    expect(sortedBy(['A2', 'A10'])).toEqual(['A10', 'A2']);
    expect(sortedBy(['A10', 'A2'], { numeric: true })).toEqual(['A2', 'A10']);
  });

  test('takes a dotted path, a tuple or a function, and a missing parent is a missing value', () => {
    const rows = [{ at: null }, { at: { x: 2 } }, { at: { x: 1 } }];
    for (const by of ['at.x', ['at', 'x'], (row) => row.at?.x])
      expect(rows.toSorted(compareBy(by))).toEqual(rows.toReversed());
  });

  test('refuses what it cannot order by', () => {
    expectCode('INVALID_PATH', () => compareBy());
    expectCode('INVALID_ARGUMENT', () => compareBy('n', 'desc'), /options/);
    expectCode('INVALID_ARGUMENT', () => compareBy('n', { desc: true }), /not 'desc'/);
    expectCode('INVALID_ARGUMENT', () => compareBy('n', { locale: 'no such' }), /language tag/);
    expectCode('INVALID_ARGUMENT', () => sortedBy([{}, {}]), /name a part/);
  });
});

describe('sort', () => {
  const isOdd = (row) => row.n % 2;

  test('takes a list, in which each comparator decides the ties of those before it', () => {
    const neverZero = (a, b) => (isOdd(a) > isOdd(b) ? 1 : -1);
    for (const first of [compareBy(isOdd), neverZero])
      expect(numbersIn(listOf([3, 4, 1, 2]).query({ sort: [first, byNumber] }))).toEqual([2, 4, 1, 3]);
  });

  test("follows a store of a comparator, of a list, or of nothing for the source's order", () => {
    const sort = new Bindable(byNumber);
    const seen = valuesAt(listOf([3, 1, 2]).query({ sort }).keys, '', { immediate: true });
    for (const next of [[compareBy(isOdd), byNumber], null, byNumber, []]) sort.update(next);
    expect(seen.map(String)).toEqual(['1,2,0', '2,1,0', '0,1,2', '1,2,0', '0,1,2']);
  });

  test('refuses what is no comparator, and a store of one fails the list until it is mended', () => {
    const all = listOf([2, 1]);
    for (const sort of ['n', null, [byNumber, 'n'], {}])
      expectCode('INVALID_ARGUMENT', () => all.query({ sort }), /sort to be/);
    const sort = new Bindable('n');
    const sorted = all.query({ sort });
    expectCode('INVALID_ARGUMENT', () => sorted.keys.value, /sort to be/);
    sort.update(byNumber);
    expect(sorted.keys.value).toEqual([1, 0]);
  });
});

describe('a comparator that is at odds with itself', () => {
  const comparators = {
    'gives NaN': byNumber,
    'hides NaN behind a second field': (a, b) => a.n - b.n || a.id - b.id,
    'takes NaN for a tie': (a, b) => (a.n < b.n ? -1 : a.n > b.n ? 1 : 0),
    'never gives 0': (a, b) => (a.n > b.n ? 1 : -1),
    'never gives 0, the other way': (a, b) => (a.n < b.n ? -1 : 1),
  };

  test.each(Object.entries(comparators))('and %s leaves no trace once the rows are mended or gone', (_, sort) => {
    const edits = fc.array(fc.tuple(fc.nat(11), fc.oneof(fc.nat(9), fc.constantFrom(NaN, undefined))), {
      size: 'medium',
    });
    const property = fc.property(edits, fc.boolean(), (edits, isRemoved) => {
      const all = listOf(scattered(12).map((n) => n % 10));
      const sorted = all.query({ sort });
      const seen = valuesAt(sorted.query({ limit: 9 }).keys, '', { immediate: true });
      for (const [id, n] of edits) all.item(id).set('n', n);
      for (const { id, n } of all.items.value) {
        if (n >= 0) continue;
        if (isRemoved) all.remove(id);
        else all.item(id).set('n', id % 10);
      }
      const expected = all.items.value.toSorted(sort).map(({ id }) => id);
      expect([sorted.keys.value, seen.at(-1)]).toEqual([expected, expected.slice(0, 9)]);
    });
    fc.assert(property, { seed: 2, numRuns: Number(process.env.PROPERTY_RUNS ?? 150) });
  });

  test.each(Object.entries(comparators))('and %s leaves no trace in a window onto a long list', (_, sort) => {
    const numbers = scattered(6000);
    const all = listOf(numbers.map((n, id) => (id % 3 ? n : NaN)));
    const seen = valuesAt(all.query({ sort, offset: 2500, limit: 20 }).keys);
    for (let id = 0; id < numbers.length; id += 3) all.item(id).set('n', numbers[id]);
    expect(seen.at(-1)).toEqual(
      all.items.value
        .toSorted(sort)
        .slice(2500, 2520)
        .map(({ id }) => id),
    );
  });

  test('puts a row that gives NaN last meanwhile, and keeps the others in order', () => {
    const all = listOf([10, 20, 30, 40]);
    const sorted = all.query({ sort: byNumber });
    sorted.keys.subscribe(() => {});
    all.item(1).set('n', NaN);
    all.item(2).set('n', 5);
    expect(numbersIn(sorted)).toEqual([5, 10, 40, NaN]);
  });

  test.each(Object.entries(comparators))('and %s moves no row for an edit to another field', (_, sort) => {
    const all = listOf([1, 1, 1, 1, 0, 0]);
    const seen = valuesAt(all.query({ sort }).keys);
    for (const id of all.keys.value) all.item(id).set('note', 'x');
    expect(seen).toEqual([]);
  });
});

describe('a window onto a long list', () => {
  const COUNT = 40_000;

  function counted(makePage) {
    const all = listOf(scattered(COUNT));
    const ui = new Bindable({ floor: 0, sign: 1, offset: 0 });
    const calls = { filter: 0, sort: 0 };
    const filter = (row) => (calls.filter++, row.n >= ui.get('floor'));
    const sort = (a, b) => (calls.sort++, byNumber(a, b) * ui.get('sign'));
    const page = makePage(all, filter, sort, { offset: ui.at('offset'), limit: 50 });
    for (const view of [page.count, page.keys]) view.subscribe(() => {});
    const cost = (action) => (Object.assign(calls, { filter: 0, sort: 0 }), action(), { ...calls });
    return { all, ui, page, cost };
  }

  describe.each([
    ['one query', (all, filter, sort, window) => all.query({ filter, sort, ...window })],
    ['a filter and then a sort', (all, filter, sort, window) => all.query({ filter }).query({ sort }).query(window)],
    ['a sort and then a filter', (all, filter, sort, window) => all.query({ sort }).query({ filter }).query(window)],
  ])('made by %s', (_, makePage) => {
    test('takes a new filter or order with about one comparison for each row, and filters nothing for an order', () => {
      const { ui, cost } = counted(makePage);
      expect(cost(() => ui.set('floor', 50_000)).sort).toBeLessThan(COUNT);
      const { filter, sort } = cost(() => ui.set('sign', -1));
      expect([filter, sort < COUNT]).toEqual([0, true]);
    });

    test('moves to the middle with fewer comparisons than a plain sort makes', () => {
      const { all, ui, page, cost } = counted(makePage);
      let plain = 0;
      const expected = all.items.value.toSorted((a, b) => (plain++, byNumber(a, b))).splice(COUNT / 2, 50);
      expect(cost(() => ui.set('offset', COUNT / 2)).sort).toBeLessThan(plain);
      expect(page.items.value).toEqual(expected);
    });
  });

  test('follows a store that the comparator reads only once the window has moved', () => {
    const all = listOf([
      ...scattered(COUNT)
        .map((n) => n + 1)
        .filter((n) => n !== 99_000),
      99_000,
      99_000,
    ]);
    const [sign, offset] = [new Bindable(1), new Bindable(0)];
    const page = all.query({ sort: (a, b) => byNumber(a, b) || (a.id - b.id) * sign.value, offset, limit: 2 });
    const seen = valuesAt(page.keys);
    offset.update(all.items.value.filter(({ n }) => n < 99_000).length);
    sign.update(-1);
    const pair = all.keys.value.slice(-2);
    expect(seen).toEqual([pair, pair.toReversed()]);
  });

  test('fails if the comparator throws only once the window has moved, and recovers', () => {
    const all = listOf(scattered(COUNT));
    const offset = new Bindable(0);
    const [last, nextToLast] = all.items.value.toSorted(byNumber).reverse();
    const isPair = (a, b) => a.n + b.n === last.n + nextToLast.n;
    const page = all.query({ sort: (a, b) => (isPair(a, b) ? a.missing.n : byNumber(a, b)), offset, limit: 1 });
    expect(numbersIn(page)).toEqual([0]);
    offset.update(COUNT - 2);
    expect(thrownBy(() => page.keys.value).name).toBe('TypeError');
    all.remove(last.id);
    expect(page.keys.value).toEqual([nextToLast.id]);
  });

  test('stays right while its rows are removed page after page', () => {
    const all = listOf(scattered(6000));
    const expected = all.items.value.toSorted(byNumber).map(({ id }) => id);
    const { keys } = all.query({ sort: byNumber, limit: 50 });
    keys.subscribe(() => {});
    while (expected.length) {
      expect(keys.value).toEqual(expected.splice(0, 50));
      all.remove(...keys.value);
    }
  });
});

describe('indexOf', () => {
  test('follows a row through edits, and is -1 while the list has no such row', () => {
    const all = listOf([10, 20, 30]);
    const seen = valuesAt(indexOf(all.query({ filter: (row) => row.n > 0, sort: byNumber }), 2), '', {
      immediate: true,
    });
    for (const n of [5, 6, -1, 15]) all.item(2).set('n', n);
    all.remove(0);
    all.remove(2);
    expect(seen).toEqual([2, 0, -1, 1, 0, -1]);
  });

  test('follows a store of a key, also inside a batch', () => {
    const key = Bindable.empty();
    const position = indexOf(listOf([10, 20, 30]), key);
    const seen = valuesAt(position, '', { immediate: true });
    batch(() => (key.update(2), expect(position.value).toBe(2)));
    key.update(null);
    expect(seen).toEqual([-1, 2, -1]);
  });

  test("counts a page's offset, as a row's index does", () => {
    const page = listOf([1, 2, 3, 4]).query({ offset: 2, limit: 1 });
    expect([0, 2, 3].map((key) => indexOf(page, key).value)).toEqual([-1, 2, -1]);
  });

  test('finds a row far from the window of a long list', () => {
    const sorted = listOf(scattered(9000).map((_, id) => -id)).query({ sort: computed(() => byNumber) });
    sorted.query({ limit: 5 }).keys.subscribe(() => {});
    expect(indexOf(sorted, 0).value).toBe(8999);
  });

  test('refuses what is no list, and what is no key', () => {
    expectCode('INVALID_ARGUMENT', () => indexOf([1], 1), /a collection or a query/);
    for (const key of [undefined, { id: 1 }]) expectCode('INVALID_ARGUMENT', () => indexOf(listOf([]), key), /key/);
  });
});

test.each(['descending', 'numeric'])('compareBy refuses a %s that is no boolean', (name) => {
  for (const value of [new Bindable(false), 'false', 0, null])
    expectCode('INVALID_ARGUMENT', () => compareBy('id', { [name]: value }), /true or false/);
});
