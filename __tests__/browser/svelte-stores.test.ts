import { LIBRARY, usePage } from './harness';

const tab = usePage(`${LIBRARY}
  import { derived, get, readonly, writable } from 'svelte/store';
  Object.assign(window, { derived, get, readonly, writable });
  window.joined = (stores) => {
    const seen = [];
    seen.stop = derived(stores, (values) => values.join('-')).subscribe((text) => seen.push(text));
    return seen;
  };`);
const { run } = tab;
beforeEach(() => tab.open('', { low: 1, high: 2 }));

test('derived sees no mix of old and new, over views, stores in a batch, computeds and another derived', async () => {
  const result = await run(() => {
    const [low, high, other] = [store.at('low'), store.at('high'), new Bindable('a')];
    const lists = [
      joined([low, high]),
      joined([high, other]),
      joined([computed(() => -low.value), high]),
      joined([derived(low, (n) => n * 2), high]),
      joined([low, low]),
    ];
    batch(() => (store.update({ low: 10, high: 20 }), other.update('b')));
    return lists;
  });
  expect(result).toEqual([
    ['1-2', '10-20'],
    ['2-a', '20-b'],
    ['-1-2', '-10-20'],
    ['2-2', '20-20'],
    ['1-1', '10-10'],
  ]);
});

test('derived is not left waiting for an input that turns out unchanged, or is put back by an observer', async () => {
  const result = await run(() => {
    const [low, high] = [store.at('low'), store.at('high')];
    const lists = [joined([computed(() => low.value > 0), high]), joined([low, high])];
    low.subscribe((n) => n > 5 && low.update(1));
    store.update({ low: 9, high: 3 });
    store.set('high', 4);
    return lists;
  });
  expect(result).toEqual([
    ['true-2', 'true-3', 'true-4'],
    ['1-2', '1-3', '1-4'],
  ]);
});

test('derived mixes with Svelte’s own stores, follows a change in place, and stops', async () => {
  const result = await run(() => {
    const [own, list] = [writable('a'), new Bindable([1])];
    const seen = joined([own, list]);
    own.set('b');
    list.value.push(2);
    list.notify();
    seen.stop();
    list.update([]);
    return seen;
  });
  expect(result).toEqual(['a-1', 'b-1', 'b-1,2']);
});

test('derived goes on after a computed input has failed and recovered', async () => {
  const result = await run(() => {
    const checked = computed(() => store.get('low') || JSON.parse('?'));
    const seen = joined([checked, store.at('high')]);
    const failed = !!codeOf(() => store.set('low', 0));
    store.set('low', 5);
    store.set('high', 6);
    return [failed, seen];
  });
  expect(result).toEqual([true, ['1-2', '5-2', '5-6']]);
});

test('subscribe works when it is taken off a store of any kind, as custom stores do', async () => {
  const result = await run(() => {
    const kinds = [new Bindable(1), store.at('low'), computed(() => 1), new DynamicValue(1), observe({ n: 1 }).at('n')];
    const { subscribe } = store.at('low');
    const counter = { subscribe, increment: () => store.modify('low', (n) => n + 1) };
    const values = kinds.flatMap((kind) => [get({ subscribe: kind.subscribe }), get(readonly(kind))]);
    const seen = joined([counter]);
    counter.increment();
    return [values, seen];
  });
  expect(result).toEqual([Array(10).fill(1), ['1', '2']]);
});

test('a detached subscribe is that of a subclass that overrides it', async () => {
  const result = await run(() => {
    class Doubled extends Bindable {
      subscribe(subscriber, options) {
        return super.subscribe((n) => subscriber(n * 2), options);
      }
    }
    const { subscribe } = new Doubled(2);
    return get({ subscribe });
  });
  expect(result).toBe(4);
});
