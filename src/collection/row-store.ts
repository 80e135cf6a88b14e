import { fail } from '../errors';
import { isObject } from '../path/access';
import type { Key } from '../path/types';
import { batch } from '../reactive/queue';
import { announceMutation, EVERYWHERE, visitDown } from '../store/announce';
import type { Failure } from '../store/failure';
import type { PathNode } from '../store/node';
import { Store } from '../store/store';
import { write } from '../store/write';

/** What a row needs of its list. */
export interface RowSource {
  /** The path of the array. */
  readonly node: PathNode;
  /** Whether the array has changes that the rows have not been given yet, as it may inside a batch. */
  isAhead(): boolean;
  /** The path at which the item with this key is right now, looking first at `index`. */
  locate(key: Key, index: number): PathNode | undefined;
}

/**
 * The store behind a row's `item`. An index is a position, so a view would slip to another item in a reorder. This
 * holds the item itself, and sends each write to wherever its key is by then.
 */
export class RowStore extends Store {
  /** Unset when the row is removed. */
  private source: RowSource | undefined;

  constructor(
    source: RowSource,
    readonly rowKey: Key,
    public index: number,
    item: unknown,
  ) {
    super();
    this.source = source;
    this.onError = source.node.store.onError;
    this.isReadOnly = source.node.store.isReadOnly;
    this.fill(item);
  }

  /** Takes the list's current item. */
  take(item: unknown): void {
    if (!Object.is(item, this.cached)) write(this, item);
  }

  /** Hears that the item was changed in place at `keys`. */
  takeMutation(keys: Key[]): void {
    announceMutation(this.resolve(this, keys), true);
  }

  /** Compares every bound path afresh, for when the item may have been changed in place anywhere. */
  recheckAll(): void {
    if (isObject(this.cached)) visitDown(this, EVERYWHERE);
  }

  override pull(): Failure | undefined {
    const node = this.source?.isAhead() && this.source.locate(this.rowKey, this.index);
    if (node) this.take(node.handOut());
    return undefined;
  }

  override write(node: PathNode, value: unknown): void {
    this.forward(node, (target) => target.store.write(target, value));
  }

  override notify(node: PathNode): void {
    this.forward(node, (target) => target.store.notify(target));
  }

  private forward(node: PathNode, action: (target: PathNode) => void): void {
    const item = this.source?.locate(this.rowKey, this.index);
    if (!item)
      fail('MISSING_PARENT', node, `the row '${this.rowKey}' has been removed; add it to the list again first`);
    batch(() => {
      action(item.store.resolve(item, node.keys()));
      this.pull();
    });
  }

  leaveList(): void {
    this.source = undefined;
  }
}
