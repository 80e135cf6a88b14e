// The storage to use when none is given.

import { BindableError, hasMethods } from '../../errors';
import type { TextStorage } from '../options';

export function isStorage(value: unknown): boolean {
  return hasMethods(value, ['getItem', 'setItem', 'removeItem']);
}

/** `localStorage`, if there is one. */
export function defaultStorage(onError: (error: unknown) => void): TextStorage | undefined {
  try {
    if (isStorage(globalThis.localStorage)) return localStorage;
  } catch (cause) {
    // A browser that blocks storage throws at the mere mention of it.
    onError(new BindableError('STORAGE_FAILED', 'localStorage is blocked, so the value lives in memory.', { cause }));
  }
  return undefined;
}

/** One for each store, so that on a server no request sees another's value. */
export function memoryStorage(): TextStorage {
  const texts = new Map<string, string>();
  return {
    getItem: (key) => texts.get(key),
    setItem: (key, text) => texts.set(key, text),
    removeItem: (key) => texts.delete(key),
  };
}
