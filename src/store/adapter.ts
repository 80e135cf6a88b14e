// The one door into the engine. The entries (dom, persist, react, rxjs and so on) import this module and the public
// exports, and nothing else of store/ or reactive/. Everything here speaks of views, never of nodes.

import { demand } from '../errors';
import type { Container } from '../path/access';
import type { Key } from '../path/types';
import type { Handle } from '../reactive/binding';
import { report, batch, type ErrorHandler } from '../reactive/queue';
import { adopter, withAdopter } from '../reactive/adopter';
import { untracked } from '../reactive/tracking';
import { Bindable, nodeAt, viewOf } from './bindable';
import { EMPTY, isFailure } from './failure';
import type { PathNode } from './node';
import { Observer } from './observer';
import { TurnWatch } from './records';
import type { DraftEdits } from './roles';
import { writtenNode } from './write-edits';

export { Handle, unite, withBinding } from '../reactive/binding';
export { guard } from '../reactive/guard';
export { isRowLeaving, whileRowLeaves } from '../reactive/leaving';
export { markScope, scopeMark } from '../reactive/scope';
export { Tracker } from '../reactive/tracker';
export { strongRef, tidyAfter, weakRef, type Ref } from '../reactive/weak';
export { ruleOf } from './key-rule';
export { fedStore, inletInto, type Fed, type Inlet } from './fed';
export { followChanges, followOrigins, followRecord, hearWrites, type FedChange, type Feed } from './feed';
export { writeEdit } from './write-edits';
export { asLoad } from './origin';
export { hasSameSources, wouldLoad } from './behind';
export type { DraftEdits, EditedValue } from './roles';

/** What `currentValue` gives for a store that is empty or has failed. */
export const NO_VALUE: object = EMPTY;

/** For the helpers that take a store and a path: the view that the two name, with its type forgotten. */
export function viewAt<T = unknown>(store: object, path: unknown = ''): Bindable<T> {
  demand(store instanceof Bindable, 'a Bindable');
  return viewOf(nodeAt(store, path));
}

/** The same, for helpers that will write to the view. */
export function writableViewAt<T = unknown>(store: object, path: unknown = ''): Bindable<T> {
  const view = viewAt<T>(store, path);
  demand(!view._node.store.isReadOnly, 'a Bindable that can be written to');
  return view;
}

/** The keys that lead to a view from the root of its store. */
export function pathOf(view: Bindable<unknown>): Key[] {
  return view._node.keysFrom();
}

/** Whether two views show the same path of the same store. */
export function isSameView(a: Bindable<unknown>, b: Bindable<unknown>): boolean {
  return a._node.current() === b._node.current();
}

/** What all views of one store have in common. Its identity is good for comparing, and as a key of a WeakMap. */
export function rootOf(view: Bindable<unknown>): { readonly handleError: ErrorHandler | undefined } {
  return view._node.store;
}

/** A view's value, or NO_VALUE. It tracks nothing and never throws. */
export function currentValue(view: Bindable<unknown>): unknown {
  const value = view._node.current().handOut();
  return isFailure(value) ? NO_VALUE : value;
}

/**
 * A view's value as the store last saw it, to look into and not to keep. Unlike `currentValue`, it does not make the next
 * write copy the value, and it may be called in the middle of a change.
 */
export function peekValue(view: Bindable<unknown>): unknown {
  return view._node.current().readValue();
}

/**
 * The keys that lead from `outer` to `inner`, also through a row's item. It gives `null` if `inner` shows no part of
 * `outer`, and `undefined` if a missing row leaves that open. It tracks nothing.
 */
export function pathWithin(outer: Bindable<unknown>, inner: Bindable<unknown>): Key[] | null | undefined {
  try {
    const [top, node] = untracked(() => [writtenNode(outer), writtenNode(inner)]);
    for (let at: PathNode | undefined = node; at; at = at.parent) if (at === top) return node.keysFrom(top);
    return null;
  } catch {
    return undefined;
  }
}

/** Whether a view shows the very object that was passed to `observe`. */
export function isObservedRoot({ _node: node }: Bindable<unknown>): boolean {
  return !node.parent && !!node.store.interceptor;
}

/** Whether writes go into plain objects and not into copies of them, as they do in an observed object. */
export function writesInPlace(view: Bindable<unknown>): boolean {
  return !view._node.store.copiesOnWrite({});
}

/**
 * Stands for the record that a view shows, and is tracked. It changes when the view turns to another record, as an item
 * does when its key changes, and it stays `undefined` for a view that cannot turn.
 */
export function recordOf(view: Bindable<unknown>): unknown {
  return view._node.store.lens?.record();
}

/** Gives a tracked function, which counts how often something around the view has made it show another record since. */
export function countTurns(view: Bindable<unknown>): () => number {
  // The array of an item may come to be another record's, and have a row with the same key.
  const watches = [view._node, ...arraysAround(view._node)].map((node) => new TurnWatch(node));
  let count = 0;
  return () => {
    view._node.store.pull();
    for (const watch of watches) {
      watch.track();
      if (watch.check() === 'outer') count++;
    }
    return count;
  };
}

function arraysAround({ store }: PathNode): PathNode[] {
  try {
    const array = store.lens?.kind === 'item' && store.lens.locate(store).parent;
    return array ? [array, ...arraysAround(array)] : [];
  } catch {
    // The row is missing.
    return [];
  }
}

/** Whether a view belongs to a store that can turn to another record. */
export function canTurn(view: Bindable<unknown>): boolean {
  return !!view._node.store.lens?.canTurn;
}

/** Whether a view shows whichever record is selected, which may be another one on the next visit. */
export function followsSelection(view: Bindable<unknown>): boolean {
  return !!view._node.store.lens?.followsSelection;
}

/** The edits of the draft that a view belongs to, if it does. Their paths begin at the draft's root. */
export function editsOf(view: Bindable<unknown>): DraftEdits | undefined {
  const { lens } = view._node.store;
  return lens?.kind === 'draft' ? lens : undefined;
}

/** For a view of a draft, the same path of the draft's source. */
export function sourceOf(view: Bindable<unknown>): Bindable<unknown> | undefined {
  const { lens } = view._node.store;
  return lens?.kind === 'draft' ? viewAt(lens.source, pathOf(view)) : undefined;
}

/** Whether a view belongs to a store that can turn, and that has no record at present. It tracks nothing. */
export function lacksRecord(view: Bindable<unknown>): boolean {
  const { store } = view._node;
  return canTurn(view) && (!!store.pull() || store.cached === undefined || store.cached === null);
}

/** Whether a view shows a whole row: a collection's item, or an index of an array. */
export function isRow(view: Bindable<unknown>): boolean {
  const { parent, segment, store } = view._node.current();
  return parent ? typeof segment === 'number' && Array.isArray(parent.readValue()) : store.lens?.kind === 'item';
}

/** Whether a view shows a row that is not in its array, or a part of such a row. It tracks nothing. */
export function lacksRow(view: Bindable<unknown>): boolean {
  let node = view._node.current();
  for (; node.parent; node = node.parent) {
    const rows = node.parent.readValue();
    if (Array.isArray(rows) && (node.segment as number) >= rows.length) return true;
  }
  return node.store.lens?.kind === 'item' && node.readValue() === undefined;
}

/** Passes an error to the store's `onError`, or else throws it. Either waits for the end of an open batch. */
export function reportError(view: Bindable<unknown>, error: unknown): void {
  batch(() => report(error, view._node.store.handleError));
}

/** Makes `handle` end with the scope or list row that is running. With `outlivesRows`, a row alone does not end it. */
export function endWithScope(handle: Handle, outlivesRows?: boolean): void {
  (outlivesRows ? adopter?.enclosing : adopter)?.adopt(handle);
}

/** Runs `fn` so that no scope, effect or list row takes charge of what it binds. */
export function unscoped<R>(fn: () => R): R {
  return withAdopter(undefined, fn);
}

/** Takes each value of a binding by assignment. */
export interface Display {
  shown: unknown;
}

/**
 * Binds `display`, which may refer to `owner`, for as long as that lives. It needs no closure and no view, and in a list
 * row no WeakMap either, as a table makes thousands of these.
 */
export function bindDisplay(
  store: object,
  path: unknown,
  display: Display,
  owner: object,
  signal: AbortSignal | undefined,
): Handle {
  demand(store instanceof Bindable, 'a Bindable');
  const observer = new Observer(nodeAt(store, path === undefined ? '' : path));
  observer.targetKey = 'shown';
  if (adopter?.keep) adopter.keep(observer, display);
  else observer.hold(display as object as Container, owner);
  return observer.activate(signal);
}
