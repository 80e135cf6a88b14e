// Lets one writer at a time read, merge and write a key of an asynchronous storage.

import type { TextStorage } from '../options';
import { unlessRefused } from '../refused';

export interface Lock {
  granted: Promise<unknown>;
  /** Lets go of the lock, or stops waiting for it. */
  release(): void;
}

/** Where there are no Web Locks, the stores of this process that use one storage still take turns. */
const queues = new WeakMap<TextStorage, Map<string, Promise<unknown>>>();

export function requestLock(storage: TextStorage, key: string): Lock {
  let release!: () => void;
  const released = new Promise<void>((resolve) => (release = resolve));
  const locks = unlessRefused(() => navigator.locks);
  if (locks) {
    const waiting = new AbortController();
    const granted = new Promise<void>((resolve) => {
      const hold = (): Promise<void> => (resolve(), released);
      // A sandboxed frame is refused locks, and saves without one.
      const request = async (): Promise<void> =>
        locks.request(`bindable-ts/persist:${key}`, { signal: waiting.signal }, hold);
      request().catch(() => resolve());
    });
    return { granted, release: () => (release(), waiting.abort()) };
  }
  const queue = queues.get(storage) ?? queues.set(storage, new Map()).get(storage)!;
  const granted = queue.get(key) ?? Promise.resolve();
  const turn = granted
    .then(() => released)
    .then(() => queue.get(key) === turn && queue.delete(key)) as Promise<unknown>;
  queue.set(key, turn);
  return { granted, release };
}
