import { checkKeys } from '../data/key-option';
import { demand, demandFunction } from '../errors';
import { hasKey, isObject } from '../path/access';
import type { Path, PathInput, PathValue, ValidPath } from '../path/types';
import { withBinding, type Binding, type LifetimeOptions } from '../reactive/binding';
import { checkCopies } from '../reactive/copies';
import { track } from '../reactive/tracking';
import { isSame } from '../same';
import { isFailure, EMPTY, throwFailure } from './failure';
import { PathNode } from './node';
import { Observer, type Callbacks } from './observer';
import { Store } from './store';
import { bindCallback, bindObject, bindStore, type AnyOptions } from './target';
import type { BindOptions, Change, ReadonlyBindable, StoreOptions, Subscriber } from './types';
import { DELETE } from './write';

const NO_OPTIONS: AnyOptions = {};

/**
 * A value, and observers of paths into it.
 *
 * @example
 * const user = new Bindable({ name: 'Ada', address: { city: 'London' } });
 * user.bind('address.city', label, 'textContent');
 * user.set('address.city', 'Paris');
 */
export class Bindable<in out T> {
  /** @internal The path that this is a view of. It may have been pruned, so use its `current()`. */
  declare readonly _node: PathNode;

  /** Makes an empty store. */
  constructor();
  /** Makes a store that holds `value`, which may be `undefined`. */
  constructor(value: T, options?: StoreOptions);
  constructor(value?: unknown, options?: StoreOptions) {
    checkCopies();
    // Svelte's custom stores take `subscribe` off the store.
    this.subscribe = this.subscribe.bind(this);
    if (value instanceof PathNode) {
      this._node = value;
      return;
    }
    const store = (this._node = new Store());
    if ((store.handleError = options?.onError)) demandFunction(store.handleError, 'onError');
    store.declaredKeys = checkKeys(options?.keys);
    if (arguments.length && value !== EMPTY) store.preset(value);
  }

  /** Makes an empty store with options. Its bindings wait for the first value. */
  static empty<T>(options?: StoreOptions): Bindable<T> {
    return new Bindable(EMPTY as T, options);
  }

  /** The whole value. Reading it throws `EMPTY` while there is none. */
  get value(): T {
    const node = this._node.current();
    return tracked(node, node.handOut()) as T;
  }

  set value(value: T) {
    this.update(value);
  }

  /** Whether the store has a value yet. */
  get hasValue(): boolean {
    return this._node.store.hasValue();
  }

  /** The whole value. */
  get(): T;
  /** The value at a path, or `undefined` if a parent is missing. */
  get<const P extends Path, V = unknown>(path: ValidPath<T, P, V>): PathValue<T, P> & NoInfer<V>;
  get(path: unknown = ''): unknown {
    const node = nodeAt(this, path, true);
    return tracked(node, node.handOut());
  }

  /** Replaces the whole value. Only the bindings whose value differs run. */
  update(value: T): void {
    const node = this._node.current();
    // As a callback it may get more arguments too, so it refuses only two, of which the first is a path into the value.
    if (arguments.length === 2 && typeof value === 'string')
      demand(node.store.pull() || !hasKey(node.readValue(), value.split('.')[0], node), 'a value; for a path, use set');
    node.store.write(node, value);
  }

  /** Writes the value at a path. Throws `MISSING_PARENT` if there is nothing to write it into. */
  set<const P extends Path>(path: ValidPath<T, P>, value: PathInput<T, P>): void;
  /** The same as `update`. */
  set(value: T): void;
  set(path: unknown, value?: unknown): void {
    if (arguments.length > 1) return this._node.store.write(nodeAt(this, path, true), value);
    demand(arguments.length, 'a value');
    this.update(path as T);
  }

  /**
   * Replaces the value at a path with what `change` makes of it. Returning the argument does nothing.
   *
   * @example
   * cart.modify('items', (items) => [...items, item]);
   */
  modify<const P extends Path>(path: ValidPath<T, P>, change: (current: PathValue<T, P>) => PathInput<T, P>): void;
  /** Replaces the whole value with what `change` makes of it. Returning the argument does nothing. */
  modify(change: (current: T) => T): void;
  modify(...parameters: unknown[]): void {
    const change = parameters.pop() as (current: unknown) => unknown;
    const node = nodeAt(this, parameters.length ? parameters[0] : '', true);
    demandFunction(change, 'the last argument');
    const current = unwrap(node.handOut(), node);
    const next = change(current);
    if (!isSame(next, current)) node.store.write(node.current(), next);
  }

  /** Removes a key from an object, or splices an item out of an array. */
  delete<const P extends Path>(path: ValidPath<T, P>): void {
    this._node.store.write(nodeAt(this, path), DELETE);
  }

  /** Tells the bindings that the value, or the value at a path, was changed in place. */
  notify<const P extends Path = ''>(path?: ValidPath<T, P>): void;
  notify(path: unknown = ''): void {
    const node = nodeAt(this, path, true);
    node.store.notify(node);
  }

  /** A view of the whole value. */
  at(): Bindable<T>;
  /** A view of one part of the value, with this whole API. */
  at<const P extends Path, V = unknown>(path: ValidPath<T, P, V>): Bindable<PathValue<T, P> & NoInfer<V>>;
  at(path: unknown = ''): unknown {
    return viewOf(nodeAt(this, path));
  }

  /** @internal Its signatures are those of ReadonlyBindable. */
  bind(path: unknown, target: unknown, third?: unknown, options?: unknown): Binding {
    const node = nodeAt(this, path);
    if (typeof target === 'function' ? typeof third !== 'string' && !Array.isArray(third) : third === undefined) {
      demand(typeof target === 'function', 'a function, or a target and a target path');
      return bindCallback(new Observer(node), target as Callbacks['call'], third ?? NO_OPTIONS);
    }
    return target instanceof Bindable
      ? bindStore(node, nodeAt(target, third), options ?? NO_OPTIONS)
      : bindObject(node, target, third as Path, options ?? NO_OPTIONS);
  }

  /** @internal */
  subscribe(subscriber: Subscriber<T>, options?: BindOptions<T> | (() => void)): Binding & (() => void) {
    const isFunction = typeof subscriber === 'function';
    demand(isFunction || typeof (subscriber?.next ?? subscriber?.error) === 'function', 'a function or { next }');
    return callable(
      bindCallback(
        new Observer(this._node),
        (value) => (isFunction ? subscriber(value as T) : subscriber.next?.(value as T)),
        isObject(options) ? (options as AnyOptions) : NO_OPTIONS,
        undefined,
        isFunction ? undefined : subscriber.error?.bind(subscriber),
        typeof options === 'function' ? options : undefined,
      ),
    );
  }

  /** @internal */
  onChange(callback: (changes: Change[]) => void, options?: LifetimeOptions): Binding {
    const observer = new Observer(this._node);
    observer.changes = [];
    return bindCallback(observer, callback as Callbacks['call'], options ?? NO_OPTIONS);
  }

  /** @internal */
  toJSON(key: string): unknown {
    const value = (this.hasValue ? this.value : undefined) as { toJSON?: (key: string) => unknown } | undefined;
    return typeof value?.toJSON === 'function' ? value.toJSON(key) : value;
  }

  /** @internal Node prints the result, under the name of its class, which a literal key saves from minifiers. */
  [Symbol.for('nodejs.util.inspect.custom')](): object {
    const value = this._node.current().handOut();
    return Object.assign(
      new { Bindable: class {} }.Bindable(),
      value === EMPTY || (isFailure(value) ? { error: value.error } : { value }),
    );
  }

  // RxJS looks under one name or the other, by whether a polyfill was loaded before it.
  /** @internal */
  [Symbol.observable ?? '@@observable'](): this {
    return this;
  }

  /** @internal */
  '@@observable'(): this {
    return this;
  }
}

// The published class takes the members marked as internal above from this interface, with their documentation.
export interface Bindable<in out T> extends ReadonlyBindable<T> {}

/** The node at `path` of a Bindable. `remember` keeps a dotted path for the next call. */
export function nodeAt(bindable: object, path: unknown, remember?: boolean): PathNode {
  const base = (bindable as Bindable<unknown>)._node;
  return base.store.nodeFor(base, path as Path, remember);
}

export function viewOf<T>(node: PathNode): Bindable<T> {
  return new Bindable(node as T);
}

// Takes the value and does not call `handOut` itself, which would cost a chain of computeds a stack frame for each link.
function tracked(node: PathNode, value: unknown): unknown {
  track(node, value);
  return unwrap(value, node);
}

function unwrap(value: unknown, node: PathNode): unknown {
  return isFailure(value) ? throwFailure(value, node) : value;
}

// Apart from `subscribe`, so that the handle shares no scope with the subscriber.
function callable(binding: Binding): Binding & (() => void) {
  return withBinding(() => binding.unsubscribe(), binding);
}
