import {
  batch,
  Bindable,
  collection,
  computed,
  draft,
  effect,
  observe,
  push,
  reconcile,
  splice,
  undoable,
} from 'bindable-ts';
import { persist } from 'bindable-ts/persist';
import fc from 'fast-check';
import { survivors } from '../support/gc';
import { changesOf, deepFreeze, expectCode, valuesAt } from '../support/helpers';
import { memoryStorage } from '../support/storage';

const ada = () => ({ id: 1, name: 'Ada', age: 36, address: { city: 'London', zip: 1 } });

function setUp(value = ada(), options = undefined) {
  const source = new Bindable(deepFreeze(value));
  return [source, draft(source, options)];
}

/** Starts a commit, and gives the means to end its save. */
function startSave(edited) {
  const save = {};
  save.done = edited.commit(
    (value) => new Promise((resolve, reject) => Object.assign(save, { value, resolve, reject })),
  );
  return save;
}

describe('editing', () => {
  test('edits stay apart from the source, and the other parts follow it', () => {
    const [source, edited] = setUp();
    const [cities, zips, dirty] = [
      valuesAt(edited, 'address.city'),
      valuesAt(edited, 'address.zip'),
      valuesAt(edited.dirty),
    ];
    edited.set('address.city', 'Paris');
    expect(source.value).toEqual(ada());
    source.update({ ...ada(), age: 37, address: { city: 'Rome', zip: 2 } });
    expect(edited.value).toEqual({ ...ada(), age: 37, address: { city: 'Paris', zip: 2 } });
    expect([cities, zips, dirty]).toEqual([['Paris'], [2], [true]]);
  });

  test('a part that the source left alone keeps its identity, and snapshots never change', () => {
    const [source, edited] = setUp();
    edited.set('address.city', 'Paris');
    const before = deepFreeze(edited.value);
    source.set('age', 37);
    expect(edited.get('address')).toBe(before.address);
    edited.set('address.city', 'Oslo');
    expect(before.address.city).toBe('Paris');
  });

  test('onChange lists the paths of its own writes', () => {
    const [, edited] = setUp();
    const lists = changesOf(edited);
    edited.at('address').set('zip', 2);
    expect(lists).toEqual([[{ kind: 'set', path: ['address', 'zip'], value: 2, previous: 1 }]]);
  });

  test.each([
    ['it is typed back', (source, edited) => edited.set('name', 'Ada')],
    ['the source catches up', (source) => source.set('name', 'Eve')],
  ])('an edit is over once %s, even if nothing observes the draft', (_, equalise) => {
    const [source, edited] = setUp();
    edited.set('name', 'Eve');
    equalise(source, edited);
    source.set('name', 'Zoe');
    expect([edited.get('name'), edited.dirty.value]).toEqual(['Zoe', false]);
  });

  test('equal dates and copies, and undefined for a missing key, are no edits', () => {
    const [, edited] = setUp({ born: new Date(5), tags: ['a'] });
    edited.update({ born: new Date(5), tags: ['a'], site: undefined });
    expect(edited.dirty.value).toBe(false);
  });

  test('revert shows the source again', () => {
    const [source, edited] = setUp();
    const names = valuesAt(edited, 'name');
    edited.set('name', 'Eve');
    edited.delete('age');
    edited.revert();
    expect(edited.value).toBe(source.value);
    expect([names, edited.dirty.value]).toEqual([['Eve', 'Ada'], false]);
  });

  test('an object that was replaced by another record takes nothing of the old one', () => {
    const [source, edited] = setUp({ owner: { id: 1, role: 'x' } });
    edited.set('owner', { id: 2, role: 'x' });
    source.set('owner.role', 'y');
    expect(edited.get('owner')).toEqual({ id: 2, role: 'x' });
  });

  test('a source that turns to another id starts clean', () => {
    const [source, edited] = setUp();
    edited.set('name', 'Eve');
    source.update({ ...ada(), id: 2 });
    expect([edited.value, edited.dirty.value]).toEqual([source.value, false]);
  });

  test('a missing record takes no write, and its edits wait for it', () => {
    const [source, edited] = setUp();
    edited.set('name', 'Eve');
    source.update(undefined);
    expectCode('MISSING_PARENT', () => edited.set('age', 1));
    edited.commit();
    expect([source.value, edited.value, edited.dirty.value]).toEqual([undefined, undefined, false]);
    source.update(ada());
    expect([edited.get('name'), edited.dirty.value]).toEqual(['Eve', true]);
  });

  test('it is empty while its source is, and can give that its first value', () => {
    const source = new Bindable();
    const edited = draft(source);
    expect([edited.hasValue, edited.dirty.value]).toEqual([false, false]);
    edited.update(1);
    edited.revert();
    expect([edited.hasValue, edited.dirty.value]).toEqual([false, false]);
    edited.update(2);
    expect([edited.hasValue, edited.dirty.value, source.hasValue]).toEqual([true, true, false]);
    edited.commit();
    expect([source.value, edited.dirty.value]).toEqual([2, false]);
  });

  test('reads inside a batch are up to date, and observers see no mix', () => {
    const [source, edited] = setUp();
    const seen = [];
    effect(() => void seen.push([source.get('age'), edited.get('age'), edited.get('name'), edited.dirty.value]));
    batch(() => {
      source.set('age', 37);
      edited.set('name', 'Eve');
      expect([edited.get('age'), edited.dirty.value]).toEqual([37, true]);
    });
    batch(() => (edited.set('age', 38), edited.commit()));
    expect(seen).toEqual([
      [36, 36, 'Ada', false],
      [37, 37, 'Eve', true],
      [38, 38, 'Eve', false],
    ]);
  });

  test('cycles and a key named __proto__ are data like any other', () => {
    const make = (name) => {
      const value = JSON.parse(`{ "name": "${name}", "__proto__": { "name": "${name}" } }`);
      return Object.assign(value, { self: value });
    };
    const source = new Bindable(make('a'));
    const edited = draft(source);
    edited.update(make('b'));
    source.set('age', 1);
    expect([edited.get('self.name'), edited.get('age')]).toEqual(['b', 1]);
    expect(Object.getPrototypeOf(edited.value)).toBe(Object.getPrototypeOf(source.value));
  });

  test('wrong arguments are refused', () => {
    const [source, edited] = setUp();
    expectCode('INVALID_ARGUMENT', () => draft({}));
    expectCode('INVALID_ARGUMENT', () => draft(computed(() => 1)), /written/);
    expectCode('INVALID_ARGUMENT', () => draft(source, 'address'), /store\.at/);
    expectCode('INVALID_ARGUMENT', () => draft(source, { key: 1 }));
    expectCode('INVALID_ARGUMENT', () => edited.commit(Promise.resolve()));
    expectCode('READ_ONLY', () => edited.dirty.update(true));
  });

  test('a dropped draft with edits is freed while its source lives', async () => {
    const source = new Bindable({ part: null });
    const alive = await survivors(() => {
      const part = {};
      draft(source).set('part', part);
      return part;
    });
    expect([alive, source.value]).toEqual([0, { part: null }]);
  });
});

describe('arrays', () => {
  const rows = (text, key = 'id') => text.split(' ').map(([id, n = '']) => ({ [key]: id, n }));

  test.each([
    ['an edit follows its row', 'a bx c', 'c ay b', 'c ay bx'],
    ['an edit goes with its row', 'a bx c', 'a c d', 'a c d'],
    ['a removed row stays removed', 'a c', 'c bx a d', 'c a d'],
    ['an appended row stays last', 'a b c d', 'c b a e', 'c b a e d'],
    ['a prepended row stays first', 'd a b c', 'c b a', 'd c b a'],
    ['an added row that the source gains shows once', 'a b c dx', 'a d b c', 'a dx b c'],
    ['a new order stays', 'c b a', 'ax b c d', 'c b ax d'],
  ])('%s', (_, mine, theirs, expected) => {
    const [source, edited] = setUp(rows('a b c'));
    edited.update(rows(mine));
    source.update(deepFreeze(rows(theirs)));
    expect(edited.value).toEqual(rows(expected));
    edited.commit();
    expect([source.value, edited.dirty.value]).toEqual([rows(expected), false]);
  });

  test('push, splice and reconcile edit the draft alone, and can be undone', () => {
    const [source, edited] = setUp(rows('a b'));
    const [history, counts] = [undoable(edited), valuesAt(edited, 'length')];
    push(edited, '', ...rows('c d'));
    splice(edited, '', 0, 1);
    reconcile(edited, '0', rows('bx')[0]);
    expect([edited.value, source.value, edited.dirty.value, counts]).toEqual([
      rows('bx c d'),
      rows('a b'),
      true,
      [4, 3],
    ]);
    for (let step = 0; step < 3; step++) history.undo();
    expect([edited.value, edited.dirty.value]).toEqual([rows('a b'), false]);
  });

  test('the key can have another name', () => {
    const [source, edited] = setUp(rows('a b', 'sku'), { key: 'sku' });
    edited.set('1.n', 'x');
    source.update(rows('a c', 'sku'));
    expect(edited.value).toEqual(rows('a c', 'sku'));
  });

  test('rows with no key are known by their content', () => {
    const [source, edited] = setUp(rows('a1 b2 c3', 'name'));
    edited.delete(['0']);
    edited.set('0.n', 'x');
    source.update(rows('c4 a1 b2', 'name'));
    expect(edited.value).toEqual(rows('c4 bx', 'name'));
  });

  test('strings merge as members, and numbers as a tuple', () => {
    const [source, edited] = setUp({ tags: ['a', 'b'], point: [1, 2] });
    edited.update({ tags: ['b', 'c'], point: [1, 9] });
    source.update({ tags: ['z', 'a', 'b', 'c'], point: [2, 3] });
    expect(edited.value).toEqual({ tags: ['z', 'b', 'c'], point: [2, 9] });
  });

  test('whatever a poll does, each edit shows on its own row, and commit writes what shows', () => {
    const polled = fc.uniqueArray(fc.record({ id: fc.nat(5), a: fc.nat(2), b: fc.nat(2) }), {
      selector: (row) => row.id,
    });
    const step = fc.oneof(
      polled,
      fc.tuple(fc.nat(5), fc.constantFrom('a', 'b'), fc.nat(2)).map((edit) => ({ edit })),
    );
    const property = fc.property(polled, fc.array(step), (first, steps) => {
      const [source, edited] = setUp(first);
      let edits = [];
      for (const step of steps) {
        const [id, field, value] = step.edit ?? [];
        const index = source.value.findIndex((row) => row.id === id);
        if (!step.edit) source.update(deepFreeze(step));
        if (index >= 0) {
          edited.set([index, field], value);
          edits = [...edits.filter((edit) => edit[0] !== id || edit[1] !== field), step.edit];
        }
        edits = edits.filter(([id, field, value]) => source.value.some((row) => row.id === id && row[field] !== value));
        const own = (row) => Object.fromEntries(edits.filter(([id]) => id === row.id).map((edit) => edit.slice(1)));
        expect(edited.value).toEqual(source.value.map((row) => ({ ...row, ...own(row) })));
        expect(edited.dirty.value).toBe(edits.length > 0);
      }
      const shown = edited.value;
      edited.commit();
      expect(source.value).toEqual(shown);
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
  });

  test('any value that is written survives an equal poll, and is what commit writes', () => {
    const { value } = fc.letrec((tie) => ({
      value: fc.oneof(
        { maxDepth: 3 },
        fc.constantFrom(0, 1, 'a', 'b', null, true),
        fc.array(tie('value'), { maxLength: 4 }),
        fc.dictionary(fc.constantFrom('id', 'x', 'y'), tie('value'), { noNullPrototype: true }),
      ),
    }));
    const property = fc.property(value, value, (theirs, mine) => {
      const [source, edited] = setUp({ part: theirs });
      edited.set('part', deepFreeze(mine));
      source.update(JSON.parse(JSON.stringify(source.value)));
      expect(edited.get('part')).toEqual(mine);
      edited.commit();
      expect([source.get('part'), edited.dirty.value]).toEqual([mine, false]);
    });
    fc.assert(property, { seed: 1, numRuns: Number(process.env.PROPERTY_RUNS ?? 1000) });
  });
});

describe('commit', () => {
  test('it writes only the edited paths, as one undo step', () => {
    const app = new Bindable({ user: { ...ada(), pets: [{ id: 1, n: 'a' }] } });
    const [before, history, lists, edited] = [app.value, undoable(app), changesOf(app), draft(app.at('user'))];
    edited.modify((user) => ({ ...user, name: 'Eve' }));
    edited.set('pets.0.n', 'b');
    edited.delete('age');
    edited.commit();
    edited.commit();
    expect(lists.map((list) => list.map(({ kind, path }) => `${kind} ${path.join('.')}`))).toEqual([
      ['set user.name', 'delete user.age', 'set user.pets.0.n'],
    ]);
    history.undo();
    expect([app.value, edited.value, history.canUndo.value]).toEqual([before, before.user, false]);
  });

  test('an edit of an item’s key is written together with the others', () => {
    const app = new Bindable([{ sku: 'a', n: 1 }]);
    const edited = draft(collection(app, '', { key: (row) => row.sku }).item('a'));
    edited.update({ sku: 'b', n: 2 });
    edited.commit();
    expect(app.value).toEqual([{ sku: 'b', n: 2 }]);
  });

  test('a write that the source refuses takes back the others, and keeps the draft', () => {
    const inner = new Bindable(ada());
    const set = (user) => {
      if (user.age < 0) throw new RangeError('age');
      inner.update(user);
    };
    const edited = draft(computed(() => inner.value, { set }));
    edited.modify((user) => ({ ...user, name: 'Eve', age: -1 }));
    expect(() => edited.commit()).toThrow(RangeError);
    expect([inner.value, edited.get('name'), edited.dirty.value]).toEqual([ada(), 'Eve', true]);
  });

  test('it waits for the save, and what is typed meanwhile stays a draft', async () => {
    const [source, edited] = setUp();
    edited.modify((user) => ({ ...user, name: 'Eve', age: 1 }));
    const save = startSave(edited);
    edited.set('name', 'Ada');
    edited.set('address.zip', 2);
    source.set('address.city', 'Rome');
    expect([save.value.name, source.get('age'), edited.dirty.value]).toEqual(['Eve', 36, true]);
    save.resolve('ok');
    expect(await save.done).toBe('ok');
    expect(source.value).toEqual({ id: 1, name: 'Eve', age: 1, address: { city: 'Rome', zip: 1 } });
    expect(edited.value).toEqual({ id: 1, name: 'Ada', age: 1, address: { city: 'Rome', zip: 2 } });
    expect(edited.dirty.value).toBe(true);
  });

  test('a poll that brings the saved value early wipes no typing', async () => {
    const [source, edited] = setUp();
    edited.set('name', 'Eve');
    const save = startSave(edited);
    edited.set('name', 'Ada');
    source.set('name', 'Eve');
    save.resolve();
    await save.done;
    expect([source.get('name'), edited.get('name')]).toEqual(['Eve', 'Ada']);
  });

  test.each([
    ['rejects', (save) => save.reject(new Error('down')), new Error('down')],
    [
      'gives a list of errors',
      (save) => save.resolve({ errors: [{ message: 'No' }] }),
      { errors: [{ message: 'No' }] },
    ],
    ['gives errors by path', (save) => save.resolve({ errors: { name: 'Taken' } }), { errors: { name: 'Taken' } }],
  ])('a save that %s writes nothing, and loses nothing', async (_, end, outcome) => {
    const [source, edited] = setUp();
    edited.set('name', 'Eve');
    const save = startSave(edited);
    edited.set('age', 1);
    end(save);
    expect(await save.done.catch((error) => error)).toEqual(outcome);
    expect([source.value, edited.dirty.value]).toEqual([ada(), true]);
    edited.commit();
    expect(source.value).toEqual({ ...ada(), name: 'Eve', age: 1 });
  });

  test.each([
    [0, 1],
    [1, 0],
  ])('of two saves the later one wins, if they end in the order %d, %d', async (...order) => {
    const [source, edited] = setUp();
    const saves = ['Eve', 'Ada'].map((name) => (edited.set('name', name), startSave(edited)));
    for (const index of order) await (saves[index].resolve(), saves[index].done);
    expect([source.get('name'), edited.get('name'), edited.dirty.value]).toEqual(['Ada', 'Ada', false]);
  });

  test('after a revert, a save that succeeds is still written', async () => {
    const [source, edited] = setUp();
    edited.set('name', 'Eve');
    const save = startSave(edited);
    edited.revert();
    expect(edited.get('name')).toBe('Ada');
    await (save.resolve(), save.done);
    expect([source.get('name'), edited.get('name'), edited.dirty.value]).toEqual(['Eve', 'Eve', false]);
  });

  test.each([[undefined], [{ ...ada(), id: 2 }]])(
    'a record that gives way to %p during a save is not written',
    async (next) => {
      const [source, edited] = setUp();
      edited.set('name', 'Eve');
      const save = startSave(edited);
      source.update(next);
      save.resolve('ok');
      expect([await save.done, source.value, edited.value]).toEqual(['ok', next, next]);
    },
  );
});

describe.each([
  ['a store', (value) => new Bindable(value)],
  ['an observed object', observe],
])('over the selected item of %s', (_, makeStore) => {
  function select() {
    const app = makeStore({ people: [ada(), { ...ada(), id: 2, name: 'Bob' }], selected: 1 });
    const names = () => app.get('people').map((person) => person.name);
    return { app, names, edited: draft(collection(app, 'people').item(app.at('selected'))) };
  }

  test('a poll that reorders wipes nothing, and commit is one undo step on the right row', () => {
    const { app, names, edited } = select();
    const ages = valuesAt(edited, 'age');
    edited.set('name', 'Eve');
    edited.set('address.zip', 2);
    reconcile(app, 'people', [app.get('people.1'), { ...ada(), age: 37 }], { load: true });
    app.set('people.1.age', 38);
    expect([names(), ages]).toEqual([
      ['Bob', 'Ada'],
      [37, 38],
    ]);
    const history = undoable(app);
    edited.commit();
    expect([names(), app.get('people.1.address.zip'), edited.dirty.value]).toEqual([['Bob', 'Eve'], 2, false]);
    history.undo();
    expect([names(), edited.get('address.zip'), history.canUndo.value]).toEqual([['Bob', 'Ada'], 1, false]);
  });

  test.each([2, null])('the selection %p starts clean, and so does the way back', (other) => {
    const { app, edited } = select();
    edited.set('name', 'Eve');
    app.set('selected', other);
    app.set('selected', 1);
    expect([edited.get('name'), edited.dirty.value]).toEqual(['Ada', false]);
  });

  test('with no selection it holds undefined, and takes no write', () => {
    const { app, edited } = select();
    app.set('selected', null);
    expectCode('MISSING_PARENT', () => edited.set('name', 'Eve'));
    expect([edited.value, edited.dirty.value]).toEqual([undefined, false]);
  });

  test.each([
    ['resolve', ['Eve', 'Bob']],
    ['reject', ['Ada', 'Bob']],
  ])('a save that goes on to %s after the selection has moved leaves the new draft alone', async (end, expected) => {
    const { app, names, edited } = select();
    edited.set('name', 'Eve');
    const save = startSave(edited);
    app.set('selected', 2);
    edited.set('age', 1);
    save[end]();
    await Promise.allSettled([save.done]);
    expect([names(), app.get('people.1.age')]).toEqual([expected, 36]);
    expect([edited.get('name'), edited.get('age'), edited.dirty.value]).toEqual(['Bob', 1, true]);
  });

  test('a record that is removed during its save stays removed', async () => {
    const { app, names, edited } = select();
    edited.set('name', 'Eve');
    const save = startSave(edited);
    app.delete('people.0');
    save.resolve('ok');
    expect([await save.done, names(), edited.value]).toEqual(['ok', ['Bob'], undefined]);
  });

  test('its own history never carries an edit to another record', () => {
    const { app, edited } = select();
    const history = undoable(edited);
    edited.set('name', 'Bob');
    app.set('selected', 2);
    history.undo();
    expect([edited.get('name'), edited.dirty.value]).toEqual(['Bob', false]);
  });
});

describe('with other parts of the library', () => {
  test('a draft has a history of its own, in which a change of the source is no step', () => {
    const [source, edited] = setUp();
    const history = undoable(edited);
    source.set('age', 37);
    expect(history.canUndo.value).toBe(false);
    edited.set('name', 'Eve');
    source.set('age', 38);
    history.undo();
    expect([edited.value, edited.dirty.value, history.canUndo.value]).toEqual([source.value, false, false]);
  });

  test('a persisted source saves only commits, and a persisted draft brings its edits back', async () => {
    const storage = memoryStorage();
    const { texts } = storage;
    const [source, edited] = setUp();
    const saved = [persist(source, { key: 'source', storage }), persist(edited, { key: 'draft', storage })];
    edited.set('name', 'Eve');
    await Promise.all(saved.map((one) => one.flush()));
    expect(texts.get('source') ?? '').not.toContain('Eve');
    const [, reopened] = setUp();
    saved.push(persist(reopened, { key: 'draft', storage }));
    expect([reopened.get('name'), reopened.dirty.value]).toEqual(['Eve', true]);
    edited.commit();
    await saved[0].flush();
    expect(texts.get('source')).toContain('Eve');
    for (const one of saved) one.unsubscribe();
  });

  test('an observed object is left alone until the commit, which keeps its objects', () => {
    class Pet {
      constructor(
        public id,
        public n,
      ) {}
    }
    const model = { ...ada(), pets: [new Pet(1, 'a'), new Pet(2, 'b')] };
    const [{ address }, pet] = [model, model.pets[1]];
    const edited = draft(observe(model));
    const zips = valuesAt(edited, 'address.zip');
    model.address.zip = 2;
    edited.set('address.city', 'Paris');
    edited.set('pets.1.n', 'x');
    edited.delete('pets.0');
    model.address.zip = 3;
    model.nickname = 'A';
    edited.set('age', 1);
    expect([zips, address.city, pet.n, model.pets.length]).toEqual([[2, 3], 'London', 'b', 2]);
    edited.commit();
    expect(model).toEqual({
      ...ada(),
      age: 1,
      nickname: 'A',
      address: { city: 'Paris', zip: 3 },
      pets: [new Pet(2, 'x')],
    });
    expect([model.address === address, model.pets[0] === pet, edited.dirty.value]).toEqual([true, true, false]);
  });

  test('notify goes to the source for a part that was not edited', () => {
    const source = new Bindable({ shared: new Set(), own: null });
    const edited = draft(source);
    edited.set('own', new Set());
    const seen = [valuesAt(source, 'shared'), valuesAt(edited, 'shared'), valuesAt(edited, 'own')];
    edited.get('own').add(1);
    edited.notify('own');
    edited.get('shared').add(1);
    edited.notify('shared');
    expect([seen.map((values) => values.length > 0), source.get('own')]).toEqual([[true, true, true], null]);
  });

  test('a draft of a draft commits one level', () => {
    const [source, outer] = setUp();
    const inner = draft(outer.at('address'));
    inner.set('city', 'Paris');
    source.set('address.zip', 2);
    inner.commit();
    expect([outer.get('address'), source.get('address.city')]).toEqual([{ city: 'Paris', zip: 2 }, 'London']);
  });
});
