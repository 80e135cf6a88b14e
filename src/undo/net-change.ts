// Decides whether a step changes anything. Its changes are taken back on paper, over the present value, and the result is
// compared with that value. Only the containers that the changes pass through get an overlay:
//
//   present   { busy: false, rows: […] }
//   changes   set busy: false → true,  set busy: true → false
//   past      the present, with { busy: false } laid over it. They are equal, so this is no step.

import { applySplice } from '../store/splice';
import { Trap } from '../observe/trap';
import { copyPlain, isContainer, isObject, isPlain, type Container } from '../path/access';
import { isDeepEqual } from '../data/equal';
import { toKey } from '../path/parse';
import type { Key } from '../path/types';
import type { Change } from '../store/types';
import { isSame } from '../same';
import { Packed, unpack } from './pack';
import { isAtIndex, runAt, spliceOf } from './runs';

const ABSENT: unique symbol = Symbol();
/** Data that is nested deeper counts as changed, which saves the stack. */
const MAX_DEPTH = 500;

function memberOf(holder: Container, key: Key): unknown {
  const isThere = isPlain(holder) ? Object.hasOwn(holder, key) : key in holder;
  // In an observed object, a trap may wait where a key has been deleted.
  return isThere && !Trap.find(holder, key)?.isPlaceholder ? holder[key] : ABSENT;
}

/** A container as it was. */
class Overlay {
  readonly members: Map<Key, unknown> = new Map();
  /** All items of an array in which some have shifted. */
  items: unknown[] | undefined;

  constructor(readonly base: Container) {}

  get(key: Key): unknown {
    if (this.items && typeof key === 'number') return this.items[key];
    return this.members.has(key) ? this.members.get(key) : memberOf(this.base, key);
  }

  set(key: Key, value: unknown): void {
    if (this.items && typeof key === 'number') this.items[key] = value;
    else this.members.set(key, value);
  }

  allItems(): unknown[] {
    if (this.items) return this.items;
    this.items = Array.from(this.base as unknown as unknown[]);
    for (const [key, value] of this.members) {
      if (typeof key === 'number' && this.members.delete(key)) this.items[key] = value;
    }
    return this.items;
  }
}

/** The value that an overlay stands for. */
function flatten(value: unknown): unknown {
  if (!(value instanceof Overlay)) return value;
  if (value.items) return value.items.map(flatten);
  const copy = copyPlain(value.base);
  for (const [key, member] of value.members) {
    if (member === ABSENT) delete copy[key];
    else copy[key] = flatten(member);
  }
  return copy;
}

class Past {
  /** A container that is written in place is the same object then and now, wherever it turns up. */
  private readonly inPlace: Map<unknown, Overlay> = new Map();
  private readonly compared: Map<object, object> = new Map();

  constructor(private readonly copiesOnWrite: (container: object) => boolean) {}

  /** Takes `changes` back below `top`, whose member 0 is the view. Returns false if they do not fit the value. */
  takeBack(top: Overlay, changes: Change[]): boolean {
    for (let index = 0; index < changes.length;) {
      const change = changes[index];
      const { kind, path, previous } = change;
      let holder: Overlay | undefined = top;
      let key: Key = 0;
      for (const next of path) {
        if (!(holder = this.enter(holder, key))) return false;
        key = next;
      }
      if (isAtIndex(change) && Array.isArray(holder.base)) {
        const run = runAt(changes, index, true);
        applySplice(holder.allItems(), spliceOf(run));
        index += run.inOrder.length;
      } else {
        const then =
          previous instanceof Packed ? unpack(previous, flatten(this.overlaid(holder.get(key))), path) : previous;
        holder.set(key, kind === 'add' ? ABSENT : then);
        index++;
      }
    }
    return true;
  }

  private overlaid(value: unknown): unknown {
    return this.inPlace.get(value) ?? value;
  }

  private enter(holder: Overlay, key: Key): Overlay | undefined {
    const value = holder.get(key);
    if (value instanceof Overlay) return value;
    if (!isContainer(value)) return undefined;
    const overlay = this.inPlace.get(value) ?? new Overlay(value);
    const isCopied = this.copiesOnWrite(value);
    // The comparison follows the members that are set, so an object that stays is set too.
    holder.set(key, isCopied ? overlay : value);
    if (!isCopied) this.inPlace.set(value, overlay);
    return overlay;
  }

  /** Compares as `isDeepEqual` does, but sees through overlays. */
  equals(then: unknown, now: unknown, depth: number): boolean {
    const past = this.overlaid(then);
    if (isSame(past, now)) return true;
    if (!isObject(past) || !isObject(now) || depth > MAX_DEPTH) return false;
    if (!isContainer(past)) return isDeepEqual(past, now);
    if (this.compared.get(past) === now) return true;
    this.compared.set(past, now);
    const overlay = past instanceof Overlay ? past : new Overlay(past);
    const { base, members, items } = overlay;
    const equalsAt = (key: Key): boolean => this.equals(overlay.get(key), memberOf(now as Container, key), depth + 1);
    if (base === now && !items) return [...members.keys()].every(equalsAt);
    if (base !== now && !(isPlain(base) && isPlain(now) && Array.isArray(base) === Array.isArray(now))) return false;
    if (!Array.isArray(now)) {
      return [Object.keys(base), Object.keys(now), [...members.keys()]].every((keys) =>
        keys.every((key) => equalsAt(toKey(key))),
      );
    }
    if ((items ?? base).length !== now.length) return false;
    const all = members.size || items ? overlay.allItems() : base;
    for (let index = 0; index < now.length; index++) {
      if (!this.equals(all[index], now[index], depth + 1)) return false;
    }
    return [...members.keys()].every(equalsAt);
  }
}

/** Whether the value that `readPresent` gives differs from what it was before `changes`. */
export function isNetChange(
  changes: readonly Change[],
  readPresent: () => unknown,
  copiesOnWrite: (container: object) => boolean,
): boolean {
  const { kind, value, previous } = changes[0];
  if (kind !== 'set' && changes.every((change) => change.kind === kind)) return true;
  const past = new Past(copiesOnWrite);
  try {
    if (changes.length === 1 && !(previous instanceof Packed)) return !past.equals(previous, value, 0);
    const present = readPresent();
    const top = new Overlay({ 0: present });
    return !past.takeBack(top, [...changes].reverse()) || !past.equals(top.get(0), present, 0);
  } catch {
    // A getter may throw, and a step too many does no harm.
    return true;
  }
}
