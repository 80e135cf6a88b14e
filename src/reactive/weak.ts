/** A WeakRef, or a strong stand-in. */
export interface Ref<T> {
  deref(): T | undefined;
}

/** Wants to know when something has been collected. */
export interface Collector {
  /** Lets go of what has no more use. */
  tidy(): void;
}

/** A collector of weak bindings. */
export interface Janitor extends Collector {
  /** Asks for `tidy` after the next garbage collection. */
  watch(): void;
}

/** Work for the end of the current job. */
export interface Deferred {
  settle(): void;
}

// One registry serves all collectors. With one each, a registry could be collected while its callback is due, and after
// that V8 (in Node 20, at least) runs no finalizer in the whole process again.
let registry: FinalizationRegistry<Ref<Collector>> | undefined;
/** The work that waits for the end of this job, if there is any. */
export let deferred: Deferred[] | undefined;

function canHoldWeakly(): boolean {
  return typeof WeakRef === 'function' && typeof FinalizationRegistry === 'function';
}

export function strongRef<T>(value: T): Ref<T> {
  return { deref: () => value };
}

export function weakRef<T extends object>(value: T): Ref<T> {
  return canHoldWeakly() ? new WeakRef(value) : strongRef(value);
}

/** Calls `collector.tidy()` some time after `value` is collected. Keeps neither alive. */
export function tidyAfter(value: object, collector: Collector): void {
  if (!canHoldWeakly()) return;
  (registry ??= new FinalizationRegistry((ref) => ref.deref()?.tidy())).register(value, weakRef(collector));
}

/** Calls `task.settle()` in a microtask that all deferred work shares. */
export function defer(task: Deferred): void {
  if (!deferred) {
    deferred = [];
    void Promise.resolve().then(settleAll);
  }
  deferred.push(task);
}

function settleAll(): void {
  const tasks = deferred!;
  deferred = undefined;
  eachAlone(tasks, (task) => task.settle());
}

/** Calls `action` with each item. An error has no caller to go to, so it is left unhandled, and stops no other call. */
export function eachAlone<T>(items: Iterable<T>, action: (item: T) => void): void {
  for (const item of items) {
    try {
      action(item);
    } catch (error) {
      void Promise.reject(error);
    }
  }
}
