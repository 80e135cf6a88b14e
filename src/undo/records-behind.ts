import type { ItemStore } from '../collection/item';
import type { Binding } from '../reactive/binding';
import { isSame } from '../same';
import { unscoped } from '../store/adapter';
import type { Computed } from '../store/computed-store';
import type { PathNode } from '../store/node';
import { Observer } from '../store/observer';
import type { Store } from '../store/store';
import { bindCallback } from '../store/target';
import type { Change } from '../store/types';

/** Hears whenever a computed may have changed, also if its value then turns out to be the same. */
class DoubtListener extends Observer {
  override changes: Change[] | undefined = [];

  constructor(
    store: Store,
    override readonly deliverChanges: () => void,
  ) {
    super(store);
  }

  override note(): void {}
}

/**
 * Notices when a computed comes to read other records than before, as one over the selected item does. Its `set` then
 * writes to those, so the steps until then must not be replayed.
 */
export class RecordsBehind {
  readonly feed: Binding;
  private records: unknown[];

  constructor(
    private readonly store: Store,
    onDoubt: () => void,
  ) {
    this.records = this.find();
    this.feed = unscoped(() => bindCallback(new DoubtListener(store, onDoubt), () => {}, {}));
  }

  /** Whether they have changed since the last call. */
  haveTurned(): boolean {
    const last = this.records;
    const now = (this.records = this.find());
    return now.length !== last.length || now.some((record, i) => !isSame(record, last[i]));
  }

  private find(): unknown[] {
    const records: unknown[] = [];
    const stores = new Set([this.store]);
    for (const store of stores) {
      if (store.record) records.push(store.record());
      if (store.locate) records.push((store as ItemStore).itemKey);
      for (let link = (store as Computed).inputs; link; link = link.nextInput) {
        stores.add((link.source as PathNode).store);
      }
    }
    return records;
  }
}
