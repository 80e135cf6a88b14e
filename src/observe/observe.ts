import { demand } from '../errors';
import { isContainer, isObject } from '../path/access';
import { viewOf, type Bindable } from '../store/bindable';
import { declareKeys } from '../store/key-rule';
import type { StoreOptions } from '../store/types';
import { ObservedStore } from './observed-store';

/** One store for each object, which also makes its bindings last as long as the object does. */
const stores = new WeakMap<object, ObservedStore>();

/**
 * A Bindable over an object that already exists. Plain assignments to the object reach the bindings.
 *
 * @example
 * observe(person).bind('address.city', label, 'textContent');
 * person.address.city = 'Paris';
 */
export function observe<T extends object>(object: T, options?: Pick<StoreOptions, 'keys'>): Bindable<T> {
  demand(isContainer(object), 'an object, an array or a class instance to observe');
  demand(options === undefined || isObject(options), 'options, as in { keys }');
  let store = stores.get(object);
  if (!store) {
    stores.set(object, (store = new ObservedStore()));
    store.preset(object);
  }
  declareKeys(store, options?.keys);
  return viewOf(store);
}
