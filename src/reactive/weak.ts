/** A WeakRef, or a strong stand-in. */
export interface Ref<T> {
  deref(): T | undefined;
}

/** Wants to know when something has been collected. */
export interface Collector {
  /** Lets go of what has no more use. */
  tidySoon(): void;
}

/** A collector that watches many values. */
export interface Watcher extends Collector {
  /** The one reference to it that the registry holds. It is also the token of all its registrations. */
  selfRef: Ref<Watcher> | undefined;
}

/** Work for the end of the current job. */
export interface Deferred {
  settle(): void;
}

// One registry serves all watchers. With one each, a registry could be collected while its callback is due, and after
// that V8 (in Node 20, at least) runs no finalizer in the whole process again.
let registry: FinalizationRegistry<Ref<Collector>> | undefined;
let deferred: Deferred[] | undefined;

function canHoldWeakly(): boolean {
  return typeof WeakRef === 'function' && typeof FinalizationRegistry === 'function';
}

export function weakRef<T extends object>(value: T): Ref<T> {
  return canHoldWeakly() ? new WeakRef(value) : { deref: () => value };
}

/** Calls `tidySoon` on what `ref` refers to, some time after `value` is collected. */
export function register(value: object, ref: Ref<Collector>, token?: object): void {
  if (!canHoldWeakly()) return;
  registry ??= new FinalizationRegistry((held) => {
    const alive = held.deref();
    if (alive) alive.tidySoon();
    else registry!.unregister(held);
  });
  registry.register(value, ref, token);
}

/** Calls `watcher.tidySoon()` some time after `value` is collected. Keeps neither alive. */
export function watch(watcher: Watcher, value: object): void {
  // The watcher is watched too, so that its registrations do not pile up on a value that outlives it.
  if (!watcher.selfRef) register(watcher, (watcher.selfRef = weakRef(watcher)));
  register(value, watcher.selfRef, watcher.selfRef);
}

/** Ends all of a watcher's registrations. A token for each would fill a table that V8 never shrinks. */
export function unwatchAll(watcher: Watcher): void {
  if (watcher.selfRef) registry?.unregister(watcher.selfRef);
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
  for (const task of tasks) {
    try {
      task.settle();
    } catch (error) {
      // There is no caller to throw it to, and the other tasks must still let go of their targets.
      void Promise.reject(error);
    }
  }
}
