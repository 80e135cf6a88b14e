import { demand, demandFunction } from '../errors';
import { isContainer, isObject } from '../path/access';
import { viewOf, type Bindable } from '../store/bindable';
import { declareKeys } from '../store/key-rule';
import type { StoreOptions } from '../store/types';
import { storeOf } from './observed-store';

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
