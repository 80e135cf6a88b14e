import type { DeclaredKeys } from '../data/key-option';
import type { Fits, Misfit, Probe, SomeFunction, StepAside } from '../path/overloads';
import type { Key, Path, PathInput, PathValue, TargetPath, Untyped, ValidPath } from '../path/types';
import type { Binding, LifetimeOptions } from '../reactive/binding';

declare global {
  interface SymbolConstructor {
    readonly observable: symbol;
  }
}

/** One write, as `onChange` lists it. */
export interface Change {
  /** `'delete'` of an array index shifts the rest. `'notify'` means that the value was changed in place. */
  kind: 'set' | 'add' | 'delete' | 'notify';
  /** Relative to the view that listens. Array indexes are numbers. */
  path: Key[];
  value: unknown;
  previous: unknown;
}

/** Options of a store. */
export interface StoreOptions {
  /** Takes the errors of this store's observers, which are otherwise thrown to the writer. */
  onError?: ((error: unknown) => void) | undefined;
  /**
   * What identifies the rows of an array, or an object, where that is not `id`. In a path, `*` stands for any key or index.
   *
   * @example
   * new Bindable(shop, { keys: { products: 'sku', 'orders.*.lines': ['order', 'n'] } });
   */
  keys?: DeclaredKeys | undefined;
}

/** Options of a binding to a value of type `V`. */
export interface BindOptions<V> extends LifetimeOptions {
  /** Whether to deliver the current value at once. The default is `true`. */
  immediate?: boolean | undefined;
  /** Says when a new value is no change from the last one delivered. The default is `Object.is`. */
  equals?: ((previous: V, next: V) => boolean) | undefined;
}

/**
 * Any object. The compiler cannot look into `this` or another type parameter, but it infers an `O` with the same
 * members from this mapped type, so `bind('name', this, 'textContent')` is checked like any other call.
 * Nothing is inferred from a target of type `any`, so `O` has that as its default.
 */
export type Target<O> = { [K in keyof O]: O[K] } | object;

/** What a target path leads into: the value of a Bindable, or else the target itself. */
export type TargetOf<O> = 0 extends 1 & O
  ? O
  : O extends { readonly hasValue: boolean; readonly value: infer V; at: unknown }
    ? O extends { update: unknown }
      ? V
      : never
    : O;

/** What `subscribe` takes. */
export type Subscriber<T> = ((value: T) => void) | { next?(value: T): void; error?(error: unknown): void };

/** A Bindable without its writers. */
export interface ReadonlyBindable<T> {
  /** The whole value. Throws `EMPTY` while there is none. */
  readonly value: T;

  /** Whether the store has a value yet. */
  readonly hasValue: boolean;

  /** The whole value. */
  get(): T;
  /** The value at a path, or `undefined` if a parent is missing. */
  get<const P extends Path, V = unknown>(path: ValidPath<T, P, V>): PathValue<T, P> & NoInfer<V>;

  /** A view of the whole value. */
  at(): ReadonlyBindable<T>;
  /** A view of one part of the value. */
  at<const P extends Path, V = unknown>(path: ValidPath<T, P, V>): ReadonlyBindable<PathValue<T, P> & NoInfer<V>>;

  // An editor completes a half-written call by the first overload, so the longest comes first.
  /**
   * Keeps a property of `target` equal to the transformed value at a path. The target is held weakly.
   *
   * @example
   * user.bind('age', badge, 'dataset.age', { transform: String });
   */
  bind<const P extends Path, O extends object = Untyped, const Q extends Path = Path, V = unknown>(
    sourcePath: ValidPath<T, P, V>,
    target: Target<O>,
    targetPath: TargetPath<TargetOf<O>, Q>,
    options: BindOptions<PathValue<T, P>> & {
      transform: (value: PathValue<T, P> & NoInfer<V>) => PathInput<TargetOf<O>, Q>;
    },
  ): Binding;
  /**
   * Keeps a property of `target` equal to the value at a path. The target is held weakly.
   *
   * @example
   * user.bind('name', label, 'textContent');
   */
  bind<
    const P extends Path,
    O extends object = Untyped,
    const Q extends Path = Path,
    A extends Misfit<{ transform: SomeFunction }> = Fits,
  >(
    sourcePath: ValidPath<T, P>,
    target: Target<O>,
    targetPath: TargetPath<TargetOf<O>, Q, PathValue<T, P>>,
    options?: (BindOptions<PathValue<T, P>> & { transform?: undefined }) | Probe<A>,
    ...aside: StepAside<A>
  ): Binding;
  /**
   * Calls `callback` with the value at a path, now and whenever it changes.
   *
   * @example
   * user.bind('address.city', (city, previous) => console.log(previous, '→', city));
   */
  bind<const P extends Path, V = unknown, A extends Misfit<Path> = Fits>(
    path: ValidPath<T, P, V>,
    callback: (value: PathValue<T, P> & NoInfer<V>, previous: (PathValue<T, P> & NoInfer<V>) | undefined) => void,
    options?: BindOptions<PathValue<T, P>> | Probe<A>,
    ...aside: StepAside<A>
  ): Binding;

  /** Calls `subscriber` with the whole value, now and whenever it changes. Call the result to unsubscribe. */
  subscribe(subscriber: Subscriber<T>, options?: BindOptions<T> | (() => void)): Binding & (() => void);

  /** Calls `callback` after each write or batch with the writes at, below or above this view. */
  onChange(callback: (changes: Change[]) => void, options?: LifetimeOptions): Binding;

  /** Lets RxJS's `from` take the store as it is. */
  [Symbol.observable](): { subscribe(subscriber: Subscriber<T>): Binding };
}
