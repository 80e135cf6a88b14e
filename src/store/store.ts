import { isInstance, isObject, isPlain, rejectReadOnly } from '../path/access';
import { parsePath } from '../path/parse';
import type { Path } from '../path/types';
import { batch, depth, enqueue, type ErrorHandler } from '../reactive/queue';
import { track } from '../reactive/tracking';
import { defer, unwatchAll, type Deferred, type Ref, type Watcher } from '../reactive/weak';
import { announceMutation } from './announce';
import { EMPTY, throwFailure, type Failure } from './failure';
import { PathNode } from './node';
import { write } from './write';

/** How many unused nodes a store may keep in any case, and how many more for each binding. */
const BASE_SLACK = 2048;
const SLACK_PER_USE = 4;

/** The root of a tree of paths, and the state that the whole tree shares. Bindables and views are handles on it. */
export class Store extends PathNode implements Watcher, Deferred {
  /** Why there is no value, if there is none. */
  failure: Failure | undefined = EMPTY;
  onError: ErrorHandler | undefined;
  isReadOnly: boolean = false;
  /** How many observers and live links the tree has, and how many of the observers are `onChange` listeners. */
  uses: number = 0;
  listeners: number = 0;
  /** A rough count of what may have fallen out of use since the last pruning. */
  slack: number = 0;
  anyMutatedAt: number = 0;
  /** The nodes at which each class instance was seen, so that a write by one path reaches the others. */
  aliases: WeakMap<object, Set<PathNode>> | undefined;
  /** Held by the bindings that write to this store. It holds the store only while the store is in use. */
  pin: { pinned?: Store | undefined } | undefined;
  selfRef: Ref<Watcher> | undefined;
  private paths: Map<Path, PathNode> | undefined;
  private isTidyDue: boolean = false;

  /** Only a store that can turn from one record to another has this: see `recordOf`. */
  record?(): unknown;

  /** The node at `path` below `base`. */
  resolve(base: PathNode, path: Path, remember?: boolean): PathNode {
    return (base === this && this.paths?.get(path)) || this.walk(base, path, remember);
  }

  private walk(base: PathNode, path: Path, remember?: boolean): PathNode {
    const keys = parsePath(path);
    if (this.hasTooMuchSlack()) {
      // Inside a batch this may be a getter or setter, called in the middle of a walk through the tree.
      if (depth) enqueue(this);
      else this.prune();
    }
    let node = base.current();
    for (const key of keys) node = node.child(key);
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

  override handOut(): unknown {
    this.isPrivate = false;
    return this.pull() ?? this.cached;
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
    batch(() => announceMutation(node, true));
  }

  /** Sets the value without telling anyone. */
  fill(value: unknown): void {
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
    node.wake(this.onError);
  }

  /** Whether a write goes to a copy of `container`, as opposed to into it. */
  copiesOnWrite(container: object): boolean {
    return isPlain(container);
  }

  /** Whether a write to one property of `value` may change its others. */
  protected mayHaveGetters(value: object, isKnownPlain?: boolean): boolean {
    return !isKnownPlain && isInstance(value);
  }

  /** Sets `node.cached`. */
  remember(node: PathNode, value: unknown): void {
    this.aliases?.get(node.cached as object)?.delete(node);
    node.cached = value;
    node.holdsPlain = isObject(value) && isPlain(value);
    if (isObject(value) && value !== EMPTY && this.mayHaveGetters(value, node.holdsPlain)) {
      const aliases = (this.aliases ??= new WeakMap());
      aliases.set(value, (aliases.get(value) ?? new Set()).add(node));
    }
  }

  /** Hears that a node gained (1) or lost (-1) an observer or a live link. */
  countUse(_node: PathNode, change: number, _isObserver?: boolean): void {
    this.uses += change;
    if (this.pin) this.pin.pinned = this.uses ? this : undefined;
    if (change > 0) return;
    this.slack += SLACK_PER_USE;
    if (this.hasTooMuchSlack()) this.tidySoon();
  }

  // Pruning costs as much as the tree is large. Waiting for that much slack makes it O(1) for each path used.
  private hasTooMuchSlack(): boolean {
    return this.slack > BASE_SLACK + this.uses * SLACK_PER_USE;
  }

  override perform(isCached?: boolean): void {
    if (this.hasTooMuchSlack()) this.prune();
    super.perform(isCached);
  }

  override prune(): boolean {
    super.prune();
    this.paths = undefined;
    this.slack = 0;
    return true;
  }

  tidySoon(): void {
    if (!this.isTidyDue) defer(this);
    this.isTidyDue = true;
  }

  /** Ends the bindings whose sink was collected, and forgets the sinks of those that have ended. */
  settle(): void {
    this.isTidyDue = false;
    this.prune();
    unwatchAll(this);
    this.eachNode((node) => {
      for (let observer = node.observers; observer; observer = observer.after) observer.checkSink();
    });
  }
}
