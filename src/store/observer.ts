import type { Container } from '../path/access';
import type { Key } from '../path/types';
import { append, remove, type Listed } from '../reactive/list';
import { catchRejection, clock, depth, enqueue } from '../reactive/queue';
import { WeakBinding } from '../reactive/weak-binding';
import { isFailure, EMPTY, type Failure } from './failure';
import type { PathNode } from './node';
import type { Change } from './types';

/** The sink of every binding that does more than assign one property. */
export interface Callbacks {
  call: (value: unknown, previous?: unknown) => unknown;
  equals?: ((previous: unknown, next: unknown) => boolean) | undefined;
  /** Takes a computed's error, which ends the binding. */
  error?: ((error: unknown) => void) | undefined;
  /** Svelte's warning that a value is on its way. */
  forewarn?: (() => void) | undefined;
  /** Held here so that the owner cannot be collected while its callbacks are still being called. */
  owner?: object | undefined;
}

/** A binding on one path of a store. */
export class Observer extends WeakBinding<Callbacks | Container> implements Listed<Observer> {
  declare readonly node: PathNode;
  /** The property to assign, if the sink is a target and not Callbacks. */
  targetKey: Key | undefined;
  /** For `onChange`: the writes that wait to be delivered. */
  changes: Change[] | undefined;
  seen: unknown = EMPTY;
  seenAt: number = 0;
  prior: Observer | undefined;
  after: Observer | undefined;

  constructor(node: PathNode) {
    super();
    this.node = node.current();
  }

  /** Joins its node and makes the first call. If anything throws, it leaves again. */
  activate(signal: AbortSignal | undefined, immediate: boolean = true): this {
    this.node.observers = append(this.node.observers, this);
    return this.begin(callFirst, signal, immediate);
  }

  /** Treats `value`, the current one, as delivered. */
  skip(value: unknown): void {
    this.seen = isFailure(value) ? EMPTY : value;
    this.seenAt = clock;
  }

  /** Delivers a value that differs from the last one, or was changed in place. */
  deliver(value: unknown): void {
    const sink = this.reach() as Callbacks | undefined;
    if (sink === undefined) return;
    if (isFailure(value)) this.deliverFailure(value, sink);
    else if (this.targetKey !== undefined) this.assignTo(value, sink);
    else this.call(sink, value);
  }

  /** Delivers to a binding that has a `targetKey`. */
  assignTo(value: unknown, target: unknown): void {
    if (target === undefined) return;
    this.seen = value;
    this.seenAt = clock;
    (target as Container)[this.targetKey!] = value;
  }

  private call({ call, equals, forewarn }: Callbacks, value: unknown): void {
    const previous = this.seen;
    if (equals && previous !== EMPTY && this.node.mutatedAt <= this.seenAt && equals(previous, value)) return;
    if (forewarn && previous !== EMPTY) {
      // The value follows from the back of the queue, so Svelte's `derived` hears of all its inputs before it gets one.
      this.seen = EMPTY;
      enqueue(this.node);
      return forewarn();
    }
    this.seen = value;
    this.seenAt = clock;
    catchRejection(call(value, previous === EMPTY ? undefined : previous), this.node.store.handleError);
  }

  private deliverFailure(failure: Failure, sink: Callbacks): void {
    if (failure === EMPTY) return;
    const onError = this.targetKey === undefined && sink.error;
    if (onError) {
      this.unsubscribe();
      catchRejection(onError(failure.error), this.node.store.handleError);
    } else if (!failure.isReported) {
      failure.isReported = true;
      throw failure.error;
    }
  }

  /** Hears of one write, as it is made. */
  note(change: Change): void {
    this.changes!.push(change);
  }

  deliverChanges(): void {
    const failure = this.node.store.pull();
    const changes = this.changes!;
    const sink = this.reach() as Callbacks | undefined;
    if (!sink) return;
    if (failure) return this.deliverFailure(failure, sink);
    if (!changes.length) return;
    this.changes = [];
    const { call } = sink;
    catchRejection(call(changes), this.node.store.handleError);
  }

  override settle(): void {
    if (!this.weakSink && this.sink) this.node.store.watch();
    super.settle();
  }

  protected override release(): void {
    const node = this.node;
    super.release();
    node.observers = remove(node.observers!, this);
    if (!depth) this.after = undefined;
    if (this.changes) node.store.listeners--;
    node.targets &&= undefined;
    this.seen = this.changes = this.targetKey = undefined;
    node.store.countUse(node, -1);
  }
}

function callFirst(observer: Observer, signal: AbortSignal | undefined, immediate: boolean): void {
  const { node, changes } = observer;
  if (changes) node.store.listeners++;
  node.store.countUse(node, 1, true);
  observer.endOn(signal);
  if (observer.closed) return;
  if (!changes) {
    const value = node.handOut();
    if (!immediate) return observer.skip(value);
    // Whoever binds to a failed computed gets its error, even if another binding has had it.
    if (isFailure(value)) value.isReported = false;
    return observer.deliver(value);
  }
  // Sets the value that the first change from above is compared with.
  node.store.pull();
  node.readValue();
  // A computed's first value is no change.
  changes.length = 0;
}
