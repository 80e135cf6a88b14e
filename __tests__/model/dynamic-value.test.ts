import { Bindable, DynamicValue } from 'bindable-ts';
import { survivors } from '../support/gc';
import { expectCode, raise, thrownBy } from '../support/helpers';

test('addObserver waits for a change, and addAndNotify calls its own handler alone', () => {
  const value = new DynamicValue(1);
  const [owners, waiting, eager] = [[{}, {}], jest.fn(), jest.fn()];
  value.addObserver(owners[0], waiting);
  value.addAndNotify(owners[1], eager);
  value.value = 2;
  expect([waiting.mock.calls, eager.mock.calls]).toEqual([
    [[2, 1]],
    [
      [1, undefined],
      [2, 1],
    ],
  ]);
});

test('a second handler replaces the first, unless it is rejected', () => {
  const value = new DynamicValue(1);
  const [owner, first, second] = [{}, jest.fn(), jest.fn()];
  const binding = value.addObserver(owner, first);
  value.addObserver(owner, second);
  expect(thrownBy(() => value.addAndNotify(owner, raise('no')))).toBe('no');
  value.update(2);
  value.removeObserver(owner);
  value.removeObserver(owner);
  value.update(3);
  expect([binding.closed, first.mock.calls, second.mock.calls]).toEqual([true, [], [[2, 1]]]);
  expectCode('INVALID_ARGUMENT', () => value.addObserver(undefined, first), 'owner');
});

test('it is a Bindable, and can start empty', () => {
  for (const value of [new DynamicValue(), DynamicValue.empty()]) {
    expect([value instanceof DynamicValue, value instanceof Bindable, value.hasValue]).toEqual([true, true, false]);
  }
});

test('a handler does not keep its owner alive', async () => {
  const value = new DynamicValue(1);
  const attach = (owner) => (value.addAndNotify(owner, (n) => (owner.n = n)), owner);
  expect([await survivors(() => attach({}), 1000), value.value]).toEqual([0, 1]);
});
