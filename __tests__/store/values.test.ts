import { Bindable } from 'bindable-ts';
import { runInNewContext } from 'node:vm';
import { changesOf, deepFreeze, expectCode, makeRows, valuesAt } from '../support/helpers';

class Person {
  #first = 'Ada';
  last = 'Lovelace';
  home = { city: 'London' };
  get first() {
    return this.#first;
  }
  set first(name) {
    if (!name) throw new RangeError('A name is needed.');
    this.#first = name.trim();
  }
  get fullName() {
    return `${this.#first} ${this.last}`;
  }
}

describe('plain data', () => {
  test('a write renews its ancestors and keeps all else, frozen input too', () => {
    const input = deepFreeze({ a: { b: { n: 1 }, c: {} }, d: [] });
    const store = new Bindable(input);
    store.set('a.b.n', 2);
    const { value } = store;
    expect(value).toEqual({ a: { b: { n: 2 }, c: {} }, d: [] });
    expect([value === input, value.a === input.a, value.a.c === input.a.c, value.d === input.d]).toEqual([
      false,
      false,
      true,
      true,
    ]);
  });

  test('a value that was handed out never changes', () => {
    const store = new Bindable({ a: { n: 0 } });
    const snapshots = [];
    for (let n = 1; n < 7; n += 2) {
      store.set('a.n', n);
      store.set('a.n', n + 1);
      snapshots.push(n === 3 ? store.get('a') : store.value.a);
    }
    expect(snapshots).toEqual([{ n: 2 }, { n: 4 }, { n: 6 }]);
  });

  test('writes that nobody has looked at copy an array once, with onChange and through pruning too', () => {
    const store = new Bindable({ rows: makeRows(10_000) });
    store.onChange(() => {});
    const slice = jest.spyOn(Array.prototype, 'slice');
    for (let i = 0; i < 10_000; i++) store.set(`rows.${i}.label`, 'x');
    const copies = slice.mock.contexts.filter((array) => array.length === 10_000).length;
    slice.mockRestore();
    expect(copies).toBe(1);
  });

  test('objects without a prototype, and those of another realm, are plain', () => {
    const bare = Object.assign(Object.create(null), { n: 1 });
    const foreign = runInNewContext('({ list: [1] })');
    const store = new Bindable({ bare, foreign });
    store.set('bare.n', 2);
    store.set('foreign.list.0', 2);
    expect([bare.n, foreign.list[0], Object.getPrototypeOf(store.get('bare'))]).toEqual([1, 1, null]);
  });

  test('cyclic data works', () => {
    const node = { name: 'a' };
    node.self = node;
    const store = new Bindable(node);
    const seen = valuesAt(store, 'self.self.name');
    store.set('self.self.name', 'b');
    store.notify();
    expect([seen, node.name, store.get('name')]).toEqual([['b'], 'a', 'a']);
  });

  test('writing an identical primitive does nothing', () => {
    const value = { n: NaN };
    const store = new Bindable(value);
    const changes = changesOf(store);
    store.set('n', NaN);
    expect(store.value).toBe(value);
    expect(changes).toEqual([]);
  });

  test('a copy of an array that was first changed in place is delivered', () => {
    const store = new Bindable({ list: [1] });
    const lengths = valuesAt(store, 'list.length');
    const list = store.get('list');
    list.push(2);
    expect(store.get('list.length')).toBe(2);
    store.set('list', [...list]);
    expect(lengths).toEqual([2]);
  });
});

describe('class instances', () => {
  test('are written in place, through their setters, and their getters are re-checked', () => {
    const person = new Person();
    const store = new Bindable({ person });
    const seen = ['', 'person', 'person.first', 'person.fullName', 'person.last'].map((path) => valuesAt(store, path));
    store.set('person.first', ' Grace ');
    expect(store.get('person')).toBe(person);
    expect(seen).toEqual([[{ person }], [person], ['Grace'], ['Grace Lovelace'], []]);
  });

  test('keep the plain data inside them as values', () => {
    const person = new Person();
    const store = new Bindable(person);
    const homes = ['Paris', 'Rome'].map((city) => (store.set('home.city', city), person.home));
    expect(homes).toEqual([{ city: 'Paris' }, { city: 'Rome' }]);
  });

  test('reach their bindings by whichever path they are written', () => {
    const person = new Person();
    const store = new Bindable({ people: [person], selected: person });
    const seen = ['people.0', 'people.0.fullName', 'people.0.home.city'].map((path) => valuesAt(store, path));
    store.set('selected.last', 'King');
    store.set('selected.home.city', 'Ockham');
    expect(seen).toEqual([[person, person], ['Ada King'], ['Ockham']]);
  });

  test('re-check the getters of an outer instance, whose own list may be read-only', () => {
    class Team {
      #members = [new Person()];
      get members() {
        return this.#members;
      }
      get names() {
        return this.#members.map((member) => member.first).join();
      }
    }
    const store = new Bindable(new Team());
    const names = valuesAt(store, 'names');
    store.set('members.0.first', 'Grace');
    expect(names).toEqual(['Grace']);
  });

  test('leave the store as it was when they refuse a write', () => {
    const value = { person: new Person(), frozen: Object.freeze(new Person()) };
    const store = new Bindable(value);
    const changes = changesOf(store);
    expect(() => store.set('person.first', '')).toThrow(RangeError);
    expectCode('READ_ONLY', () => store.set('person.fullName', 'x'), 'person.fullName');
    expectCode('READ_ONLY', () => store.delete('person.first'));
    expectCode('READ_ONLY', () => store.set('frozen.home.city', 'x'), 'frozen.home');
    expect(store.value).toBe(value);
    expect([changes, store.get('frozen.home.city')]).toEqual([[], 'London']);
  });

  test('report a getter that throws, and recover', () => {
    const onError = jest.fn();
    const person = Object.defineProperty(new Person(), 'initial', { get: () => person.last.at(0) });
    const store = new Bindable(person, { onError });
    const [initials, lasts] = [valuesAt(store, 'initial'), valuesAt(store, 'last')];
    store.set('last', null);
    store.set('last', 'King');
    expect([initials, lasts, onError.mock.calls]).toEqual([['K'], [null, 'King'], [[expect.any(TypeError)]]]);
  });
});

describe('changes made in place', () => {
  function watched() {
    const store = new Bindable({ user: { name: 'Ada', age: 36, tags: [], home: { city: 'London' } }, other: {} });
    const runs = [];
    for (const path of ['', 'user', 'user.name', 'user.age', 'user.tags', 'user.home.city', 'other']) {
      const equals = path === '' || path === 'user' ? () => true : undefined;
      store.bind(path, () => runs.push(path), { immediate: false, equals });
    }
    const user = store.get('user');
    user.name = 'Grace';
    user.home.city = 'Paris';
    return { store, user, ran: () => runs.sort() };
  }

  test('writing an object back runs the bindings at and above it, and those below that differ', () => {
    const { store, user, ran } = watched();
    store.set('user', user);
    expect(ran()).toEqual(['', 'user', 'user.home.city', 'user.name']);
  });

  test('when an observer writes it back, only those below are re-checked', () => {
    const { store, user, ran } = watched();
    new Bindable(0).subscribe(() => store.set('user', user));
    expect(ran()).toEqual(['user.home.city', 'user.name']);
  });

  test('notify also runs those below that hold an object', () => {
    const { store, ran } = watched();
    store.notify('user');
    expect(ran()).toEqual(['', 'user', 'user.home.city', 'user.name', 'user.tags']);
  });

  test('stores that mirror each other settle', () => {
    const [a, b] = [new Bindable({ n: 1 }), new Bindable({ n: 0 })];
    a.subscribe((value) => b.update(value));
    b.subscribe((value) => a.update(value));
    const seen = valuesAt(b, 'n');
    a.set('n', 2);
    a.value.n = 3;
    a.update(a.value);
    expect(seen).toEqual([2, 3]);
  });
});
