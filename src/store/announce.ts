// Finds the nodes that a change concerns, and wakes them. Whether a binding then runs is decided at delivery, by
// comparing the value with the one it last got, so waking a node too many is harmless.

import { isObject, isPlain, type Container } from '../path/access';
import { clock, observing, tick, type ErrorHandler } from '../reactive/queue';
import { storeReads } from '../reactive/tracking';
import { isSame } from '../same';
import type { PathNode } from './node';
import { CHANGED, EVERYWHERE, MUTATED, type Reach } from './reach';
import type { Change } from './types';

/** Announces a write that has been stored at `node`. */
export function announceWrite(node: PathNode, kind: Change['kind'], previous: unknown): void {
  const { parent, segment: key } = node;
  const holder = parent?.cached;
  tick(node);
  visitUp(node, kind, kind === 'delete' ? undefined : node.cached, previous);
  if (kind !== 'set' && Array.isArray(holder)) recheck(parent!.findChild('length'), CHANGED);
  if (kind === 'delete' && Array.isArray(holder) && (key as number) < holder.length) {
    // The listeners here have heard of the deletion. What moved up into its place is a change of its own.
    visitDown(parent!, CHANGED);
    // That visits unused nodes too, so it uses up slack, and they are soon pruned.
    node.store.slack -= 16;
  }
  visitDown(node, CHANGED);
}

/** Announces that the value at `node` was changed in place: by `notify` if `isExplicit`, else by writing it back. */
export function announceMutation(node: PathNode, isExplicit: boolean): void {
  const value = node.readValue();
  node.isPrivate = false;
  tick(node);
  // An observer that writes back what it was given has changed nothing, and mirrored stores must come to rest.
  if (isExplicit || !observing) visitUp(node, 'notify', value, value);
  visitDown(node, isExplicit ? MUTATED : EVERYWHERE);
}

export function visitUp(origin: PathNode, kind: Change['kind'], value: unknown, previous: unknown): void {
  const store = origin.store;
  let isMutated = kind === 'notify';
  for (let node: PathNode | undefined = origin; node; node = node.parent) {
    const container = node.cached as object;
    isMutated ||= node !== origin && !node.isPrivate && !store.copiesOnWrite(container);
    if (isMutated) markMutated(node);
    node.wake(store.handleError);
    listChange(node, kind, value, previous, origin);
    // Any getter of an instance may depend on what was written, by whichever path the instance is bound.
    if (!isMutated) continue;
    for (const alias of [...(store.aliases?.get(container) ?? [])]) {
      if (alias !== node) {
        markMutated(alias);
        alias.wake(store.handleError);
        listChange(alias, 'notify', container, container);
      }
      visitDown(alias, alias === node ? CHANGED : EVERYWHERE);
    }
  }
}

/**
 * Rechecks the children of `node`. This loop is what replacing a large array costs, so it settles the two usual cases
 * itself: an item that is the old one, and a new plain item whose own path nothing observes, as in fresh JSON.
 */
export function visitDown(node: PathNode, reach: Reach): void {
  const holder = node.cached as Container;
  // A store that knows of getters on plain objects must see each new one.
  const isSlow = !!(reach || !node.holdsPlain || node.store.interceptor);
  // Once a getter has read a store, all that follows is left to `recheck`, which tracks such reads.
  const before = storeReads;
  for (let child = node.eldest; child !== undefined; child = child.sibling) {
    try {
      const item = (!isSlow && !child.isUnsure && holder[child.segment]) as Container;
      // `===` cannot tell 0 from -0, so those, with all that is falsy, are left to `recheck`.
      if (item && storeReads === before) {
        if (item === child.cached) continue;
        const isQuiet = child.holdsPlain && !child.observers && !child.links && !child.onReplace;
        // Reading `constructor` tells the engine the item's shape, and then `isPlain` costs nothing.
        if (
          isQuiet &&
          typeof item === 'object' &&
          item.constructor &&
          isPlain(item) &&
          Object.hasOwn(holder, child.segment)
        ) {
          child.cached = item;
          child.wokenAt = clock;
          for (let part = child.eldest; part !== undefined; part = part.sibling) {
            const isOld = !part.isUnsure && item[part.segment] === part.cached && part.cached !== 0;
            if (!isOld || storeReads !== before) recheck(part, CHANGED);
          }
          continue;
        }
      }
    } catch {
      child.isUnsure = true;
    }
    recheck(child, reach);
  }
}

/** Compares a node with what its parent now holds, and goes on below it if need be. */
export function recheck(node: PathNode | undefined, reach: Reach): void {
  if (!node) return;
  const previous = node.cached;
  let isUnsure = node.isUnsure;
  let value: unknown;
  try {
    value = node.readFromParent();
    node.isUnsure = false;
  } catch {
    // Delivery reads it again, and reports the error to those it concerns.
    node.isUnsure = isUnsure = true;
  }
  const differs = isUnsure || !isSame(previous, value);
  if (!differs && !reach) return;
  node.store.remember(node, value);
  if (reach === MUTATED && isObject(value)) markMutated(node);
  node.store.wakeBelow(node);
  if (differs || isObject(value)) listChange(node, differs ? 'set' : 'notify', value, previous);
  visitDown(node, reach);
}

/** Wakes `top` and every node below it, for a value that may have changed anywhere. */
export function wakeAll(top: PathNode, onError: ErrorHandler | undefined): undefined {
  top.eachNode((node) => node.wake(onError));
}

export function markMutated(node: PathNode): void {
  node.mutatedAt = node.store.anyMutatedAt = clock;
}

/** Adds a change to the `onChange` listeners of `node`. */
export function listChange(
  node: PathNode,
  kind: Change['kind'],
  value: unknown,
  previous: unknown,
  origin: PathNode = node,
): void {
  if (node === origin) node.onReplace?.(previous, value);
  if (!node.store.listeners) return;
  for (let observer = node.observers; observer; observer = observer.after) {
    if (observer.changes) observer.note({ kind, path: origin.keysFrom(node), value, previous });
  }
}
