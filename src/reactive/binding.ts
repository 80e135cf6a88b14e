import { demand } from '../errors';
import { depth, report, startObserving, stopObserving } from './queue';
import { adopter, setAdopter } from './adopter';
import { setConsumer } from './tracking';
import { eachAlone, weakRef, type Ref } from './weak';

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
    else this.onClose(listenWeakly(signal, self ?? weakRef(this)));
  }

  /** Makes the first call, under the same rules as later ones. A caller that gets an error has no handle, so this ends. */
  begin<A, B>(firstCall: (handle: this, a: A, b: B) => void, a?: A, b?: B): this {
    adopter?.adopt(this);
    const outer = setAdopter(adopter?.enclosing);
    const reader = setConsumer(undefined);
    const wasObserving = startObserving();
    try {
      try {
        firstCall(this, a as A, b as B);
      } catch (error) {
        // This must end before the call's own writes are delivered. That delivery throws the error, with any others.
        this.unsubscribe();
        if (depth < 2) report(error);
        throw error;
      } finally {
        setConsumer(reader);
        setAdopter(outer);
        stopObserving(wasObserving);
      }
    } catch (error) {
      this.unsubscribe();
      throw error;
    }
    return this;
  }

  protected release(): void {}
}

// A signal often belongs to a target, and its other listeners often refer to one, so neither end holds the other.
// All handles share one listener, as Node warns of a leak at the eleventh.
const handlesBySignal = new WeakMap<AbortSignal, Set<Ref<Handle>>>();

function onAbort(this: AbortSignal): void {
  eachAlone(handlesBySignal.get(this)!, (handle) => handle.deref()?.unsubscribe());
}

function listenWeakly(signal: AbortSignal, handle: Ref<Handle>): () => void {
  const ref = weakRef(signal);
  handlesBySignal.set(signal, (handlesBySignal.get(signal) ?? new Set()).add(handle));
  signal.addEventListener('abort', onAbort);
  return () => {
    const handles = handlesBySignal.get(ref.deref()!);
    if (handles?.delete(handle) && !handles.size) ref.deref()!.removeEventListener('abort', onAbort);
  };
}

/**
 * One binding for all that `bindParts` adds. It ends them all, and ends when the last of them has. If `bindParts`
 * throws, or `signal` has aborted already, nothing stays bound.
 */
export function unite(signal: AbortSignal | undefined, bindParts: (add: (part: Handle) => void) => void): Handle {
  const whole = new Handle();
  whole.endOn(signal);
  let open = 0;
  try {
    if (whole.closed) return whole;
    bindParts((part) => {
      open++;
      whole.onClose(() => part.unsubscribe());
      part.onClose(() => --open || whole.unsubscribe());
    });
  } catch (error) {
    whole.unsubscribe();
    throw error;
  }
  return whole;
}

/** Gives `host` the members of `binding`. */
export function withBinding<T extends object>(host: T, binding: Binding): T & Binding {
  const unsubscribe = (): void => binding.unsubscribe();
  Object.defineProperty(host, 'closed', { get: () => binding.closed });
  return Object.assign(host, { unsubscribe, [DISPOSE]: unsubscribe }) as unknown as T & Binding;
}
