// Typed paths on ordinary objects, with no store involved.

import { demand, fail, optionsOf } from '../errors';
import { checkWrite, isContainer, readKeys, rejectReadOnly, type Container } from '../path/access';
import { parsePath, toKey } from '../path/parse';
import type { Key, Path, PathInput, PathValue, TargetPath, ValidPath } from '../path/types';

/** The value at a path of any object, or `undefined` if a parent is missing. */
export function getPath<T, const P extends Path, V = unknown>(
  object: T,
  path: ValidPath<T, P, V>,
): PathValue<T, P> & NoInfer<V>;
export function getPath(object: unknown, path: unknown): unknown {
  return readKeys(object, parsePath(path as Path));
}

/** Assigns to a path of an object, in place. */
export function setPath<T extends object, const P extends Path>(
  object: T,
  path: TargetPath<T, P>,
  value: PathInput<T, P>,
  options?: { force?: boolean | undefined },
): void;
/**
 * Assigns to a path of an object, and shadows the property if it is read-only.
 *
 * @example
 * setPath(connection, 'isOnline', false, { force: true });
 */
export function setPath<T extends object, const P extends Path>(
  object: T,
  path: ValidPath<T, P>,
  value: PathInput<T, P>,
  options: { force: true },
): void;
export function setPath(
  object: object,
  path: unknown,
  value: unknown,
  options?: { force?: boolean | undefined },
): void {
  const { force } = optionsOf(options);
  const keys = parsePath(path as Path);
  const [holder, key] = locate(object, keys);
  if (Reflect.set(holder, key, value)) return;
  // A shadow of an inherited getter stays out of the object's keys and JSON, as the getter did.
  const enumerable = Object.prototype.propertyIsEnumerable.call(holder, key);
  const shadow = { value, enumerable, writable: true, configurable: true };
  if (!force || !Reflect.defineProperty(holder, key, shadow)) rejectReadOnly(keys);
}

/** The container and key that a write to `keys` goes to. Throws if there is none. */
export function locate(object: object, keys: Key[]): [holder: Container, key: Key] {
  const key = keys.at(-1);
  if (key === undefined) fail('INVALID_PATH', keys, 'an object cannot be replaced in place; name a property');
  const holder = readKeys(object, keys, keys.length - 1);
  checkWrite(holder, key, keys);
  return [holder as Container, key];
}

/**
 * The tuple paths of all leaves, by own enumerable keys. An empty container counts as a leaf, and so does a reference
 * back to an ancestor.
 */
export function listPaths(object: object): Key[][] {
  demand(isContainer(object), 'an object or an array');
  const paths: Key[][] = [];
  const ancestors = new Set<unknown>();
  const visit = (value: unknown, path: Key[]): void => {
    const keys =
      isContainer(value) && !ancestors.has(value) ? Object.keys(value).filter((key) => key !== '__proto__') : [];
    if (!keys.length) return void (path.length && paths.push(path));
    ancestors.add(value);
    for (const key of keys) visit((value as Container)[key], parsePath([...path, toKey(key)]));
    ancestors.delete(value);
  };
  visit(object, []);
  return paths;
}
