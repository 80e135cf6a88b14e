// Decides which actions outlive changes that the history does not record. It walks away from the present, in the order
// in which the actions would be replayed, and takes the tree of those changes along:
//
//   load       rows → 7 → title                        the load gave one leaf another value
//   step 3     set rows → 7 → title                    goes
//   step 2     set rows → 7 → done,  delete rows → 2   stays
//   step 1     add rows → 7                            stays, and removes the row as it is by then

import { ABSENT } from '../data/parts';
import { isVersionOf } from '../data/edits';
import { isDeepEqual } from '../data/equal';
import type { RecordKey } from '../data/keys';
import { isObject } from '../path/access';
import { eachAction, inOrder, isSplice, keysAround, sidesOf, type Action } from './action';
import type { Impact } from './impact';
import type { Step } from './step';

export function keysIn(steps: Step[]): Set<unknown> {
  const keys = new Set<unknown>();
  for (const step of steps) {
    eachAction(step, (action) => {
      for (const list of [action.keys, action.previousKeys, action.neighbours ?? []])
        for (const key of list) keys.add(key);
    });
  }
  keys.delete(undefined);
  return keys;
}

export class Walk {
  /** Whether a load changed rows that have no key, and that an action relies on. No one can tell what became of those. */
  isInDoubt: boolean = false;
  /** How many actions and parts it has taken out. */
  losses: number = 0;
  /** What happened to the rows that the present step has taken out, in case it puts them in elsewhere. */
  private readonly carried: Map<unknown, Impact | undefined> = new Map();
  private readonly takenOut: Set<Impact | undefined> = new Set();
  private isBackwards: boolean = true;

  /** A load takes the leaves that it wrote out of the history. Other changes take out only what has lost its place. */
  constructor(
    private readonly top: Impact,
    private readonly isLoad: boolean,
  ) {}

  /** The actions of `step` that stay. */
  through(step: Step, isBackwards: boolean): Step {
    this.isBackwards = isBackwards;
    this.carried.clear();
    return this.filter(step, () => this.top);
  }

  /** `start` gives the impact at which the paths of `actions` begin, and makes it if asked to. */
  private filter(actions: Action[], start: (make: boolean) => Impact | undefined): Action[] {
    const { isBackwards } = this;
    const kept = inOrder(actions, isBackwards).filter((action) => this.stays(action, start));
    this.losses += actions.length - kept.length;
    return kept.length === actions.length ? actions : isBackwards ? kept.reverse() : kept;
  }

  private stays(action: Action, start: (make: boolean) => Impact | undefined): boolean {
    const { path, parts } = action;
    const [near, far] = sidesOf(this.isBackwards);
    const [nearKeys] = keysAround(action, this.isBackwards);
    const isRow = nearKeys.at(-1) !== undefined;
    const make = (depth: number): Impact =>
      path
        .slice(0, depth)
        .reduce((at, segment, i) => at.child(segment, nearKeys[i]) ?? at.make(segment, nearKeys[i]), start(true)!);
    const arriving = isRow && !parts ? this.carried.get(action[far]) : undefined;
    const farKey = keysAround(action, this.isBackwards)[1].at(-1);
    if (arriving && farKey !== null) make(path.length - 1).setRow(farKey!, arriving);

    let impact = start(false);
    let isHit = false;
    for (let depth = 0; impact && depth < path.length; depth++) {
      if (impact.isReplaced()) return false;
      const parent: Impact = impact;
      const isEnd = depth === path.length - 1;
      if (isEnd && isRow) halveReplacement(parent, action);
      impact = parent.child(path[depth], nearKeys[depth]);
      if (nearKeys[depth] === null) isHit ||= this.losesPosition(parent, impact, action, depth);
      if (nearKeys[depth] === undefined) continue;
      if (isEnd && isSplice(action)) parent.passSplice(path[depth] as number, action[near] === ABSENT ? 1 : -1);
      if (isEnd && action.neighbours) this.renameNeighbours(parent, action);
      isHit = this.passKey(parent, impact, action, depth) || isHit;
    }
    if (isRow && !parts && isObject(action[near])) this.carried.set(action[near], impact);
    if (isHit) return false;
    if (parts) {
      if (impact?.isReplaced()) return false;
      action.parts = this.filter(parts, (makes) => (impact ??= makes ? make(path.length) : undefined));
      return action.parts.length > 0;
    }
    return !impact || this.outlives(action, impact);
  }

  /** Decides about an action that has no parts, given what happened at its place. */
  private outlives(action: Action, impact: Impact): boolean {
    const { kind, keys, previous, value } = action;
    const { rule } = impact;
    // An edit that could not be split into parts would undo whatever was loaded into its value.
    const isUnsplit = isVersionOf(previous, value) && rule.objectKey(previous) === rule.objectKey(value);
    if (this.isLoad && isUnsplit && impact.isChanged()) return false;
    if (keys.at(-1) === null) return true;
    if (keys.at(-1) !== undefined)
      return !(this.isLoad && kind === 'set' ? impact.isOverwritten() : impact.isReplaced());
    if (this.isLoad && impact.isOverwritten()) return false;
    // The actions beyond this one were made on the value that it replaces, which the changes have not touched.
    impact.clear();
    return true;
  }

  /** Follows a row through a rekey, and through an action that gives it another key. Returns true if the action is lost. */
  private passKey(rows: Impact, row: Impact | undefined, action: Action, depth: number): boolean {
    const [nearKeys, farKeys] = keysAround(action, this.isBackwards);
    const [nearKey, farKey] = [nearKeys[depth] as RecordKey | null, farKeys[depth] as RecordKey | null];
    const farRow = farKey === nearKey ? row : farKey === null ? undefined : rows.child(0, farKey);
    const isWhole = depth === action.path.length - 1 && !action.parts;
    if (isWhole) this.passWholeRow(rows, row, farRow, action);
    if (row?.newKey !== undefined) nearKeys[depth] = row.newKey;
    if ((isWhole || farKey === nearKey) && farRow?.newKey !== undefined) farKeys[depth] = farRow.newKey;
    if (farKey === nearKey || farKey === null) return false;
    // The key that the action would bring back may be taken by now.
    if (farRow?.isReplaced()) return true;
    if (isWhole || nearKey === null) return false;
    // The actions beyond this edit of a key know the row by the other one.
    rows.setRow(farKey, row);
    if (!row?.isReplaced()) rows.setRow(nearKey, undefined);
    return false;
  }

  /** A row that an action brings back is not the rekeyed one, unless it only moves. It keeps the old key from here on. */
  private passWholeRow(rows: Impact, row: Impact | undefined, farRow: Impact | undefined, action: Action): void {
    const [near, far] = sidesOf(this.isBackwards);
    const isBack = action[far] !== ABSENT && !this.carried.has(action[far]) && this.takenOut.has(farRow);
    if (isBack && farRow?.newKey !== undefined) {
      rows.setRow(keysAround(action, this.isBackwards)[1].at(-1)!, undefined);
      farRow.newKey = undefined;
    }
    if (action[near] !== ABSENT && (action[far] === ABSENT || row !== farRow)) this.takenOut.add(row);
  }

  private renameNeighbours(rows: Impact, action: Action): void {
    action.neighbours = action.neighbours!.map((key) =>
      key === undefined || key === null ? key : (rows.child(0, key)?.newKey ?? key),
    );
  }

  /** Whether an action can no longer find a row that has no key, and so goes by its index. */
  private losesPosition(rows: Impact, row: Impact | undefined, action: Action, depth: number): boolean {
    const index = action.path[depth] as number;
    const isEnd = depth === action.path.length - 1 && !action.parts;
    const isInsertion = isEnd && action[sidesOf(this.isBackwards)[0]] === ABSENT;
    const arrays = rows.writes as unknown[][][];
    if (!this.isLoad) {
      const upTo = rows.isOutOfStep ? Infinity : index;
      return (
        !isInsertion && (rows.splicedAt <= index || arrays.some(([before, after]) => hasShifted(before, after, upTo)))
      );
    }
    const needsAll = isEnd || rows.isOutOfStep;
    const isLost =
      rows.splicedAt < Infinity ||
      (needsAll ? rows.differs() : arrays.some(([before, after]) => !isDeepEqual(before[index], after[index]))) ||
      (!isInsertion && !!row?.differs());
    this.isInDoubt ||= isLost;
    return isLost;
  }
}

/** An action that puts one row in place of another concerns two records. If one of them is lost, the other half stays. */
function halveReplacement(rows: Impact, action: Action): void {
  const { keys, previousKeys } = action;
  const last = keys.length - 1;
  const [key, former] = [keys[last], previousKeys[last]];
  if (key === former || key === null || former === null) return;
  const [isNewLost, isOldLost] = [key, former].map((one) => !!rows.child(0, one)?.isReplaced());
  if (isNewLost === isOldLost) return;
  Object.assign(action, isNewLost ? { kind: 'delete', value: ABSENT } : { kind: 'add', previous: ABSENT }, {
    neighbours: [],
  });
  keys[last] = previousKeys[last] = isNewLost ? former : key;
}

/** Whether one of the rows up to `last` is now at another index, or may have been removed. */
function hasShifted(before: unknown[], after: unknown[], last: number): boolean {
  let present: Set<unknown> | undefined;
  return before.some(
    (row, i) =>
      i <= last && row !== after[i] && (after.length < before.length || (present ??= new Set(after)).has(row)),
  );
}
