import { Bindable, batch } from 'bindable-ts';
import { expectCode, raise, thrownBy, valuesAt } from '../support/helpers';

const later = { immediate: false };

test('only the bindings whose value differs run, wherever the write was made', () => {
  const store = new Bindable({ a: { x: 1, y: 1 }, b: 1 });
  const seen = ['a', 'a.x', 'a.y', 'b'].map((path) => valuesAt(store, path));
  store.update({ a: { x: 2, y: 1 }, b: 1 });
  store.set('a.y', 2);
  expect(seen).toEqual([
    [
      { x: 2, y: 1 },
      { x: 2, y: 2 },
    ],
    [2],
    [2],
    [],
  ]);
});

test('bindings on one path run in the order they were made', () => {
  const store = new Bindable({ n: 0 });
  const order = [];
  store.bind('n', () => order.push(1), later);
  store.bind('n', Object.defineProperty({}, 'x', { set: () => order.push(2) }), 'x', later);
  store.at('n').subscribe(() => order.push(3), later);
  store.set('n', 1);
  expect(order).toEqual([1, 2, 3]);
});

describe('batch', () => {
  test('returns its result, nests, spans stores, and shows its writes to reads', () => {
    const [a, b] = [new Bindable(0), new Bindable(0)];
    const seen = [valuesAt(a), valuesAt(b)];
    const result = batch(() => {
      a.update(1);
      batch(() => b.update(a.value + 1));
      a.update(3);
      expect(seen).toEqual([[], []]);
      return b.value;
    });
    expect([result, seen]).toEqual([2, [[3], [2]]]);
  });

  test('delivers even if it throws', () => {
    const store = new Bindable(0);
    const seen = valuesAt(store);
    const error = new Error('in batch');
    expect(thrownBy(() => batch(() => (store.update(1), raise(error)())))).toBe(error);
    expect(seen).toEqual([1]);
  });

  test('loses neither its own error nor an observer’s', () => {
    const store = new Bindable(0);
    store.subscribe(raise('observer'), later);
    expect(thrownBy(() => batch(() => (store.update(1), raise('own')()))).errors).toEqual(['own', 'observer']);
  });

  test('skips a binding whose value ends where it began', () => {
    const store = new Bindable({ n: 0 });
    const seen = valuesAt(store, 'n');
    batch(() => (store.set('n', 1), store.set('n', 0)));
    expect(seen).toEqual([]);
  });
});

test('an observer’s write takes effect at once and is delivered after it returns', () => {
  const store = new Bindable({ a: 0, b: 0 });
  const log = [];
  store.bind('b', (b) => log.push(`b ${b}`), later);
  store.bind('a', (a) => (store.set('b', a + 1), log.push(`read ${store.get('b')}`)));
  store.set('a', 1);
  expect(log).toEqual(['read 1', 'b 1', 'read 2', 'b 2']);
});

test('after a clamp everybody ends on the current value', () => {
  const store = new Bindable(0);
  const before = valuesAt(store);
  store.subscribe((n) => store.update(Math.min(n, 10)));
  const after = valuesAt(store);
  store.update(99);
  expect([before, after]).toEqual([[99, 10], [10]]);
});

test('unsubscribing in mid-delivery stops those bindings and skips no other', () => {
  const store = new Bindable(0);
  const ran = [];
  const bindings = [0, 1, 2, 3].map((index) =>
    store.subscribe(() => {
      ran.push(index);
      if (index === 1) [1, 2, 0].forEach((other) => bindings[other].unsubscribe());
    }, later),
  );
  store.update(1);
  store.update(2);
  expect(ran).toEqual([0, 1, 3, 3]);
});

describe('an observer that throws', () => {
  test('stops no other, stays bound, and reaches the writer', () => {
    const store = new Bindable(0);
    store.subscribe(raise('first'), later);
    const seen = valuesAt(store);
    expect(thrownBy(() => store.update(1))).toBe('first');
    store.subscribe(raise('second'), later);
    const error = thrownBy(() => store.update(2));
    expect(error).toBeInstanceOf(AggregateError);
    expect([error.errors, seen]).toEqual([
      ['first', 'second'],
      [1, 2],
    ]);
  });

  test('reaches onError instead, after the delivery', () => {
    const log = [];
    const store = new Bindable(0, { onError: (error) => log.push(error) });
    store.subscribe(raise('failed'), later);
    store.subscribe((n) => log.push(n), later);
    store.update(1);
    expect(log).toEqual([1, 'failed']);
  });

  test('reaches the writer through an onError that throws', () => {
    const store = new Bindable(0, { onError: raise('handler') });
    store.subscribe(raise('failed'), later);
    expect(thrownBy(() => store.update(1))).toBe('handler');
  });

  test('in its first call makes bind throw, and binds nothing', () => {
    const onError = jest.fn();
    const store = new Bindable(0, { onError });
    const callback = jest.fn(() => (store.update(1), raise('first')()));
    expect(thrownBy(() => store.bind('', callback))).toBe('first');
    store.update(2);
    expect([callback.mock.calls.length, onError.mock.calls.length]).toEqual([1, 0]);
  });
});

describe('cycles', () => {
  test('an observer stops after 100 writing runs, with one CYCLE error, and the library goes on', () => {
    const store = new Bindable(0);
    const loop = jest.fn((n) => n > 0 && store.update(n + 1));
    store.subscribe(loop, later);
    const label = {};
    store.bind('', label, 'n');
    expectCode('CYCLE', () => store.update(1));
    expect([loop.mock.calls.length, store.value, label.n]).toEqual([100, 101, 101]);
    store.update(-1);
    expect([loop.mock.lastCall, label.n]).toEqual([[-1], -1]);
  });

  test('two loops in one delivery give one error', () => {
    const store = new Bindable({ a: 0, b: 0 });
    for (const key of ['a', 'b']) store.bind(key, (n) => store.set(key, n + 1), later);
    expectCode('CYCLE', () => store.update({ a: 1, b: 1 }));
  });

  test('a chain of 10,000 stores is no cycle, nor is an observer of all its steps', () => {
    const stores = Array.from({ length: 10_000 }, () => new Bindable(0));
    const progress = new Bindable(0);
    const steps = valuesAt(progress);
    stores.slice(1).forEach((next, i) => stores[i].subscribe((n) => (progress.update(i), next.update(n)), later));
    stores[0].update(7);
    expect([stores.at(-1).value, steps.length]).toEqual([7, 9998]);
  });
});
