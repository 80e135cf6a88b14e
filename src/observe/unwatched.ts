// A computed that nothing binds leaves no accessors behind, so nothing tells it of a change inside an object that it read.
// Instead, the parts of that object are noted when it is read, and compared when the computed next asks.

import { isPlain, type Container } from '../path/access';
import { toKey } from '../path/parse';
import { clock, delivery, tick } from '../reactive/queue';
import { Tracker } from '../reactive/tracker';
import { track, untracked } from '../reactive/tracking';
import { defer } from '../reactive/weak';
import { isSame } from '../same';
import { markMutated } from '../store/announce';
import type { PathNode } from '../store/node';
import { assignableKeys } from './descriptors';
import { isMapOrSet, isModelPart, isOpenData } from './kinds';
import { valuesAbove } from './nodes';
import { quietly } from './sensors/reads';
import { Trap } from './trap';

/** Comparing more parts than this, for one node and in one job, costs more than to watch its value for the rest of the job. */
const MANY_PARTS = 500_000;

interface Look {
  /** Every key and value inside the object. They are unknown after a time in which it was watched. */
  parts: unknown[] | undefined;
  changedAt: number;
  /** The delivery in which a watch last left the object. */
  leftIn?: number;
}

const looks = /* @__PURE__ */ new WeakMap<object, Look>();

/** How many parts each node has had compared in this job. */
const compared = /* @__PURE__ */ new Map<PathNode, number>();

/** Whether a reader may have seen `value`, and not have been told of its changes since. */
export function wasSeen(value: object): boolean {
  return looks.has(value);
}

/** Brings an unwatched node up to date for a reader. Many may ask in a row, as React's components do before they subscribe. */
export function lookAgain(node: PathNode, value: object): void {
  const before = compared.get(node) ?? 0;
  if (!compared.size) defer({ settle: () => compared.clear() });
  compared.set(node, before + compareWithLastLook(node, value));
  if (before > MANY_PARTS && !valuesAbove(node).some((above) => !Object.isExtensible(above))) watchBriefly(node, value);
}

function watchBriefly(node: PathNode, value: object): void {
  const watch = new Tracker(() => {});
  watch.run(() => track(node, value));
  watch.listen(true);
  defer({ settle: () => watch.listen(false) });
}

/** Marks `node` as changed in place if its value differs from the last look. Returns how many parts it has. */
function compareWithLastLook(node: PathNode, value: object): number {
  const last = looks.get(value);
  const parts = quietly(() => untracked(() => partsOf(value)));
  const isKept = last?.parts?.length === parts.length && parts.every((part, at) => isSame(part, last.parts![at]));
  if (last && !isKept) tick(node);
  const changedAt = isKept ? last.changedAt : last ? clock : 0;
  looks.set(value, { parts, changedAt });
  node.mutatedAt = Math.max(node.mutatedAt, changedAt);
  return parts.length;
}

/** Hears that the first reader of `node` has begun to watch its value. */
export function beginWatch(node: PathNode, value: object): void {
  const last = looks.get(value);
  if (!last) return;
  if (last.parts) {
    compareWithLastLook(node, value);
    looks.get(value)!.parts = undefined;
  } else {
    tick(node);
    markMutated(node);
  }
}

/** Hears that a watched node has got another value. One that left in this same batch may have been changed meanwhile. */
export function resumeWatch(node: PathNode, value: object): void {
  if (looks.get(value)?.leftIn === delivery) markMutated(node);
}

/** Hears that a watch has left a value, so that nothing tells of its changes from now on. */
export function endWatch(value: object): void {
  looks.set(value, { parts: undefined, changedAt: clock, leftIn: delivery });
}

function partsOf(top: object): unknown[] {
  const parts: unknown[] = [];
  const found = new Set([top]);
  const add = (part: unknown): void => {
    parts.push(part);
    if (isOpenData(part)) found.add(part);
  };
  for (const object of found) {
    parts.push(object);
    if (isMapOrSet(object)) {
      object.forEach((value, key) => (add(key), add(value)));
    } else if (Array.isArray(object)) {
      for (const item of object) add(item);
    } else {
      for (const key of keysToCompare(object)) {
        parts.push(key);
        add(comparableAt(object as Container, key));
      }
    }
  }
  return parts;
}

function keysToCompare(object: object): string[] {
  return isPlain(object) || !isModelPart(object) ? Object.keys(object) : assignableKeys(object);
}

/** A getter may make a new object at each read, or throw. So it counts only in a class, and only if it gives a primitive. */
function comparableAt(object: Container, key: string): unknown {
  if (!Trap.getterOf(object, toKey(key))) return object[key];
  try {
    const value = isPlain(object) ? undefined : object[key];
    return Object(value) === value ? undefined : value;
  } catch {
    return undefined;
  }
}
