// Where the accessors' news of a read goes: to the getter that is being watched, or else to the list of suspects.

import type { Trap } from '../trap';
import { findSensor, type Sensor } from './sensor';
import { suspect } from './suspects';

/** Hears that `value` was read from an object: through a trap, or else at an index. */
export type Spy = (sensor: Sensor, value: unknown, trap: Trap | undefined) => void;

let spy: Spy | undefined;

/** Called by each accessor that is read. */
export function noteRead(sensor: Sensor, value: unknown, trap?: Trap): void {
  if (spy) return spy(sensor, value, trap);
  // A list reads its rows by index, and checking a long array after each edit of a row would cost more than the edit.
  if (trap) suspect(sensor);
  suspect(findSensor(value));
}

/** Runs `fn`, and tells `onRead` of each read through an accessor. */
export function spyOnReads<R>(onRead: Spy, fn: () => R): R {
  const outer = spy;
  spy = onRead;
  try {
    return fn();
  } finally {
    spy = outer;
  }
}

function ignore(): void {}

/** Runs `fn`, whose reads are the library's own, and so make no suspects. */
export function quietly<R>(fn: () => R): R {
  return spyOnReads(ignore, fn);
}
