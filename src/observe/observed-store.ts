import { fail } from '../errors';
import { isContainer, isInstance, isObject, isPlain, readKey, readKeys, type Container } from '../path/access';
import type { Key } from '../path/types';
import { batch, clock, observing } from '../reactive/queue';
import { untracked } from '../reactive/tracking';
import { defer } from '../reactive/weak';
import { EMPTY, isFailure } from '../store/failure';
import type { PathNode } from '../store/node';
import type { Observer } from '../store/observer';
import { walks } from '../store/refresh';
import type { Interceptor, RowLog, RowWatch } from '../store/roles';
import { Store } from '../store/store';
import { markChanged } from './getters/fresh';
import { isAnyGetterRunning, ObservedGetter, peekThroughGetters } from './getters/observed-getter';
import { isModelPart } from './kinds';
import { NodeWatch } from './node-watch';
import { asObservedNode, excuseOwnChanges } from './observed-node';
import { ObservedRows } from './observed-rows';
import { quietly } from './sensors/reads';
import { checkAll, findSensor, type Mutation, type Sensor } from './sensors/sensor';
import { checkSuspects, currentReader, suspect } from './sensors/suspects';
import { Trap } from './trap';
import { compareWithLastLook, wasSeen } from './unwatched';
import type { WatchHost } from './watch-host';

/** A write through the store: into the object at `parent`, under `key`, or anywhere if that is an array. */
interface Write {
  readonly parent: PathNode;
  readonly holder: unknown;
  readonly key: Key;
  /** The objects on the way that are the snapshots of another store, and so must be copied. */
  readonly borrowed: unknown[];
}

/** The store behind `observe`. It writes in place, and keeps a watch on each path in use. */
export class ObservedStore extends Store implements Interceptor, WatchHost {
  override interceptor: Interceptor = this;
  override isSilent: boolean = true;
  readonly withGetters: WeakSet<object> = new WeakSet();
  isYoung: boolean = false;
  /** Counts the times that it was told of a change in place, which may have been anywhere. */
  private notices: number = 0;
  private readonly watches: Map<PathNode, NodeWatch> = new Map();
  private readonly getters: WeakMap<PathNode, ObservedGetter> = new WeakMap();
  private readonly rowTaps: WeakSet<Observer> = new WeakSet();
  private isOpeningRowTap: boolean = false;
  /** The nodes whose cached value may need forgetting when this job ends. */
  private readonly touched: Set<PathNode> = new Set();
  private writing: Write | undefined;

  constructor(object: object) {
    super();
    this.preset(object);
    this.isYoung = !isPlain(object);
    // The second microtask comes after the check that finds the fields of a subclass.
    if (this.isYoung) defer({ settle: () => defer({ settle: () => void (this.isYoung = false) }) });
  }

  // Reading

  readonly readKey: Interceptor['readKey'] = (holder, key, node) => {
    let getter = this.getters.get(node);
    if (!isContainer(holder) || !Trap.getterOf(holder, key) || (isPlain(holder) && !Object.hasOwn(holder, key))) {
      getter?.stop();
      // A `@bindable` field would make its path depend on itself.
      return quietly(() => untracked(() => readKey(holder, key, node)));
    }
    if (!getter) this.getters.set(node, (getter = new ObservedGetter(node)));
    if (!isInstance(holder) && !this.withGetters.has(holder)) {
      this.withGetters.add(holder);
      this.remember(node.parent!, holder);
    }
    return getter.read(holder, this.notices);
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
    // The engine's own reads, for a delivery or a comparison, change nothing.
    if (reader || !(observing || walks || this.writing)) suspect(findSensor(value));
    const isAsked = reader?.live === false || (!!(reader || walks) && wasSeen(value));
    if (isAsked && !this.watches.get(node)?.region && isModelPart(value) && !isFailure(value))
      compareWithLastLook(node, value);
  }

  override remember(node: PathNode, value: unknown): void {
    super.remember(node, value);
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
    return !!Trap.find(holder, key)?.isPlaceholder;
  }

  // Writing

  override copiesOnWrite(container: object): boolean {
    return !!this.writing?.borrowed.includes(container);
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
        if (parent) this.writeInto(parent, key, () => super.write(node, value));
        else super.write(node, value);
        this.follow(node);
        if (clock !== start && !(isWrittenBack && observing)) tellGettersAbove(node);
      }),
    );
  }

  editArray(node: PathNode, edit: () => void): void {
    this.writeInto(node, 'length', edit);
    this.followValueAt(node);
    tellGettersAbove(node);
  }

  /** Runs `write`, which changes the object at `parent` and announces that to the nodes along its own path. */
  private writeInto(parent: PathNode, key: Key, write: () => void): void {
    const borrowed = this.prepareWrite(parent, key);
    const [outer, holder] = [this.writing, parent.cached];
    // The engine must see that a key which a trap only waits for is not there.
    if (isContainer(holder) && this.isPlaceholder(holder, key)) Trap.find(holder, key)!.disarm();
    this.writing = { parent, holder, key, borrowed };
    try {
      write();
    } finally {
      findSensor(holder)?.checkKey(key);
      this.writing = outer;
    }
    for (let at: PathNode | undefined = parent; at && borrowed.length; at = at.parent) this.follow(at);
  }

  /** Catches up with what changed unheard on the way, and marks the objects there. Returns those that must be copied. */
  private prepareWrite(node: PathNode, key: Key): unknown[] {
    const borrowed = node.parent ? this.prepareWrite(node.parent, node.segment) : [];
    const value = valueAt(node);
    findSensor(value)?.checkKey(key);
    markChanged(value);
    const source = node.parent && isObject(node.parent.cached) && Trap.find(node.parent.cached, node.segment)?.source;
    const isBorrowed = source ? source.store.copiesOnWrite({}) : borrowed.length > 0;
    return isBorrowed && isObject(value) && isPlain(value) ? [...borrowed, value] : [];
  }

  override notify(node: PathNode): void {
    batch(() =>
      untracked(() => {
        if (node.parent) findSensor(valueAt(node.parent))?.checkKey(node.segment);
        this.takeNotice(node);
        super.notify(node);
        this.follow(node);
        tellGettersAbove(node);
      }),
    );
  }

  private takeNotice(node: PathNode): void {
    this.notices++;
    checkAll(valueAt(node));
  }

  // Watching

  override countUse(node: PathNode, change: number, isObserver?: boolean): void {
    super.countUse(node, change);
    if (change > 0) return this.addUse(node, isObserver ? node.observers!.prior : undefined);
    for (let at: PathNode | undefined = node; at && !at.useCount; at = at.parent) {
      this.watches.get(at)?.end();
      this.watches.delete(at);
      this.getters.get(at)?.stop();
      this.forgetSoon(at);
    }
    this.followValueAt(node);
  }

  private addUse(node: PathNode, observer: Observer | undefined): void {
    const isRowTap = !!observer && this.isOpeningRowTap;
    this.isOpeningRowTap = false;
    if (isRowTap) this.rowTaps.add(observer);
    else if (observer) excuseOwnChanges(observer);
    // What was changed before a listener came is no news to it.
    if (observer?.changes && !isRowTap) checkSuspects();
    const path = pathTo(node);
    const unwatched = path.filter((at) => !this.watches.has(at));
    for (const at of unwatched) this.watches.set(at, new NodeWatch(at, this));
    for (const at of observer ? path : []) if (at.parent) findSensor(at.parent.cached)?.checkKey(at.segment);
    // Only a read of a path in use sets up the watches of its getters.
    if (unwatched.length) untracked(() => valueAt(node));
    for (const at of unwatched) at.isUnsure = false;
    for (const at of path) this.watches.get(at)?.followHolder(!!observer);
    this.followValueAt(node);
    if (observer?.changes && !isRowTap) this.watches.get(node)?.demandEveryKey();
  }

  override wakeBelow(node: PathNode): void {
    super.wakeBelow(node);
    this.follow(node);
  }

  /** Moves the watches at and just below `node` to the value that is there now. */
  private follow(node: PathNode): void {
    if (!node.useCount) return;
    this.followValueAt(node);
    for (let child = node.eldest; child; child = child.sibling) this.watches.get(child)?.followHolder(false);
  }

  private followValueAt(node: PathNode): void {
    this.watches.get(node)?.followValue();
  }

  watchRows(log: RowLog, source: PathNode): RowWatch {
    return new ObservedRows(log, source, this);
  }

  // What the watches ask

  hasReaders(node: PathNode): boolean {
    let observer = node.observers;
    while (observer && this.rowTaps.has(observer)) observer = observer.after;
    return !!(observer ?? node.links);
  }

  openRowTap(node: PathNode, open: () => void): Observer {
    this.isOpeningRowTap = true;
    open();
    return node.observers!.prior!;
  }

  isRowTap(observer: Observer): boolean {
    return this.rowTaps.has(observer);
  }

  isWrittenAt(node: PathNode, mutation: Mutation): boolean {
    return this.writeBehind(mutation)?.parent === node.parent;
  }

  writtenBelow(node: PathNode, mutation: Mutation): Key[] | undefined {
    const parent = this.writeBehind(mutation)?.parent;
    return parent && pathTo(parent).includes(node) ? parent.keysFrom(node) : undefined;
  }

  /** The write through this store that a mutation is, if it is one. What a setter does meanwhile is not. */
  private writeBehind({ sensor, key, trap }: Mutation): Write | undefined {
    const { writing } = this;
    if (!writing) return undefined;
    // A write into borrowed data ends as an assignment to the field that borrows it.
    if (writing.borrowed.length && trap?.source) return writing;
    return writing.holder === sensor.object && (!trap || key === writing.key) ? writing : undefined;
  }

  isGetterRunningAt(node: PathNode): boolean {
    return isAnyGetterRunning() && pathTo(node).some((at) => this.getters.get(at)?.isRunning);
  }

  isStored(node: PathNode, keys: Key[], sensor: Sensor): boolean {
    const getters = pathTo(node).flatMap((at) => this.getters.get(at) ?? []);
    if (!getters.length || isAnyGetterRunning() || getters.some((getter) => getter.hasReached(sensor))) return true;
    return peekThroughGetters(() => readKeys(this.cached, [...node.keysFrom(), ...keys])) === sensor.object;
  }
}

/** The nodes from the root down to `node`. */
function pathTo(node: PathNode): PathNode[] {
  return node.parent ? [...pathTo(node.parent), node] : [node];
}

/** The value at a node, or nothing if a getter on the way throws. Whoever reads the node gets that error. */
function valueAt(node: PathNode): unknown {
  try {
    return node.readValue();
  } catch {
    return undefined;
  }
}

/** A getter that lies elsewhere may have read its way to `node`, and its result may hold what was changed there. */
function tellGettersAbove(node: PathNode): void {
  for (let at = node; at.parent; at = at.parent) {
    const holder = at.parent.cached;
    const trap = isObject(holder) ? Trap.find(holder, at.segment) : undefined;
    for (const listener of trap?.sensor.audienceOf([]) ?? []) listener.changedInside?.(trap!);
  }
}
