import type { Key } from '../path/types';
import { delivery } from '../reactive/queue';

/** The keys that the rows of one collection had before `rekey`. Each still finds its row, for as long as that is there. */
export class FormerKeys {
  private readonly present: Map<Key, Key> = new Map();
  private readonly byPresent: Map<Key, Set<Key>> = new Map();
  /** The delivery in which each such row left. It is back within that one if it only moved. */
  private readonly leftIn: Map<Key, number> = new Map();

  get isEmpty(): boolean {
    return !this.present.size;
  }

  /** The present key of the row that has or had this one. */
  resolve(key: Key): Key {
    return this.present.get(key) ?? key;
  }

  add(from: Key, to: Key): void {
    this.claim(to);
    const formers = (this.byPresent.get(from) ?? new Set<Key>()).add(from);
    this.byPresent.delete(from);
    this.byPresent.set(to, formers);
    for (const former of formers) this.present.set(former, to);
  }

  /** Hears that a row has this key now. Returns the key of the row that it has stood for until now, if any. */
  claim(key: Key): Key | undefined {
    const other = this.present.get(key);
    this.leftIn.delete(key);
    if (this.present.delete(key)) this.byPresent.get(other!)!.delete(key);
    return other;
  }

  release(key: Key): void {
    if (this.byPresent.has(key)) this.leftIn.set(key, delivery);
  }

  /** Forgets the former keys of the rows that have left for good. */
  sweep(): void {
    for (const [key, leftIn] of this.leftIn) {
      if (leftIn === delivery) continue;
      for (const former of this.byPresent.get(key)!) this.present.delete(former);
      this.byPresent.delete(key);
      this.leftIn.delete(key);
    }
  }
}
