import { Bindable, batch } from 'bindable-ts';
import { produce } from 'immer';
import { changesOf, expectCode, valuesAt } from '../support/helpers';

describe('an empty store', () => {
  test('differs from one that holds undefined', () => {
    expect([new Bindable(), Bindable.empty(), new Bindable(undefined)].map((s) => s.hasValue)).toEqual([
      false,
      false,
      true,
    ]);
  });

  test('throws EMPTY when read or partly written', () => {
    const store = new Bindable();
    const actions = [
      () => store.value,
      () => store.get('a'),
      () => store.set('a', 1),
      () => store.at('a').update(1),
      () => store.delete('a'),
      () => store.modify((x) => x),
      () => store.notify(),
    ];
    for (const action of actions) expectCode('EMPTY', action, 'update it first');
    expect(store.hasValue).toBe(false);
  });

  test('lets its bindings wait for the first value', () => {
    const store = new Bindable();
    const label = { text: 'waiting' };
    const absent = jest.fn();
    store.bind('name', label, 'text');
    store.bind('absent', absent);
    const changes = changesOf(store);
    expect([label.text, absent.mock.calls]).toEqual(['waiting', []]);
    store.update({ name: 'Ada' });
    expect([label.text, absent.mock.calls]).toEqual(['Ada', [[undefined, undefined]]]);
    expect(changes).toEqual([[{ kind: 'add', path: [], value: { name: 'Ada' }, previous: undefined }]]);
  });
});

test('value, update and set with one argument all replace the whole value', () => {
  const store = new Bindable('a');
  const seen = valuesAt(store);
  store.value = 'b';
  store.update('c');
  store.set('d');
  store.set(undefined);
  expect(seen).toEqual(['b', 'c', 'd', undefined]);
});

test('modify takes a recipe of Immer, and returning the current value does nothing', () => {
  const store = new Bindable({ user: { tags: ['a'] } });
  const seen = valuesAt(store, 'user');
  store.modify('user', (user) => user);
  store.modify(produce(() => {}));
  store.modify(
    'user',
    produce((user) => void user.tags.push('b')),
  );
  store.set('user.tags.0', 'z');
  expect(seen).toEqual([{ tags: ['a', 'b'] }, { tags: ['z', 'b'] }]);
});

test('delete removes a key or splices, and ignores what is not there', () => {
  const store = new Bindable({ a: 1, list: [1, 2, 3] });
  store.delete('a');
  store.at('list.1').delete('');
  const after = store.value;
  store.delete('a');
  store.delete('list.2');
  expect(store.value).toBe(after);
  expect(after).toStrictEqual({ list: [1, 3] });
  expectCode('INVALID_PATH', () => store.delete(''), 'root');
});

test('writing undefined to an absent key adds it', () => {
  const store = new Bindable({});
  store.set('a', undefined);
  expect(Object.keys(store.value)).toEqual(['a']);
});

test('a view has the whole API, relative to its path', () => {
  const store = new Bindable({ a: { b: { n: 1 } } });
  const view = store.at('a').at(['b']);
  const seen = valuesAt(view, 'n');
  view.set('n', 2);
  view.modify('n', (n) => n + 1);
  view.value = { n: 4 };
  store.set('a', { b: { n: 5 } });
  expect(seen).toEqual([2, 3, 4, 5]);
  expect(view).toBeInstanceOf(Bindable);
});

test('a view outlives the pruning of unused paths', () => {
  const store = new Bindable({ a: { n: 1 }, other: {} });
  const view = store.at('a');
  for (let i = 0; i < 10_000; i++) store.get(['other', i]);
  const seen = valuesAt(store, 'a.n');
  view.set('n', 2);
  const snapshot = view.value;
  view.set('n', 3);
  expect([seen, snapshot]).toEqual([[2, 3], { n: 2 }]);
});

test('a binding between two paths of one store works, whenever unused paths are pruned', () => {
  const store = new Bindable({});
  for (let i = 0; i < 3000; i++) {
    store.get(['unused', i]);
    const binding = store.bind([`from${i}`], store, [`to${i}`], { immediate: false });
    store.set([`from${i}`], i);
    binding.unsubscribe();
  }
  expect(Object.keys(store.value)).toHaveLength(6000);
});

test('a getter that reads many paths in the middle of a write costs no binding its delivery', () => {
  class Model {
    n = 0;
    get busy() {
      for (let i = 0; i < 5000 * this.n; i++) store.get(['unused', i]);
      return 0;
    }
    get double() {
      return this.n * 2;
    }
  }
  const store = new Bindable(new Model());
  store.get('busy');
  const seen = valuesAt(store, 'double');
  store.set('n', 1);
  expect(seen).toEqual([2]);
});

test('a callback gets the value and the previous one; a subscriber gets the value', () => {
  const store = new Bindable(1);
  const [callback, subscriber, next] = [jest.fn(), jest.fn(), jest.fn()];
  store.bind('', callback);
  store.subscribe(subscriber);
  store.subscribe({ next });
  store.update(2);
  expect(callback.mock.calls).toEqual([
    [1, undefined],
    [2, 1],
  ]);
  expect(subscriber.mock.calls).toEqual([[1], [2]]);
  expect(next.mock.calls).toEqual([[1], [2]]);
});

test.each([
  ['unsubscribe', (binding) => binding.unsubscribe()],
  ['Symbol.dispose', (binding) => binding[Symbol.dispose]()],
  ['a call', (binding) => binding()],
  ['its signal', (_, controller) => controller.abort()],
])('a subscription ends by %s', (_, end) => {
  const store = new Bindable(1);
  const subscriber = jest.fn();
  const controller = new AbortController();
  const binding = store.subscribe(subscriber, { signal: controller.signal });
  expect(binding.closed).toBe(false);
  end(binding, controller);
  end(binding, controller);
  store.update(2);
  expect([binding.closed, subscriber.mock.calls]).toEqual([true, [[1]]]);
});

test('a signal that has aborted binds nothing', () => {
  const callback = jest.fn();
  expect(new Bindable(1).bind('', callback, { signal: AbortSignal.abort() }).closed).toBe(true);
  expect(callback).not.toHaveBeenCalled();
});

test('equals compares with the last value delivered', () => {
  const store = new Bindable(0);
  const seen = valuesAt(store, '', { equals: (a, b) => Math.abs(a - b) < 5 });
  for (const n of [3, 6, 9, 12]) store.update(n);
  expect(seen).toEqual([6, 12]);
});

test.each([
  [(store) => store.bind('a', {}), 'a target and a target path'],
  [(store) => store.bind('a', () => {}, { equals: true }), 'equals to be a function'],
  [(store) => store.bind('a', {}, 'b', { transform: 'x' }), 'transform to be a function'],
  [(store) => store.modify('a', 2), 'the last argument to be a function'],
  [(store) => store.onChange('a', () => {}), 'the callback to be a function'],
])('the message for %s names the argument', (action, message) => {
  expectCode('INVALID_ARGUMENT', () => action(new Bindable({ a: 1 })), message);
});

test('a wrong argument throws INVALID_ARGUMENT and binds nothing', () => {
  const store = new Bindable({ n: 1 });
  const callback = jest.fn();
  const actions = [
    () => store.bind('n'),
    () => store.bind('n', {}),
    () => store.bind('n', callback, { owner: 5 }),
    () => store.bind('n', callback, { owner: null }),
    () => store.bind('n', callback, { signal: new AbortController() }),
    () => store.bind('n', callback, { equals: true }),
    () => store.bind('n', {}, 'x', { transform: 'String' }),
    () => store.subscribe({}),
    () => store.onChange(),
    () => store.modify('n', 2),
    () => store.set(),
    () => new Bindable(1, { onError: 'log' }),
  ];
  for (const action of actions) expectCode('INVALID_ARGUMENT', action, /^Expected/);
  store.set('n', 2);
  expect(callback).not.toHaveBeenCalled();
});

describe('onChange', () => {
  test('runs once for a batch, with every write in order', () => {
    const store = new Bindable({ a: 1, list: ['x'] });
    const changes = changesOf(store);
    expect(changes).toEqual([]);
    batch(() => {
      store.set('a', 2);
      store.set('a', 2);
      store.set('list.1', 'y');
      store.delete('list.0');
      store.notify('list');
    });
    expect(changes).toEqual([
      [
        { kind: 'set', path: ['a'], value: 2, previous: 1 },
        { kind: 'add', path: ['list', 1], value: 'y', previous: undefined },
        { kind: 'delete', path: ['list', 0], value: undefined, previous: 'x' },
        { kind: 'notify', path: ['list'], value: ['y'], previous: ['y'] },
      ],
    ]);
  });

  test.each(['-5', '-Infinity', '1e-3', '0'])('takes %s for an ordinary key of a dictionary', (key) => {
    const store = new Bindable({});
    const changes = changesOf(store);
    store.delete([key]);
    store.set([key], 1);
    expect(changes.flat().map(({ kind }) => kind)).toEqual(['add']);
  });

  test('on a view lists writes at, below and above it, but not beside it', () => {
    const store = new Bindable({ a: { n: 1 }, b: 1 });
    const changes = changesOf(store.at('a'));
    store.set('b', 2);
    store.set('a.n', 2);
    store.set('a', { n: 3 });
    store.modify((value) => ({ ...value, b: 3 }));
    store.update({ a: { n: 4 }, b: 3 });
    expect(changes).toEqual([
      [{ kind: 'set', path: ['n'], value: 2, previous: 1 }],
      [{ kind: 'set', path: [], value: { n: 3 }, previous: { n: 2 } }],
      [{ kind: 'set', path: [], value: { n: 4 }, previous: { n: 3 } }],
    ]);
  });

  test('on an index hears of a shift', () => {
    const store = new Bindable(['a', 'b', 'c']);
    const changes = changesOf(store.at('1'));
    store.delete('0');
    expect(changes).toEqual([[{ kind: 'set', path: [], value: 'c', previous: 'b' }]]);
  });
});
