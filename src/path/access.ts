import { fail, type Place } from '../errors';
import type { Key } from './types';

/** Something that a path can enter. */
export type Container = Record<Key, unknown>;

export function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}

/** Whether an object is a plain object or array, from this realm or another. */
export function isPlain(value: object): boolean {
  const prototype: unknown = Object.getPrototypeOf(value);
  if (prototype === Object.prototype || prototype === Array.prototype) return true;
  // Array.prototype is itself an array; a subclass's prototype is not.
  return Array.isArray(value) ? Array.isArray(prototype) : !prototype || !Object.getPrototypeOf(prototype);
}

/** Whether a value is an instance of a class that a path can enter. */
export function isInstance(value: unknown): value is Container {
  return (
    isObject(value) &&
    !(
      isPlain(value) ||
      value instanceof Date ||
      value instanceof Map ||
      value instanceof Set ||
      ArrayBuffer.isView(value)
    )
  );
}

export function isContainer(value: unknown): value is Container {
  return isObject(value) && (isPlain(value) || isInstance(value));
}

/** Whether `holder` has `key`. Inherited keys count on class instances only. */
export function hasKey(holder: unknown, key: Key, place: Place): holder is Container {
  if (typeof holder === 'function') fail('INVALID_PATH', place, 'a function is off limits; use another path');
  if (!isObject(holder)) return false;
  if (isPlain(holder)) return Object.hasOwn(holder, key);
  if (key === 'constructor' && !Object.hasOwn(holder, key)) {
    fail('INVALID_PATH', place, 'constructor is off limits; use another path');
  }
  return isInstance(holder) && key in holder;
}

/** Reads one segment. */
export function readKey(holder: unknown, key: Key, place: Place): unknown {
  return hasKey(holder, key, place) ? holder[key] : undefined;
}

/** The same, from what is known to be a plain object or array. */
export function readPlain(holder: Container, key: Key): unknown {
  return Object.hasOwn(holder, key) ? holder[key] : undefined;
}

/** Reads `keys` from `root`, stopping before `keys[end]`. */
export function readKeys(root: unknown, keys: readonly Key[], end: number = keys.length): unknown {
  for (let i = 0; i < end; i++) root = readKey(root, keys[i], keys);
  return root;
}

/** Throws unless `key` may be written on `holder`, and says whether the key is there already. */
export function checkWrite(holder: unknown, key: Key, place: Place): boolean {
  const exists = hasKey(holder, key, place);
  if (!isContainer(holder)) fail('MISSING_PARENT', place, 'the parent is missing, or a leaf; set it first');
  // An array subclass may have properties of its own.
  if (Array.isArray(holder) && (typeof key === 'number' ? key > holder.length : key === 'length' || isPlain(holder))) {
    fail('INVALID_PATH', place, `use an index from 0 to ${holder.length}`);
  }
  return exists;
}

/** A shallow copy of a plain object or array. */
export function copyPlain(value: Container): Container {
  if (Array.isArray(value)) return value.slice() as unknown as Container;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === Object.prototype ? { ...value } : { __proto__: prototype, ...value };
}

export function rejectReadOnly(place: Place): never {
  fail('READ_ONLY', place, 'it is read-only; write to its source');
}
