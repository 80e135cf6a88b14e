import { demand } from '../errors';
import { isObject, isPlain, rejectReadOnly } from '../path/access';
import { parsePath } from '../path/parse';
import type { Fits, Misfit, Probe, SomeFunction, StepAside } from '../path/overloads';
import type { Key, NotAFunction, ValuesByPath } from '../path/types';
import { batch } from '../reactive/queue';
import { locate } from './paths';

/** Calls `change` with the object, and returns the object. */
export function configure<T extends object, A extends Misfit<NotAFunction> = Fits>(
  object: T,
  change: ((object: T) => void) | Probe<A>,
  ...aside: StepAside<A>
): T;
/**
 * Assigns values by path, in place, and returns the object. If one is rejected, those before it are taken back.
 *
 * @example
 * const button = configure(document.createElement('button'), { textContent: 'Save', 'style.color': 'red' });
 */
export function configure<T extends object, Changes, A extends Misfit<SomeFunction> = Fits>(
  object: T,
  changes: ValuesByPath<NoInfer<T>, Changes, 'write'> | Probe<A>,
  ...aside: StepAside<A>
): T;
export function configure(object: object, changes: unknown): object {
  demand(isObject(object), 'an object to configure');
  // The object may be observed, and its bindings should see the result alone.
  batch(() => (typeof changes === 'function' ? changes(object) : assignAll(object, parseChanges(changes))));
  return object;
}

export function parseChanges(changes: unknown): [keys: Key[], value: unknown][] {
  demand(isObject(changes) && isPlain(changes) && !Array.isArray(changes), 'values by path, or a function');
  return Object.entries(changes).map(([path, value]) => [parsePath(path), value]);
}

function assignAll(object: object, changes: [Key[], unknown][]): void {
  const reverts: (() => unknown)[] = [];
  try {
    for (const [keys, value] of changes) {
      const [holder, key] = locate(object, keys);
      const isNew = !(key in holder);
      const previous = holder[key];
      if (!Reflect.set(holder, key, value)) rejectReadOnly(keys);
      if (!isNew) reverts.push(() => Reflect.set(holder, key, previous));
      else reverts.push(() => (Array.isArray(holder) ? holder.pop() : delete holder[key]));
    }
  } catch (error) {
    for (const revert of reverts.reverse()) revert();
    throw error;
  }
}
