// A form names the parts of its value by dotted paths. Some come from markup or a server, and may be malformed.

import { hasKey, isContainer, readKeys } from '../path/access';
import { parsePath } from '../path/parse';
import type { Key, Path } from '../path/types';
import { NO_VALUE } from '../store/adapter';

/** Spells `rows[0].t` as `rows.0.t`. */
export function dotted(name: string): string {
  return name.replace(/\[(\d+)\]/g, (_, index, at) => (at ? `.${index}` : index));
}

/** The keys of a path that a program has passed. It throws if that is malformed. */
export function keysOf(path: Path): Key[] {
  return parsePath(typeof path === 'string' ? dotted(path) : path);
}

/** A dotted path and those above it, the longest first and the root last. */
export function pathsUpFrom(path: string): string[] {
  const paths: string[] = [];
  for (let end = path.length; end > 0; end = path.lastIndexOf('.', end - 1)) paths.push(path.slice(0, end));
  return [...paths, ''];
}

/** Whether `path` is one of `tops`, or lies below one. */
export function isWithin(path: string, tops: Set<string>): boolean {
  return pathsUpFrom(path).some((top) => tops.has(top));
}

/** Whether a name leads to something that can be edited. With `isOptional`, its last key may be missing. */
export function hasPath(value: unknown, name: string, isOptional?: boolean): boolean {
  try {
    const keys = parsePath(name);
    const holder = readKeys(value, keys, keys.length - 1);
    const key = keys.at(-1)!;
    if (value === NO_VALUE) return false;
    if (!hasKey(holder, key, keys)) return !!isOptional && isContainer(holder) && !Array.isArray(holder);
    return typeof holder[key] !== 'function' && !(Array.isArray(holder) && key === 'length');
  } catch {
    // Names such as `tags[]` are for the server.
    return false;
  }
}
