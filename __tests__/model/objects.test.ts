import { clone, configure, getPath, listPaths, observe, setPath } from 'bindable-ts';
import { deepFreeze, expectCode, valuesAt } from '../support/helpers';

class Address {
  city = 'London';
  get label() {
    return `in ${this.city}`;
  }
}
class Person {
  name = 'Ada';
  address = new Address();
  tags = ['a'];
}

test('getPath and setPath follow the rules of paths, in place', () => {
  const person = new Person();
  const { tags } = person;
  setPath(person, 'tags.1', 'b');
  expect([tags, getPath(person, ['address', 'label']), getPath(person, 'no.such'), getPath(null, 'a')]).toEqual([
    ['a', 'b'],
    'in London',
    undefined,
    undefined,
  ]);
  expectCode('MISSING_PARENT', () => setPath(person, 'no.such', 1));
  for (const path of ['', 'tags.5', '__proto__.x', 'constructor.prototype.x'])
    expectCode('INVALID_PATH', () => setPath(person, path, 1));
  expectCode('INVALID_PATH', () => getPath(person, 'constructor'));
});

test('force shadows a getter on that object alone, but cannot thaw a frozen one', () => {
  const address = new Address();
  expectCode('READ_ONLY', () => setPath(address, 'label', 'stub'));
  setPath(address, 'label', 'stub', { force: true });
  expect([address.label, new Address().label, Object.keys(address)]).toEqual(['stub', 'in London', ['city']]);
  expectCode('READ_ONLY', () => setPath(Object.freeze(address), 'city', 'x', { force: true }));
});

test('listPaths lists every leaf, and stops at a cycle', () => {
  const shared = { n: 1 };
  const value = { 'a.b': [shared, shared], when: new Date(0), none: [], address: new Address() };
  value.self = value;
  expect(listPaths(value)).toEqual([
    ['a.b', 0, 'n'],
    ['a.b', 1, 'n'],
    ['when'],
    ['none'],
    ['address', 'city'],
    ['self'],
  ]);
  expect(listPaths({})).toEqual([]);
  expectCode('INVALID_ARGUMENT', () => listPaths(null));
});

describe('configure', () => {
  test('changes the object by path or by callback, and returns it', () => {
    const person = new Person();
    expect(configure(person, { name: 'Grace', 'address.city': 'Paris' })).toBe(person);
    expect(configure(person, (it) => it.tags.pop())).toEqual({ name: 'Grace', address: { city: 'Paris' }, tags: [] });
  });

  test.each([
    ['READ_ONLY', 'address.label'],
    ['MISSING_PARENT', 'no.such'],
    ['INVALID_PATH', '__proto__.x'],
  ])('leaves the object as it was after %s', (code, path) => {
    const person = new Person();
    const names = valuesAt(observe(person), 'name');
    expectCode(code, () => configure(person, { name: 'Grace', nick: 'G', 'tags.1': 'b', [path]: 1 }));
    expect([JSON.stringify(person), names]).toEqual([JSON.stringify(new Person()), []]);
  });
});

describe('clone', () => {
  test('keeps the prototype and own properties, read-only and hidden ones too', () => {
    const symbol = Symbol();
    const person = Object.defineProperties(new Person(), { id: { value: 7 }, [symbol]: { value: 1, writable: true } });
    const copy = clone(person);
    expect(copy).toBeInstanceOf(Person);
    expect(Object.getOwnPropertyDescriptors(copy)).toEqual(Object.getOwnPropertyDescriptors(person));
    expect([copy === person, copy.address === person.address]).toEqual([false, true]);
  });

  test('copies each object on a changed path, and never reaches the original, frozen or cyclic', () => {
    const person = deepFreeze(new Person());
    const copy = clone(person, { 'address.city': 'Paris', 'tags.1': 'b' });
    expect([copy.address.label, copy.tags, person]).toEqual(['in Paris', ['a', 'b'], new Person()]);
    const loop = { n: 1 };
    loop.self = loop;
    expect([clone(loop, { 'self.n': 2 }).self.n, loop.n]).toEqual([2, 1]);
  });

  test('does not change a value that an earlier change put in', () => {
    const address = new Address();
    expect([clone(new Person(), { address, 'address.city': 'Rome' }).address.city, address.city]).toEqual([
      'Rome',
      'London',
    ]);
  });

  test('keeps a setter from writing into data that the original shares', () => {
    class Box {
      data = { n: 1 };
      other = {};
      set n(value) {
        this.data.n = value;
      }
    }
    const box = new Box();
    const copy = clone(box, { n: 2 });
    expect([box.data.n, copy.data.n, copy.other === box.other]).toEqual([1, 2, true]);
  });

  test('gives a callback the shallow copy', () => {
    const person = Object.freeze(new Person());
    expect([clone(person, (copy) => (copy.name = 'Grace')).name, person.name]).toEqual(['Grace', 'Ada']);
  });

  test('copies intercepted properties as plain data', () => {
    const person = new Person();
    const seen = ['name', 'absent'].map((path) => valuesAt(observe(person), path));
    person.name = 'Grace';
    const copy = clone(person);
    copy.name += '!';
    expect(Object.getOwnPropertyDescriptors(copy)).toEqual(
      Object.getOwnPropertyDescriptors({ ...person, name: 'Grace!' }),
    );
    expect(seen).toEqual([['Grace'], []]);
  });

  test('rejects what it cannot copy or set', () => {
    expectCode('INVALID_ARGUMENT', () => clone(new Map()));
    expectCode('INVALID_ARGUMENT', () => clone({}, 'name'));
    expectCode('READ_ONLY', () => clone(new Person(), { 'address.label': 'x' }));
    expectCode('MISSING_PARENT', () => clone({}, { 'a.b': 1 }));
  });
});
