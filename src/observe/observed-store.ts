import { fail } from '../errors';
import { isContainer, isInstance, isObject, isPlain, readKey, type Container } from '../path/access';
import type { Key } from '../path/types';
import { batch, clock, observing } from '../reactive/queue';
import { untracked } from '../reactive/tracking';
import { defer } from '../reactive/weak';
import { isSame } from '../same';
import { EMPTY, isFailure } from '../store/failure';
import type { PathNode } from '../store/node';
import { walks } from '../store/refresh';
import type { Interceptor, ItemWatch, RowLog, RowWatch } from '../store/roles';
import { addAlias, Store } from '../store/store';
import { DELETE } from '../store/write';
import { trackCallbackReads } from './callback-reads';
import { isLostOnCopy, rejectCopy } from './getters/copies';
import { StoreGetters, tellGettersAbove } from './getters/store-getters';
import { ObservedItem } from './item-watch';
import { isModelPart } from './kinds';
import { pathTo, valueAt } from './nodes';
import { asObservedNode } from './observed-node';
import { ObservedRows } from './observed-rows';
import { checkLeaving } from './sensors/leaving';
import { quietly } from './sensors/reads';
import { checkAll, findSensor } from './sensors/sensor';
import { currentReader, suspect } from './sensors/suspects';
import { StoreWatches } from './store-watches';
import { StoreWrites } from './store-writes';
import { findTrap, Trap } from './trap';
import { lookAgain, wasSeen } from './unwatched';

/** The store behind `observe`. It writes in place, and keeps a watch on each path in use. */
export class ObservedStore extends Store implements Interceptor {
  override interceptor: Interceptor = this;
  override isSilent: boolean = true;
  /** The plain objects that are known to have getters, and so are treated as class instances are. */
  private readonly withGetters: WeakSet<object> = new WeakSet();
  private readonly writes: StoreWrites = new StoreWrites();
  private readonly getters: StoreGetters = new StoreGetters();
  private readonly watches: StoreWatches;
  /** The nodes whose cached value may need forgetting when this job ends. */
  private readonly touched: Set<PathNode> = new Set();

  constructor(object: object) {
    super();
    this.watches = new StoreWatches(this.writes, this.getters, !isPlain(object));
    this.preset(object);
  }

  readonly readKey: Interceptor['readKey'] = (holder, key, node) => {
    if (!isContainer(holder) || !Trap.getterOf(holder, key) || (isPlain(holder) && !Object.hasOwn(holder, key))) {
      this.getters.stop(node);
      // A `@bindable` field would make its path depend on itself.
      return quietly(() => untracked(() => readKey(holder, key, node)));
    }
    if (!isInstance(holder) && !this.withGetters.has(holder)) {
      this.withGetters.add(holder);
      this.remember(node.parent!, holder);
    }
    return this.getters.read(node, holder);
  };

  override child(key: Key): PathNode {
    return asObservedNode(super.child(key));
  }

  override handOut(): unknown {
    this.handedOut(this, this.cached as object);
    return this.cached;
  }

  /** Hears that the object at a node goes to other code, which may change it, or ask later whether it has changed. */
  handedOut(node: PathNode, value: object): void {
    const reader = currentReader();
    // The engine's own reads, for a delivery, a comparison or a write, change nothing unheard.
    if (reader || !(observing || walks || this.writes.current)) suspect(findSensor(value));
    const isAsked = reader?.live === false || (!!(reader || walks) && wasSeen(value));
    if (isAsked && !this.watches.hasRegion(node) && isModelPart(value) && !isFailure(value)) lookAgain(node, value);
  }

  override remember(node: PathNode, value: unknown): void {
    super.remember(node, value);
    if (node.holdsPlain && this.withGetters.has(value as object)) addAlias(node, value as object);
    // A plain object may have getters too, so all reads go through `readKey`.
    node.holdsPlain = false;
    if (isObject(value) && value !== EMPTY) this.forgetSoon(node);
  }

  /** An unused path does not hear when its value is replaced, so it must not hold on to one. */
  private forgetSoon(node: PathNode): void {
    if (!node.parent || node.useCount) return;
    if (!this.touched.size) defer({ settle: () => this.forgetUnused() });
    this.touched.add(node);
  }

  private forgetUnused(): void {
    for (const node of this.touched) if (!node.useCount) this.remember(node, EMPTY);
    this.touched.clear();
  }

  isPlaceholder(holder: Container, key: Key): boolean {
    return !!findTrap(holder, key)?.isPlaceholder;
  }

  override copiesOnWrite(container: object): boolean {
    return !!this.writes.current?.borrowed.includes(container);
  }

  override write(node: PathNode, value: unknown): void {
    const { parent, segment: key } = node;
    if (!parent && value !== this.cached)
      fail('READ_ONLY', node, 'an observed object cannot be replaced; set its properties');
    batch(() =>
      untracked(() => {
        const start = clock;
        const isWrittenBack = isObject(value) && value === node.handOut();
        if (isWrittenBack && !observing) this.takeNotice(node);
        if (parent && isLostOnCopy(parent, key) && !isSame(value, valueAt(node))) rejectCopy(node);
        // No trap hears a deletion before it is made.
        if (parent && value === DELETE) checkLeaving(findSensor(valueAt(parent)), [valueAt(node)]);
        if (parent) this.writeInto(parent, key, () => super.write(node, value));
        else super.write(node, value);
        this.watches.follow(node);
        if (clock !== start && !(isWrittenBack && observing)) tellGettersAbove(node);
      }),
    );
  }

  editArray(node: PathNode, edit: () => void): void {
    if (isLostOnCopy(node, 'length')) rejectCopy(node);
    this.writeInto(node, 'length', edit);
    tellGettersAbove(node);
  }

  private writeInto(parent: PathNode, key: Key, write: () => void): void {
    if (this.writes.into(parent, key, write)) for (const at of pathTo(parent)) this.watches.follow(at);
  }

  override notify(node: PathNode): void {
    batch(() =>
      untracked(() => {
        if (node.parent) findSensor(valueAt(node.parent))?.checkKey(node.segment);
        this.takeNotice(node);
        super.notify(node);
        this.watches.follow(node);
        tellGettersAbove(node);
      }),
    );
  }

  /** Hears that the value at a node was changed in place, and finds out how, where a sensor can. */
  private takeNotice(node: PathNode): void {
    this.getters.notices++;
    checkAll(valueAt(node));
  }

  override countUse(node: PathNode, change: number, isObserver?: boolean): void {
    super.countUse(node, change);
    if (change > 0) return this.watches.addUse(node, isObserver ? node.observers!.prior : undefined);
    for (let at: PathNode | undefined = node; at && !at.useCount; at = at.parent) {
      this.watches.end(at);
      this.forgetSoon(at);
    }
    this.watches.followValue(node);
  }

  override wakeBelow(node: PathNode): void {
    super.wakeBelow(node);
    this.watches.follow(node);
  }

  watchRows(log: RowLog, source: PathNode): RowWatch {
    return new ObservedRows(log, source, this.watches);
  }

  watchItem(item: Store): ItemWatch {
    return new ObservedItem(item, storeOf, this.writes, true);
  }

  trackReads<R>(run: () => R): R {
    return trackCallbackReads(run, storeOf);
  }
}

/** One store for each object, which also makes its bindings last as long as the object does. */
const stores = /* @__PURE__ */ new WeakMap<object, ObservedStore>();

/** The store of an object, made if need be. */
export function storeOf(object: object): ObservedStore {
  let store = stores.get(object);
  if (!store) stores.set(object, (store = new ObservedStore(object)));
  return store;
}
