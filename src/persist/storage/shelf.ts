// A page that is closing cannot wait for a lock, or learn that its save was overwritten. So it puts its text aside
// under a name of its own, as a leftover, and the next reader joins that into the key. A shelf is a storage that has
// room for leftovers.

import type { TextStorage } from '../options';
import { unlessRefused } from '../refused';

type Awaitable<T> = T | Promise<T>;

export interface Shelf {
  /** Whether `swap` is one step for all tabs, so that no save can overwrite another. */
  readonly isAtomic: boolean;
  /** Whether another program may have stored a string as it is, and not as JSON. */
  readonly mayHoldValues: boolean;
  /** How the keys in localStorage that hold leftovers of `key` begin. */
  leftoverPrefix(key: string): string;
  /** What is under the key, and the leftovers by name. */
  read(key: string): Awaitable<{ held: unknown; leftovers: Map<string, string> }>;
  /** Writes `text` and removes the `spent` leftovers, if what the key holds `isExpected`. Says whether it did. */
  swap(key: string, isExpected: (held: unknown) => boolean, text: string | null, spent: string[]): Awaitable<boolean>;
  /** Starts to write a leftover before it returns: the first of `texts` for which there is room. */
  leave(key: string, name: string, texts: string[]): unknown;
}

/** By identity, as a wrapper around one of these storages may change keys and texts in ways that a shelf would skip. */
export const shelves: WeakMap<TextStorage, Shelf> = new WeakMap();

/** The texts of the keys that begin with `prefix`, by the rest of the key. */
export function textsUnder(storage: Storage, prefix: string): Map<string, string> {
  const keys = Object.keys(storage).filter((key) => key.startsWith(prefix));
  return new Map(keys.map((key) => [key.slice(prefix.length), storage.getItem(key) ?? '']));
}

export function setFirstThatFits(storage: Storage, key: string, [text, ...shorter]: string[]): void {
  try {
    storage.setItem(key, text);
  } catch (error) {
    if (!shorter.length) throw error;
    setFirstThatFits(storage, key, shorter);
  }
}

export function isWebStorage(storage: unknown): storage is Storage {
  return typeof Storage === 'function' && storage instanceof Storage;
}

export function shelfOf(storage: TextStorage): Shelf | undefined {
  if (!isWebStorage(storage)) return shelves.get(storage);
  // Each tab has a sessionStorage of its own.
  return storage === unlessRefused(() => sessionStorage) ? undefined : webShelf(storage);
}

function webShelf(storage: Storage): Shelf {
  const leftoverPrefix = (key: string): string => `${key}.leftover.`;
  return {
    isAtomic: false,
    mayHoldValues: false,
    leftoverPrefix,
    read: (key) => ({ held: storage.getItem(key), leftovers: textsUnder(storage, leftoverPrefix(key)) }),
    swap(key, isExpected, text, spent) {
      const held = storage.getItem(key);
      if (!isExpected(held)) return false;
      if (text !== held && text === null) storage.removeItem(key);
      else if (text !== held) storage.setItem(key, text!);
      for (const name of spent) storage.removeItem(leftoverPrefix(key) + name);
      return true;
    },
    leave: (key, name, texts) => setFirstThatFits(storage, leftoverPrefix(key) + name, texts),
  };
}
