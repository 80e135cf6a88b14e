// Replays actions on paper: over a value, and without changing it. Only the containers that they pass through get a sheet.
//
//   present   { busy: false, rows: […] }
//   actions   set busy: false → true,  set busy: true → false
//   past      the present, with { busy: false } laid over it. The two are equal, so these actions make no step.

import { ABSENT } from '../data/parts';
import { isDeepEqual } from '../data/equal';
import type { KeyRule } from '../data/keys';
import { isContainer, isObject, isPlain, type Container } from '../path/access';
import { toKey } from '../path/parse';
import type { Key } from '../path/types';
import { isSame } from '../same';
import type { Store } from '../store/store';
import { inOrder, isSplice, keysAround, NOT_KEPT, sidesOf, type Action } from './action';
import { RowFinder } from './row-finder';
import { flatten, memberOf, Sheet } from './sheet';

/** Data that is nested deeper counts as different, which saves the stack. */
const MAX_DEPTH = 500;

/** Where an action lands. */
export interface Place {
  holder: Sheet;
  slot: Key;
  rule: KeyRule;
}

/** What the papers of one replay share. */
export class ReplayState {
  readonly finder: RowFinder = new RowFinder();
  /** The actions whose place is gone. */
  readonly unfit: Set<Action> = new Set();

  constructor(
    readonly store: Store,
    readonly rule: KeyRule,
    readonly isBackwards: boolean,
    /** Whether the store is about to be written to. Each action then keeps what it replaces, and where that was. */
    readonly isReal: boolean,
    /** For each object that an action expected to take out, the one that was there. A move puts that one in again. */
    readonly inHand: Map<unknown, unknown> = new Map(),
  ) {}
}

export class Paper {
  private readonly top: Sheet;
  /** A container that is written in place is the same object then and now, wherever it turns up. */
  private readonly inPlace: Map<unknown, Sheet> = new Map();

  constructor(
    value: unknown,
    private readonly state: ReplayState,
    /** Whether an object that is written in place gets a sheet only where it was entered, as all others do. */
    private readonly copiesAll: boolean = state.isReal,
  ) {
    this.top = new Sheet({ 0: value });
  }

  private get root(): Place {
    return { holder: this.top, slot: 0, rule: this.state.rule };
  }

  /** Replays an action below `start`, and returns where. */
  apply(action: Action, start: Place = this.root): Place | undefined {
    const place = this.find(action, start);
    if (!place) return undefined;
    const value = this.outcome(action, place);
    if (isSplice(action)) place.holder.splice(place.slot as number, value);
    else if (!(value instanceof Sheet)) place.holder.set(place.slot, value);
    return place;
  }

  /** Follows an action's path by its keys. If that leads nowhere, the action is noted as unfit. */
  find(action: Action, start: Place = this.root): Place | undefined {
    const { finder, isBackwards, isReal, unfit } = this.state;
    const [keys, nextKeys] = keysAround(action, isBackwards);
    const path = isReal ? action.path : [...action.path];
    const isInsertion = isSplice(action) && action[sidesOf(isBackwards)[0]] === ABSENT;
    let place = start;
    for (let depth = 0; depth < path.length; depth++) {
      const holder = this.enter(place);
      const isRow = keys[depth] !== undefined;
      const isArray = Array.isArray(holder?.base);
      if (!holder || (isRow ? !isArray : isArray && isPlain(holder.base))) return void unfit.add(action);
      if (depth && keys[depth - 1] !== nextKeys[depth - 1]) holder.newKey = nextKeys[depth - 1];
      const rule = isRow ? place.rule.rows() : place.rule.below(`${path[depth]}`);
      if (isRow) {
        const keyAt = this.keysOf(holder, rule);
        const isGap = isInsertion && depth === path.length - 1;
        const index = isGap
          ? finder.gapFor(holder, action, keyAt)
          : finder.find(holder, keys[depth], path[depth] as number, keyAt);
        if (index < 0) return void unfit.add(action);
        finder.expect(holder, nextKeys[depth], (path[depth] = index));
      }
      place = { holder, slot: path[depth], rule };
    }
    return action.parts && !isContainer(place.holder.get(place.slot)) ? void unfit.add(action) : place;
  }

  private keysOf(rows: Sheet, rule: KeyRule): (index: number) => Action['keys'][number] {
    return (index) => {
      const row = index >= 0 && index < rows.length ? this.overlaid(rows.get(index)) : undefined;
      if (!(row instanceof Sheet)) return rule.keyOf(row);
      return row.newKey === undefined ? rule.keyOf(row.base) : row.newKey;
    };
  }

  /** What the action puts at its place: a value, ABSENT, or the sheet that its parts were replayed on. */
  outcome(action: Action, place: Place): unknown {
    const { isBackwards, isReal, inHand } = this.state;
    const { holder, slot, rule } = place;
    const [near, far] = sidesOf(isBackwards);
    const expected = action[near];
    const found = expected === ABSENT || expected === NOT_KEPT ? expected : this.readQuietly(place, expected);
    if (isReal) action[near] = found;
    if (action.parts) {
      for (const part of inOrder(action.parts, isBackwards)) this.apply(part, place);
      const result = this.overlaid(holder.get(slot));
      return action[far] !== NOT_KEPT && this.equals(result, action[far]) ? action[far] : result;
    }
    const value = inHand.get(action[far]) ?? action[far];
    if (isObject(expected) && found !== expected && action.keys.at(-1) !== undefined) inHand.set(expected, found);
    if (!isReal) return value;
    if (value === ABSENT && action.neighbours)
      action.neighbours = [-1, 1].map((side) => this.keysOf(holder, rule)((slot as number) + side));
    return (action[far] = value);
  }

  /** A getter may throw, and that must not stop a write to its setter. */
  private readQuietly({ holder, slot }: Place, fallback: unknown): unknown {
    try {
      return flatten(holder.get(slot));
    } catch {
      return fallback;
    }
  }

  private overlaid(value: unknown): unknown {
    return this.inPlace.get(value) ?? value;
  }

  private enter({ holder, slot }: Place): Sheet | undefined {
    const { store } = this.state;
    const value = holder.get(slot);
    if (value instanceof Sheet) return value;
    if (!isContainer(value)) return undefined;
    const sheet = this.inPlace.get(value) ?? new Sheet(value, store.interceptor);
    const isCopied = this.copiesAll || store.copiesOnWrite(value);
    // The comparison follows the members that are set, so an object that stays is set too.
    holder.set(slot, isCopied ? sheet : value);
    if (!isCopied) this.inPlace.set(value, sheet);
    return sheet;
  }

  /** What the paper shows. It leaves out the sheets over objects that are written in place. */
  get value(): unknown {
    return flatten(this.top.get(0));
  }

  /** Whether the paper shows the same as `value`. */
  shows(value: unknown): boolean {
    return this.equals(this.top.get(0), value);
  }

  /** Compares as `isDeepEqual` does, but sees through sheets. */
  private equals(
    onPaper: unknown,
    value: unknown,
    depth: number = 0,
    compared: Map<object, object> = new Map(),
  ): boolean {
    const shown = this.overlaid(onPaper);
    if (isSame(shown, value)) return true;
    if (!isObject(shown) || !isObject(value) || depth > MAX_DEPTH) return false;
    if (!(shown instanceof Sheet) && (!isContainer(shown) || !this.inPlace.size)) return isDeepEqual(shown, value);
    if (compared.get(shown) === value) return true;
    compared.set(shown, value);
    const { interceptor } = this.state.store;
    const sheet = shown instanceof Sheet ? shown : new Sheet(shown as Container, interceptor);
    const { base, members } = sheet;
    const equalsAt = (key: Key): boolean =>
      this.equals(sheet.get(key), memberOf(value as Container, key, interceptor), depth + 1, compared);
    if (base === value && !sheet.isSpliced) return [...members.keys()].every(equalsAt);
    if (base !== value && !(isPlain(base) && isPlain(value) && Array.isArray(base) === Array.isArray(value)))
      return false;
    if (!Array.isArray(value)) {
      return [Object.keys(base), Object.keys(value), [...members.keys()]].every((keys) =>
        keys.every((key) => equalsAt(toKey(key))),
      );
    }
    if (sheet.length !== value.length) return false;
    const rows = members.size || sheet.isSpliced ? sheet.rows() : base;
    for (let index = 0; index < value.length; index++) {
      if (!this.equals(rows[index], value[index], depth + 1, compared)) return false;
    }
    return [...members.keys()].every(equalsAt);
  }
}
