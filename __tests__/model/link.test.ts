import { Bindable, batch, computed, link, observe } from 'bindable-ts';
import { survivors } from '../support/gc';
import { expectCode, raise, thrownBy, valuesAt } from '../support/helpers';

const rounded = { to: (c) => Math.round(c * 1.8 + 32), from: (f) => Math.round((f - 32) / 1.8) };

test('a wins at the start, and a lossy conversion is never echoed', () => {
  const store = new Bindable({ c: 20.2, f: 0 });
  link(store.at('c'), store.at('f'), rounded);
  expect(store.value).toEqual({ c: 20.2, f: 68 });
  store.set('f', 71);
  expect(store.value).toEqual({ c: 22, f: 71 });
  store.set('c', NaN);
  expect(store.value).toEqual({ c: NaN, f: NaN });
});

test('an empty side takes the other’s value', () => {
  const stores = [new Bindable(), new Bindable(1), new Bindable()];
  link(stores[0], stores[1]);
  link(stores[1], stores[2]);
  expect(stores.map((store) => store.value)).toEqual([1, 1, 1]);
});

test('an observer’s correction flows back, and writes to both sides end equal', () => {
  const [a, b] = [new Bindable(0), new Bindable(0)];
  link(a, b);
  b.subscribe((n) => b.update(Math.min(n, 10)));
  a.update(99);
  expect([a.value, b.value]).toEqual([10, 10]);
  batch(() => (a.update(1), b.update(2)));
  expect(a.value).toBe(b.value);
});

test('objects that are converted afresh each time settle', () => {
  const [a, b] = [new Bindable({ n: 1 }), new Bindable({ n: 0 })];
  link(a, b, { to: (value) => ({ ...value }), from: (value) => ({ ...value }) });
  const seen = [valuesAt(a), valuesAt(b)];
  b.set('n', 2);
  expect(seen).toEqual([[{ n: 2 }], [{ n: 2 }]]);
});

test('both directions end together, also when the first conversion throws', () => {
  const [a, b] = [new Bindable(1), new Bindable(0)];
  link(a, b).unsubscribe();
  link(a, b, { signal: AbortSignal.abort() });
  expect(thrownBy(() => link(a, b, { to: raise('no') }))).toBe('no');
  a.update(2);
  b.update(3);
  expect([a.value, b.value]).toEqual([2, 3]);
  expectCode(
    'INVALID_ARGUMENT',
    () =>
      link(
        a,
        computed(() => 1),
      ),
    'written to',
  );
});

test('conversions do not keep their owner alive', async () => {
  const [a, b] = [new Bindable(1), new Bindable(0)];
  const attach = (owner) => (link(a, b, { owner, to: (n) => n * owner.factor }), owner);
  expect([await survivors(() => attach({ factor: 2 })), a.value, b.value]).toEqual([0, 1, 2]);
});

test('a link to its own owner does not keep it alive', async () => {
  const app = new Bindable(1);
  const attach = (owner) => (link(app, observe(owner).at('n'), { owner }), owner);
  expect([await survivors(() => attach({ n: 0 }), 100), app.value]).toEqual([0, 1]);
});
