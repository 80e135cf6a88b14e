import { batch, Bindable, computed, effect, matches, observe } from 'bindable-ts';
import { survivors } from '../support/gc';
import { changesOf, expectCode, valuesAt } from '../support/helpers';

const sources = {
  'a store': (model) => [new Bindable(model)],
  'an observed object': (model) => [observe(model)],
  'a computed'(model) {
    const store = new Bindable(model);
    return [store, computed(() => store.value)];
  },
};

describe.each(Object.keys(sources))('on %s', (name) => {
  test('a write reaches only the two whose answer changes', () => {
    const [store, source = store] = sources[name]({ selected: 1 });
    const calls = [];
    for (const id of [0, 1, 2, 3]) {
      const match = matches(source, 'selected', id);
      match.subscribe((is) => calls.push(`${id} ${is}`));
      effect(() => void calls.push(`${id} ${match.value}`));
    }
    calls.length = 0;
    store.set('selected', 3);
    expect(calls.sort()).toEqual(['1 false', '1 false', '3 true', '3 true']);
  });

  test('a computed of a match is up to date inside a batch, and a value in between reaches nobody', () => {
    const [store, source = store] = sources[name]({ selected: 1 });
    const match = matches(source, 'selected', 2);
    const label = computed(() => String(match.value));
    const seen = valuesAt(label);
    batch(() => {
      store.set('selected', 2);
      expect(label.value).toBe('true');
      store.set('selected', 3);
    });
    expect(seen).toEqual([]);
  });
});

test('several matches of one value each follow it until they end', () => {
  const store = new Bindable(0);
  const first = matches(store, '', NaN).subscribe(() => {});
  const changes = changesOf(matches(store, '', NaN));
  first();
  store.update(NaN);
  expect(changes).toEqual([[{ kind: 'set', path: [], value: true, previous: false }]]);
});

test('all matches of an empty store get their first answer with its first value', () => {
  const store = Bindable.empty();
  const seen = [1, 2].map((id) => valuesAt(matches(store, 'id', id), '', { immediate: true }));
  expect(matches(store, 'id', 1).hasValue).toBe(false);
  store.update({ id: 2 });
  expect(seen).toEqual([[false], [true]]);
});

test('a match that nothing observes is collected, with its value', async () => {
  const store = new Bindable({ selected: null });
  const left = await survivors(() => {
    const row = {};
    matches(store, 'selected', row).subscribe(() => {})();
    return row;
  }, 10);
  expect([left, store.get('selected')]).toEqual([0, null]);
});

test('it is read-only, and needs a store, a path and a value', () => {
  const store = new Bindable(1);
  expectCode('READ_ONLY', () => matches(store, '', 1).update(false));
  expectCode('INVALID_ARGUMENT', () => matches(store, 1));
  expectCode('INVALID_ARGUMENT', () => matches({}, '', 1));
});
