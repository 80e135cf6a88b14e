import { demand, demandFunction } from '../errors';
import { isContainer, isObject } from '../path/access';
import { viewOf, type Bindable } from '../store/bindable';
import { declareKeys } from '../store/key-rule';
import type { StoreOptions } from '../store/types';
import { ObservedStore } from './observed-store';

/** One store for each object, which also makes its bindings last as long as the object does. */
const stores = /* @__PURE__ */ new WeakMap<object, ObservedStore>();

/** The store of an object, made if need be. */
export function storeOf(object: object): ObservedStore {
  let store = stores.get(object);
  if (!store) stores.set(object, (store = new ObservedStore(object)));
  return store;
}

/**
 * A Bindable over an object that already exists. Its bindings follow assignments, and the methods of its arrays, Maps and
 * Sets. An object has one store, so an option holds for every later call of `observe` with it.
 *
 * @example
 * observe(cart).bind('total', label, 'textContent');
 * cart.lines.push(tea);
 */
export function observe<T extends object>(object: T, options?: StoreOptions): Bindable<T> {
  demand(isContainer(object), 'an object, an array or a class instance to observe');
  demand(options === undefined || isObject(options), 'options, as in { keys, onError }');
  if (options?.onError) demandFunction(options.onError, 'onError');
  const store = storeOf(object);
  if (options?.keys !== undefined) declareKeys(store, options.keys);
  store.handleError = options?.onError ?? store.handleError;
  return viewOf(store);
}
