// The change feed is private, so these tests take all from the source, also when the others run against the build.

import { Bindable, batch, computed, effect, observe } from '../../src/index';
import { asLoad, followChanges } from '../../src/store/adapter';
import { raise, thrownBy } from '../support/helpers';

const describeChange = ({ path, origin }) => `${path.join('.')} ${origin}`.trim();

/** A feed on `view`, and its changes as `'path origin'`. */
function follow(view) {
  const heard = [];
  return [followChanges(view, (changes) => heard.push(...changes.map(describeChange))), heard];
}

describe.each([
  ['a store', () => new Bindable({ a: 0, b: 0, c: 0 })],
  ['a view', () => new Bindable({ part: { a: 0, b: 0, c: 0 } }).at('part')],
  ['an observed object', () => observe({ a: 0, b: 0, c: 0 })],
])('on %s', (_, make) => {
  test.each([
    ['one by one', (writes) => writes()],
    ['inside one batch', batch],
  ])('edits, loads and its own writes are told apart, %s', (_, around) => {
    const store = make();
    const [[feed, heard], [, other]] = [follow(store), follow(store)];
    around(() => {
      store.set('a', 1);
      asLoad(store, () => store.set('b', 1));
      feed.writeOwn(() => store.set('c', 1));
      store.set('b', 2);
    });
    expect(heard).toEqual(['a edit', 'b load', 'c own', 'b edit']);
    expect(other).toEqual(['a edit', 'b load', 'c edit', 'b edit']);
  });

  test('its own load is a load to the other feeds', () => {
    const store = make();
    const [[feed, heard], [, other]] = [follow(store), follow(store)];
    feed.writeOwn(() => asLoad(store, () => store.set('a', 1)));
    expect([heard, other]).toEqual([['a own'], ['a load']]);
  });

  test('what observers write in reply to a load is a load, and in reply to its own write an edit', () => {
    const store = make();
    store.bind('a', store, 'b');
    effect(() => store.set('c', store.get('b')));
    const [feed, heard] = follow(store);
    asLoad(store, () => store.set('a', 1));
    expect(heard.splice(0)).toEqual(['a load', 'b load', 'c load']);
    feed.writeOwn(() => store.set('a', 2));
    expect(heard.splice(0)).toEqual(['a own', 'b edit', 'c edit']);
    store.set('a', 3);
    expect(heard).toEqual(['a edit', 'b edit', 'c edit']);
  });

  test('a reply to an edit stays an edit when a load shares its batch', () => {
    const store = make();
    store.bind('a', store, 'b');
    const [, heard] = follow(store);
    batch(() => (store.set('a', 1), asLoad(store, () => store.set('c', 1))));
    batch(() => (asLoad(store, () => store.set('c', 2)), store.set('a', 2)));
    expect(heard).toEqual(['a edit', 'c load', 'b edit', 'c load', 'a edit', 'b edit']);
  });

  test('a write that throws leaves no mark on later ones', () => {
    const store = make();
    const [feed, heard] = follow(store);
    expect(thrownBy(() => asLoad(store, raise('load')))).toBe('load');
    expect(thrownBy(() => feed.writeOwn(raise('own')))).toBe('own');
    store.set('a', 1);
    expect(heard).toEqual(['a edit']);
  });

  test('changes that were taken inside a batch are not delivered', () => {
    const store = make();
    const [feed, heard] = follow(store);
    batch(() => {
      asLoad(store, () => store.set('a', 1));
      expect(feed.takeWaiting().map(describeChange)).toEqual(['a load']);
      store.set('b', 1);
    });
    feed.unsubscribe();
    store.set('c', 1);
    expect([heard, feed.takeWaiting()]).toEqual([['b edit'], []]);
  });
});

test('a load from above reaches the feed of a view as a load', () => {
  const store = new Bindable({ part: { a: 0 } });
  const [, heard] = follow(store.at('part'));
  asLoad(store, () => store.update({ part: { a: 1 } }));
  expect(heard).toEqual(['load']);
});

test('what an observer writes to another store in reply to a load is an edit of that store', () => {
  const [loaded, other] = [new Bindable(0), new Bindable(0)];
  loaded.bind('', other, '');
  const [, heard] = follow(other);
  asLoad(loaded, () => loaded.update(1));
  expect(heard).toEqual(['edit']);
});

test('a writable computed has the origins of its source, and its own', () => {
  const source = new Bindable(0);
  const mirror = computed(() => source.value, { set: (value) => source.update(value) });
  const [feed, heard] = follow(mirror);
  source.update(1);
  asLoad(source, () => source.update(2));
  asLoad(mirror, () => mirror.update(3));
  feed.writeOwn(() => mirror.update(4));
  batch(() => (source.update(5), feed.writeOwn(() => mirror.update(6))));
  expect(heard).toEqual(['edit', 'load', 'load', 'own', 'edit', 'own']);
});

test('onChange shows no origin beside a feed', () => {
  const store = new Bindable({ a: 0 });
  const lists = [];
  follow(store);
  store.onChange((changes) => lists.push(changes));
  asLoad(store, () => store.set('a', 1));
  expect(lists).toStrictEqual([[{ kind: 'set', path: ['a'], value: 1, previous: 0 }]]);
});
