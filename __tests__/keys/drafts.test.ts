import { Bindable, collection, computed, draft, splice } from 'bindable-ts';
import { expectCode } from '../support/helpers';
import { load, rows, startSave, STORES, textOf } from './support';

describe.each(STORES)('over %s', (_, make) => {
  test.each([
    ['a string that the source replaced', ['a', 'b'], ['a'], ['a', 'c'], ['a', 'c']],
    ['a string that both replaced', ['a', 'b'], ['a', 'x'], ['a', 'c'], ['a', 'c', 'x']],
    ['a number that the source replaced', [1, 2], [1], [1, 3], [1, 3]],
    ['a number in an array that the source lengthened', [1, 2], [1, 9], [5, 6, 7], [5, 6, 7, 9]],
    ['an emptied number of a pair', [1, 2], [null, 2], [3, 4], [null, 4]],
  ])('a primitive is no edit of another: %s', (_, base, mine, theirs, expected) => {
    const app = make({ list: base });
    const edited = draft(app);
    edited.set('list', mine);
    app.set('list', theirs);
    edited.commit();
    expect([...app.get('list')]).toEqual(expected);
  });

  test('a local edit during a save is the later one and stays, but a load gives way', async () => {
    const app = make({ a: 0, b: 0, c: 0 });
    const edited = draft(app);
    edited.update({ a: 1, b: 1, c: 1 });
    const end = startSave(edited);
    app.set('a', 2);
    load(app, 'b', 2);
    expect(edited.value).toEqual({ a: 2, b: 1, c: 1 });
    await end();
    expect([{ ...app.value }, edited.dirty.value]).toEqual([{ a: 2, b: 1, c: 1 }, false]);
  });

  test('that holds for a row that moves, and after the selection has gone to another', async () => {
    const app = make({ rows: [...rows('a b')].map((row) => ({ ...row, n: 0 })), selected: 'a' });
    const list = collection(app, 'rows');
    const edited = draft(list.item(app.at('selected')));
    edited.update({ id: 'a', t: 'x', n: 1 });
    const end = startSave(edited);
    app.set('selected', 'b');
    list.move('a', 1);
    list.item('a').set('t', 'y');
    await end();
    expect([textOf(app.get('rows')), app.get('rows.1.n')]).toEqual(['b ay', 1]);
  });

  test('a save that fails does not bring back what a later edit overwrote', async () => {
    const app = make({ rows: rows('a b') });
    const edited = draft(app);
    edited.set('rows', rows('ax bx'));
    const end = startSave(edited);
    splice(app, 'rows', 0, 1, ...rows('c ay'));
    await end({ errors: { rows: 'No' } });
    expect([textOf(edited.get('rows')), textOf(app.get('rows'))]).toEqual(['c ay bx', 'c ay b']);
  });

  test('a save is not written to a part of the record that has taken its record’s place', async () => {
    const app = make({ invoice: { id: 1, to: { city: 'Oslo' } } });
    const edited = draft(app.at('invoice.to'));
    edited.set('city', 'Rome');
    const end = startSave(edited);
    load(app, 'invoice', { id: 2, to: { city: 'Oslo' } });
    await end();
    expect(app.get('invoice.to.city')).toBe('Oslo');
  });
});

test('a draft of a computed over the selected item starts clean for another, even an equal one', () => {
  const app = new Bindable({ rows: rows('a b'), selected: 'a' });
  const item = collection(app, 'rows').item(app.at('selected'));
  const edited = draft(computed(() => item.get('t'), { set: (t) => item.set('t', t) }));
  edited.update('x');
  app.set('selected', 'b');
  edited.commit();
  expect(textOf(app.get('rows'))).toBe('a b');
});

describe('the work of a draft', () => {
  /** Counts the reads of `name`, which stand for the work. */
  function counting() {
    const counter = { reads: 0 };
    const make = (name, fields) =>
      Object.defineProperty({ ...fields }, 'name', { enumerable: true, get: () => (counter.reads++, name) });
    return [counter, make];
  }

  test.each([
    ['keys', (id) => ({ id })],
    ['no keys', () => ({})],
  ])('follows the size of records with %s that all refer to each other', (_, fieldsOf) => {
    const [counter, make] = counting();
    const team = (last) => {
      const people = Array.from({ length: 60 }, (_, id) => make(id === 59 ? last : `${id}`, fieldsOf(id)));
      for (const person of people) person.friends = people.filter((other) => other !== person);
      return people[0];
    };
    const edited = draft(new Bindable({ me: team('old') }));
    edited.set('me', team('old'));
    expect(edited.dirty.value).toBe(false);
    edited.set('me', team('new'));
    expect([edited.dirty.value, edited.get('me.friends.3.friends.58.name')]).toEqual([true, 'new']);
    expect(counter.reads).toBeLessThan(60 * 60 * 100);
  });

  test.each([
    ['keys', (id) => ({ id })],
    ['no keys', () => ({})],
  ])('follows the number of rows with %s that it and its source have gained', (_, fieldsOf) => {
    const [counter, make] = counting();
    const many = (from) => Array.from({ length: 2000 }, (_, i) => make(`${from + i}`, fieldsOf(from + i)));
    const app = new Bindable({ rows: [] });
    const edited = draft(app);
    edited.set('rows', many(0));
    app.set('rows', many(1990));
    expect(edited.get('rows.length')).toBe(3990);
    expect(counter.reads).toBeLessThan(2000 * 50);
  });
});

describe('deep data', () => {
  const chain = (depth, end) => Array.from({ length: depth }).reduce((next) => ({ next }), end);
  const endOf = (value) => {
    while (value.next !== undefined) value = value.next;
    return value;
  };

  test('is committed up to 1,000 levels', () => {
    const app = new Bindable({ chain: chain(1000, 0) });
    const edited = draft(app);
    edited.set('chain', chain(1000, 1));
    edited.commit();
    expect([endOf(app.get('chain')), edited.dirty.value]).toEqual([1, false]);
  });

  test('is refused beyond that, and the draft stays as it was', () => {
    const app = new Bindable({ chain: chain(20_000, 0), n: 0 });
    const edited = draft(app);
    edited.set('n', 1);
    expectCode('INVALID_ARGUMENT', () => edited.set('chain', chain(20_000, 1)), /1000 levels/);
    expect([edited.get('chain') === app.get('chain'), edited.get('n')]).toEqual([true, 1]);
  });
});
