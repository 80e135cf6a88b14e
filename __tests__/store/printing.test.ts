import { inspect } from 'node:util';
import { Bindable, DynamicValue, computed, effect, observe } from 'bindable-ts';
import { fromObservable } from 'bindable-ts/rxjs';
import { of } from 'rxjs';
import { raise, thrownBy } from '../support/helpers';

const KINDS = [
  ['a store', (value) => new Bindable(value)],
  ['a view', (value) => new Bindable({ secret: 1, part: [value] }).at('part.0')],
  ['a computed', (value) => computed(() => value)],
  ['a writable computed', (value) => computed(() => value, { set() {} })],
  ['a DynamicValue', (value) => new DynamicValue(value)],
  ['an observed object', (value) => observe(value)],
  ['a stream’s store', (value) => fromObservable(of(value))],
];

describe.each(KINDS)('%s', (_, make) => {
  test('stringifies as its value, bound or not', () => {
    const store = make({ city: 'Oslo' });
    expect(JSON.stringify(store)).toBe('{"city":"Oslo"}');
    store.bind('city', () => {});
    expect(JSON.stringify([{ store }])).toBe('[{"store":{"city":"Oslo"}}]');
  });

  test('prints its value and nothing of the engine', () => {
    expect(inspect(make({ city: 'Oslo' }))).toBe("Bindable { value: { city: 'Oslo' } }");
  });
});

describe('JSON.stringify', () => {
  test.each([[0], [''], [false], [null], [undefined], [new Date(0)], [{ toJSON: (key) => `at ${key}` }], [[1, [2]]]])(
    'treats a store of %p as that value',
    (value) => expect(JSON.stringify({ key: new Bindable(value) })).toBe(JSON.stringify({ key: value })),
  );

  test('goes through stores that hold stores', () => {
    expect(JSON.stringify(new Bindable(new Bindable({ inner: new Bindable(1) })))).toBe('{"inner":1}');
  });

  test('leaves out an empty store, and throws the error of a failed computed', () => {
    expect(JSON.stringify({ empty: new Bindable() })).toBe('{}');
    expect(thrownBy(() => JSON.stringify(computed(raise('broken'))))).toBe('broken');
  });

  test('is a read that an effect follows', () => {
    const [store, texts] = [new Bindable(), []];
    effect(() => void texts.push(JSON.stringify({ store })));
    store.update({ n: 1 });
    store.set('n', 2);
    expect(texts).toEqual(['{}', '{"store":{"n":1}}', '{"store":{"n":2}}']);
  });

  test('uses the toJSON of a subclass', () => {
    class Hidden extends Bindable {
      toJSON = () => 'hidden';
    }
    expect(JSON.stringify(new Hidden(1))).toBe('"hidden"');
  });
});

describe('printing', () => {
  test('tells an empty store from one of undefined, and shows a computed’s error without throwing', () => {
    expect([new Bindable(), new Bindable(undefined), computed(raise('broken'))].map((store) => inspect(store))).toEqual(
      ['Bindable {}', 'Bindable { value: undefined }', "Bindable { error: 'broken' }"],
    );
  });

  test('is no read that an effect follows', () => {
    const store = new Bindable(0);
    const print = jest.fn(() => void inspect(store));
    effect(print);
    store.update(1);
    expect(print).toHaveBeenCalledTimes(1);
  });

  test('ends for a store that holds itself', () => {
    const store = new Bindable({});
    store.set('self', store);
    expect(inspect(store)).toContain('self: Bindable { value: [Circular *1] }');
  });
});
