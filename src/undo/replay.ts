// Writes a step to its store, forwards or backwards. Each action is worked out on paper first, which finds its rows.

import { ABSENT } from '../data/parts';
import type { KeyRule } from '../data/keys';
import { isObject } from '../path/access';
import { nodeAt, type Bindable } from '../store/bindable';
import type { PathNode } from '../store/node';
import { spliceAt, type Splice } from '../store/splice';
import { DELETE } from '../store/write';
import { inOrder, isSplice, keysAround, sidesOf, type Action } from './action';
import { Paper, ReplayState } from './paper';
import { flatten, type Sheet } from './sheet';
import { rehearse, valueOf } from './rehearsal';
import type { Step } from './step';

/**
 * A step is replayed one write at a time, and putting a row back copies its array. That would be quadratic for many rows,
 * so more than FEW splices of one array, whose copies would come to more than MANY_MOVES items, are made together.
 */
const FEW = 16;
const MANY_MOVES = 1_000_000;

/** Makes `step` again, or takes it back. If a write is refused, those before it are reverted. Returns the unfit actions. */
export function replay(view: Bindable<unknown>, rule: KeyRule, step: Step, isBackwards: boolean): Set<Action> {
  const { store } = view._node;
  const inHand = putsBeforeTaking(step, isBackwards) ? rehearse(view, rule, [step], isBackwards)[0].inHand : undefined;
  const state = new ReplayState(store, rule, isBackwards, true, inHand);
  const written: Action[] = [];
  try {
    writeAll(view, inOrder(step, isBackwards), state, written);
  } catch (error) {
    writeAll(view, written.reverse(), new ReplayState(store, rule, !isBackwards, true), []);
    throw error;
  }
  return state.unfit;
}

/** Whether a row is put somewhere before it is taken from where it is, as in a swap. */
function putsBeforeTaking(step: Step, isBackwards: boolean): boolean {
  const [near, far] = sidesOf(isBackwards);
  const put = new Set<unknown>();
  const visit = (actions: readonly Action[]): boolean =>
    inOrder(actions, isBackwards).some((action) => {
      if (action.parts) return visit(action.parts);
      if (isObject(action[far])) put.add(action[far]);
      return put.has(action[near]);
    });
  return visit(step);
}

function writeAll(view: Bindable<unknown>, actions: readonly Action[], state: ReplayState, written: Action[]): void {
  const splices = actions.filter(isSplice).length;
  for (let next = 0; next < actions.length;) {
    const action = actions[next];
    const paper = new Paper(valueOf(view), state);
    const place = paper.find(action);
    const isCostly =
      place && isSplice(action) && splices > FEW && splices * Math.max(splices, place.holder.length) > MANY_MOVES;
    let end = next + 1;
    while (isCostly && end < actions.length && isInSameArray(action, actions[end], state.isBackwards)) end++;
    const together = actions.slice(next, end);
    if (isCostly)
      writeSplices(nodeAt(view, action.path.slice(0, -1)), together, paper, place.holder, state.isBackwards);
    else if (place) writeOne(nodeAt(view, action.path), action, flatten(paper.outcome(action, place)));
    for (const one of together) if (!state.unfit.has(one)) written.push(one);
    next = end;
  }
}

function isInSameArray(first: Action, other: Action, isBackwards: boolean): boolean {
  const [[keys], [otherKeys]] = [keysAround(first, isBackwards), keysAround(other, isBackwards)];
  const last = first.path.length - 1;
  const isSameSegment = (depth: number): boolean =>
    (keys[depth] ?? first.path[depth]) === (otherKeys[depth] ?? other.path[depth]);
  return (
    isSplice(other) &&
    other.path.length === last + 1 &&
    first.path.every((_, depth) => depth === last || isSameSegment(depth))
  );
}

function writeOne(node: PathNode, { kind }: Action, value: unknown): void {
  const { store, parent, segment } = node;
  const rows = kind !== 'set' && value !== ABSENT && typeof segment === 'number' && parent!.readValue();
  if (!Array.isArray(rows)) return store.write(node, value === ABSENT ? DELETE : value);
  const index = segment as number;
  // A row that comes back is listed as a 'set' of its array, where that can be copied.
  if (kind === 'delete' && store.copiesOnWrite(rows)) {
    const before = parent!.handOut() as unknown[];
    store.write(parent!, before.slice(0, index).concat([value], before.slice(index)));
  } else {
    spliceAt(parent!, [[index, 0, [value]]]);
  }
}

/** Makes splices of one array as a few, if their rows are neighbours, and else as one write of the array. */
function writeSplices(array: PathNode, actions: Action[], paper: Paper, rows: Sheet, isBackwards: boolean): void {
  const splices: Splice[] = [];
  const [, far] = sidesOf(isBackwards);
  for (const action of actions) {
    const place = paper.apply(action);
    if (place && splices.length <= FEW) joinSplice(splices, place.slot as number, action[far]);
  }
  if (splices.length <= FEW) return void spliceAt(array, splices);
  const items = flatten(rows) as unknown[];
  if (array.store.copiesOnWrite(rows.base)) array.store.write(array, items);
  else spliceAt(array, [[0, Infinity, items]]);
}

/** Adds the insertion of `row` to `splices`, or a removal if it is ABSENT. A neighbour of the last splice joins that. */
function joinSplice(splices: Splice[], index: number, row: unknown): void {
  const last = splices.at(-1) ?? [NaN, 0, []];
  const [start, count] = last;
  const items = last[2] as unknown[];
  if (row !== ABSENT && !count && index >= start && index <= start + items.length) items.splice(index - start, 0, row);
  else if (row === ABSENT && count && (index === start || index === start - 1)) [last[0], last[1]] = [index, count + 1];
  else splices.push(row === ABSENT ? [index, 1, []] : [index, 0, [row]]);
}
