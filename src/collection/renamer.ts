import { isRenamed, type KeyReader, type Renames } from '../data/keys';
import type { Key } from '../path/types';
import { FormerKeys } from './former-keys';
import type { EntryListener, KeyedEntries } from './keyed-entries';
import type { Entry } from './sequence';

/** One change of a key. They form a chain, oldest first, so that an item that nothing observes can catch up later. */
export interface Rename {
  from?: Key;
  to?: Key;
  next?: Rename;
}

/** Gives the entries of one collection the keys that `rekey` gave their rows, so that they stay the same entries. */
export class Renamer {
  readonly formerKeys: FormerKeys = new FormerKeys();
  /** The keys that `rekey` has changed in the writes that are being followed. */
  private renames: Renames | undefined;

  constructor(
    private readonly entries: KeyedEntries,
    private readonly reader: KeyReader,
    private readonly listener: EntryListener,
  ) {}

  expect(renames: Renames | undefined): void {
    this.renames = renames;
    this.formerKeys.sweep();
  }

  /** Renames an entry whose item has `key` now, if `rekey` did that. */
  followEntry(entry: Entry, key: Key): void {
    if (isRenamed(entry.key, key, this.renames) && !this.entries.byKey.get(key)) this.rename(entry, key);
  }

  /** Renames each entry whose old key has left `array`, and whose new one has come. */
  followArray(array: readonly unknown[]): void {
    const { renames } = this;
    if (!renames) return;
    const { byKey } = this.entries;
    const keys = new Set(array.map((item) => this.reader.keyOf(item)));
    for (const from of renames.keys()) {
      const entry = keys.has(from) ? undefined : byKey.get(from as Key);
      let to = renames.get(from);
      for (let left = renames.size; left-- && to !== undefined && !keys.has(to);) to = renames.get(to);
      if (entry && keys.has(to) && to !== undefined && !byKey.get(to as Key)) this.rename(entry, to as Key);
    }
  }

  /** Hears that a new entry has this key, which another row may have had before. */
  claim(key: Key): void {
    const other = this.formerKeys.isEmpty ? undefined : this.formerKeys.claim(key);
    if (other !== undefined) this.listener.lostFormerKey(other);
  }

  private rename(entry: Entry, to: Key): void {
    const { entries } = this;
    const from = entry.key;
    entries.byKey.delete(from);
    entries.byKey.set(to, Object.assign(entry, { key: to }));
    entries.lastRename = entries.lastRename.next = { from, to };
    this.formerKeys.add(from, to);
    this.listener.renamed(entry, from);
  }
}
