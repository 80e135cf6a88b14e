import { demandFunction } from '../errors';
import type { Problem } from '../path/types';
import type { Binding, LifetimeOptions } from '../reactive/binding';
import { weakRef, type Ref } from '../reactive/weak';
import type { Bindable } from '../store/bindable';
import { EMPTY } from '../store/failure';
import { Observer } from '../store/observer';
import { bindCallback } from '../store/target';
import { writableViewAt } from '../store/adapter';

type Convert = (value: unknown) => unknown;

/** Keeps two stores or views equal, both ways. `a` wins at the start. */
export function link<T>(
  a: Bindable<T>,
  b: Bindable<T> | Problem<'stores of different types need a transform each way; add to and from', unknown>,
  options?: LifetimeOptions & NoInfer<{ to?: (a: T) => T; from?: (b: T) => T }>,
): Binding;
/**
 * Keeps two stores or views in step, both ways. `a` wins at the start, and no write is echoed to where it came from.
 *
 * @example
 * link(celsius, fahrenheit, { to: (c) => c * 1.8 + 32, from: (f) => (f - 32) / 1.8 });
 */
export function link<A, B>(
  a: Bindable<A>,
  b: Bindable<B>,
  options: LifetimeOptions & NoInfer<{ to: (a: A) => B; from: (b: B) => A }>,
): Binding;
export function link(a: object, b: object, options: LifetimeOptions & { to?: Convert; from?: Convert } = {}): Binding {
  const { to = same, from = same, owner, signal } = options;
  demandFunction(to, 'to');
  demandFunction(from, 'from');
  const [first, second] = [writableViewAt(a), writableViewAt(b)];
  // An empty `a` has nothing to win with.
  return first._node.store.pull() === EMPTY
    ? couple(second, first, from, to, { owner, signal })
    : couple(first, second, to, from, { owner, signal });
}

const same: Convert = (value) => value;

function couple(
  winner: Bindable<unknown>,
  loser: Bindable<unknown>,
  to: Convert,
  from: Convert,
  options: LifetimeOptions,
): Binding {
  // After each write the binding in the other direction skips the result, which is what stops the echo.
  const carry = (target: Bindable<unknown>, value: unknown, returning: Observer): void => {
    target.update(value);
    returning.skip(returning.node.handOut());
  };
  const backward: Observer = new Observer(loser._node);
  bindCallback(backward, (value) => carry(winner, from(value), forward), { ...options, immediate: false });
  if (backward.closed) return backward;
  const forward: Observer = new Observer(winner._node);
  forward.onClose(ender(weakRef(backward)));
  backward.onClose(ender(weakRef(forward)));
  return bindCallback(forward, (value) => carry(loser, to(value), backward), options);
}

// Weak, and apart from `couple`: with an owner, neither store may keep the other alive.
function ender(ref: Ref<Binding>): () => void {
  return () => ref.deref()?.unsubscribe();
}
