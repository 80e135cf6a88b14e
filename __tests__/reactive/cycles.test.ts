import { Bindable, computed, effect, link } from 'bindable-ts';
import { expectCode, valuesAt } from '../support/helpers';

const later = { immediate: false };
const sum = (numbers) => numbers.reduce((a, b) => a + b);

describe('CYCLE names a path of the loop that is made by', () => {
  const next = { transform: (n) => n + 1, ...later };

  test.each([
    ['a callback', (store) => store.bind('loop.a', (n) => store.set('loop.a', n + 1), later)],
    ['an effect', (store) => effect(() => void (store.get('loop.a') && store.set('loop.a', store.get('loop.a') + 1)))],
    ['onChange', (store) => store.at('loop').onChange(() => store.modify('loop.a', (n) => n + 1))],
    [
      'two bindings',
      (store) => (store.bind('loop.a', store, 'loop.b', next), store.bind('loop.b', store, 'loop.a', next)),
    ],
    ['a binding on a computed', (store) => computed(() => store.get('loop.a')).bind('', store, 'loop.a', next)],
    [
      'a link and a binding',
      (store) => (link(store.at('loop.a'), store.at('loop.b')), store.bind('loop.b', store, 'loop.a', next)),
    ],
    [
      'a callback that also writes elsewhere',
      (store) => store.bind('loop.a', (n) => (store.set('loop.a', n + 1), store.set('aside', n)), later),
    ],
    [
      'a callback that writes elsewhere first',
      (store) => store.bind('loop.a', (n) => (store.set('aside', n), store.set('loop.a', n + 1)), later),
    ],
  ])('%s', (_, makeLoop) => {
    const store = new Bindable({ start: 0, loop: { a: 0, b: 0 }, aside: 0, copy: 0 });
    // These write as often as the loop does, and lead into it or out of it, but are no part of it.
    store.bind('start', store, 'loop.a', later);
    store.bind('loop.a', store, 'copy');
    makeLoop(store);
    expectCode('CYCLE', () => store.set('start', 1), /'loop\.[ab]'/);
  });

  test('an effect, at its first run', () => {
    const store = new Bindable({ counter: 0 });
    expectCode('CYCLE', () => effect(() => store.set('counter', store.get('counter') + 1)), /'counter'/);
  });

  test('a computed that writes to its input', () => {
    const store = new Bindable({ counter: 0 });
    expectCode('CYCLE', () => computed(() => store.set('counter', store.get('counter') + 1)).value, /'counter'/);
  });

  test('a ring of 150 bindings', () => {
    const store = new Bindable({ ring: Array(150).fill(0) });
    for (let i = 0; i < 150; i++) store.bind(['ring', i], store, ['ring', (i + 1) % 150], next);
    expectCode('CYCLE', () => store.set('ring.0', 1), /'ring\.\d+'/);
  });
});

test('a loop that makes a new effect at each lap is a cycle too', () => {
  const store = new Bindable({ counter: 0 });
  const start = () =>
    effect(() => {
      const counter = store.get('counter');
      effect(() => store.set('counter', counter + 1));
    });
  expectCode('CYCLE', start, /'counter'/);
});

test('CYCLE is thrown once, and a target beside the loop ends with the last value', () => {
  const [store, label] = [new Bindable({ n: 0, double: 0 }), {}];
  store.bind('n', (n) => store.set('n', n + 1), later);
  effect(() => store.set('double', store.get('n') * 2));
  store.bind('n', label, 'n');
  expectCode('CYCLE', () => store.set('n', 1));
  expect([store.get('n'), label.n]).toEqual([101, 101]);
});

describe('there is no cycle in', () => {
  /** A column of cells, each of which is one more than the cell before it. */
  function chain(length) {
    const cells = new Bindable(Array(length).fill(0));
    for (let i = 1; i < length; i++) cells.bind([i - 1], cells, [i], { transform: (n) => n + 1 });
    return cells;
  }

  test.each([
    ['an effect', (cells, footer) => effect(() => footer.update(sum(cells.value)))],
    ['a callback', (cells, footer) => cells.subscribe((all) => footer.update(sum(all)))],
    ['a binding', (cells, footer) => cells.bind('', footer, '', { transform: sum })],
    ['a computed', (cells, footer) => computed(() => sum(cells.value)).bind('', footer, '')],
    ['onChange', (cells, footer) => cells.onChange(() => footer.update(sum(cells.value)))],
  ])('a long chain that %s sums, nor in what follows the sum', (_, summarize) => {
    const [cells, footer, label] = [chain(450), new Bindable(0), new Bindable('')];
    summarize(cells, footer);
    footer.bind('', label, '', { transform: String });
    cells.set([0], 1000);
    expect([cells.get([449]), label.value]).toEqual([1449, String(sum(cells.value))]);
  });

  test('a long chain of effects with a sum', () => {
    const cells = Array.from({ length: 450 }, () => new Bindable(0));
    const total = new Bindable(0);
    cells.slice(1).forEach((cell, i) => effect(() => cell.update(cells[i].value)));
    effect(() => total.update(sum(cells.map((cell) => cell.value))));
    cells[0].update(1);
    expect(total.value).toBe(450);
  });

  test('a thousand bindings that each add to one total', () => {
    const [source, total, copy] = [new Bindable(0), new Bindable(0), new Bindable(0)];
    for (let i = 0; i < 1000; i++) source.subscribe((n) => total.modify((before) => before + n), later);
    total.bind('', copy, '');
    source.update(2);
    expect(copy.value).toBe(2000);
  });

  test('a loop that settles in 90 laps, however often it is set off', () => {
    const store = new Bindable(0);
    store.subscribe((n) => n > 0 && store.update(n - 1));
    const seen = valuesAt(store);
    for (let round = 0; round < 3; round++) store.update(90);
    expect([store.value, seen.filter((n) => n < 0)]).toEqual([0, []]);
  });

  test('a clamp that corrects each step of a long chain', () => {
    const [cells, level] = [chain(450), new Bindable(0)];
    cells.subscribe((all) => level.update(sum(all)));
    level.subscribe((n) => n > 10 && level.update(10));
    cells.set([0], 1000);
    expect([cells.get([449]), level.value]).toEqual([1449, 10]);
  });
});
