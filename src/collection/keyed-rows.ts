import { demand, fail } from '../errors';
import { isObject, readKey } from '../path/access';
import type { Key } from '../path/types';
import { weakRef, type Ref } from '../reactive/weak';
import type { Bindable } from '../store/bindable';
import { isFailure, EMPTY } from '../store/failure';
import type { PathNode } from '../store/node';
import type { Observer } from '../store/observer';
import type { Change } from '../store/types';
import { Row, type RowHost } from './row';
import type { RowSource } from './row-store';

/**
 * Keeps rows in step with an array. It listens to changes and not to the value, so that a write to
 * one cell reads one item, and the array is neither handed out nor copied.
 */
export class KeyedRows<E> implements RowSource {
  readonly node: PathNode;
  readonly listener: Observer;
  private rows: Row<E>[] = [];
  private byKey: Map<Key, Row<E>> = new Map();
  /** Whether the rows failed to follow the array, so that the next change must compare them all. */
  private isStale: boolean = true;

  constructor(
    view: Bindable<unknown>,
    private readonly host: RowHost<E>,
    private readonly keyFunction: (item: never) => Key,
  ) {
    this.listener = view.onChange((changes) => this.follow(changes), { owner: host.owner }) as Observer;
    this.node = this.listener.node;
    this.listener.onClose(detacher(weakRef(this)));
    this.listener.begin(() => this.reconcile());
  }

  isAhead(): boolean {
    this.node.store.pull();
    return !!this.listener.changes?.length;
  }

  locate(key: Key, index: number): PathNode | undefined {
    const items = this.node.store.pull() ? undefined : this.node.read();
    if (!Array.isArray(items)) return undefined;
    if (index < items.length && this.keyOf(this.itemAt(index).handOut()) === key) return this.itemAt(index);
    const found = this.items().findIndex((item) => this.keyOf(item) === key);
    return found < 0 ? undefined : this.itemAt(found);
  }

  private itemAt(index: number): PathNode {
    return this.node.store.resolve(this.node, [index]);
  }

  private items(): unknown[] {
    const items = this.node.handOut();
    if (items === EMPTY || items === null || items === undefined) return [];
    if (isFailure(items)) throw items.error;
    if (!Array.isArray(items)) fail('INVALID_PATH', this.node, 'the value is not an array; bind a list to one');
    return items;
  }

  private keyOf(item: unknown): Key {
    const key = this.keyFunction(item as never);
    demand(typeof key === 'string' || typeof key === 'number', 'key to return a string or a number');
    return key;
  }

  private follow(changes: Change[]): void {
    const isLocal = ({ kind, path }: Change): boolean =>
      path.length > 1 || (typeof path[0] === 'number' && kind !== 'delete');
    if (!this.isStale && changes.every(isLocal)) {
      this.isStale = true;
      this.isStale = !changes.every((change) => this.followItem(change));
      if (!this.isStale) return;
    }
    this.reconcile();
    // After a reorder there is no telling which row a change made in place belonged to.
    if (changes.some(({ kind }) => kind === 'notify')) for (const row of this.rows) row.item.takeMutation([]);
    else if (changes.some(({ path }) => path.length > 1)) for (const row of this.rows) row.item.recheckAll();
  }

  /** Follows a change within one item, or an append. Returns false if the change needs more. */
  private followItem({ kind, path }: Change): boolean {
    const [index, ...rest] = path as [number, ...Key[]];
    if (!(index < (this.node.read() as unknown[]).length)) return false;
    const item = this.itemAt(index).handOut();
    const key = this.keyOf(item);
    const row = this.rows[index];
    if (row?.item.rowKey === key) {
      row.item.take(item);
      if (kind === 'notify' || this.isInPlace(item, rest)) row.item.takeMutation(rest);
    } else if (index === this.rows.length && !this.byKey.has(key)) {
      const added = new Row(this, key, index, item, this.host);
      this.host.replace([], [added.element], [-1], this.rows.at(-1)?.element);
      this.rows.push(added);
      this.byKey.set(key, added);
    } else {
      return false;
    }
    return true;
  }

  /** Whether a write to `keys` below `holder` went into an object, which then looks the same as before. */
  private isInPlace(holder: unknown, keys: Key[]): boolean {
    return keys.some((key) => {
      const parent = holder;
      holder = readKey(parent, key, keys);
      return isObject(parent) && !this.node.store.copiesOnWrite(parent);
    });
  }

  private reconcile(): void {
    this.isStale = true;
    const items = this.items();
    const byKey = this.matchRows(items);
    const rows = [...byKey.values()];
    const oldPositions = rows.map((row) => (this.byKey.has(row.item.rowKey) ? row.item.index : -1));
    const last = this.rows.at(-1)?.element;
    const removed = this.rows.filter((row) => !byKey.has(row.item.rowKey));
    this.rows = rows;
    this.byKey = byKey;
    rows.forEach((row, index) => {
      row.moveTo(index);
      row.item.take(items[index]);
    });
    // Bindings first: removing a focused field fires `blur`, which must not write to a row that is gone.
    for (const row of removed) row.end();
    this.host.replace(
      removed.map((row) => row.element),
      rows.map((row) => row.element),
      oldPositions,
      last,
    );
    this.isStale = false;
  }

  /** The row for each item, in order. If anything throws, the rows and the DOM are as they were. */
  private matchRows(items: unknown[]): Map<Key, Row<E>> {
    const keys = Array.from(items, (item) => this.keyOf(item));
    const byKey = new Map<Key, Row<E>>();
    try {
      keys.forEach((key, index) => {
        if (byKey.has(key)) fail('DUPLICATE_KEY', this.node, `two items have the key '${key}'; give each its own`);
        byKey.set(key, this.byKey.get(key) ?? new Row(this, key, index, items[index], this.host));
      });
    } catch (error) {
      for (const [key, row] of byKey) if (!this.byKey.has(key)) row.end();
      throw error;
    }
    return byKey;
  }

  /** Leaves the elements where they are. */
  detach(): void {
    for (const row of this.rows.splice(0)) row.end();
    this.byKey.clear();
  }
}

function detacher(ref: Ref<{ detach(): void }>): () => void {
  return () => ref.deref()?.detach();
}

export type { RowHost };
