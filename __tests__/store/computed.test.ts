import { Bindable, batch, computed, effect, untracked } from 'bindable-ts';
import { toObservable } from 'bindable-ts/rxjs';
import { collect, collectUntil, survivors } from '../support/gc';
import { changesOf, expectCode, raise, thrownBy, valuesAt } from '../support/helpers';

/** A computed that counts its runs. */
function counted(compute, options) {
  const node = computed(() => (node.runs++, compute()), options);
  return Object.assign(node, { runs: 0 });
}

describe.each(['observed', 'unobserved'])('an %s computed', (mode) => {
  const use = (node) => (mode === 'observed' && node.subscribe(() => {}), node);

  test('is cached, and depends on exactly the paths it read', () => {
    const store = new Bindable({ a: { x: 1, y: 1 } });
    const double = use(counted(() => store.get('a.x') * 2));
    expect([double.value, double.value]).toEqual([2, 2]);
    store.set('a.y', 2);
    store.update({ a: { x: 1, y: 3 } });
    expect([double.value, double.runs]).toEqual([2, 1]);
    store.set('a', { x: 2 });
    expect([double.value, double.runs]).toEqual([4, 2]);
  });

  test('runs once for a diamond', () => {
    const source = new Bindable(1);
    const sides = [1, 10].map((factor) => counted(() => source.value * factor));
    const sum = use(counted(() => sides[0].value + sides[1].value));
    expect(sum.value).toBe(11);
    source.update(2);
    expect([sum.value, sum.runs, sides[0].runs, sides[1].runs]).toEqual([22, 2, 2, 2]);
  });

  test('follows changing dependencies, and never computes a branch that it left', () => {
    const store = new Bindable({ user: { name: 'Ada' }, fallback: 'nobody' });
    const name = counted(() => store.get('user').name);
    const shown = use(counted(() => (store.get('user') ? name.value : store.get('fallback'))));
    expect(shown.value).toBe('Ada');
    store.set('fallback', 'guest');
    expect([shown.value, shown.runs]).toEqual(['Ada', 1]);
    store.set('user', null);
    expect([shown.value, shown.runs, name.runs]).toEqual(['guest', 2, 1]);
  });

  test('stops at a result that comes out equal', () => {
    const source = new Bindable(1);
    const parity = computed(() => ({ odd: source.value % 2 }), { equals: (a, b) => a.odd === b.odd });
    const sign = computed(() => Math.sign(source.value));
    const end = use(counted(() => [parity.value, sign.value]));
    const first = end.value;
    source.update(3);
    expect([end.value === first, end.runs]).toEqual([true, 1]);
  });

  test('is current inside a batch, and does not run if its inputs end where they began', () => {
    const source = new Bindable(1);
    const double = use(counted(() => source.value * 2));
    expect(double.value).toBe(2);
    batch(() => (source.update(2), source.update(1)));
    expect([double.value, double.runs]).toEqual([2, 1]);
    expect(batch(() => [3, 4].map((n) => (source.update(n), double.value)))).toEqual([6, 8]);
  });

  test('sees changes made in place, also after its paths were pruned', () => {
    const store = new Bindable({ list: [1], other: {} });
    const list = computed(() => store.get('list'));
    const sum = use(counted(() => list.value.reduce((a, b) => a + b)));
    expect(sum.value).toBe(1);
    for (let i = 0; i < 5000; i++) store.get(['other', i]);
    store.get('list').push(2);
    store.notify();
    expect([sum.value, sum.runs]).toEqual([3, 2]);
  });

  test('may write, and its writes are delivered after it', () => {
    const [source, log] = [new Bindable(1), new Bindable(0)];
    const seen = valuesAt(log);
    const node = use(counted(() => (log.update(source.value), log.update(source.value * 2), source.value)));
    expect(node.value).toBe(1);
    source.update(2);
    expect([node.value, seen, node.runs]).toEqual([2, [2, 4], 2]);
  });

  test('settles if it writes to its own input', () => {
    const source = new Bindable(0);
    const clamped = use(
      computed(() => {
        const { value } = source;
        source.update(Math.min(value, 10));
        return value;
      }),
    );
    source.update(99);
    expect([clamped.value, source.value]).toEqual([10, 10]);
  });

  test('at the end of a chain of 1,000 updates without overflowing the stack', () => {
    const source = new Bindable(0);
    const end = use(Array.from({ length: 1000 }).reduce((previous) => computed(() => previous.value + 1), source));
    expect(end.value).toBe(1000);
    source.update(1);
    expect(end.value).toBe(1001);
  });
});

test('a chain of 20,000 whose links were read as they were made is brought up to date', () => {
  const source = new Bindable(0);
  const end = Array.from({ length: 20_000 }).reduce((previous, _, index) => {
    expect(previous.value).toBe(index);
    return computed(() => previous.value + 1);
  }, source);
  expect(end.value).toBe(20_000);
  source.update(1);
  expect(end.value).toBe(20_001);
});

test('a chain whose innermost link writes to a store is no cycle, however long', () => {
  const [source, runs] = [new Bindable(0), new Bindable(0)];
  const first = computed(() => (runs.modify((count) => count + 1), source.value));
  const end = Array.from({ length: 300 }).reduce((previous) => computed(() => previous.value + 1), first);
  expect(end.value).toBe(300);
  source.update(1);
  expect([end.value, runs.value]).toEqual([301, 2]);
});

test('a computed is lazy, and current when it is first bound', () => {
  const source = new Bindable(1);
  const inner = counted(() => source.value);
  const outer = computed(() => inner.value);
  expect(inner.runs).toBe(0);
  expect(outer.value).toBe(1);
  source.update(2);
  const label = {};
  outer.bind('', label, 'text').unsubscribe();
  source.update(3);
  expect([label.text, inner.runs]).toEqual([2, 2]);
});

test('paths into a computed are bound and tracked one by one', () => {
  const source = new Bindable(1);
  const parts = computed(() => ({ n: source.value, sign: Math.sign(source.value) }));
  const [ns, signs, changes] = [valuesAt(parts, 'n'), valuesAt(parts.at('sign')), changesOf(parts.at('n'))];
  const reader = counted(() => parts.get('sign'));
  valuesAt(reader);
  source.update(2);
  source.update(-1);
  expect([ns, signs, reader.runs]).toEqual([[2, -1], [-1], 2]);
  expect(changes.flat().map(({ previous, value }) => [previous, value])).toEqual([
    [1, 2],
    [2, -1],
  ]);
});

test('a computed cannot be written to', () => {
  const node = computed(() => ({ n: 1 }));
  for (const write of [() => node.update({}), () => node.set('n', 2), () => node.delete('n'), () => node.notify()]) {
    expectCode('READ_ONLY', write);
  }
  expectCode('INVALID_ARGUMENT', () => computed(1));
});

test('untracked reads, binding callbacks and modify track nothing', () => {
  const [a, b] = [new Bindable(1), new Bindable(1)];
  const node = counted(() => {
    a.subscribe(() => b.value).unsubscribe();
    a.modify((n) => n);
    return untracked(() => a.value);
  });
  valuesAt(node);
  a.update(2);
  b.update(2);
  expect([node.value, node.runs]).toEqual([1, 1]);
});

describe('errors', () => {
  function failing(options) {
    const source = new Bindable(1, options);
    const node = counted(() => (source.value < 0 ? raise(`bad ${source.value}`)() : { n: source.value }));
    return { source, node };
  }

  test('are kept until an input changes', () => {
    const { source, node } = failing();
    source.update(-1);
    expect([thrownBy(() => node.value), thrownBy(() => node.get('n')), node.runs]).toEqual(['bad -1', 'bad -1', 1]);
    expect(thrownBy(() => node.subscribe(() => {}))).toBe('bad -1');
    expect(thrownBy(() => node.subscribe(() => {}))).toBe('bad -1');
    source.update(2);
    expect(node.get('n')).toBe(2);
  });

  test('of equals are the computed’s own, until an input changes', () => {
    const source = new Bindable(1);
    const node = computed(() => source.value, { equals: (_, next) => next === 2 && raise('cannot compare')() });
    const outer = computed(() => node.value * 10);
    expect(outer.value).toBe(10);
    source.update(2);
    expect(thrownBy(() => outer.value)).toBe('cannot compare');
    source.update(3);
    expect(outer.value).toBe(30);
  });

  test('reach the writer once, and bindings recover', () => {
    const { source, node } = failing();
    const seen = [valuesAt(node, 'n'), valuesAt(node, 'n'), valuesAt(node)];
    expect(thrownBy(() => source.update(-1))).toBe('bad -1');
    source.update(2);
    expect(seen).toEqual([[2], [2], [{ n: 2 }]]);
  });

  test('reach the onError of the store that was written', () => {
    const onError = jest.fn();
    const { source, node } = failing({ onError });
    valuesAt(node);
    source.update(-1);
    expect(onError.mock.calls).toEqual([['bad -1']]);
  });

  test('reach the subscribers of toObservable, early and late', () => {
    const { source, node } = failing();
    const error = jest.fn();
    toObservable(node, 'n').subscribe({ error });
    source.update(-1);
    toObservable(node).subscribe({ error });
    source.update(-2);
    expect([error.mock.calls, node.runs]).toEqual([[['bad -1'], ['bad -1']], 2]);
  });

  test('a computed that reads itself throws CYCLE, and recovers', () => {
    const loops = new Bindable(true);
    const a = computed(() => (loops.value ? b.value : 1));
    const b = computed(() => a.value + 1);
    const self = computed(() => self.value);
    for (const node of [a, b, self]) expectCode('CYCLE', () => node.value);
    loops.update(false);
    expect([b.value, a.value]).toEqual([2, 1]);
    const seen = valuesAt(b);
    expectCode('CYCLE', () => loops.update(true));
    loops.update(false);
    expect([b.value, seen]).toEqual([2, []]);
  });

  test('a computed that never stops changing its input throws CYCLE', () => {
    const source = new Bindable(0);
    expectCode('CYCLE', () => computed(() => source.update(source.value + 1)).value);
  });

  test('a chain too long for the stack throws, and the library stays usable', () => {
    const source = new Bindable(0);
    const end = Array.from({ length: 50_000 }).reduce((previous) => computed(() => previous.value + 1), source);
    expect(() => end.value).toThrow(/call stack/);
    const seen = valuesAt(computed(() => source.value));
    source.update(1);
    expect(seen).toEqual([1]);
  });
});

test('a computed is empty while it reads an empty store', () => {
  const [useLate, late] = [new Bindable(false), new Bindable()];
  const node = computed(() => (useLate.value ? late.value : 0));
  const seen = valuesAt(node);
  const presence = [];
  effect(() => void presence.push(node.hasValue, late.hasValue));
  useLate.update(true);
  expectCode('EMPTY', () => node.value);
  late.update(1);
  late.update(2);
  expect([seen, presence]).toEqual([
    [1, 2],
    [true, false, false, false, true, true],
  ]);
});

describe('lifetime', () => {
  test.each([
    ['was read', (node) => node.value],
    ['was bound and unbound', (node) => node.subscribe(() => {}).unsubscribe()],
    ['fed a target that was dropped', (node) => node.bind('', {}, 'n')],
  ])('a computed that %s is freed while its source lives', async (_, use) => {
    const source = new Bindable(0);
    const alive = await survivors(() => {
      const compute = () => source.value;
      use(computed(compute));
      return compute;
    }, 1000);
    expect([alive, source.value]).toEqual([0, 0]);
  });

  test('a computed is not kept by an input that it brought up to date', async () => {
    const source = new Bindable(0);
    const inner = computed(() => source.value);
    const alive = await survivors(() => {
      const compute = () => inner.value;
      const outer = computed(compute);
      source.update(outer.value + 1);
      expect(outer.value).toBe(1);
      return compute;
    });
    expect([alive, inner.value]).toEqual([0, 1]);
  });

  test('a chain that feeds a live target is kept, and freed after it', async () => {
    const source = new Bindable(0);
    const labels = [{}];
    const plus = (node) => computed(() => node.value + 1);
    const ref = ((inner) => (plus(inner).bind('', labels[0], 'text'), new WeakRef(inner)))(plus(source));
    await collect();
    source.update(1);
    expect(labels.pop().text).toBe(3);
    await collectUntil(() => !ref.deref());
    expect([ref.deref(), source.value]).toEqual([undefined, 1]);
  });
});
