import type { KeyReader, Renames } from '../data/keys';
import { demand, fail, type Place } from '../errors';
import { isObject } from '../path/access';
import type { Key } from '../path/types';
import { KeyMap } from './key-map';
import { longestRisingRun } from '../data/rising-run';
import type { Rename, Renamer } from './renamer';
import { Sequence, type Entry } from './sequence';

/** Hears what becomes of each entry. */
export interface EntryListener {
  /** Its item is new, or was changed in place. */
  changed(entry: Entry): void;
  /** No entry stays, and the calls for each follow. */
  refilled(): void;
  moved(entry: Entry): void;
  removed(entry: Entry): void;
  /** It has its new key already. */
  renamed(entry: Entry, from: Key): void;
  /** A former key of the row that has `key` now belongs to a new row. */
  lostFormerKey(key: Key): void;
}

/** It is unset until the first `rekey`, so that a bundler drops all that follows one from a program that has none. */
let RenamerClass: typeof Renamer | undefined;

export function setRenamerClass(value: typeof Renamer): void {
  RenamerClass = value;
}

/** One entry for each item of an array, in the array's order and by key. */
export class KeyedEntries {
  readonly order: Sequence = new Sequence();
  readonly byKey: KeyMap<Entry> = new KeyMap();
  /** The end of the chain of renames. The collection holds none of its earlier links. */
  lastRename: Rename = {};
  /** Set once a `rekey` has come with a write to the array. */
  renamer: Renamer | undefined;
  slots: number = 0;
  /** Whether any item has had its position for a key. A shift then changes keys, which only `match` can follow. */
  goesByPosition: boolean = false;
  private readonly freeSlots: number[] = [];
  /** The newest version that an entry has been given. */
  versions: number = 0;

  constructor(
    private readonly reader: KeyReader,
    private readonly place: Place,
    private readonly listener: EntryListener,
    /** Whether a primitive has its position for a key. */
    private readonly placesPrimitives: boolean,
  ) {}

  keyOf(item: unknown, position?: number): Key {
    if (this.placesPrimitives && !isObject(item)) {
      this.goesByPosition = true;
      return `\0${position}`;
    }
    const key = (0, this.reader.read)(item);
    if (typeof key === 'string' || typeof key === 'number') return key;
    demand(false, "each item's key (by default its id) to be a string or a number; pass a key that returns one");
  }

  /** The entry that has this key, or had it before `rekey`. */
  find(key: Key): Entry | undefined {
    return this.byKey.get(key) ?? (this.renamer && this.byKey.get(this.renamer.formerKeys.resolve(key)));
  }

  /** Hears which keys `rekey` has changed in the writes that are about to be followed. */
  expect(renames: Renames | undefined): void {
    if (renames) this.renamer ??= new RenamerClass!(this, this.reader, this.listener);
    this.renamer?.expect(renames);
  }

  rejectDuplicate(key: Key): never {
    fail('DUPLICATE_KEY', this.place, `two items have the key '${key}'; give each its own`);
  }

  insert(position: number, item: unknown): void {
    const entry = this.makeUnique(item, position);
    this.order.insertAt(position, entry);
    this.listener.changed(entry);
  }

  remove(entry: Entry): void {
    this.order.remove(entry);
    this.discard(entry);
    this.listener.removed(entry);
  }

  /** Gives an entry another item. Returns false if that has another key, and so has taken the entry's place. */
  replace(entry: Entry, item: unknown, position: number): boolean {
    const key = this.keyOf(item, position);
    if (key !== entry.key) this.renamer?.followEntry(entry, key);
    if (key === entry.key) {
      entry.item = item;
      entry.version = ++this.versions;
      return true;
    }
    this.remove(entry);
    this.insert(position, item);
    return false;
  }

  /**
   * Follows the whole array in one pass. With `isMutated`, an item may have changed although it is the same object.
   * If a key is missing or taken, nothing changes.
   */
  match(array: readonly unknown[], isMutated: boolean): void {
    if (!this.order.size) return this.build(array);
    this.renamer?.followArray(array);
    isMutated ||= this.goesByPosition;
    const old = this.order.slice();
    // Only what lies between the equal ends needs keys.
    let [start, end, oldEnd] = [0, array.length, old.length];
    if (!isMutated) {
      while (start < end && start < oldEnd && old[start].item === array[start]) start++;
      while (start < end && start < oldEnd && old[oldEnd - 1].item === array[end - 1]) {
        end--;
        oldEnd--;
      }
    }
    if (start === end && start === oldEnd) return;

    // By slot, one more than the old position of each entry that no item has claimed yet.
    const unclaimed = new Int32Array(start < oldEnd ? this.slots : 0);
    for (let i = start; i < oldEnd; i++) unclaimed[old[i].slot] = i + 1;
    const middle = new Array<Entry>(end - start);
    const from = new Int32Array(middle.length);
    const newest = this.versions;
    try {
      for (let i = 0, expected = start; i < middle.length; i++) {
        const item = array[start + i];
        const isExpected = !isMutated && expected < oldEnd && old[expected].item === item;
        const key = isExpected ? old[expected].key : this.keyOf(item, start + i);
        const entry = isExpected ? old[expected] : this.byKey.get(key);
        if (entry && !unclaimed[entry.slot]) this.rejectDuplicate(key);
        middle[i] = entry ?? this.make(key, item);
        from[i] = entry ? (expected = unclaimed[entry.slot]) - 1 : -1;
        if (entry) unclaimed[entry.slot] = 0;
      }
    } catch (error) {
      for (const entry of middle) if (entry?.version > newest) this.discard(entry);
      throw error;
    }

    if (this.versions - newest === array.length) this.listener.refilled();
    const isSameOrder = end === oldEnd && from.every((position, i) => position === start + i);
    if (!isSameOrder)
      this.order.fill(old.length ? old.slice(0, start).concat(middle, old.slice(oldEnd)) : middle, this.slots);
    for (let i = start; i < oldEnd; i++) {
      if (!unclaimed[old[i].slot]) continue;
      this.discard(old[i]);
      this.listener.removed(old[i]);
    }
    const stays = isSameOrder || start === oldEnd ? undefined : longestRisingRun(from);
    for (let i = 0; i < middle.length; i++) {
      const entry = middle[i];
      if (from[i] < 0 || isMutated || entry.item !== array[start + i]) {
        entry.item = array[start + i];
        if (from[i] >= 0) entry.version = ++this.versions;
        this.listener.changed(entry);
      } else if (stays && !stays[i]) {
        this.listener.moved(entry);
      }
    }
  }

  /** What `match` comes to when there are no entries yet. It is apart because a first load runs before any optimiser. */
  private build(array: readonly unknown[]): void {
    if (!array.length) return;
    const entries = new Array<Entry>(array.length);
    try {
      this.makeEach(array, entries);
    } catch (error) {
      entries.forEach((entry) => this.discard(entry));
      throw error;
    }
    this.listener.refilled();
    this.order.fill(entries, this.slots);
    entries.forEach((entry) => this.listener.changed(entry));
  }

  private makeEach(array: readonly unknown[], entries: Entry[]): void {
    for (let i = 0; i < array.length; i++) entries[i] = this.makeUnique(array[i], i);
  }

  private makeUnique(item: unknown, position: number): Entry {
    const key = this.keyOf(item, position);
    if (this.byKey.get(key)) this.rejectDuplicate(key);
    return this.make(key, item);
  }

  private make(key: Key, item: unknown): Entry {
    const entry = { key, item, slot: this.freeSlots.pop() ?? this.slots++, version: ++this.versions };
    this.byKey.set(key, entry);
    this.renamer?.claim(key);
    return entry;
  }

  private discard(entry: Entry): void {
    this.byKey.delete(entry.key);
    this.renamer?.formerKeys.release(entry.key);
    this.freeSlots.push(entry.slot);
    entry.item = undefined;
    entry.version = 0;
  }
}
