// Changes a store's value. Telling the observers is left to announce.ts.

import { fail } from '../errors';
import { checkWrite, copyPlain, isObject, isPlain, readPlain, rejectReadOnly, type Container } from '../path/access';
import type { Key } from '../path/types';
import { batch, depth, flush, runningTicket, tick } from '../reactive/queue';
import { untracked } from '../reactive/tracking';
import { isSame } from '../same';
import { announceMutation, announceWrite } from './announce';
import { throwFailure } from './failure';
import type { PathNode } from './node';

/** Written in place of a value, this removes the key. */
export const DELETE: object = {};

let stamps = 0;

/** Writes `value` at `node`, or deletes it if `value` is DELETE. */
export function write(node: PathNode, value: unknown): void {
  const { store, cached: previous } = node;
  if (isObject(value) || isObject(previous) || node.eldest !== undefined || store.listeners)
    return writeInBatch(node, value);
  // The common write is one primitive over another, inside plain data that nothing else observes. It needs no checks.
  let isExact = true;
  for (let at = node, parent; (parent = at.parent) !== undefined; at = parent) {
    // The two are equal only if there are none of either, and one comparison is faster than two tests.
    if (parent.observers !== (parent.links as unknown)) return writeInBatch(node, value);
    if (parent.isPrivate && at.stamp > parent.stamp) continue;
    isExact = false;
    // An observed object's store, which knows of getters, writes in place. `undefined` may stand for a missing key.
    const isKnown = !store.interceptor && parent.holdsPlain && previous !== undefined && at.segment !== 'length';
    if (!isKnown || readPlain(parent.cached as Container, at.segment) !== at.cached) return writeInBatch(node, value);
  }
  if (isSame(previous, value)) return;
  if (!isExact) put(node, value);
  else if (node.parent !== undefined) (node.parent.cached as Container)[node.segment] = value;
  node.cached = value;
  tick(node);
  if (!depth && node.links === undefined) return flush(node);
  node.wake(store.handleError);
  flush();
}

// Apart from `write`, which would otherwise allocate this closure's scope on every call.
function writeInBatch(node: PathNode, value: unknown): void {
  // What getters and setters read on the way is no input of the writer.
  batch(() => untracked(() => writeFully(node, value)));
}

function writeFully(node: PathNode, value: unknown): void {
  const { store, parent } = node;
  const isDelete = value === DELETE;
  if (parent && store.failure) throwFailure(store.failure, node);
  if (!parent && isDelete) fail('INVALID_PATH', node, 'the root cannot be deleted; use update');
  const holder = parent?.readValue();
  const exists = parent ? checkWrite(holder, node.segment, node) : !store.failure;
  const previous = exists ? node.readValue() : undefined;
  // A hole in an array is no key, but it is a position: filling it shifts nothing, and deleting it does.
  const isThere = exists || (Array.isArray(holder) && typeof node.segment === 'number' && node.segment < holder.length);

  if (isDelete && !isThere) return;
  if (exists && isSame(previous, value)) return isObject(value) ? announceMutation(node, false) : undefined;
  // A write into an instance renews its getters, and one may make a new array each time. An observer that copies such a
  // getter into the instance sets itself off, and has settled once it writes the same data again.
  const isLap = runningTicket && runningTicket.job === runningTicket.causedBy?.job;
  if (isLap && !isDelete && parent?.holdsPlain === false && isSameData(previous, value)) return;
  put(node, value);
  store.failure = undefined;
  announceWrite(node, isDelete ? 'delete' : isThere ? 'set' : 'add', previous);
}

/** Whether two values are the same, or plain data that is equal. */
function isSameData(a: unknown, b: unknown): boolean {
  if (a === b || !isObject(a) || !isObject(b) || !isPlain(b) || a.constructor !== b.constructor) return isSame(a, b);
  const keys = Object.keys(a);
  return (
    `${keys}` === `${Object.keys(b)}` && keys.every((key) => isSameData((a as Container)[key], (b as Container)[key]))
  );
}

/**
 * Stores `value` in its parent, and each new copy in the parent's parent, up to the first private copy. Working upwards means
 * that a class instance which refuses the write does so while only copies have changed.
 */
export function put(node: PathNode, value: unknown, hasLanded?: boolean): void {
  const { store, parent, segment: key } = node;
  if (parent) {
    let holder = parent.cached as Container;
    if (parent.isPrivate && parent.isExact()) {
      assign(holder, key, value);
    } else if (store.copiesOnWrite(holder)) {
      assign((holder = copyPlain(holder)), key, value);
      put(parent, holder, hasLanded);
      parent.isPrivate = true;
    } else {
      // If an inner instance has taken the write, the value is stored already, so an outer instance may refuse it.
      if (!hasLanded || value !== node.cached) {
        if (!assignInPlace(holder, key, value) && !hasLanded) rejectReadOnly(node);
      }
      // A setter may store something else than it was given.
      if (value !== DELETE) value = holder[key];
      put(parent, holder, true);
    }
    // A splice moves the siblings, so none of them is exact any more.
    if (value === DELETE && Array.isArray(holder)) parent.stamp = ++stamps;
  }
  store.remember(node, value === DELETE ? undefined : value);
  node.stamp = value === DELETE ? 0 : ++stamps;
  node.isPrivate = false;
}

function assign(holder: Container, key: Key, value: unknown): void {
  if (value !== DELETE) holder[key] = value;
  else if (Array.isArray(holder) && typeof key === 'number') holder.splice(key, 1);
  else delete holder[key];
}

/** Makes the nodes below `node` inexact, after its items have shifted. */
export function restamp(node: PathNode): void {
  node.stamp = ++stamps;
}

/** Changes an object that belongs to the user, and says whether it allowed that. */
function assignInPlace(holder: Container, key: Key, value: unknown): boolean {
  if (value !== DELETE) return Reflect.set(holder, key, value);
  if (!Array.isArray(holder)) return Object.hasOwn(holder, key) && Reflect.deleteProperty(holder, key);
  // A splice that fails halfway would leave the array changed.
  return Object.isExtensible(holder) && (assign(holder, key, value), true);
}
