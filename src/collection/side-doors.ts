// An item that is changed in place can be reached without going through its array: by a plain assignment, if it is part
// of an observed object, and by any other path of its store, if it is a class instance. This hears of those writes.

import { Trap } from '../object/trap';
import { watchProperties } from '../object/watch-properties';
import { isContainer, isInstance, isObject, isPlain, type Container } from '../path/access';
import { toKey } from '../path/parse';
import type { Key } from '../path/types';
import { clock, tick } from '../reactive/queue';
import { isSame } from '../same';
import type { PathNode } from '../store/node';
import type { Change } from '../store/types';
import { routeMethods } from './array-methods';
import type { Log, LoggedChange } from './log';
import type { Entry } from './sequence';

/** How many levels of plain objects are watched below an observed item. Items may lead to each other without end. */
const WATCHED_LEVELS = 3;

/** It must not refer to the index, as the store holds it. */
export class SideDoors {
  /** By slot, what stops the watch on an observed item. */
  private readonly stops: Map<number, () => void> = new Map();
  private routed: { array: unknown[]; stop: (() => void) | undefined } | undefined;
  private instances: WeakMap<object, Entry> | undefined;
  private isTapped: boolean = false;
  /** An assignment that the store announces too is heard twice. This is the last write heard, to tell the echo by. */
  private last: { change: LoggedChange; item: unknown; at: number } | undefined;

  constructor(
    private readonly log: Log,
    public source: PathNode,
  ) {}

  /** Opens the log on the array. */
  open(source: PathNode): void {
    this.source = source;
    this.isTapped = false;
    this.log.open(source, (change) =>
      this.stops.size ? this.addOnce(change, (source.cached as Container)?.[change.path[0]]) : this.log.add(change),
    );
    if (this.instances) this.tapRoot();
  }

  /** Hears which array the source holds now. */
  followArray(array: unknown[]): void {
    if (!this.source.store.editArray || array === this.routed?.array) return;
    this.routed?.stop?.();
    this.routed = { array, stop: routeMethods(array, this) };
  }

  /** Hears that an entry has a new item, or none. */
  follow(entry: Entry): void {
    const { item, slot } = entry;
    if (this.source.store.editArray) {
      this.stops.get(slot)?.();
      if (isContainer(item)) this.stops.set(slot, this.watch(entry, item));
      else this.stops.delete(slot);
    } else if ((item as object | undefined)?.constructor !== Object && isInstance(item)) {
      (this.instances ??= new WeakMap()).set(item, entry);
      this.tapRoot();
    }
  }

  private watch(entry: Entry, item: Container): () => void {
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

  private addOnce(change: LoggedChange, item: unknown): void {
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

  private tapRoot(): void {
    if (this.isTapped || !this.log.isOpen()) return;
    this.isTapped = true;
    this.log.open(this.source.store, (change) => this.hearAtRoot(change));
  }

  private hearAtRoot(change: Change): void {
    const { path, kind } = change;
    let node: PathNode | undefined = this.source.store;
    // The instance that was written into is a parent of the path, or for `notify` may be at its end.
    for (let depth = 0; node && node !== this.source && depth < path.length + +(kind === 'notify'); depth++) {
      const entry = this.instances!.get(node.cached as object);
      if (entry && entry.item === node.cached) this.log.add({ ...change, path: path.slice(depth), entry });
      node = node.findChild(path[depth]);
    }
  }
}
