import { collection, compareBy, groupBy, observe } from 'bindable-ts';
import { valuesAt } from '../support/helpers';

class Tax {
  note = '';
  constructor(public rate) {}
}

class Line {
  extras = [];
  byName = new Map();
  constructor(
    public id,
    public price,
    public tax,
  ) {}
  get gross() {
    const extras = [...this.extras, ...this.byName.values()];
    return extras.reduce((sum, { rate }) => sum + rate, this.price * this.tax.rate);
  }
}

class Order {
  id = 1;
  constructor(public lines) {}
}

describe.each([
  ['an observed object', (lines) => collection(observe({ lines }), 'lines')],
  ['a row of one', (lines) => collection(collection(observe([new Order(lines)]), '').item(1), 'lines')],
])('the callbacks of a list in %s', (_, listOf) => {
  function setUp() {
    const [low, high] = [new Tax(1), new Tax(2)];
    const lines = [new Line('a', 10, low), new Line('b', 10, high)];
    return { low, high, lines, list: listOf(lines) };
  }

  test('follow a getter of a row into another instance', async () => {
    const { low, list } = setUp();
    const seen = [
      list.sum((line) => line.gross),
      list.query({ filter: (line) => line.gross > 15 }).keys,
      list.query({ sort: compareBy('gross') }).keys,
      groupBy(list, (line) => line.gross).keys,
    ].map((store) => valuesAt(store));
    await null;
    low.rate = 3;
    expect(seen).toEqual([[50], [['a', 'b']], [['b', 'a']], [[20, 30]]]);
  });

  test('follow the instance that a row has now, and those in its arrays and Maps', async () => {
    const { lines, list } = setUp();
    const sums = valuesAt(list.sum((line) => line.gross));
    const [other, listed, mapped] = [new Tax(3), new Tax(1), new Tax(1)];
    lines[0].tax = other;
    lines[0].extras.push(listed);
    lines[1].byName.set('fee', mapped);
    await null;
    other.rate = 4;
    listed.rate = 2;
    mapped.rate = 2;
    lines[1].price = 20;
    expect(sums).toEqual([50, 51, 52, 62, 63, 64, 84]);
  });

  test('give the right result while nothing is bound, and once something is', () => {
    const { low, list } = setUp();
    const sum = list.sum((line) => line.gross);
    expect(sum.value).toBe(30);
    low.rate = 2;
    expect(sum.value).toBe(40);
    const sums = valuesAt(sum);
    low.rate = 3;
    expect(sums).toEqual([50]);
  });

  test('give the right result while only another part of the list is bound', async () => {
    const { low, list } = setUp();
    valuesAt(list.count);
    const sum = list.sum((line) => line.gross);
    expect(sum.value).toBe(30);
    await null;
    low.rate = 2;
    expect(sum.value).toBe(40);
  });

  test('leave the other instance as it was once the binding ends', () => {
    const { low, list } = setUp();
    const binding = list.sum((line) => line.gross).subscribe(() => {});
    binding.unsubscribe();
    expect(Object.getOwnPropertyDescriptors(low)).toEqual(Object.getOwnPropertyDescriptors(new Tax(1)));
  });
});

test('a sum does not run again for a property of another instance that it did not read', async () => {
  const tax = new Tax(1);
  const pick = jest.fn((line) => line.gross);
  valuesAt(collection(observe([new Line('a', 10, tax)]), '').sum(pick));
  await null;
  pick.mockClear();
  tax.note = 'reduced';
  expect(pick).not.toHaveBeenCalled();
});
