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
  let segments = path as readonly Key[];
  const isDotted = typeof path === 'string';
  if (isDotted) {
    if (path.includes('[')) {
      fail(
        'INVALID_PATH',
        path,
        `write '${path.replace(/\.?\[['"]?/g, '.').replace(/^\.|['"]?]/g, '')}', or use a tuple`,
      );
    }
    // Most paths have one name, and splitting is slow.
    segments = path.includes('.') ? path.split('.') : path ? [path] : [];
  }
  if (!Array.isArray(segments)) rejectType(path);
  const keys = new Array<Key>(segments.length);
  for (let i = 0; i < keys.length; i++) {
    const segment: unknown = segments[i];
    if (typeof segment !== 'string' && typeof segment !== 'number') rejectType(segment);
    keys[i] = toKey(segment);
  }
  if (isDotted && keys.includes('')) fail('INVALID_PATH', path, 'a segment is empty; remove the dot');
  if (keys.includes('__proto__')) fail('INVALID_PATH', path, '__proto__ is off limits; use another path');
  if (keys.length > MAX_SEGMENTS) fail('INVALID_PATH', path, `use at most ${MAX_SEGMENTS} segments`);
  return keys;
}

function rejectType(found: unknown): never {
  fail('INVALID_PATH', `<${typeof found}>`, 'use a dotted string, or a tuple of keys');
}
