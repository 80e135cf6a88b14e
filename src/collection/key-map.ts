import type { Key } from '../path/types';

const isIndex = (key: Key): key is number => typeof key === 'number' && key >= 0 && (key | 0) === key;

/**
 * A Map by key. Most IDs are small whole numbers, and the engine keeps those of an object in a flat array, which takes a
 * quarter of a Map's memory and far less time to fill.
 */
export class KeyMap<V> {
  private readonly byNumber: Record<number, V | undefined> = Object.create(null);
  private readonly others: Map<Key, V> = new Map();

  get(key: Key): V | undefined {
    return isIndex(key) ? this.byNumber[key] : this.others.get(key);
  }

  set(key: Key, value: V): void {
    if (isIndex(key)) this.byNumber[key] = value;
    else this.others.set(key, value);
  }

  delete(key: Key): void {
    if (isIndex(key)) delete this.byNumber[key];
    else this.others.delete(key);
  }
}
