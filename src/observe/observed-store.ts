import { fail } from '../errors';
import { isContainer, isInstance, isObject, isPlain, readKey, type Container } from '../path/access';
import { toKey } from '../path/parse';
import type { Key } from '../path/types';
import { batch, clock, observing, report } from '../reactive/queue';
import { defer, weakRef, type Ref } from '../reactive/weak';
import { announceMutation, announceWrite } from '../store/announce';
import { isFailure, EMPTY } from '../store/failure';
import type { PathNode } from '../store/node';
import type { Interceptor, RowLog, RowWatch } from '../store/roles';
import { Store } from '../store/store';
import { DELETE } from '../store/write';
import { assignableKeys } from './descriptors';
import { Trap, type TrapListener } from './trap';
import { ObservedRows } from './observed-rows';
import { markChanged } from './getters/fresh';
import { ObservedGetter } from './getters/observed-getter';

/** One property that the store listens to. The trap holds it by `ref`. */
interface Hook extends TrapListener {
  trap: Trap;
  ref: Ref<TrapListener>;
  hasFailed?: boolean;
}

/** Which properties of the object at one node the store needs to hear of, and the hooks on them. */
interface Interest {
  /** For each key, how many observers and links lie at or below it. */
  uses: Map<Key, number>;
  /** The keys that an `onChange` listener on the node covers, if it has one. */
  listed: Set<Key> | undefined;
  hooks: Map<Key, Hook>;
}

/** The store behind `observe`. It writes in place, and keeps a trap on each property along the paths in use. */
export class ObservedStore extends Store implements Interceptor {
  override interceptor: Interceptor = this;
  override isSilent: boolean = true;
  private readonly interests: Map<PathNode, Interest> = new Map();
  readonly withGetters: WeakSet<object> = new WeakSet();
  /** The nodes whose cached value may need forgetting when this job ends. */
  private readonly touched: Set<PathNode> = new Set();
  /** The node that is being written through the store, which announces that write itself. */
  private writing: PathNode | undefined;

  private readonly getters: WeakMap<PathNode, ObservedGetter> = new WeakMap();
  /** Counts the times that it was told of a change in place, which may have been anywhere. */
  private notices: number = 0;

  readonly readKey: Interceptor['readKey'] = (holder, key, node) => {
    let getter = this.getters.get(node);
    if (!isContainer(holder) || !Trap.getterOf(holder, key) || (isPlain(holder) && !Object.hasOwn(holder, key))) {
      getter?.stop();
      return readKey(holder, key, node);
    }
    if (!getter) this.getters.set(node, (getter = new ObservedGetter(node)));
    return getter.read(holder, this.notices);
  };

  isPlaceholder(holder: Container, key: Key): boolean {
    return !!Trap.find(holder, key)?.isPlaceholder;
  }

  watchRows(log: RowLog, source: PathNode): RowWatch {
    return new ObservedRows(log, source);
  }

  override copiesOnWrite(): boolean {
    return false;
  }

  override write(node: PathNode, value: unknown): void {
    const { parent, segment: key } = node;
    if (!parent && value !== this.cached)
      fail('READ_ONLY', node, 'an observed object cannot be replaced; set its properties');
    const trap = parent && this.interests.get(parent)?.hooks.get(key)?.trap;
    if (trap?.isPlaceholder && trap.object === parent!.readValue()) {
      // Only the trap knows that the key is not really there.
      if (value !== DELETE) trap.object[key] = value;
      return;
    }
    batch(() => {
      this.prepareWrite(node);
      const isWrittenBack = isObject(value) && value === node.handOut();
      const [outer, start] = [this.writing, clock];
      if (isWrittenBack && !observing) this.notices++;
      this.writing = node;
      try {
        super.write(node, value);
        trap?.settle();
      } finally {
        this.writing = outer;
      }
      if (parent) this.interests.get(parent)?.listed?.add(key);
      this.follow(node);
      if (clock !== start && !(isWrittenBack && observing)) tellGettersAbove(node);
    });
  }

  editArray(node: PathNode, edit: () => void): void {
    this.prepareWrite(node.child(0));
    const [outer, array] = [this.writing, holderAt(node) as unknown as unknown[]];
    const length = array?.length;
    // As for a write to one item, the traps on all the items keep quiet.
    this.writing = node.child(0);
    try {
      edit();
    } finally {
      this.writing = outer;
    }
    // The traps are on positions, so only those beyond the shorter length come or go. This keeps a push cheap.
    const listed = this.interests.get(node)?.listed;
    if (!listed || holderAt(node) !== (array as unknown)) this.follow(node);
    else
      for (let i = Math.min(length, array.length); i < Math.max(length, array.length); i++) {
        if (i < array.length) listed.add(i);
        else listed.delete(i);
        this.hook(node, i, false);
      }
    tellGettersAbove(node);
  }

  /** Catches up with properties on the way that were defined anew, and marks the objects that the write goes into. */
  private prepareWrite({ parent, segment: key }: PathNode): void {
    if (!parent) return;
    this.prepareWrite(parent);
    this.interests.get(parent)?.hooks.get(key)?.trap.settle();
    markChanged(parent.handOut());
  }

  override notify(node: PathNode): void {
    batch(() => {
      this.notices++;
      super.notify(node);
      this.follow(node);
      tellGettersAbove(node);
    });
  }

  override wakeBelow(node: PathNode): void {
    super.wakeBelow(node);
    this.follow(node);
  }

  override remember(node: PathNode, value: unknown): void {
    super.remember(node, value);
    // A plain object may have getters too, so all reads go through `readKey`.
    node.holdsPlain = false;
    if (isObject(value) && value !== EMPTY) this.forgetSoon(node);
  }

  /** An unused path does not hear when its value is replaced, so it must not hold on to one. */
  private forgetSoon(node: PathNode): void {
    if (!this.touched.size) defer({ settle: () => this.forgetUnused() });
    this.touched.add(node);
  }

  private forgetUnused(): void {
    for (const node of this.touched) {
      if (node.parent && !this.interests.get(node.parent)?.uses.has(node.segment)) this.remember(node, EMPTY);
    }
    this.touched.clear();
  }

  override countUse(node: PathNode, change: number, isObserver?: boolean): void {
    super.countUse(node, change);
    const path: PathNode[] = [];
    // All counts come first: if a property then cannot be trapped, the binding ends and takes them all back.
    for (let at = node; at.parent; at = at.parent) {
      const { uses } = this.interestIn(at.parent);
      const count = (uses.get(at.segment) ?? 0) + change;
      if (count) uses.set(at.segment, count);
      else uses.delete(at.segment);
      path.unshift(at);
      this.forgetSoon(at);
    }
    const isBinding = !!isObserver && change > 0;
    for (const { parent, segment: key } of path) this.hook(parent!, key, isBinding);
    if (this.isListenedTo(node) !== !!this.interests.get(node)?.listed) this.hookAll(node, isBinding);
    if (isBinding && this.interests.get(node)?.listed) defer({ settle: () => batch(() => this.listNewFields(node)) });
  }

  /** A listener that the constructor of a base class adds must also cover the fields of the subclasses. */
  private listNewFields(node: PathNode): void {
    const listed = this.interests.get(node)?.listed;
    const holder = listed && holderAt(node);
    if (!holder || isPlain(holder) || Object.isSealed(holder)) return;
    for (const key of Object.keys(holder).map(toKey)) {
      if (listed.has(key) || !Object.getOwnPropertyDescriptor(holder, key)!.configurable) continue;
      listed.add(key);
      this.hook(node, key, false);
    }
  }

  private interestIn(node: PathNode): Interest {
    const interest = this.interests.get(node) ?? { uses: new Map(), listed: undefined, hooks: new Map() };
    this.interests.set(node, interest);
    return interest;
  }

  private isListenedTo(node: PathNode): boolean {
    let observer = this.listeners ? node.observers : undefined;
    while (observer && !observer.changes) observer = observer.after;
    return !!observer;
  }

  /** Moves the hooks at and just below `node` to the objects that are there now. */
  private follow(node: PathNode): void {
    if (node.parent) this.hook(node.parent, node.segment, false);
    if (this.interests.has(node)) this.hookAll(node, false);
  }

  private hookAll(node: PathNode, isBinding: boolean): void {
    const interest = this.interestIn(node);
    const holder = holderAt(node);
    interest.listed = this.isListenedTo(node) ? new Set(holder && assignableKeys(holder).map(toKey)) : undefined;
    const keys = new Set([...interest.hooks.keys(), ...interest.uses.keys(), ...(interest.listed ?? [])]);
    for (const key of keys) this.hook(node, key, isBinding);
    this.dropIfIdle(node, interest);
  }

  /** Adds, moves or removes the hook on one property, as need be. Only a new binding is failed by an error. */
  private hook(node: PathNode, key: Key, isBinding: boolean): void {
    const interest = this.interests.get(node);
    if (!interest) return;
    const holder = interest.uses.has(key) || interest.listed?.has(key) ? holderAt(node) : undefined;
    let hook = interest.hooks.get(key);
    if (hook && hook.trap.object !== holder) {
      hook.trap.leave(hook.ref);
      interest.hooks.delete(key);
      hook = undefined;
    }
    const child = node.findChild(key);
    if (child && !(holder && interest.uses.has(key))) this.getters.get(child)?.stop();
    if (!holder) return this.dropIfIdle(node, interest);
    if (!hook) interest.hooks.set(key, (hook = this.makeHook(node, key, holder)));
    try {
      hook.trap.arm([...node.keysFrom(), key], !isBinding);
    } catch (error) {
      if (isBinding) throw error;
      if (!hook.hasFailed) report(error);
      hook.hasFailed = true;
    }
    if (hook.trap.isAccessor && !isInstance(holder) && !this.withGetters.has(holder)) {
      this.withGetters.add(holder);
      this.remember(node, holder);
    }
    // An effect has read the getter before it uses the path, and only a read of a path in use sets up the watch.
    if (hook.trap.isAccessor && child?.useCount && !this.getters.get(child)?.isWatching(holder)) child.handOut();
  }

  private dropIfIdle(node: PathNode, { uses, listed, hooks }: Interest): void {
    if (!uses.size && !listed && !hooks.size) this.interests.delete(node);
  }

  private makeHook(node: PathNode, key: Key, holder: Container): Hook {
    const trap = Trap.for(holder, key);
    const hook = {
      trap,
      assigned: (previous: unknown, isNew: boolean, _trap: Trap) =>
        this.assigned(node.child(key), holder, previous, isNew),
    } as Hook;
    trap.listen((hook.ref = weakRef(hook)));
    return hook;
  }

  private assigned(node: PathNode, holder: Container, previous: unknown, isNew: boolean): void {
    const writing = this.writing;
    // A splice assigns to the later indexes too.
    if (writing === node || (writing?.parent === node.parent && Array.isArray(holder))) return;
    // An array method may have moved the holder away unseen.
    if (holderAt(node.parent!) !== holder) return;
    const isWrittenBack = !isNew && Object.is(previous, holder[node.segment]);
    if (!isWrittenBack) for (let at = node.parent; at; at = at.parent) markChanged(at.cached);
    else if (isObject(previous) && !observing) this.notices++;
    const value = isWrittenBack ? previous : node.readFromParent();
    this.remember(node, value);
    if (!isWrittenBack) announceWrite(node, isNew ? 'add' : 'set', previous);
    else if (isObject(value)) announceMutation(node, false);
    this.follow(node);
  }
}

/** A getter that lies elsewhere may have read its way to `node`, and no trap tells it of a change to an array. */
function tellGettersAbove(node: PathNode): void {
  for (let at = node; at.parent; at = at.parent) {
    const holder = at.parent.cached;
    const trap = isObject(holder) ? Trap.find(holder, at.segment) : undefined;
    trap?.tell((listener) => listener.changedInside?.(trap));
  }
}

function holderAt(node: PathNode): Container | undefined {
  const value = node.handOut();
  return isContainer(value) && !isFailure(value) ? value : undefined;
}
