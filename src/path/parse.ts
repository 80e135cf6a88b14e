import { fail } from '../errors';
import { MAX_SEGMENTS } from '../limits';
import type { Key, Path } from './types';

/** Gives a key its one spelling: whatever can be an array index is a number, and all else a string. */
export function toKey(segment: Key): Key {
  // Most segments are names, and the first character rules those out without a conversion.
  if (typeof segment === 'string' && !(segment.charCodeAt(0) < 58)) return segment;
  const index = +segment >>> 0;
  return index === segment || `${index}` === `${segment}` ? index : `${segment}`;
}

/** Checks a path of either form and returns its keys in a new array. */
export function parsePath(path: Path): Key[] {
  return [...(Array.isArray(path) ? path : splitPath(path as string))].map(checkSegment);
}

/** The segments of a dotted path, each of which has still to pass `checkSegment`. */
export function splitPath(path: string): Key[] {
  if (typeof path !== 'string') rejectType(path);
  if (path.includes('[')) {
    fail(
      'INVALID_PATH',
      path,
      `write '${path.replace(/\.?\[['"]?/g, '.').replace(/^\.|['"]?]/g, '')}', or use a tuple`,
    );
  }
  // Most paths have one name, and splitting is slow.
  const segments = path.includes('.') ? path.split('.') : path ? [path] : [];
  if (segments.includes('')) fail('INVALID_PATH', path, 'a segment is empty; remove the dot');
  return segments;
}

/** The key that one of `segments` stands for. */
export function checkSegment(segment: Key, index: number, segments: readonly Key[]): Key {
  if (typeof segment !== 'string' && typeof segment !== 'number') rejectType(segment);
  if (segment === '__proto__') fail('INVALID_PATH', segments, '__proto__ is off limits; use another path');
  if (index >= MAX_SEGMENTS) fail('INVALID_PATH', segments, `use at most ${MAX_SEGMENTS} segments`);
  return toKey(segment);
}

function rejectType(found: unknown): never {
  fail('INVALID_PATH', `<${typeof found}>`, 'use a dotted string, or a tuple of keys');
}
