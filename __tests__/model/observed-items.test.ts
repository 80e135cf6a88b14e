import { batch, Bindable, bindable, collection, computed, effect, observe } from 'bindable-ts';
import { survivors } from '../support/gc';

class Meter {
  n = 1;
  geo = { x: 1 };
}

class Line {
  meter = new Meter();
  parts: Line[] = [];
  constructor(
    public id: number,
    public order: Order,
  ) {}
  get gross() {
    return this.id * this.order.rate;
  }
}

class Order {
  rate = 1;
  lines = [new Line(1, this), new Line(2, this)];
}

function open() {
  const order = new Order();
  const lines = collection(observe(order), 'lines');
  return { order, lines, line: order.lines[1], item: lines.item(2) };
}

function record(store, path: string, pick = (value) => value) {
  const seen: unknown[] = [];
  store.bind(path, (value: unknown) => seen.push(pick(value)));
  return seen;
}

describe('an item of an observed array', () => {
  test('follows a getter into another instance, also after a reorder', () => {
    const { order, item } = open();
    const seen = record(item, 'gross');
    order.rate = 2;
    order.lines.reverse();
    order.rate = 3;
    expect(seen).toEqual([2, 4, 6]);
  });

  test('follows a path into another instance, and into the one that replaces it', () => {
    const { line, item } = open();
    const [seen, old] = [record(item, 'meter.n'), line.meter];
    line.meter.n = 2;
    line.meter = Object.assign(new Meter(), { n: 2 });
    old.n = 9;
    line.meter.n = 3;
    batch(() => ((line.meter = new Meter()).n = 4));
    expect(seen).toEqual([1, 2, 3, 4]);
  });

  test('hears a change inside an instance, or inside its plain data, once', () => {
    const { line, item } = open();
    const seen = [record(item, 'meter', (meter) => meter.geo.x), record(item, 'meter.geo', (geo) => geo.x)];
    line.meter.geo.x = 2;
    item.set('meter.geo.x', 3);
    expect(seen).toEqual([
      [1, 2, 3],
      [1, 2, 3],
    ]);
  });

  test('lists each change once', () => {
    const { line, item } = open();
    const listed: unknown[] = [];
    item.at('meter.n').onChange((changes) => listed.push(...changes.map(({ previous, value }) => [previous, value])));
    line.meter.n = 2;
    item.set('meter.n', 3);
    expect(listed).toEqual([
      [1, 2],
      [2, 3],
    ]);
  });

  test('wakes effects, and a computed is current inside a batch', () => {
    const { order, item } = open();
    const gross = computed(() => item.get('gross'));
    const seen: unknown[] = [];
    effect(() => void seen.push(gross.value));
    batch(() => {
      order.rate = 2;
      expect(gross.value).toBe(4);
    });
    order.rate = 3;
    expect(seen).toEqual([2, 4, 6]);
  });

  test('follows the row that a selection turns to, and one that comes later', () => {
    const { order, lines } = open();
    const selected = new Bindable(1);
    const seen = record(lines.item(selected), 'meter.n');
    selected.update(2);
    order.lines[0].meter.n = 9;
    order.lines[1].meter.n = 2;
    selected.update(3);
    order.lines.push(new Line(3, order));
    order.lines[2].meter.n = 5;
    expect(seen).toEqual([1, 2, undefined, 1, 5]);
  });

  test('passes that on to the items of a list inside it', () => {
    const { order, line, item } = open();
    line.parts.push(new Line(10, order));
    const part = collection(item as Bindable<Line>, 'parts').item(10);
    const seen = [record(part, 'gross'), record(part, 'meter.n')];
    order.rate = 2;
    line.parts[0].meter.n = 7;
    expect(seen).toEqual([
      [10, 20],
      [1, 7],
    ]);
  });

  test('is not kept alive by an instance that its path leads into', async () => {
    const meter = new Meter();
    const left = await survivors(() => {
      const model = { rows: [{ id: 1, meter }] };
      collection(observe(model), 'rows')
        .item(1)
        .bind('meter.n', () => model);
      return model;
    }, 5);
    expect([left, ++meter.n]).toEqual([0, 2]);
  });

  test('settles on a getter that makes a new array, and that its callback sorts', () => {
    class Pair extends Line {
      get both() {
        return [this.order.rate, 0];
      }
    }
    const { order, lines } = open();
    order.lines.push(new Pair(3, order));
    const seen = record(lines.item(3), 'both', (both) => both.sort().join());
    seen.length = 0;
    order.rate = 2;
    expect(seen).toEqual(['0,2']);
  });

  test('restores the other instance when its binding ends', () => {
    const { order, item } = open();
    item.bind('gross', () => {}).unsubscribe();
    expect(Object.getOwnPropertyDescriptor(order, 'rate')).toHaveProperty('value', 1);
  });
});

class Tax {
  rate = 1;
}

class TrackedTax {
  @bindable accessor rate = 1;
}

test.each([
  ['through its store', new Tax(), (tax: Tax) => observe(tax).get('rate')],
  ['from a @bindable field', new TrackedTax(), (tax: Tax) => tax.rate],
])('a sum and a filter follow what the getter of a row reads %s', (_, tax, rateOf) => {
  class Taxed {
    constructor(public id: number) {}
    get gross() {
      return this.id * rateOf(tax);
    }
  }
  const lines = collection(observe({ lines: [new Taxed(1), new Taxed(2)] }), 'lines');
  const sums = record(
    lines.sum((line) => line.gross),
    '',
  );
  const counts = record(lines.query({ filter: (line) => line.gross > 2 }).count, '');
  tax.rate = 2;
  expect([sums, counts]).toEqual([
    [3, 6],
    [0, 1],
  ]);
});
