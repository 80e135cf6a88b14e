import { EventEmitter } from 'node:events';
import { batch, Bindable, draft, effect, link, observe, scope, setPath, untracked } from 'bindable-ts';
import { useBindable } from 'bindable-ts/react';
import { bindTo, fromObservable } from 'bindable-ts/rxjs';
import { map, NEVER, of } from 'rxjs';
import { expectCode, valuesAt } from '../support/helpers';

const ada = () => ({ name: 'Ada', nickname: undefined, address: { city: 'London' } });

describe('update with a path and a value', () => {
  test.each([
    ['a store', () => new Bindable(ada())],
    ['a view', () => new Bindable({ user: ada() }).at('user')],
    ['a draft', () => draft(new Bindable(ada()))],
    ['an observed object', () => observe(ada())],
    ['a class instance', () => new Bindable(Object.assign(new (class {})(), ada()))],
  ])('is refused by %s, and names set', (_, make) => {
    const store = make();
    for (const path of ['name', 'nickname', 'address.city'])
      expectCode('INVALID_ARGUMENT', () => store.update(path, 'x'), 'for a path, use set');
    expect(store.value).toEqual(ada());
  });

  test.each([
    ['a text', 'abc'],
    ['an object', ada()],
    ['nothing', null],
  ])('is told from a callback that gets more arguments, in a store of %s', (_, start) => {
    const store = new Bindable(start);
    const update = store.update.bind(store);
    const seen = valuesAt(store);
    const callers = [
      () => ['name'].forEach(update),
      () => new EventEmitter().on('state', update).emit('state', 'loading', { at: 1 }),
      () => new EventEmitter().on('state', update).emit('state', 'length', { at: 1 }),
      () => of('toString').pipe(map(update)).subscribe(),
      () => of('name').subscribe(update),
      () => of(7).pipe(map(update)).subscribe(),
    ];
    for (const call of callers) {
      store.update(start);
      call();
    }
    expect(seen.filter((value) => value !== start)).toEqual(['name', 'loading', 'length', 'toString', 'name', 7]);
  });

  test('is a value for an empty store', () => {
    const store = new Bindable();
    store.update('error', { at: 1 });
    expect(store.value).toBe('error');
  });
});

const store = () => new Bindable(1);
const noop = () => {};

test.each([
  [() => batch(), 'the first argument to be a function'],
  [() => batch({ load: true }, noop), 'the first argument to be a function'],
  [() => untracked(1), 'the first argument to be a function'],
  [() => store().subscribe({ next: 'log' }), 'a function or { next }'],
  [() => effect(noop, noop), 'options to be an object'],
  [() => scope(noop, noop), 'options, as in'],
  [() => setPath({}, 'a', 1, true), 'options to be an object'],
  [() => link(store(), store(), null), '{ to, from }'],
  [() => link(store(), store(), noop), '{ to, from }'],
  [() => fromObservable(), 'an Observable'],
  [() => fromObservable(noop), 'an Observable'],
  [() => fromObservable(NEVER, noop), '{ initial: 0 }'],
  [() => fromObservable(NEVER, { onError: 'log' }), 'onError to be a function'],
  [() => bindTo({}, NEVER, 'a'), 'an Observable'],
  [() => bindTo(NEVER, {}, 'a', null), '{ transform }'],
  [() => bindTo(NEVER, {}, 'a', noop), '{ transform }'],
  [() => useBindable(store(), '', 'fallback'), '{ fallback }'],
])('%s is refused with the cure', (call, cure) => expectCode('INVALID_ARGUMENT', call, cure));

test('effect takes null, or the index that forEach passes, for no options', () => {
  const run = jest.fn();
  effect(run, null);
  [run, run].forEach(effect);
  expect(run).toHaveBeenCalledTimes(3);
});
