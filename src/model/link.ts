import { deepCopy } from '../data/copy';
import { findEdit, isVersionOf } from '../data/edits';
import { overlay } from '../data/overlay';
import { demand, demandFunction } from '../errors';
import { isObject } from '../path/access';
import type { Problem } from '../path/types';
import type { Binding, LifetimeOptions } from '../reactive/binding';
import { report } from '../reactive/queue';
import { weakRef, type Ref } from '../reactive/weak';
import { isSame } from '../same';
import type { Bindable } from '../store/bindable';
import { EMPTY, isFailure } from '../store/failure';
import { Observer } from '../store/observer';
import { asLoad, followLoads, isLoad, watchOrigins, type Follower } from '../store/origin';
import { bindCallback } from '../store/target';
import { currentValue, NO_VALUE, ruleOf, writableViewAt, writeEdit, writesInPlace } from '../store/adapter';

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
export function link(a: object, b: object, options?: LifetimeOptions & { to?: Convert; from?: Convert }): Binding {
  demand(options === undefined || isObject(options), 'options, as in { to, from }');
  const { to = same, from = same, owner, signal } = options ?? {};
  demandFunction(to, 'to');
  demandFunction(from, 'from');
  const [first, second] = [writableViewAt(a), writableViewAt(b)];
  // An empty `a` has nothing to win with.
  return first._node.store.pull() === EMPTY
    ? couple(second, first, from, to, { owner, signal })
    : couple(first, second, to, from, { owner, signal });
}

const same: Convert = (value) => value;

/** One direction of a link. It also carries the value at the edges of a load, so that loads and edits arrive apart. */
class Direction extends Observer implements Follower {
  catchUp(): void {
    const { node } = this;
    try {
      const value = node.handOut();
      if (!isFailure(value) && (!isSame(this.seen, value) || node.mutatedAt > this.seenAt)) this.deliver(value);
    } catch (error) {
      report(error, node.store.handleError);
    }
  }
}

function couple(
  winner: Bindable<unknown>,
  loser: Bindable<unknown>,
  to: Convert,
  from: Convert,
  options: LifetimeOptions,
): Binding {
  const isMixed = writesInPlace(winner) !== writesInPlace(loser);
  const backward = new Direction(loser._node);
  const start = (direction: Direction, target: Bindable<unknown>, convert: Convert, immediate: boolean): void => {
    const carry = (value: unknown): void => {
      const write = (): void => {
        if (isMixed) copyInto(target, convert(value));
        else target.update(convert(value));
        // The other direction skips the result, which is what stops the echo.
        const returning = direction === forward ? backward : forward;
        returning.skip(returning.node.handOut());
      };
      if (isLoad(direction.node.store)) asLoad(target, write);
      else write();
    };
    watchOrigins();
    bindCallback(direction, carry, { ...options, immediate }).onClose(followLoads(direction));
  };
  start(backward, winner, from, false);
  if (backward.closed) return backward;
  const forward = new Direction(winner._node);
  forward.onClose(ender(weakRef(backward)));
  backward.onClose(ender(weakRef(forward)));
  start(forward, loser, to, true);
  return forward;
}

/** An observed object is written in place, which a plain store would not notice. So the two must share no object. */
function copyInto(target: Bindable<unknown>, value: unknown): void {
  const present = currentValue(target);
  if (present === NO_VALUE || !isVersionOf(present, value)) return target.update(deepCopy(value));
  const rule = ruleOf(target);
  const edit = findEdit(present, deepCopy(value), rule);
  if (!edit) return;
  // An observed object keeps its own objects. Any other store takes one write, as a computed's `set` must see it whole.
  if (writesInPlace(target)) writeEdit(target, edit, present);
  else target.update(overlay(present, edit, rule));
}

// Weak, and apart from `couple`: with an owner, neither store may keep the other alive.
function ender(ref: Ref<Binding>): () => void {
  return () => ref.deref()?.unsubscribe();
}
