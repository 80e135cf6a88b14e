// The stores that `item` returns.

import { joinKey } from '../data/keys';
import { demand } from '../errors';
import type { Key } from '../path/types';
import type { ErrorHandler } from '../reactive/queue';
import { endRun, setLive, startRun, track, type Consumer, type Link } from '../reactive/tracking';
import { strongRef, type Ref } from '../reactive/weak';
import { Bindable, viewOf } from '../store/bindable';
import { EMPTY, Failure, isFailure } from '../store/failure';
import type { PathNode } from '../store/node';
import { whileLoading } from '../store/origin';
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
  byKey(given: Key | undefined): ItemStore {
    const key = given === undefined ? given : this.index.resolve(given);
    for (const store of this.observed.get(key) ?? []) if (!(store instanceof SelectedItem)) return store;
    return new KeyedItem(this, key);
  }

  /** The item with this key in the record that the array belongs to now, whatever that turns to later. */
  pinnedTo(key: Key | undefined): ItemStore {
    const { source, rule } = this.index;
    const { lens } = source.store;
    const store = lens?.kind === 'item' ? lens.pinned() : undefined;
    return (store ? new Items(new Index(store.nodeFor(store, source.keysFrom()), rule)) : this).byKey(key);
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

  rename(from: Key, to: Key): void {
    const { observed } = this;
    const stores = observed.get(from);
    if (!stores) return;
    observed.delete(from);
    for (const store of stores) store.followRenames();
    observed.set(to, new Set([...(observed.get(to) ?? []), ...stores]));
  }

  withAll(visit: (store: ItemStore) => void): void {
    for (const stores of this.observed.values()) stores.forEach(visit);
  }
}

class KeyedItem extends ItemStore {
  private readonly firstKey: Key | undefined;

  constructor(
    protected readonly items: Items,
    key: Key | undefined,
  ) {
    super(items.index, key);
    this.firstKey = key;
  }

  /** A computed that nothing observes gets a new store for the same key at each run. */
  override shown(): unknown[] {
    return [this.firstKey, this.sourceRecord];
  }

  override pinned(): Store | undefined {
    if (!this.canTurn) return undefined;
    this.pull();
    return this.items.pinnedTo(this.itemKey);
  }

  protected isTold(): boolean {
    return this.useCount > 0;
  }

  override countUse(node: PathNode, change: number): void {
    const wasTold = this.isTold();
    super.countUse(node, change);
    if (wasTold === this.isTold()) return;
    this.isFresh = false;
    this.followRenames();
    this.items.enlist(this, this.itemKey, !wasTold);
  }
}

/** The item whose key another store holds. */
class SelectedItem extends KeyedItem implements Consumer {
  inputs: Link | undefined;
  lastRead: Link | undefined;
  runNumber: number = 0;
  live: boolean = false;
  /** Stands for its record. It is a new object after each turn. */
  private turn: object = {};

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
    // The index follows first, or it would tell this store of changes to an item that it does not hold yet.
    this.index.pull();
    this.followRenames();
    const present = key === undefined ? key : this.index.resolve(key);
    if (present === this.itemKey) super.pull();
    else this.turnTo(present);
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
    if (this.live) {
      this.items.enlist(this, key, true);
      this.items.enlist(this, this.itemKey, false);
    }
    this.itemKey = key;
    this.turn = {};
    // Nobody has edited anything, so undo and forms must not take it for an edit.
    whileLoading(() => super.pull());
  }

  protected override hasSourceTurned(): boolean {
    const hasTurned = super.hasSourceTurned();
    if (hasTurned) this.turn = {};
    return hasTurned;
  }

  override get canTurn(): boolean {
    return true;
  }

  override get followsSelection(): boolean {
    return true;
  }

  override record(): unknown {
    const selection = this.selection.current();
    track(selection, selection.handOut());
    super.record();
    this.pull();
    return this.itemKey === undefined ? undefined : this.turn;
  }

  override shown(): unknown[] {
    return [this.selection, this.turn];
  }
}

/** `null` and `undefined` stand for no key, and an array for the key that its values make together. */
export function checkKey(key: unknown): Key | undefined {
  if (key === null || key === undefined) return undefined;
  const isPart = (part: unknown): part is Key => typeof part === 'string' || typeof part === 'number';
  if (Array.isArray(key) && key.length && key.every(isPart)) return joinKey(key);
  demand(isPart(key), "an item's key: a string or a number, an array of those, or a store of one");
  return key;
}
