// The same classes are compiled by TypeScript and by esbuild, as each lowers decorators in its own way.

import * as library from 'bindable-ts';
import { batch, Bindable, bindable, clone, computed, draft, effect, observe, undoable } from 'bindable-ts';
import { persist, setting } from 'bindable-ts/persist';
import { transformSync } from 'esbuild';
import ts from 'typescript';
import { nextTask, survivors } from '../support/gc';
import { changesOf, expectCode, valuesAt } from '../support/helpers';
import { interceptedIn } from '../support/intercepted';
import { memoryStorage } from '../support/storage';

const SOURCE = `
  import { bindable, observe } from 'bindable-ts';

  export class Person {
    id = 1;
    @bindable accessor name = 'Ada';
    @bindable accessor pets = [{ name: 'Tom' }];
    @bindable accessor #visits: number[] = [];
    @bindable static accessor count = 0;
    last = true;
    get greeting() { return this.name + this.#visits.length; }
    visit() { this.#visits.push(1); }
    forget() { this.#visits = []; }
  }

  export class Loud extends Person {
    get name() { return super.name.toUpperCase(); }
    set name(name) { super.name = name.trim(); }
  }

  export class Redeclared extends Person { name = 'Eve'; }

  const atMost = (most) => (target) => ({ set(n) { target.set.call(this, Math.min(n, most)); } });
  export class Clamped {
    @atMost(10) @bindable accessor outer = 0;
    @bindable @atMost(10) accessor inner = 0;
  }

  class Base {
    seen = [];
    constructor() { observe(this).bind('title', (title) => this.seen?.push(title)); }
  }
  export class Dialog extends Base { @bindable accessor title = 'Settings'; }

  export const pageOf = (store) => class {
    @bindable(store) accessor theme = 'unused';
    @bindable(store) accessor #hidden;
    get hidden() { return this.#hidden; }
  };

  export const onField = () => class { @bindable name = 'Ada'; };
`;

const COMPILERS = [
  ['TypeScript', (source) => ts.transpile(source, { target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.CommonJS })],
  ['esbuild', (source) => transformSync(source, { loader: 'ts', target: 'es2022', format: 'cjs' }).code],
];

function runsOf(read) {
  const values = [];
  effect(() => void values.push(read()));
  return values;
}

describe.each(COMPILERS)('as %s compiles it', (_, compile) => {
  const module = { exports: {} };
  new Function('require', 'module', 'exports', compile(SOURCE))(() => library, module, module.exports);
  const { Person, Loud, Redeclared, Clamped, Dialog, pageOf, onField } = module.exports;

  test('an accessor is tracked wherever it is read, and each instance has its own', () => {
    const [person, other] = [new Person(), new Person()];
    const [seen, counts] = [runsOf(() => person.greeting), runsOf(() => Person.count)];
    other.name = 'Other';
    other.visit();
    person.name = 'Grace';
    person.name = 'Grace';
    person.visit();
    batch(() => (person.forget(), (person.name = 'Eve')));
    Person.count++;
    expect([seen, counts]).toEqual([
      ['Ada0', 'Grace0', 'Grace1', 'Eve0'],
      [0, 1],
    ]);
  });

  test('its value is followed in place, and restored when nothing reads it', async () => {
    const person = new Person();
    const seen = [];
    const binding = effect(() => void seen.push(JSON.stringify(person.pets)));
    person.pets[0].name = 'Rex';
    person.pets[0].age = 1;
    await null;
    person.pets.pop();
    person.pets = [{}];
    binding.unsubscribe();
    expect(seen).toEqual(['[{"name":"Tom"}]', '[{"name":"Rex"}]', '[{"name":"Rex","age":1}]', '[]', '[{}]']);
    expect(interceptedIn(person.pets)).toEqual([]);
  });

  test('a computed that nothing binds follows it too', () => {
    const person = new Person();
    const text = computed(() => `${person.greeting} ${person.pets.length}`);
    const changes = [() => {}, () => (person.name = 'Eve'), () => person.visit(), () => person.pets.pop()];
    expect(changes.map((change) => (change(), text.value))).toEqual(['Ada0 1', 'Eve0 1', 'Eve1 1', 'Eve1 0']);
  });

  test('an effect may push to an array that it reads', () => {
    const person = new Person();
    effect(() => void person.pets.push({ name: person.name }));
    person.name = 'Eve';
    expect(person.pets.map(({ name }) => name)).toEqual(['Tom', 'Ada', 'Eve']);
  });

  test('keys, JSON and a structured clone have it where a field would be', () => {
    const person = new Person();
    const fields = { id: 1, name: 'Ada', pets: [{ name: 'Tom' }], last: true };
    expect([JSON.stringify(person), structuredClone(person)]).toEqual([JSON.stringify(fields), fields]);
  });

  test('paths, getters and onChange hear each change once, and it stays tracked after them', () => {
    const person = new Person();
    const store = observe(person);
    const [names, greetings, lists] = [valuesAt(store, 'name'), valuesAt(store, 'greeting'), changesOf(store)];
    person.name = 'Grace';
    store.set('name', 'Eve');
    person.pets[0].name = 'Rex';
    person.visit();
    expect([names, greetings, lists.flat().map(({ path }) => path.join('.'))]).toEqual([
      ['Grace', 'Eve'],
      ['Grace0', 'Eve0', 'Eve1'],
      ['name', 'name', 'pets.0.name'],
    ]);
    const other = new Person();
    observe(other)
      .bind('', () => {})
      .unsubscribe();
    const seen = runsOf(() => other.name);
    other.name = 'Bo';
    expect(seen).toEqual(['Ada', 'Bo']);
  });

  test('a path of any store follows it into an instance', () => {
    const person = new Person();
    const seen = [new Bindable({ person }), observe({ person })].map((store) => valuesAt(store, 'person.name'));
    person.name = 'Grace';
    expect(seen).toEqual([['Grace'], ['Grace']]);
  });

  test('undo takes its changes back', () => {
    const person = new Person();
    const [history, seen] = [undoable(observe(person)), runsOf(() => person.name + person.pets.length)];
    person.name = 'Grace';
    person.pets.push({});
    history.undo();
    history.undo();
    expect(seen).toEqual(['Ada1', 'Grace1', 'Grace2', 'Grace1', 'Ada1']);
  });

  test('a draft edits it apart, follows it, and commits it', () => {
    const person = new Person();
    const edited = draft(observe(person));
    edited.set('name', 'Grace');
    person.pets[0].name = 'Rex';
    expect([person.name, edited.get('name'), edited.get('pets.0.name')]).toEqual(['Ada', 'Grace', 'Rex']);
    const seen = runsOf(() => person.name);
    edited.commit();
    expect([seen, edited.dirty.value]).toEqual([['Ada', 'Grace'], false]);
  });

  const reviving = { stringify: JSON.stringify, parse: (text) => Object.assign(new Person(), JSON.parse(text)) };

  test.each([JSON, reviving])('persist saves it and loads it (%#)', async (serializer) => {
    const [storage, first, second] = [memoryStorage(), new Person(), new Person()];
    const saved = persist(observe(first), { key: 'k', storage, serializer });
    first.name = 'Grace';
    first.pets.push({ name: 'Rex' });
    await saved.flush();
    saved.unsubscribe();
    const seen = runsOf(() => second.name + second.pets.length);
    persist(observe(second), { key: 'k', storage, serializer }).unsubscribe();
    expect(seen).toEqual(['Ada1', 'Grace2']);
  });

  test.each([
    ['clone', (person) => clone(person, { name: 'Grace' })],
    ['assignment', (person) => Object.assign(Object.create(Person.prototype), person, { name: 'Grace' })],
  ])('a copy by %s has a tracked field of its own', (_, copyOf) => {
    const person = new Person();
    const copy = copyOf(person);
    const seen = runsOf(() => copy.name);
    copy.name = 'Eve';
    expect([seen, person.name, Object.keys(copy)]).toEqual([['Grace', 'Eve'], 'Ada', Object.keys(person)]);
  });

  test('it can be deleted and set again', () => {
    const person = new Person();
    const seen = runsOf(() => person.name);
    observe(person).delete('name');
    expect(Object.keys(person)).not.toContain('name');
    person.name = 'Eve';
    expect(seen).toEqual(['Ada', undefined, 'Eve']);
  });

  test('a subclass may wrap it or declare it again, and a base class may observe it', async () => {
    const [loud, redeclared, dialog] = [new Loud(), new Redeclared(), new Dialog()];
    await nextTask();
    const seen = [loud, redeclared].map((person) => runsOf(() => person.name));
    const bound = valuesAt(observe(new Loud()), 'name', { immediate: true });
    loud.name = redeclared.name = dialog.title = ' bo ';
    expect([...seen, bound, dialog.seen]).toEqual([
      ['ADA', 'BO'],
      ['Eve', ' bo '],
      ['ADA'],
      [undefined, 'Settings', ' bo '],
    ]);
  });

  test('another decorator works on either side of it', () => {
    const clamped = new Clamped();
    const seen = runsOf(() => clamped.outer + clamped.inner);
    clamped.outer = 50;
    clamped.inner = 50;
    expect(seen).toEqual([0, 10, 20]);
  });

  test('an instance and the effects that read it are collected together', async () => {
    expect(await survivors(() => ((person) => (runsOf(() => person.greeting), person))(new Person()), 5)).toBe(0);
  });

  test('a field that is no accessor is refused', () => {
    expectCode('INVALID_ARGUMENT', onField, '@bindable accessor');
  });

  describe('with a store', () => {
    test.each([
      ['a store', () => new Bindable('light')],
      ['a view', () => new Bindable({ theme: 'light' }).at('theme')],
      ['a setting', () => setting('theme', 'light', { storage: memoryStorage() })],
    ])('it reads and writes %s, and takes no value from the class', (_, make) => {
      const store = make();
      const page = new (pageOf(store))();
      const seen = runsOf(() => `${page.theme} ${page.hidden}`);
      page.theme = 'dark';
      store.update(`${store.value}er`);
      expect([seen, JSON.stringify(page)]).toEqual([
        ['light light', 'dark dark', 'darker darker'],
        '{"theme":"darker"}',
      ]);
    });

    test('a path, the whole object and undo hear each change once, from either side', () => {
      const store = new Bindable('light');
      const page = new (pageOf(store))();
      const [seen, lists, history] = [
        valuesAt(observe(page), 'theme'),
        changesOf(observe(page)),
        undoable(observe(page)),
      ];
      page.theme = 'dark';
      store.update('blue');
      history.undo();
      const listed = lists.flat().map(({ value }) => value);
      expect([seen, listed, store.value]).toEqual([['dark', 'blue', 'dark'], ['dark', 'blue', 'dark'], 'dark']);
    });

    test('a write below it goes through the store, whose snapshots stay as they were', () => {
      const store = new Bindable({ colors: { text: 'black' }, fonts: [] });
      const [before, page] = [store.value, observe(new (pageOf(store))())];
      const [seen, bound, lists] = [
        valuesAt(store, 'colors.text'),
        valuesAt(page, 'theme.colors.text'),
        changesOf(page),
      ];
      page.set('theme.colors.text', 'red');
      library.push(page, 'theme.fonts', 'serif');
      expect([seen, bound, lists.flat().length, store.get('fonts')]).toEqual([['red'], ['red'], 2, ['serif']]);
      expect(before).toEqual({ colors: { text: 'black' }, fonts: [] });
    });

    test('a clone and a draft leave the store alone until the draft is committed', () => {
      const store = new Bindable('light');
      const page = new (pageOf(store))();
      const edited = draft(observe(page));
      edited.set('theme', 'dark');
      const before = [clone(page, { theme: 'blue' }).theme, store.value];
      edited.commit();
      expect([...before, store.value]).toEqual(['blue', 'light', 'dark']);
    });

    test('the store keeps no instance alive whose bindings have ended', async () => {
      const Page = pageOf(new Bindable('light'));
      const use = (page) => (
        observe(page)
          .onChange(() => {})
          .unsubscribe(),
        page
      );
      expect([await survivors(() => use(new Page()), 5), new Page().theme]).toEqual([0, 'light']);
    });

    test('a computed can be read, and refuses a write', () => {
      const page = new (pageOf(computed(() => 'light')))();
      expectCode('READ_ONLY', () => (page.theme += '!'));
    });
  });
});

test('wrong uses are refused with the cure', () => {
  expectCode('INVALID_ARGUMENT', () => bindable(), 'no parentheses');
  expectCode('INVALID_ARGUMENT', () => bindable({ value: 1 }), 'a Bindable');
  expectCode('INVALID_ARGUMENT', () => bindable({}, 'name'), 'experimentalDecorators');
});
