import { deepCopy } from '../data/copy';
import { copyPlain, isContainer, isObject, type Container } from '../path/access';
import type { Entry } from './sequence';
import type { Index } from './source-index';

/** Keeps what a row holds at one time. A row that its store copies on write is its own copy. */
export class RowCopier {
  /** A row may refer to other rows, and to what holds the array. Those are no part of it, and are not copied. */
  private readonly outsiders: WeakSet<object> = new WeakSet();

  constructor(private readonly index: Index) {}

  private isInPlace(row: unknown): row is Container {
    return isContainer(row) && !this.index.source.store.copiesOnWrite(row);
  }

  /** Hears of rows before any of them is copied. */
  meet(entries: Entry[]): void {
    for (const { item } of entries) if (this.isInPlace(item)) this.outsiders.add(item);
    for (let node: Index['source'] | undefined = this.index.source; node; node = node.parent) {
      if (isObject(node.cached)) this.outsiders.add(node.cached);
    }
  }

  copy(row: unknown): unknown {
    if (!this.isInPlace(row)) return row;
    const copy = copyPlain(row);
    const copies = new Map<unknown, unknown>();
    for (const key of Object.keys(copy)) copy[key] = deepCopy(copy[key], this.outsiders, copies);
    return copy;
  }
}
