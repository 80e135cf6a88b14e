// Operations on plain data. None changes its arguments.

import { copyPlain, isObject, isPlain, type Container } from '../path/access';
import { deepCopy } from '../path/copy';
import type { Key } from '../path/types';

export function isRecord(value: unknown): value is Container {
  return isObject(value) && !Array.isArray(value) && isPlain(value);
}

export function keysOf(record: object): string[] {
  return Object.keys(record).filter((key) => key !== '__proto__');
}

export function startsWith(path: readonly Key[], prefix: readonly Key[]): boolean {
  return prefix.every((key, index) => index < path.length && `${key}` === `${path[index]}`);
}

/** Whether some object can be reached by two paths, as in a cycle. */
export function hasSharedParts(value: unknown, seen: Set<unknown> = new Set()): boolean {
  if (!isObject(value)) return false;
  if (seen.has(value)) return true;
  seen.add(value);
  const parts =
    value instanceof Map || value instanceof Set ? [...value.values()] : isPlain(value) ? Object.values(value) : [];
  return parts.some((part) => hasSharedParts(part, seen));
}

/** `value` without what is at `path`. An array keeps the position. */
export function without(value: unknown, [key, ...rest]: readonly Key[]): unknown {
  if (!isObject(value) || !isPlain(value) || !Object.hasOwn(value, key)) return value;
  const copy = copyPlain(value as Container);
  if (rest.length) copy[key] = without(copy[key], rest);
  else if (Array.isArray(copy)) copy[key] = undefined;
  else delete copy[key];
  return copy;
}

/** Calls `visit` for each key of `defaults`, at any depth, that `value` lacks. Arrays count as single values. */
function forEachMissing(
  value: unknown,
  defaults: unknown,
  visit: (path: string[], fallback: unknown) => void,
  path: string[] = [],
  ancestors: unknown[] = [],
): void {
  if (!isRecord(value) || !isRecord(defaults) || ancestors.includes(defaults)) return;
  for (const key of keysOf(defaults)) {
    if (!Object.hasOwn(value, key)) visit([...path, key], defaults[key]);
    else forEachMissing(value[key], defaults[key], visit, [...path, key], [...ancestors, defaults]);
  }
}

export function missingPaths(value: unknown, defaults: unknown): Key[][] {
  const paths: Key[][] = [];
  forEachMissing(value, defaults, (path) => paths.push(path));
  return paths;
}

/** `value` with the defaults that it lacks, but for those at the `deleted` paths. */
export function withDefaults(value: unknown, defaults: unknown, deleted: Key[][]): unknown {
  let result = value;
  forEachMissing(value, defaults, (path, fallback) => {
    if (!deleted.some((gone) => gone.length === path.length && startsWith(path, gone)))
      result = withValue(result, path, deepCopy(fallback));
  });
  return result;
}

function withValue(holder: unknown, [key, ...rest]: string[], value: unknown): Container {
  const copy = copyPlain(holder as Container);
  copy[key] = rest.length ? withValue(copy[key], rest, value) : value;
  return copy;
}
