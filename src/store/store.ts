import type { DeclaredKeys } from '../data/key-option';
import { BASE_SLACK, SLACK_PER_USE } from '../limits';
import { isInstance, isObject, isPlain, rejectReadOnly } from '../path/access';
import { checkSegment, splitPath } from '../path/parse';
import type { Key, Path } from '../path/types';
import { batch, depth, enqueue, type ErrorHandler } from '../reactive/queue';
import { setLive, track, untracked } from '../reactive/tracking';
import { eachAlone, tidyAfter, type Janitor } from '../reactive/weak';
import { announceMutation } from './announce';
import { EMPTY, throwFailure, type Failure } from './failure';
import { PathNode } from './node';
import type { Observer } from './observer';
import type { Interceptor, Lens } from './roles';
import { write } from './write';

/** The root of a tree of paths, and the state that the whole tree shares. Bindables and views are handles on it. */
export class Store extends PathNode implements Janitor {
  /** Why there is no value, if there is none. */
  failure: Failure | undefined = EMPTY;
  handleError: ErrorHandler | undefined;
  isReadOnly: boolean = false;
  /** Whether the value comes from other stores, so that its changes are found only when `pull` is called. */
  declare isDerived: boolean | undefined;
  /** For a writable computed: the delivery in which it was last written to. */
  declare writtenIn: number | undefined;
  declare lens: Lens | undefined;
  declare interceptor: Interceptor | undefined;
  /** The `keys` option. */
  declare declaredKeys: DeclaredKeys | undefined;
  /** Whether the value can change with no write, as that of an observed object can where nothing binds it. */
  declare isSilent: boolean | undefined;
  /** How many of the tree's observers are `onChange` listeners. */
  listeners: number = 0;
  /**
   * Roughly, how many more nodes may fall out of use before a pruning. That costs as much as the tree is large, so each
   * binding adds some slack, which makes it O(1) for each path used.
   */
  slack: number = BASE_SLACK;
  anyMutatedAt: number = 0;
  /** The nodes at which each class instance was seen, so that a write by one path reaches the others. */
  declare aliases: WeakMap<object, Set<PathNode>> | undefined;
  /** Held by the bindings that write to this store. It holds the store only while the store is in use. */
  declare pin: { held?: Store | undefined } | undefined;
  /** What tidies this store, if it does not itself. Stores that come in thousands share one. */
  janitor?(): Janitor;
  private paths: Map<Path, PathNode> | undefined;
  /** Whether `tidy` will be called after the next garbage collection. */
  private isWatching: boolean = false;

  /** The node at `path` below `base`. */
  nodeFor(base: PathNode, path: Path, remember?: boolean): PathNode {
    return (base === this ? this.paths?.get(path) : undefined) ?? this.walk(base, path, remember);
  }

  private walk(base: PathNode, path: Path, remember?: boolean): PathNode {
    if (this.slack < 0) {
      // Inside a batch this may be a getter or setter, called in the middle of a walk through the tree.
      if (depth) enqueue(this);
      else this.prune();
    }
    const segments: readonly Key[] = Array.isArray(path) ? path : splitPath(path as string);
    let node = base.current();
    for (let i = 0; i < segments.length; i++) {
      const child = node.findChild(segments[i]);
      // A segment that has a node was checked when that was made.
      node = child && child.segment === segments[i] ? child : node.child(checkSegment(segments[i], i, segments));
    }
    if (remember && base === this && typeof path === 'string') (this.paths ??= new Map()).set(path, node);
    return node;
  }

  /** Brings a store whose value comes from elsewhere up to date. Returns why there is no value, if there is none. */
  pull(): Failure | undefined {
    return this.failure;
  }

  /** Whether it is a computed that must check its inputs before its value can be used. */
  needsCheck(): boolean {
    return false;
  }

  /** Writes `value` at `node`, or deletes it if `value` is DELETE. */
  write(node: PathNode, value: unknown): void {
    if (this.isReadOnly) rejectReadOnly(node);
    write(node, value);
  }

  /** Announces that the value at `node` was changed in place. */
  notify(node: PathNode): void {
    if (this.isReadOnly) rejectReadOnly(node);
    if (this.failure) throwFailure(this.failure, node);
    batch(() => untracked(() => announceMutation(node, true)));
  }

  /** Sets the value without telling anyone. */
  preset(value: unknown): void {
    this.failure = undefined;
    this.remember(this, value);
  }

  /** A store that has a value keeps one, so only an empty one needs tracking. */
  hasValue(): boolean {
    if (this.failure) track(this, this.failure);
    return !this.failure;
  }

  /** Passes on a change that was found below a written node. */
  wakeBelow(node: PathNode): void {
    node.wake(this.handleError);
  }

  /** Whether a write goes to a copy of `container`, as opposed to into it. */
  copiesOnWrite(container: object): boolean {
    return isPlain(container);
  }

  /** Sets `node.cached`. */
  remember(node: PathNode, value: unknown): void {
    this.aliases?.get(node.cached as object)?.delete(node);
    node.cached = value;
    node.holdsPlain = isObject(value) && isPlain(value);
    if (!node.holdsPlain && value !== EMPTY && isInstance(value)) addAlias(node, value);
  }

  /** Hears that a node gained (1) or lost (-1) an observer or a live link. */
  countUse(node: PathNode, change: number, _isObserver?: boolean): void {
    for (let at: PathNode | undefined = node; at; at = at.parent) {
      at.useCount += change;
      if (at.getterReads) setLive(at.getterReads, at.useCount > 0);
    }
    if (this.pin) this.pin.held = this.useCount ? this : undefined;
    // An ended use takes back its slack, and may leave as many nodes unused.
    this.slack += change > 0 ? SLACK_PER_USE : -2 * SLACK_PER_USE;
    if (this.slack < 0) this.watch();
  }

  override perform(isCached?: boolean): void {
    if (this.slack < 0) this.prune();
    super.perform(isCached);
  }

  override prune(): boolean {
    super.prune();
    this.paths = undefined;
    this.slack = BASE_SLACK + this.useCount * SLACK_PER_USE;
    return true;
  }

  /**
   * Asks for `tidy` after the next garbage collection, by watching an object that nothing holds. Watching each sink
   * instead would add a third to the time and the memory that a binding takes.
   */
  watch(): void {
    if (!this.isWatching) tidyAfter({}, this);
    this.isWatching = true;
  }

  /** Ends the bindings whose sink was collected, and discards unused nodes. */
  tidy(): void {
    const weak: Observer[] = [];
    this.isWatching = false;
    this.eachNode((node) => {
      for (let observer = node.observers; observer; observer = observer.after)
        if (observer.weakSink) weak.push(observer);
    });
    // Ending one may run a stream's teardown, which may throw.
    eachAlone(weak, (observer) => (observer.weakSink?.deref() ? this.watch() : observer.unsubscribe()));
    this.prune();
  }
}

/** Notes that `object`, whose getters any write into it may change, was seen at `node`. */
export function addAlias(node: PathNode, object: object): void {
  const aliases = (node.store.aliases ??= new WeakMap());
  aliases.set(object, (aliases.get(object) ?? new Set()).add(node));
}
