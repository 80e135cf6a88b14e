import { Bindable, batch, computed, effect, link, undoable } from 'bindable-ts';
import { into } from 'bindable-ts/rxjs';
import { of } from 'rxjs';
import { collect, survivors } from '../support/gc';
import { changesOf, deepFreeze, expectCode, raise, thrownBy, valuesAt } from '../support/helpers';

function percentOf(ratio) {
  return computed(() => ratio.value * 100, { set: (percent) => ratio.update(percent / 100) });
}

/** A writable computed of a fixed value, and what its `set` is given. */
function recorder(value) {
  const written = [];
  return [computed(() => value, { set: (next) => written.push(next) }), written];
}

test.each([
  ['update', (percent) => percent.update(50)],
  ['set', (percent) => percent.set(50)],
  ['set with the empty path', (percent) => percent.set('', 50)],
  ['assigning value', (percent) => (percent.value = 50)],
  ['modify', (percent) => percent.modify((n) => n * 2)],
  ['a view', (percent) => percent.at().update(50)],
  ['a binding', (percent) => new Bindable(50).bind('', percent, '')],
  ['a link', (percent) => link(new Bindable(50), percent)],
  ['a stream', (percent) => of(50).subscribe(into(percent))],
  ['another writable computed', (percent) => percentOf(percent).update(5000)],
])('a write by %s goes to set', (_, write) => {
  const ratio = new Bindable(0.25);
  const percent = percentOf(ratio);
  const seen = valuesAt(percent);
  write(percent);
  expect([ratio.value, percent.value, seen]).toEqual([0.5, 50, [50]]);
});

describe('a write to a path', () => {
  test('gives set an updated copy that shares the rest, and changes nothing itself', () => {
    const value = deepFreeze({ address: { city: 'Oslo' }, tags: ['a', 'b'] });
    const [person, written] = recorder(value);
    person.set('address.city', 'Paris');
    person.at('tags').set([2], 'c');
    person.delete('tags.0');
    person.delete('address');
    expect(written).toEqual([
      { address: { city: 'Paris' }, tags: ['a', 'b'] },
      { address: { city: 'Oslo' }, tags: ['a', 'b', 'c'] },
      { address: { city: 'Oslo' }, tags: ['b'] },
      { tags: ['a', 'b'] },
    ]);
    expect(written[0].tags).toBe(value.tags);
    expect(person.value).toBe(value);
  });

  test('copies a class instance, with its class, so that set can still refuse', () => {
    class Point {
      x = 1;
      get double() {
        return this.x * 2;
      }
    }
    const point = new Point();
    const [shape, written] = recorder({ point });
    shape.set('point.x', 5);
    expect(written[0].point).toBeInstanceOf(Point);
    expect([point.x, written[0].point.double]).toEqual([1, 10]);
  });

  test('is refused before set is called if it cannot be made', () => {
    const [store, written] = recorder({ a: 1 });
    expectCode('MISSING_PARENT', () => store.set('b.c', 1), /b\.c/);
    expectCode('INVALID_PATH', () => store.delete(''));
    expect(written).toEqual([]);
  });

  test('builds on the earlier writes of its batch', () => {
    const text = new Bindable('{"a":0,"b":0}');
    const parsed = computed(() => JSON.parse(text.value), { set: (value) => text.update(JSON.stringify(value)) });
    const seen = valuesAt(text);
    batch(() => (parsed.set('a', 1), parsed.set('b', 2)));
    expect(seen).toEqual(['{"a":1,"b":2}']);
  });

  test('needs a value, but a whole value can mend a computed that is empty or has failed', () => {
    const text = new Bindable();
    const parsed = computed(() => JSON.parse(text.value), { set: (value) => text.update(JSON.stringify(value)) });
    expectCode('EMPTY', () => parsed.set('a', 1));
    parsed.update({ a: 1 });
    text.update('{');
    expect(thrownBy(() => parsed.set('a', 2)).name).toBe('SyntaxError');
    parsed.update({ a: 3 });
    expect(parsed.get('a')).toBe(3);
  });
});

test('all that set writes is delivered together, and is one undo step', () => {
  const list = new Bindable([{ done: false }, { done: false }]);
  const allDone = computed(() => list.value.every((todo) => todo.done), {
    set: (done) => list.value.forEach((_, index) => list.set([index, 'done'], done)),
  });
  const [history, changes] = [undoable(list), changesOf(list)];
  allDone.update(true);
  expect([allDone.value, changes.length]).toEqual([true, 1]);
  history.undo();
  expect(list.value).toEqual([{ done: false }, { done: false }]);
});

test('its value is what it computes, and never what was written', () => {
  const level = new Bindable(5);
  const clamped = computed(() => level.value, { set: (n) => level.update(Math.min(n, 10)) });
  const seen = valuesAt(clamped);
  clamped.update(99);
  clamped.update(50);
  expect([clamped.value, seen]).toEqual([10, [10]]);
});

test('set is called also with the value that it has, as "none done" may be asked of a half-done list', () => {
  const [allDone, written] = recorder(false);
  allDone.update(false);
  expect(written).toEqual([false]);
});

test('it can stand for an entry of a Map, and for membership of a Set', () => {
  const app = new Bindable({ prices: new Map([['tea', 1]]), tags: new Set() });
  const price = computed(() => app.get('prices').get('tea'), {
    set: (next) => app.modify('prices', (prices) => new Map(prices).set('tea', next)),
  });
  const isNew = computed(() => app.get('tags').has('new'), {
    set: (on) => (app.get('tags')[on ? 'add' : 'delete']('new'), app.notify('tags')),
  });
  const seen = [valuesAt(price), valuesAt(isNew)];
  price.update(2);
  isNew.update(true);
  isNew.update(false);
  expect(seen).toEqual([[2], [true, false]]);
});

test('the writer gets what set throws, even if the source has onError, and what set wrote before stays', () => {
  const onError = jest.fn();
  const store = new Bindable({ attempts: 0, n: 1 }, { onError });
  const strict = computed(() => store.get('n'), {
    set() {
      store.modify('attempts', (count) => count + 1);
      throw 'refused';
    },
  });
  const [attempts, seen] = [valuesAt(store, 'attempts'), valuesAt(strict)];
  expect(thrownBy(() => strict.update(2))).toBe('refused');
  batch(() => expect(thrownBy(() => strict.update(3))).toBe('refused'));
  expect([attempts, seen, strict.value, onError.mock.calls]).toEqual([[1, 2], [], 1, []]);
});

test('a link follows both ways, and takes no echo', () => {
  const [ratio, shown] = [new Bindable(0.25), new Bindable(0)];
  link(percentOf(ratio), shown);
  const seen = valuesAt(ratio);
  shown.update(50);
  ratio.update(0.75);
  expect([seen, shown.value]).toEqual([[0.5, 0.75], 75]);
});

test('a link lets a computed that has not been read yet win at the start', () => {
  const [ratio, shown] = [new Bindable(0.25), new Bindable(0)];
  link(percentOf(ratio), shown);
  expect([ratio.value, shown.value]).toEqual([0.25, 25]);
});

test('an effect that writes to it depends neither on its value nor on what set reads', () => {
  const [source, offset] = [new Bindable({ n: 0 }), new Bindable(1)];
  const shifted = computed(() => source.value, { set: ({ n }) => source.set('n', n + offset.value) });
  const write = jest.fn(() => shifted.set('n', 1));
  effect(write);
  offset.update(5);
  source.set('n', 9);
  expect([write.mock.calls.length, source.get('n')]).toEqual([1, 9]);
});

test('onChange lists the change of its value', () => {
  const percent = percentOf(new Bindable(0.25));
  const lists = changesOf(percent);
  percent.update(50);
  expect(lists).toEqual([[{ kind: 'set', path: [], value: 50, previous: 25 }]]);
});

test('with an owner, set works while the owner lives, and may refer to it', async () => {
  const source = new Bindable(0);
  const attach = (owner) => {
    owner.model = computed(() => source.value, { owner, set: (n) => source.update(n + owner.step) });
    owner.model.bind('', owner, 'shown');
    return owner;
  };
  const kept = attach({ step: 1 });
  expect(await survivors(() => attach({ step: 2 }), 20)).toBe(0);
  await collect();
  kept.model.update(1);
  expect(kept.shown).toBe(2);
});

test('set must be a function, and without it a computed is read-only', () => {
  expectCode('INVALID_ARGUMENT', () => computed(() => 1, { set: true }), 'set to be a function');
  expectCode('READ_ONLY', () => computed(() => 1, { set: undefined }).update(2));
  expect(thrownBy(() => computed(() => 1, { set: raise('refused') }).update(2))).toBe('refused');
});
