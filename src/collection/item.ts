import type { KeyRule } from '../data/keys';
import { fail } from '../errors';
import { isObject, rejectReadOnly } from '../path/access';
import type { Key, Path } from '../path/types';
import { batch, clock, type ErrorHandler } from '../reactive/queue';
import { untracked } from '../reactive/tracking';
import { isSame } from '../same';
import { markMutated, listChange, visitDown, visitUp, wakeAll } from '../store/announce';
import { CHANGED, MUTATED } from '../store/reach';
import { EMPTY, isFailure, type Failure } from '../store/failure';
import { PathNode } from '../store/node';
import { whileLoading } from '../store/origin';
import type { ItemLens, ItemWatch } from '../store/roles';
import { Store } from '../store/store';
import type { Change } from '../store/types';
import type { Rename } from './renamer';
import type { Index } from './source-index';

/**
 * The store of the item that has a key. An index is a position, so a view would slip to another item in a reorder. This
 * holds the item itself, and sends each write to wherever the key is by then.
 */
export abstract class ItemStore extends Store implements ItemLens {
  declare readonly index: Index;
  declare itemKey: Key | undefined;
  /** Whether `cached` is the item as of now. It stays so only while the index tells this store of changes. */
  isFresh: boolean = false;
  /** Whether all its paths have been woken since it was last fresh. */
  private isDoubted: boolean = false;
  private takenAt: number = clock;
  private lastRename: Rename;
  /** The record that the array was part of when the item was last taken, if the array's store can turn. */
  declare protected sourceRecord: unknown;
  /** Set if the array is part of an observed object. */
  declare readonly itemWatch: ItemWatch | undefined;

  constructor(index: Index, key: Key | undefined) {
    super();
    this.index = index;
    this.itemKey = key;
    this.handleError = index.handleError;
    this.isReadOnly = index.source.store.isReadOnly;
    this.isDerived = true;
    this.failure = undefined;
    this.lens = this;
    this.lastRename = index.entries.lastRename;
    const { store } = index.source;
    const watcher = store instanceof ItemStore ? store.itemWatch : store.interceptor;
    if (watcher) this.itemWatch = watcher.watchItem(this);
    if (index.source.store.lens?.canTurn) this.sourceRecord = untracked(() => index.source.store.lens!.record());
  }

  get kind(): 'item' {
    return 'item';
  }

  get rule(): KeyRule {
    return this.index.rule.rows();
  }

  /** When the array is part of another record, the item with the same key is another item. */
  get canTurn(): boolean {
    return !!this.index.source.store.lens?.canTurn;
  }

  get followsSelection(): boolean {
    return !!this.index.source.store.lens?.followsSelection;
  }

  record(): unknown {
    return this.index.source.store.lens?.record();
  }

  shown(): unknown[] {
    return [this, this.sourceRecord];
  }

  pinned(): Store | undefined {
    return undefined;
  }

  /** Whether it is in one of the index's audiences. */
  protected abstract isTold(): boolean;

  override pull(): Failure | undefined {
    if (!this.isFresh) {
      this.index.pull();
      this.followRenames();
      const { index, itemKey } = this;
      const found = itemKey === undefined ? undefined : index.lookUp(itemKey);
      this.isSilent = index.isSilent;
      this.receive(found, index.mutatedAt > this.takenAt || (!!index.failure && index.source.mutatedAt > this.takenAt));
      this.isFresh = this.isTold();
      this.isDoubted = false;
    }
    return this.failure;
  }

  /** Takes the key that `rekey` has given its row since it last looked. */
  followRenames(): void {
    for (let rename = this.lastRename.next; rename; rename = (this.lastRename = rename).next) {
      if (rename.from === this.itemKey) this.itemKey = rename.to;
    }
  }

  protected receive(found: { item: unknown } | Failure | undefined, isMutated: boolean): void {
    this.failure = isFailure(found) ? found : undefined;
    if (!isFailure(found)) this.take(found?.item, isMutated);
  }

  /** There are many of these stores, and each has few paths, so it keeps no table of them. */
  override nodeFor(base: PathNode, path: Path): PathNode {
    return super.nodeFor(base, path);
  }

  override countUse(node: PathNode, change: number): void {
    super.countUse(node, change);
    this.itemWatch?.follow(node);
  }

  override remember(node: PathNode, value: unknown): void {
    const { itemWatch } = this;
    const previous = node.cached;
    super.remember(node, value);
    if (itemWatch && node.useCount && value !== previous && (isObject(value) || isObject(previous)))
      node.eachNode((at) => itemWatch.follow(at));
  }

  override hasValue(): boolean {
    return true;
  }

  /** Hears that the item may have changed. */
  doubt(onError: ErrorHandler | undefined = this.index.handleError): void {
    this.isFresh = false;
    this.isDoubted = true;
    wakeAll(this, (this.handleError = onError));
  }

  /** Hears that the key has left the array. */
  lose(): void {
    this.doubt();
  }

  /** Takes a whole item. */
  take(item: unknown, isMutated: boolean): void {
    // The item of another record is no edit of this one, so undo and forms must not take it for one.
    if (this.index.source.store.lens?.canTurn && this.hasSourceTurned())
      return whileLoading(() => this.take(item, isMutated));
    const previous = this.cached;
    const isNew = !isSame(previous, item);
    this.takenAt = clock;
    isMutated &&= isObject(item);
    if (!isNew && !isMutated) return;
    this.remember(this, item);
    if (isMutated) markMutated(this);
    this.wakeBelow(this);
    if (previous !== EMPTY) listChange(this, isNew ? 'set' : 'notify', item, previous);
    visitDown(this, isMutated ? MUTATED : CHANGED);
  }

  protected hasSourceTurned(): boolean {
    const last = this.sourceRecord;
    this.sourceRecord = untracked(() => this.index.source.store.lens!.record());
    return !Object.is(last, this.sourceRecord);
  }

  /** Takes the item that a write into it has left, and announces that write as if it had been made here. */
  replay(item: unknown, { kind, path, value, previous }: Change): void {
    // The nodes of an array's items hear of a shift by comparing, so the origin of one is a node outside the tree.
    const mayShift = (kind === 'add' || kind === 'delete') && typeof path.at(-1) === 'number';
    let node: PathNode = this.nodeFor(this, '');
    this.remember(this, item);
    path.forEach((key, depth) => {
      const isOutside = mayShift && depth === path.length - 1 && Array.isArray(node.cached);
      node = isOutside ? new PathNode(node, key) : node.child(key);
      if (!isOutside) this.remember(node, node.readFromParent());
    });
    visitUp(node, kind, value, previous);
    visitDown(node, kind === 'notify' ? MUTATED : CHANGED);
    for (let at = node.parent; at; at = at.parent) visitDown(at, CHANGED);
    this.takenAt = clock;
  }

  override wakeBelow(node: PathNode): void {
    if (this.isDoubted) node.wokenAt = clock;
    else node.wake(this.handleError);
  }

  override copiesOnWrite(container: object): boolean {
    return !isObject(container) || this.index.source.store.copiesOnWrite(container);
  }

  locate(node: PathNode): PathNode {
    const { index } = this;
    if (this.isReadOnly) rejectReadOnly(node);
    this.pull();
    const isThere = this.itemKey !== undefined && index.lookUp(this.itemKey);
    const position = isThere ? index.positionOf(this.itemKey!) : -1;
    if (position < 0) this.rejectMissing(node);
    return index.source.store.nodeFor(index.source, [position, ...node.keysFrom()]);
  }

  protected rejectMissing(node: PathNode): never {
    const { itemKey } = this;
    const problem = itemKey === undefined ? 'no item is selected' : `no item has the key '${itemKey}'`;
    fail('MISSING_PARENT', node, `${problem}; add or select one first`);
  }

  override write(node: PathNode, value: unknown): void {
    batch(() => {
      const target = this.locate(node);
      target.store.write(target, value);
    });
  }

  override notify(node: PathNode): void {
    batch(() => {
      const target = this.locate(node);
      target.store.notify(target);
    });
  }
}
