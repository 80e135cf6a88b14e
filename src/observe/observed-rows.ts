// A row of an observed array can be changed by a plain assignment, which does not pass through the array's store. This
// tells a list of those assignments, and of the array's own methods.

import { isContainer, isObject, isPlain, type Container } from '../path/access';
import { toKey } from '../path/parse';
import type { Key } from '../path/types';
import { clock, tick } from '../reactive/queue';
import { isSame } from '../same';
import type { PathNode } from '../store/node';
import type { RowLog, RowWatch, WatchedRow } from '../store/roles';
import { routeMethods } from './array-methods';
import { Trap } from './trap';
import { watchProperties } from './watch-properties';

type RowChange = Parameters<RowLog['add']>[0];

/** How many levels of plain objects are watched below an observed item. Items may lead to each other without end. */
const WATCHED_LEVELS = 3;

export class ObservedRows implements RowWatch {
  /** By slot, what stops the watch on an item. */
  private readonly stops: Map<number, () => void> = new Map();
  private routed: { array: unknown[]; stop: (() => void) | undefined } | undefined;
  /** An assignment that the store announces too is heard twice. This is the last write heard, to tell the echo by. */
  private last: { change: RowChange; item: unknown; at: number } | undefined;

  constructor(
    private readonly log: RowLog,
    public source: PathNode,
  ) {}

  open(source: PathNode): void {
    this.source = source;
    this.log.open(source, (change) =>
      this.stops.size ? this.addOnce(change, (source.cached as Container)?.[change.path[0]]) : this.log.add(change),
    );
  }

  followArray(array: unknown[]): void {
    if (array === this.routed?.array) return;
    this.routed?.stop?.();
    this.routed = { array, stop: routeMethods(array, this) };
  }

  follow(entry: WatchedRow): void {
    const { item, slot } = entry;
    this.stops.get(slot)?.();
    if (isContainer(item)) this.stops.set(slot, this.watch(entry, item));
    else this.stops.delete(slot);
  }

  private watch(entry: WatchedRow, item: Container): () => void {
    const stops: (() => void)[] = [];
    // An item may point back at the object that holds the array.
    const seen = new Set<unknown>([item]);
    for (let node = this.source.parent; node; node = node.parent) seen.add(node.readValue());
    const visit = (part: Container, keys: Key[]): void => {
      stops.push(
        watchProperties(part, (key, previous) => {
          const value = part[key];
          if (isSame(value, previous)) return;
          tick(this.source);
          this.addOnce({ kind: 'set', path: [...keys, toKey(key)], value, previous, entry }, item);
        }),
      );
      for (const key of keys.length < WATCHED_LEVELS ? Object.keys(part) : []) {
        // Reading the descriptor runs no getter of the user's.
        const value: unknown = Trap.ownDescriptor(part, key)?.value;
        if (!isObject(value) || !isPlain(value) || Array.isArray(value) || seen.has(value)) continue;
        seen.add(value);
        visit(value as Container, [...keys, toKey(key)]);
      }
    };
    visit(item, []);
    return () => stops.forEach((stop) => stop());
  }

  private addOnce(change: RowChange, item: unknown): void {
    const { last } = this;
    const isEcho =
      !!last &&
      clock - last.at <= 1 &&
      last.item === item &&
      !last.change.entry !== !change.entry &&
      last.change.path.at(-1) === change.path.at(-1) &&
      isSame(last.change.value, change.value);
    this.last = isEcho ? undefined : { change, item, at: clock };
    if (!isEcho) this.log.add(change);
  }
}
