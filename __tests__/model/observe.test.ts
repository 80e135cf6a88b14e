import { batch, computed, effect, observe, undoable } from 'bindable-ts';
import { collect, survivors } from '../support/gc';
import { changesOf, expectCode, valuesAt } from '../support/helpers';

class Person {
  #age = 36;
  name = 'Ada';
  address = { city: 'London', zip: 1 };
  tags = ['a'];
  get age() {
    return this.#age;
  }
  set age(years) {
    this.#age = Math.max(0, years);
  }
  get title() {
    return `${this.name}, ${this.#age}`;
  }
}

const descriptors = Object.getOwnPropertyDescriptors;
const trapped = (object) => Object.entries(descriptors(object)).flatMap(([key, { get }]) => (get ? [key] : []));

test('plain assignments reach bindings, and only the bound properties are intercepted', () => {
  const person = new Person();
  const seen = valuesAt(observe(person), 'address.city');
  person.address.city = 'Paris';
  person.address.city = 'Paris';
  batch(() => ['Rome', 'Oslo'].forEach((city) => (person.address.city = city)));
  expect([seen, trapped(person), trapped(person.address)]).toEqual([['Paris', 'Oslo'], ['address'], ['city']]);
});

test('it follows a replaced parent, and lets go of the old one', () => {
  const person = new Person();
  const seen = valuesAt(observe(person), 'address.city');
  const old = person.address;
  person.address = { city: 'London' };
  old.city = 'ignored';
  person.address.city = 'Paris';
  person.address = null;
  person.address = { city: 'Rome' };
  person.address.city = 'Oslo';
  expect([seen, trapped(old)]).toEqual([['Paris', undefined, 'Rome', 'Oslo'], []]);
});

test('setters, key order and JSON stay, and the last binding restores the properties', () => {
  const [person, twin] = [new Person(), new Person()];
  const model = observe(person);
  const seen = [];
  const bindings = ['age', 'name', 'name', 'title', 'nick', 'alias', 'never'].map((path) =>
    model.bind(path, (value) => seen.push(value)),
  );
  expect(JSON.stringify(person)).toBe(JSON.stringify(twin));
  seen.length = 0;
  bindings[1].unsubscribe();
  for (const target of [person, twin]) Object.assign(target, { age: -5, name: 'Grace', alias: 'G', nick: 'Gr' });
  expect(seen).toEqual([0, 'Ada, 0', 'Grace', 'Grace, 0', 'G', 'Gr']);
  expect(JSON.stringify(person)).toBe(JSON.stringify(twin));
  bindings.forEach((binding) => binding.unsubscribe());
  expect(Object.entries(descriptors(person))).toEqual(Object.entries(descriptors(twin)));
});

test('a getter of a plain object is re-checked', () => {
  const box = {
    n: 1,
    get double() {
      return this.n * 2;
    },
  };
  const seen = ['n', 'double'].map((path) => valuesAt(observe(box), path));
  box.n = 2;
  expect(seen).toEqual([[2], [4]]);
});

test('onChange covers own and accessor properties, and keys added through the Bindable', () => {
  const person = new Person();
  const model = observe(person);
  const changes = [];
  const binding = model.onChange((list) => changes.push(...list.map(Object.values)));
  person.name = 'Grace';
  person.age = 40;
  model.set('nick', 'G');
  person.nick = 'Gr';
  binding.unsubscribe();
  expect(changes).toEqual([
    ['set', ['name'], 'Grace', 'Ada'],
    ['set', ['age'], 40, 36],
    ['add', ['nick'], 'G', undefined],
    ['set', ['nick'], 'Gr', 'G'],
  ]);
  expect(trapped(person)).toEqual([]);
});

test('writes through the Bindable are in place and announced once, and the root stays', () => {
  const person = new Person();
  const { address } = person;
  const model = observe(person);
  const [seen, changes] = [valuesAt(model, 'address.city'), changesOf(model)];
  model.set('address.city', 'Paris');
  model.delete('address.city');
  address.city = 'Rome';
  expect([person.address === address, seen]).toEqual([true, ['Paris', undefined, 'Rome']]);
  expect(changes.flat().map((change) => change.kind)).toEqual(['set', 'delete', 'add']);
  expectCode('READ_ONLY', () => model.update(new Person()), 'cannot be replaced');
});

test('an array method, an index and an assignment reach length and the items', () => {
  const person = new Person();
  const model = observe(person);
  const seen = ['tags.length', 'tags.1'].map((path) => valuesAt(model, path));
  person.tags.push('b');
  expect(seen).toEqual([[2], ['b']]);
  model.notify('tags');
  person.tags[1] = 'c';
  person.tags = [];
  expect([seen, person.tags]).toEqual([
    [
      [2, 0],
      ['b', 'c', undefined],
    ],
    [],
  ]);
});

test('an object shared by two models, or cyclic, reaches each binding', () => {
  const address = { city: 'London' };
  const [a, b] = [{ address }, { address }];
  a.self = a;
  const seen = [valuesAt(observe(a), 'self.self.address.city'), valuesAt(observe(b), 'address.city')];
  address.city = 'Paris';
  observe(b).set('address.city', 'Rome');
  expect(seen).toEqual([
    ['Paris', 'Rome'],
    ['Paris', 'Rome'],
  ]);
});

test('an heir of the object keeps its assignments to itself', () => {
  const base = { n: 1 };
  const seen = valuesAt(observe(base), 'n');
  const heir = Object.create(base);
  heir.n = 2;
  expect([seen, base.n, heir.n]).toEqual([[], 1, 2]);
});

test('effects and computeds track assignments; an unobserved computed intercepts nothing', () => {
  const person = new Person();
  const run = jest.fn(() => observe(person).get('address.city').toUpperCase());
  const city = computed(run);
  expect([city.value, city.value, run.mock.calls.length]).toEqual(['LONDON', 'LONDON', 1]);
  person.address.city = 'Paris';
  expect([city.value, trapped(person)]).toEqual(['PARIS', []]);
  person.address.city = 'Rome';
  const seen = [];
  const binding = effect(() => void seen.push(city.value));
  person.address.city = 'Oslo';
  binding.unsubscribe();
  expect([seen, trapped(person)]).toEqual([['ROME', 'OSLO'], []]);
});

test('plain assignments can be undone', () => {
  const person = new Person();
  const history = undoable(observe(person));
  person.age = 50;
  history.undo();
  expect(person.age).toBe(36);
});

test.each([
  ['frozen', Object.freeze],
  ['sealed', Object.seal],
  ['not configurable', (object) => Object.defineProperty(object, 'city', { configurable: false })],
])('a property that is %s throws NOT_OBSERVABLE, and the object is left as it was', (_, lock) => {
  const person = { address: lock({ zip: 1, city: 'London' }) };
  const before = [descriptors(person), descriptors(person.address)];
  const callback = jest.fn();
  expectCode('NOT_OBSERVABLE', () => observe(person).bind('address.city', callback), 'address.city');
  expectCode('NOT_OBSERVABLE', () => observe(person).at('address').onChange(callback));
  expect([descriptors(person), descriptors(person.address)]).toEqual(before);
  expect(callback).not.toHaveBeenCalled();
});

test('a new parent that cannot be intercepted is delivered, and reported if a change could be missed', () => {
  const person = new Person();
  const seen = valuesAt(observe(person), 'address.city');
  person.address = Object.freeze({ city: 'Paris' });
  expectCode('NOT_OBSERVABLE', () => (person.address = Object.seal({ city: 'Rome' })));
  expect(seen).toEqual(['Paris', 'Rome']);
});

test.each([null, 1, new Map(), () => {}])('%p cannot be observed', (value) => {
  expectCode('INVALID_ARGUMENT', () => observe(value));
});

describe('lifetime', () => {
  test.each([
    ['bound', (model) => model.bind('address.city', () => {})],
    ['once bound', (model) => model.bind('address.city', () => {}).unsubscribe()],
    ['read', (model) => model.get('address.city')],
  ])('a replaced parent on a %s path is freed', async (_, use) => {
    const person = new Person();
    use(observe(person));
    const replace = () => [person.address, (person.address = { city: 'Paris' })][0];
    expect([await survivors(replace), person.address.city]).toEqual([0, 'Paris']);
  });

  test('bindings last as long as the object, which neither they nor a shared part keep alive', async () => {
    const address = { city: 'London' };
    const label = {};
    const attach = (person) => (observe(person).bind('address.city', label, 'text'), person);
    const people = [attach({ address })];
    await collect();
    address.city = 'Paris';
    expect(await survivors(() => people.pop())).toBe(0);
    address.city = 'Rome';
    expect([label.text, trapped(address)]).toEqual(['Paris', []]);
  });

  test('the properties are restored when the last target is collected', async () => {
    const person = new Person();
    observe(person).bind('name', {}, 'text');
    await collect();
    expect(trapped(person)).toEqual([]);
  });
});
