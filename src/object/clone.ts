import { demand } from '../errors';
import { isContainer, readKey, rejectReadOnly, type Container } from '../path/access';
import { deepCopy } from '../data/copy';
import { isDeepEqual } from '../data/equal';
import { findTrap, ownDescriptor } from '../observe/trap';
import { toKey } from '../path/parse';
import type { Fits, Misfit, Probe, SomeFunction, StepAside } from '../path/overloads';
import type { Key, NotAFunction, ValuesByPath } from '../path/types';
import { parseChanges } from './configure';
import { locate } from './paths';

/** Each copy, with the properties that are to be made read-only or fixed again once it has been changed. */
type Copies = Map<unknown, [PropertyKey, PropertyDescriptor][]>;

/** A shallow copy with the same prototype, passed to `change` if given. Nested objects are shared with the original. */
export function clone<T extends object, A extends Misfit<NotAFunction> = Fits>(
  object: T,
  change?: ((copy: T) => void) | Probe<A>,
  ...aside: StepAside<A>
): T;
/**
 * A copy with new values by path. Each object on a path is copied, so the original never changes.
 *
 * @example
 * const moved = clone(person, { 'address.city': 'Paris' });
 */
export function clone<T extends object, Changes, A extends Misfit<SomeFunction> = Fits>(
  object: T,
  changes: ValuesByPath<NoInfer<T>, Changes, 'copy'> | Probe<A>,
  ...aside: StepAside<A>
): T;
export function clone(object: object, changes: unknown = {}): object {
  demand(isContainer(object), 'an object, an array or a class instance to clone');
  const copies: Copies = new Map();
  const root = openCopy(object, copies);
  if (typeof changes === 'function') changes(root);
  else for (const [keys, value] of parseChanges(changes)) setInCopy(root, keys, value, copies);
  for (const [copy, locked] of copies) {
    for (const [key, flags] of locked) if (Object.hasOwn(copy as object, key)) Object.defineProperty(copy, key, flags);
  }
  return root;
}

/** A shallow copy in which every data property can be written. */
function openCopy(object: object, copies: Copies): Container {
  const isArray = Array.isArray(object);
  const copy = Object.setPrototypeOf(
    isArray ? new Array(object.length) : {},
    Object.getPrototypeOf(object),
  ) as Container;
  const locked: [PropertyKey, PropertyDescriptor][] = [];
  for (const key of Reflect.ownKeys(object)) {
    const descriptor = ownDescriptor(object, key);
    if (!descriptor || (isArray && key === 'length')) continue;
    const { configurable, writable } = descriptor;
    const isData = 'value' in descriptor;
    Object.defineProperty(copy, key, isData ? { ...descriptor, configurable: true, writable: true } : descriptor);
    if (isData && !(configurable && writable)) locked.push([key, { configurable, writable }]);
  }
  for (const key of Object.keys(copy)) findTrap(object, toKey(key))?.copyTo?.(copy);
  copies.set(copy, locked);
  return copy;
}

function setInCopy(root: Container, keys: Key[], value: unknown, copies: Copies): void {
  const [, last] = locate(root, keys);
  let holder = root;
  for (const key of keys.slice(0, -1)) {
    let next = readKey(holder, key, keys) as Container;
    if (!copies.has(next) && !assign(holder, key, (next = openCopy(next, copies)))) rejectReadOnly(keys);
    holder = next;
  }
  if (!assign(holder, last, value)) rejectReadOnly(keys);
}

/** Assigns to a copy. A setter may write into data that the copy shares, so it gets its own, and keeps what it changed. */
function assign(copy: Container, key: Key, value: unknown): boolean {
  const isData = (name: Key): boolean => !!ownDescriptor(copy, `${name}`)?.writable;
  if (isData(key) || !(key in copy)) return Reflect.set(copy, key, value);
  const shared = Object.getOwnPropertyNames(copy)
    .filter(isData)
    .map((name) => [name, copy[name], deepCopy(copy[name])] as const);
  for (const [name, , own] of shared) copy[name] = own;
  const isDone = Reflect.set(copy, key, value);
  for (const [name, original, own] of shared)
    if (copy[name] === own && isDeepEqual(own, original)) copy[name] = original;
  return isDone;
}
