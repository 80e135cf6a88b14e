import { fail } from '../errors';
import type { Key, Path } from './types';

const MAX_SEGMENTS = 256;

/** Gives a key its one spelling: whatever can be an array index is a number, and all else a string. */
export function toKey(segment: Key): Key {
  // Most segments are names, and the first character rules those out without a conversion.
  if (typeof segment === 'string' && !(segment.charCodeAt(0) < 58)) return segment;
  const index = +segment >>> 0;
  return index === segment || `${index}` === `${segment}` ? index : `${segment}`;
}

/** Checks a path of either form and returns its keys in a new array. */
export function parsePath(path: Path): Key[] {
  let keys: Key[] = [];
  if (typeof path === 'string') {
    if (path.includes('[')) {
      const dotted = path.replace(/\.?\[['"]?/g, '.').replace(/^\.|['"]?]/g, '');
      fail('INVALID_PATH', path, `write '${dotted}', or use a tuple`);
    }
    // An array that is pushed to reserves room for 17 items, and most paths have one.
    if (path && !path.includes('.')) keys = [toKey(path)];
    else
      for (let start = 0, end; path && start <= path.length; start = end + 1) {
        end = path.indexOf('.', start);
        if (end < 0) end = path.length;
        if (end === start) fail('INVALID_PATH', path, 'a segment is empty; remove the extra dot');
        keys.push(toKey(path.slice(start, end)));
      }
  } else if (Array.isArray(path)) {
    keys = new Array(path.length);
    for (let i = 0; i < path.length; i++) {
      const segment: unknown = path[i];
      if (typeof segment !== 'string' && typeof segment !== 'number') rejectType(segment);
      keys[i] = toKey(segment);
    }
  } else {
    rejectType(path);
  }
  if (keys.includes('__proto__')) fail('INVALID_PATH', path, '__proto__ is off limits; use another key');
  if (keys.length > MAX_SEGMENTS) fail('INVALID_PATH', path, `use at most ${MAX_SEGMENTS} segments`);
  return keys;
}

function rejectType(found: unknown): never {
  fail('INVALID_PATH', `<${typeof found}>`, "use a dotted string, a tuple of strings and numbers, or '' for the root");
}
