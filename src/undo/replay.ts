import { applySplice, spliceAt } from '../store/splice';
import { writesInPlace } from '../store/adapter';
import { nodeAt, viewOf, type Bindable } from '../store/bindable';
import type { PathNode } from '../store/node';
import type { Store } from '../store/store';
import type { Change } from '../store/types';
import { DELETE } from '../store/write';
import { pack, Packed, unpack } from './pack';
import { areSiblings, isAtIndex, runAt, spliceOf, type Run } from './runs';

/**
 * A step is replayed one write at a time, and putting an item back copies its array. That would be quadratic for many
 * items, so a step with more than FEW of them, whose copies would come to more than MANY_MOVES items, is replayed by runs.
 */
const FEW = 16;
const MANY_MOVES = 1_000_000;

/** Makes `changes` again, or takes them back. If one is refused, those before it are reverted. */
export function replay(view: Bindable<unknown>, changes: readonly Change[], isBackwards: boolean): void {
  const ordered = isBackwards ? [...changes].reverse() : changes;
  const progress = { applied: 0 };
  try {
    applyAll(view, ordered, isBackwards, progress);
  } catch (error) {
    applyAll(view, ordered.slice(0, progress.applied).reverse(), !isBackwards, { applied: 0 });
    throw error;
  }
}

function applyAll(
  view: Bindable<unknown>,
  changes: readonly Change[],
  isBackwards: boolean,
  progress: { applied: number },
): void {
  const shifts = changes.filter(isAtIndex).length;
  while (progress.applied < changes.length) {
    const change = changes[progress.applied];
    const node = nodeAt(view, change.path);
    const items = isAtIndex(change) ? arrayAround(node) : undefined;
    const isCostly = !!items && shifts > FEW && shifts * Math.max(shifts, items.length) > MANY_MOVES;
    // An append comes and goes at no cost, except in a store that passes its writes on and so makes a copy for each.
    const isAppend = change.kind === 'add' && node.segment === (items?.length ?? 0) - (isBackwards ? 1 : 0);
    if (!isCostly || (isAppend && holdsOwnValue(node.store))) {
      apply(view, change, isBackwards);
      progress.applied++;
      continue;
    }
    const runs = runsAt(changes, progress.applied, isBackwards);
    if (runs.length > FEW) rewrite(node.parent!, runs);
    for (const run of runs) {
      if (runs.length <= FEW) keepRemoved(run, spliceAt(node.parent!.current(), [spliceOf(run)]));
      progress.applied += run.inOrder.length;
    }
  }
}

/** The run that begins at `first`, and those that follow it in the same array. */
function runsAt(changes: readonly Change[], first: number, isBackwards: boolean): Run[] {
  const runs: Run[] = [];
  let next = first;
  while (next < changes.length && isAtIndex(changes[next]) && areSiblings(changes[first], changes[next])) {
    runs.push(runAt(changes, next, isBackwards));
    next += runs.at(-1)!.inOrder.length;
  }
  return runs;
}

/** Makes the runs as one write of the whole array. */
function rewrite(array: PathNode, runs: Run[]): void {
  const view = viewOf<unknown[]>(array);
  const current = view.value;
  const items = array.store.copiesOnWrite(current) ? current.slice() : current;
  for (const run of runs) keepRemoved(run, applySplice(items, spliceOf(run)));
  if (items === current) view.notify();
  else view.update(items);
}

/** As in `apply`, what is kept for the way back must be what was really there. */
function keepRemoved({ inOrder }: Run, removed: unknown[]): void {
  removed.forEach((item, offset) => {
    const change = inOrder[offset];
    if (change.kind === 'add') change.value = item;
    else change.previous = item;
  });
}

/** The array that `node` is an index of, if it is one. */
function arrayAround({ parent, segment: key, store }: PathNode): unknown[] | undefined {
  const holder = typeof key === 'number' && !store.pull() && parent!.readValue();
  return Array.isArray(holder) ? holder : undefined;
}

/** Whether a store has a value of its own, as opposed to a computed or an item, which show that of another store. */
export function holdsOwnValue(store: Store): boolean {
  return !store.isDerived;
}

function apply(view: Bindable<unknown>, change: Change, isBackwards: boolean): void {
  const { kind, path } = change;
  const node = nodeAt(view, path);
  const isRemoval = kind === (isBackwards ? 'add' : 'delete');
  const items = kind === 'set' || isRemoval ? undefined : arrayAround(node);
  if (items && kind === 'delete') return rewrite(node.parent!, [runAt([change], 0, true)]);
  if (items && (node.segment as number) < items.length) {
    return void spliceAt(node.parent!, [[node.segment as number, 0, [change.value]]]);
  }
  const kept = isBackwards ? change.previous : change.value;
  const isPacked = kept instanceof Packed;
  const inPlace = writesInPlace(view);
  const replaced = isPacked || inPlace ? node.handOut() : undefined;
  const next = unpack(kept, replaced, node);
  node.store.write(node, isRemoval ? DELETE : next);
  if (!isPacked && !(inPlace && Array.isArray(replaced))) return;
  // The way back is kept in place of the way here. An array that is written in place may be a rebuilt one by now.
  const back = isPacked ? pack(replaced, node.current().handOut(), inPlace) : replaced;
  const here = back instanceof Packed ? undefined : next;
  if (isBackwards) Object.assign(change, { value: back, previous: here });
  else Object.assign(change, { value: here, previous: back });
}
