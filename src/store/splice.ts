// Inserts and removes the items of an array, without copying an array that is a private copy.

import { fail } from '../errors';
import { rejectReadOnly } from '../path/access';
import { batch, tick } from '../reactive/queue';
import { untracked } from '../reactive/tracking';
import { recheck, listChange, visitDown, visitUp } from './announce';
import { CHANGED } from './reach';
import { isFailure, throwFailure } from './failure';
import { PathNode } from './node';
import { put, restamp } from './write';

/** The arguments of one `Array.prototype.splice`. */
export type Splice = [start: number, count: number, items: readonly unknown[]];

/** Spreading more items than this into a call could overflow a stack that the caller's own spread has filled. */
const MAX_SPREAD = 1000;

/** Makes the splices in turn, as one write. Returns what the last one removed. */
export function spliceAt(node: PathNode, splices: Splice[]): unknown[] {
  const { store } = node;
  if (store.isReadOnly) rejectReadOnly(node);
  if (store.lens?.kind === 'item') return spliceAt(store.lens.locate(node), splices);
  let removed: unknown[] = [];
  const run = (): void => {
    for (const one of splices) removed = spliceHere(node, one);
  };
  batch(() =>
    untracked(() => {
      if (store.interceptor) return store.interceptor.editArray(node, run);
      if (!store.isDerived) return run();
      // A store that passes its writes on, as a writable computed does, gets the new array.
      const array = demandArray(node.handOut(), node).slice();
      let hasChanged = false;
      for (const one of splices)
        hasChanged = (removed = applySplice(array, one)).length + one[2].length > 0 || hasChanged;
      if (hasChanged) store.write(node.current(), array);
    }),
  );
  return removed;
}

function demandArray(value: unknown, node: PathNode): unknown[] {
  if (isFailure(value)) throwFailure(value, node);
  if (!Array.isArray(value)) fail('INVALID_PATH', node, 'the value is not an array; set it to one first');
  return value;
}

function applySplice(array: unknown[], [start, count, items]: Splice): unknown[] {
  if (items.length <= MAX_SPREAD) return array.splice(start, count, ...items);
  const tail = array.splice(start);
  const removed = tail.splice(0, count);
  for (const part of [items, tail]) for (const item of part) array.push(item);
  return removed;
}

function spliceHere(node: PathNode, one: Splice): unknown[] {
  const { store } = node;
  const before = demandArray(store.failure ?? node.readValue(), node);
  const { length } = before;
  const items = one[2];
  const start = one[0] < 0 ? Math.max(length + one[0], 0) : Math.min(one[0], length);
  if (!items.length && (!one[1] || start === length)) return [];

  const isPrivate = node.isPrivate && node.isExact();
  const isCopied = !isPrivate && store.copiesOnWrite(before);
  const array = isCopied ? before.slice() : before;
  // A splice that fails halfway would leave the array changed.
  if (!Object.isExtensible(array)) rejectReadOnly(node);
  const removed = applySplice(array, one);
  if (!isPrivate) put(node, array, !isCopied);
  else if (start < length) restamp(node);
  node.isPrivate = isPrivate || isCopied;
  // A private copy with a node below it survives pruning.
  node.child('length');

  announceSplice(node, start, removed, items);
  const last = removed.length === items.length ? start + items.length : Math.max(length, array.length);
  recheckItems(node, start, last);
  return removed;
}

/** Lists a deletion for each removed item, and then an addition for each new one. */
function announceSplice(array: PathNode, start: number, removed: unknown[], added: readonly unknown[]): void {
  const total = removed.length + added.length;
  tick(array);
  for (let step = array.store.listeners ? 0 : total - 1; step < total; step++) {
    const nth = step - removed.length;
    // This node is not in the tree: it only names the path. The nodes of the items are rechecked afterwards.
    const item = new PathNode(array, start + Math.max(nth, 0));
    const [kind, value, previous] =
      nth < 0 ? (['delete', undefined, removed[step]] as const) : (['add', added[nth], undefined] as const);
    // Waking is needed once, and may run getters, so only the last step does it.
    if (step === total - 1) visitUp(item, kind, value, previous);
    else for (let at: PathNode | undefined = array; at; at = at.parent) listChange(at, kind, value, previous, item);
  }
}

/** Rechecks an array's length, and its items from `first` to `last`. */
function recheckItems(array: PathNode, first: number, last: number): void {
  // A long array may have far fewer nodes than items, so this goes through whichever is shorter.
  let child = array.eldest;
  for (let index = first; child && index < last; index++) child = child.sibling;
  if (!child) {
    // Visiting unused nodes uses up slack, so that they are soon pruned.
    array.store.slack -= 16;
    return visitDown(array, CHANGED);
  }
  while (first <= last) recheck(array.findChild(first++), CHANGED);
  recheck(array.findChild('length'), CHANGED);
}
