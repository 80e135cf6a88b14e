import { demand } from '../errors';
import { asObserver } from './queue';
import { inScope, scope } from './scope';
import { untracked } from './tracking';
import { defer, weakRef, type Deferred, type Ref } from './weak';

declare global {
  interface SymbolConstructor {
    readonly dispose: unique symbol;
  }
}

/** The handle of something that observes. Dropping it ends nothing. */
export interface Binding {
  /** Ends the binding. No call follows, even in mid-delivery. */
  unsubscribe(): void;
  /** Whether the binding has ended. */
  readonly closed: boolean;
  /** The same as `unsubscribe`, for `using`. */
  [Symbol.dispose](): void;
}

/** Ways to end a binding without keeping its handle. */
export interface LifetimeOptions {
  /** Ends the binding once this object is collected. The callback may refer to it without keeping it alive. */
  owner?: object | undefined;
  /** Ends the binding on abort. */
  signal?: AbortSignal | undefined;
}

// Compilers that lower `using` look for this registered symbol where the engine has none.
const DISPOSE: typeof Symbol.dispose = Symbol.dispose ?? Symbol.for('Symbol.dispose');

/** What every Binding shares: it ends once, and then cleans up. */
export class Handle implements Binding {
  closed: boolean = false;
  private cleanup: (() => void) | undefined;

  unsubscribe(): void {
    if (this.closed) return;
    const cleanup = this.cleanup;
    this.closed = true;
    this.cleanup = undefined;
    try {
      this.release();
    } finally {
      cleanup?.();
    }
  }

  [DISPOSE](): void {
    this.unsubscribe();
  }

  /** Calls `fn` when this ends, or now if it has. `fn` is held strongly. */
  onClose(fn: () => void): void {
    const earlier = this.cleanup;
    if (this.closed) fn();
    else this.cleanup = earlier ? () => (earlier(), fn()) : fn;
  }

  /** Ends this when `signal` aborts. The signal holds it by `self`, which is weak by default. */
  endOn(signal: AbortSignal | undefined, self?: Ref<Handle>): void {
    if (signal === undefined) return;
    demand(signal?.addEventListener, 'an AbortSignal');
    if (signal.aborted) this.unsubscribe();
    else this.onClose(listenWeakly(weakRef(signal), self ?? weakRef(this)));
  }

  /** Makes the first call, under the same rules as later ones. A caller that gets an error has no handle, so this ends. */
  begin(firstCall: () => void): void {
    scope?.adopt(this);
    // Twice: before the call's own writes are delivered, and for an error of that delivery.
    this.endOnError(() => asObserver(() => this.endOnError(() => untracked(() => inScope(undefined, firstCall)))));
  }

  private endOnError(fn: () => void): void {
    try {
      fn();
    } catch (error) {
      this.unsubscribe();
      throw error;
    }
  }

  protected release(): void {}
}

// A signal often belongs to a target, and its other listeners often refer to one, so neither end holds the other.
function listenWeakly(signal: Ref<AbortSignal>, handle: Ref<Handle>): () => void {
  const abort = (): void => handle.deref()?.unsubscribe();
  signal.deref()!.addEventListener('abort', abort);
  return () => signal.deref()?.removeEventListener('abort', abort);
}

/** Gives `host` the members of `binding`. */
export function withBinding<T extends object>(host: T, binding: Binding): T & Binding {
  const unsubscribe = (): void => binding.unsubscribe();
  Object.defineProperty(host, 'closed', { get: () => binding.closed });
  return Object.assign(host, { unsubscribe, [DISPOSE]: unsubscribe }) as unknown as T & Binding;
}

/**
 * A binding that reaches its sink (a target, or a record of callbacks) without keeping it alive.
 *
 *   binding ──ref (weak)──────────────────────────→ sink ──→ callbacks ──→ owner, target
 *      └─────keeper──→ WeakMap { owner, target → sink }
 *
 * A WeakMap entry lives only while both the map and the key do, so callbacks may refer to their owner freely.
 */
export abstract class WeakBinding<Sink extends object> extends Handle implements Deferred {
  /**
   * The sink, held strongly. A weak binding has it only until the current job ends: the engine would keep it that long
   * anyway, and a `deref` costs several deliveries.
   */
  sink: Sink | undefined;
  ref: Ref<Sink> | undefined;
  keeper: unknown;

  /** Arranges to hear when `sink` has been collected. */
  protected abstract watchSink(sink: Sink): void;

  /** Holds `sink` for as long as all `anchors` live; with none, for good. A sink may be its own anchor. */
  hold(sink: Sink, ...anchors: (object | undefined)[]): void {
    let keeper: object = sink;
    for (const anchor of anchors) {
      if (anchor === undefined) continue;
      demand(Object(anchor) === anchor, 'an object as the owner');
      keeper = new WeakMap().set(anchor, keeper);
    }
    this.sink = sink;
    if (keeper === sink) return;
    this.keeper = keeper;
    defer(this);
  }

  /** The sink, unless it was collected or the binding has ended. */
  reach(): Sink | undefined {
    if (!this.sink) {
      this.sink = this.ref?.deref();
      if (this.sink) defer(this);
      else this.unsubscribe();
    }
    return this.sink;
  }

  settle(): void {
    // Made only now, so a binding that ends within its first job never pays for either.
    if (this.sink && !this.ref) {
      this.ref = weakRef(this.sink);
      this.watchSink(this.sink);
    }
    this.sink = undefined;
  }

  protected override release(): void {
    this.sink = this.ref = this.keeper = undefined;
  }
}
