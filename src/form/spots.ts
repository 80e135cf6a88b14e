// A *spot* is a part of a form's value, such as the price of one line. It stays the same spot when its row moves, so
// touches, messages and checks are kept by spot, and their paths are worked out when they are published.
//
//   lines ─┬─ 0 ── price     the first line is removed     lines ── 0 ── qty
//          └─ 1 ── qty                                     the spot of the price has left

import { isDeepEqual } from '../data/equal';
import { isRenamed, type KeyRule, type Renames } from '../data/keys';
import { pairRows } from '../data/rows';
import { isContainer, isObject, readKey, readKeys } from '../path/access';
import { toKey } from '../path/parse';
import type { Key } from '../path/types';
import type { FedChange } from '../store/adapter';

export class Spot {
  children: Map<Key, Spot> = new Map();
  /** The tree's time when the value here last changed. */
  changedAt: number = 0;

  constructor(
    readonly parent?: Spot,
    public segment: Key = '',
  ) {}

  /** The spot at a path from here. It is made if need be. */
  at(path: readonly Key[]): Spot {
    return path.map(toKey).reduce<Spot>((spot, key) => spot.children.get(key) ?? new Spot(spot).settleAt(key), this);
  }

  settleAt(segment: Key): this {
    this.parent!.children.set((this.segment = segment), this);
    return this;
  }

  /** Where it is now, or `undefined` if it has left the value. */
  get keys(): Key[] | undefined {
    const { parent, segment } = this;
    if (!parent) return [];
    const above = parent.children.get(segment) === this ? parent.keys : undefined;
    return above && [...above, segment];
  }

  get path(): string | undefined {
    return this.keys?.join('.');
  }
}

/** The entries whose spots are still in the value, by dotted path. */
export function byPath<V>(entries: Iterable<[Spot, V]>): [string, V][] {
  return [...entries].flatMap(([{ path }, value]) => (path === undefined ? [] : [[path, value]]));
}

/** Keeps the spots of one value in step with its changes. The feed holds it strongly, so it refers to no element. */
export class SpotTree {
  readonly root: Spot = new Spot();
  time: number = 0;
  /** The spots whose values have changed. The form empties it at each delivery. */
  readonly changed: Set<Spot> = new Set();
  private isReshaped: boolean = false;
  /** The rows that have left each array since the last delivery, by key. One that is back by then has only moved. */
  private readonly departed: Map<Spot, Map<unknown, [spot: Spot, row: unknown]>> = new Map();
  private hasArrivals: boolean = false;
  private renames: Renames | undefined;

  constructor(private readonly rule: KeyRule) {}

  /** Hears a change as it is made. */
  note({ kind, path, previous, value, keys, isSplice, renames, turn }: FedChange): void {
    if (turn || (kind === 'set' && isDeepEqual(previous, value))) return;
    this.time++;
    this.renames = renames;
    this.hasArrivals ||= kind !== 'delete';
    this.isReshaped ||= kind !== 'set' || isContainer(previous) || isContainer(value);
    let parent: Spot | undefined;
    let spot: Spot | undefined = this.root;
    for (const segment of path) {
      if (!(parent = spot)) return;
      this.mark(parent);
      spot = parent.children.get(segment);
    }
    if (kind === 'notify') return spot && this.markAll(spot);

    const rule = this.rule.at(path);
    const isRow = keys.at(-1) !== undefined;
    if (!isSplice && !(isRow && this.isAnother(previous, value, rule))) {
      return spot && this.replace(spot, previous, value, rule);
    }
    const index = path.at(-1) as number;
    if (kind !== 'add' && spot) {
      parent!.children.delete(index);
      this.depart(spot, previous, rule);
    }
    if (isSplice) shift(parent!, index, kind === 'add' ? 1 : -1);
  }

  private depart(spot: Spot, row: unknown, rule: KeyRule): void {
    const { departed } = this;
    departed.set(spot.parent!, (departed.get(spot.parent!) ?? new Map()).set(identityOf(row, rule), [spot, row]));
  }

  /** Brings back the spots of the rows that have only moved. Says whether paths may have come, gone or moved. */
  settle(value: unknown): boolean {
    for (const [{ keys, children }, gone] of this.hasArrivals ? this.departed : []) {
      const rows = keys && readKeys(value, keys);
      if (!Array.isArray(rows)) continue;
      const rule = this.rule.at(keys!).rows();
      rows.forEach((row, index) => {
        const [spot, previous] = gone.get(identityOf(row, rule)) ?? [];
        if (spot && !spot.keys && !children.has(index)) this.replace(spot.settleAt(index), previous, row, rule);
      });
    }
    const { isReshaped } = this;
    this.isReshaped = this.hasArrivals = false;
    this.departed.clear();
    return isReshaped;
  }

  private isAnother(previous: unknown, value: unknown, rule: KeyRule): boolean {
    const key = rule.objectKey(previous);
    return key !== undefined && !isRenamed(key, rule.objectKey(value), this.renames);
  }

  /** Follows the spots at and below `spot` into the value that takes the place of `previous`. */
  private replace(spot: Spot, previous: unknown, value: unknown, rule: KeyRule): void {
    if (isDeepEqual(previous, value)) return;
    this.mark(spot);
    const { children } = spot;
    if (!children.size || !isContainer(previous)) return this.markAll(spot);
    if (!isContainer(value) || this.isAnother(previous, value, rule)) return children.clear();
    if (!Array.isArray(previous) || !Array.isArray(value)) {
      for (const [key, child] of children) {
        this.replace(child, readKey(previous, key, key), readKey(value, key, key), rule.below(key));
      }
      return;
    }
    spot.children = new Map();
    const from = pairRows(previous, value, rule.rows(), { byContent: true, isTuple: true, renames: this.renames });
    const paired = new Set(from);
    from.forEach((old, index) => {
      // A text that takes the place of another was typed over it.
      if (old < 0 && !isObject(value[index]) && !paired.has(index) && previous.length === value.length) old = index;
      const child = children.get(old);
      if (child) this.replace(child.settleAt(index), previous[old], value[index], rule.below(index));
      children.delete(old);
    });
    for (const [old, child] of children) this.depart(child, previous[old as number], rule.rows());
  }

  private mark(spot: Spot): void {
    spot.changedAt = this.time;
    this.changed.add(spot);
  }

  private markAll(spot: Spot): void {
    this.mark(spot);
    for (const child of spot.children.values()) this.markAll(child);
  }
}

function identityOf(row: unknown, rule: KeyRule): unknown {
  return rule.objectKey(row) ?? row;
}

/** Moves the spots of the rows from `start` on. */
function shift(array: Spot, start: number, step: number): void {
  const { children } = array;
  array.children = new Map();
  for (const [key, child] of children) child.settleAt((key as number) >= start ? (key as number) + step : key);
}

/** A spot for `value`, which is at `top`, and for each part of it, with the value there. */
export function listParts(top: Spot, value: unknown): Map<Spot, unknown> {
  const parts = new Map([[top, value]]);
  const entered = new Set<unknown>();
  for (const [spot, part] of parts) {
    if (!isContainer(part) || entered.has(part)) continue;
    entered.add(part);
    for (const key of Object.keys(part)) parts.set(spot.at([key]), part[key]);
  }
  return parts;
}
