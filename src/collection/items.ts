// The stores that `item` returns.

import { demand } from '../errors';
import type { Key } from '../path/types';
import type { ErrorHandler } from '../reactive/queue';
import { endRun, setLive, startRun, track, type Consumer, type Link } from '../reactive/tracking';
import { strongRef, type Ref } from '../reactive/weak';
import { Bindable, viewOf } from '../store/bindable';
import { EMPTY, Failure, isFailure } from '../store/failure';
import { whileLoading } from '../store/feed';
import type { PathNode } from '../store/node';
import type { Store } from '../store/store';
import { ItemStore } from './item';
import { Index, type Audience } from './source-index';

/** The item stores of one collection that are observed. They keep the index live. */
export class Items implements Audience {
  private readonly observed: Map<Key | undefined, Set<ItemStore>> = new Map();
  private readonly bySelection: WeakMap<PathNode, ItemStore> = new WeakMap();
  private readonly ref: Ref<Audience> = strongRef(this);

  constructor(readonly index: Index) {}

  /** The store of the item with this key, or with the key that a store holds. */
  viewOf(key: unknown): Bindable<unknown> {
    return viewOf(key instanceof Bindable ? this.bySelected(key._node.current()) : this.byKey(checkKey(key)));
  }

  /** Gives the same store again while it is observed, so that `item(key)` may be written inline in a component. */
  byKey(key: Key | undefined): ItemStore {
    for (const store of this.observed.get(key) ?? []) if (!(store instanceof SelectedItem)) return store;
    return new KeyedItem(this, key);
  }

  /** The item with this key in the record that the array belongs to now, whatever that turns to later. */
  pinnedTo(key: Key | undefined): ItemStore {
    const { source, keyFunction } = this.index;
    const store = source.store.pinned?.();
    return (store ? new Items(new Index(store.nodeFor(store, source.keysFrom()), keyFunction)) : this).byKey(key);
  }

  bySelected(selection: PathNode): ItemStore {
    const store = this.bySelection.get(selection) ?? new SelectedItem(this, selection);
    this.bySelection.set(selection, store);
    return store;
  }

  /** Lists a store under a key, or takes it off the list. */
  enlist(store: ItemStore, key: Key | undefined, isObserved: boolean): void {
    const { observed, index } = this;
    const stores = observed.get(key) ?? new Set();
    if (isObserved) observed.set(key, stores.add(store));
    else if (stores.delete(store) && !stores.size) observed.delete(key);
    if (observed.size) index.audiences.add(this.ref);
    else index.audiences.delete(this.ref);
    index.countUse(index, isObserved ? 1 : -1);
  }

  withKey(key: Key, visit: (store: ItemStore) => void): void {
    this.observed.get(key)?.forEach(visit);
  }

  withAll(visit: (store: ItemStore) => void): void {
    for (const stores of this.observed.values()) stores.forEach(visit);
  }
}

class KeyedItem extends ItemStore {
  constructor(
    protected readonly items: Items,
    key: Key | undefined,
  ) {
    super(items.index, key);
    if (items.index.source.store.pinned) this.pinned ??= () => items.pinnedTo(key);
  }

  protected isTold(): boolean {
    return this.useCount > 0;
  }

  override countUse(node: PathNode, change: number): void {
    const wasTold = this.isTold();
    super.countUse(node, change);
    if (wasTold === this.isTold()) return;
    this.isFresh = false;
    this.items.enlist(this, this.itemKey, !wasTold);
  }
}

/** The item whose key another store holds. */
class SelectedItem extends KeyedItem implements Consumer {
  inputs: Link | undefined;
  lastRead: Link | undefined;
  runNumber: number = 0;
  live: boolean = false;
  /** What stands for its record where the array is itself part of one: that record, and the key. */
  private pair: [outer: unknown, key: unknown] | undefined;

  constructor(
    items: Items,
    private readonly selection: PathNode,
  ) {
    super(items, undefined);
  }

  invalidate(onError: ErrorHandler | undefined): undefined {
    this.doubt(onError);
  }

  override countUse(node: PathNode, change: number): void {
    super.countUse(node, change);
    setLive(this, this.useCount > 0);
  }

  override pull(): Failure | undefined {
    if (this.isFresh) return this.failure;
    const key = this.readKey();
    if (isFailure(key)) return (this.failure = key);
    if (key === this.itemKey) super.pull();
    else this.turnTo(key);
    this.isSilent ||= this.selection.store.isSilent;
    return this.failure;
  }

  private readKey(): Key | Failure | undefined {
    const node = this.selection.current();
    const key = node.handOut();
    const outer = startRun(this);
    track(node, key);
    endRun(this, outer);
    try {
      return key === EMPTY ? undefined : isFailure(key) ? key : checkKey(key);
    } catch (error) {
      return new Failure(error);
    }
  }

  private turnTo(key: Key | undefined): void {
    // The index follows first, or it would tell this store of changes to an item that it does not hold yet.
    this.index.pull();
    if (this.live) {
      this.items.enlist(this, key, true);
      this.items.enlist(this, this.itemKey, false);
    }
    this.itemKey = key;
    // Nobody has edited anything, so undo and forms must not take it for an edit.
    whileLoading(() => super.pull());
  }

  override record(): unknown {
    const selection = viewOf(this.selection);
    const key = (selection.hasValue ? selection.value : undefined) ?? undefined;
    const outer = this.index.source.store.record?.();
    if (key === undefined || outer === undefined) return key;
    if (!this.pair || this.pair[0] !== outer || this.pair[1] !== key) this.pair = [outer, key];
    return this.pair;
  }

  override pinned(): Store {
    this.pull();
    return this.items.pinnedTo(this.itemKey);
  }
}

/** `null` and `undefined` stand for no key. */
export function checkKey(key: unknown): Key | undefined {
  if (key === null || key === undefined) return undefined;
  demand(typeof key === 'string' || typeof key === 'number', "an item's key: a string or a number, or a store of one");
  return key;
}
