import type { RowKeys } from '../data/parts';
import type { Action } from './action';
import type { Sheet } from './sheet';

/** A row that is farther than this from where it was last seen is looked up in a table of all. */
const NEAR = 32;

/** Finds rows by key during one replay. A row is mostly where it was last seen, or near there. */
export class RowFinder {
  /** By array, roughly where each key is. */
  private readonly tables: WeakMap<object, Map<unknown, number>> = new WeakMap();

  /** The position of a row, or -1. One that has no key is where it was last seen. */
  find(rows: Sheet, key: RowKeys[number], hint: number, keyAt: (index: number) => unknown): number {
    if (key === null || key === undefined) return hint < rows.length ? hint : -1;
    const around = (start: number, reach: number): number => {
      for (let distance = 0; distance <= reach; distance++) {
        if (keyAt(start + distance) === key) return start + distance;
        if (distance && keyAt(start - distance) === key) return start - distance;
      }
      return -1;
    };
    const near = around(hint, NEAR);
    if (near >= 0) return near;
    let table = this.tables.get(rows.base);
    if (!table)
      this.tables.set(rows.base, (table = new Map(Array.from({ length: rows.length }, (_, i) => [keyAt(i), i]))));
    const listed = table.get(key);
    return listed === undefined ? -1 : around(listed, Math.max(listed, rows.length));
  }

  /** Where to insert the row of an action: beside one of its neighbours, or else where it was. */
  gapFor(rows: Sheet, { path, neighbours = [] }: Action, keyAt: (index: number) => unknown): number {
    const hint = path.at(-1) as number;
    for (const [side, key] of neighbours.entries()) {
      const found = key === undefined || key === null ? -1 : this.find(rows, key, hint + side - 1, keyAt);
      if (found >= 0) return found + 1 - side;
    }
    return Math.min(hint, rows.length);
  }

  /** Hears that a row with this key is about to be at `index`. */
  expect(rows: Sheet, key: RowKeys[number], index: number): void {
    this.tables.get(rows.base)?.set(key, index);
  }
}
