// Which values are followed below a bound path, and which a getter may enter.

import { isContainer, isObject, isPlain } from '../path/access';
import { Handle } from '../reactive/binding';
import { Bindable } from '../store/bindable';
import { PathNode } from '../store/node';

export function isMapOrSet(value: unknown): value is Map<unknown, unknown> | Set<unknown> {
  return value instanceof Map || value instanceof Set;
}

/** Whether a value is a plain object, an array, a Map or a Set, and is neither frozen nor sealed. */
export function isOpenData(value: unknown): value is object {
  return isObject(value) && (isPlain(value) || isMapOrSet(value)) && !Object.isSealed(value);
}

/** Whether an item of an array is an instance of one of the program's classes, and is neither frozen nor sealed. */
export function isInstanceRow(value: object): boolean {
  return isModelPart(value) && !(value instanceof RegExp || value instanceof Error || Object.isSealed(value));
}

/** Stores tell of their own changes, and the platform's objects, which carry a tag, are not ours to alter. */
export function isModelPart(value: unknown): value is object {
  if (!isContainer(value)) return isMapOrSet(value);
  return (
    isPlain(value) ||
    !(Symbol.toStringTag in value || value instanceof Bindable || value instanceof PathNode || value instanceof Handle)
  );
}
