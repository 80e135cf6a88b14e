import { demand, fail } from '../errors';
import { isObject, readKey } from '../path/access';
import type { Key } from '../path/types';
import { weakRef } from '../reactive/weak';
import type { Bindable } from '../store/bindable';
import { isGap, NONE } from '../store/gap';
import type { PathNode } from '../store/node';
import type { Observer } from '../store/observer';
import type { Change } from '../store/types';
import { arrange } from './arrange';
import { detacher } from './detacher';
import { Row, type Render } from './row';
import type { RowSource } from './row-store';

/**
 * Keeps the rows of a container in step with an array. It listens to changes and not to the value, so that a write to
 * one cell reads one item, and the array is neither handed out nor copied.
 */
export class List implements RowSource {
  readonly node: PathNode;
  readonly listener: Observer;
  private rows: Row[] = [];
  private byKey: Map<Key, Row> = new Map();
  /** Whether the rows failed to follow the array, so that the next change must compare them all. */
  private isStale: boolean = true;

  constructor(
    view: Bindable<unknown>,
    private readonly container: Element | ShadowRoot,
    private readonly keyFunction: (item: never) => Key,
    private readonly render: Render,
  ) {
    this.listener = view.onChange((changes) => this.follow(changes), { owner: container }) as Observer;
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
    if (index < items.length && this.keyOf(this.itemAt(index).peek()) === key) return this.itemAt(index);
    const found = this.items().findIndex((item) => this.keyOf(item) === key);
    return found < 0 ? undefined : this.itemAt(found);
  }

  private itemAt(index: number): PathNode {
    return this.node.store.resolve(this.node, [index]);
  }

  private items(): unknown[] {
    const items = this.node.peek();
    if (items === NONE || items === null || items === undefined) return [];
    if (isGap(items)) throw items.error;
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
    const item = this.itemAt(index).peek();
    const key = this.keyOf(item);
    const row = this.rows[index];
    if (row?.item.rowKey === key) {
      row.item.take(item);
      if (kind === 'notify' || this.isInPlace(item, rest)) row.item.takeMutation(rest);
    } else if (index === this.rows.length && !this.byKey.has(key)) {
      const added = new Row(this, key, index, item, this.render);
      this.container.insertBefore(added.element, this.end());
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

  /** The node after the rows. The container's other children stay where they are. */
  private end(): Node | null {
    return this.rows.at(-1)?.element.nextSibling ?? null;
  }

  private reconcile(): void {
    this.isStale = true;
    const items = this.items();
    const byKey = this.matchRows(items);
    const rows = [...byKey.values()];
    const oldPositions = rows.map((row) => (this.byKey.has(row.item.rowKey) ? row.item.index : -1));
    const end = this.end();
    const removed = this.rows.filter((row) => !byKey.has(row.item.rowKey));
    this.rows = rows;
    this.byKey = byKey;
    rows.forEach((row, index) => {
      row.moveTo(index);
      row.item.take(items[index]);
    });
    this.remove(removed);
    arrange(
      this.container,
      rows.map((row) => row.element),
      oldPositions,
      end,
    );
    this.isStale = false;
  }

  /** The row for each item, in order. If anything throws, the rows and the DOM are as they were. */
  private matchRows(items: unknown[]): Map<Key, Row> {
    const keys = Array.from(items, (item) => this.keyOf(item));
    const byKey = new Map<Key, Row>();
    try {
      keys.forEach((key, index) => {
        if (byKey.has(key)) fail('DUPLICATE_KEY', this.node, `two items have the key '${key}'; give each its own`);
        byKey.set(key, this.byKey.get(key) ?? new Row(this, key, index, items[index], this.render));
      });
    } catch (error) {
      for (const [key, row] of byKey) if (!this.byKey.has(key)) row.end();
      throw error;
    }
    return byKey;
  }

  private remove(rows: Row[]): void {
    // Bindings first: removing a focused field fires `blur`, which must not write to a row that is gone.
    for (const row of rows) row.end();
    if (rows.length > 1 && rows.length === this.container.childNodes.length) this.container.textContent = '';
    else for (const row of rows) row.element.remove();
  }

  /** Leaves the elements where they are. */
  detach(): void {
    for (const row of this.rows.splice(0)) row.end();
    this.byKey.clear();
  }
}
