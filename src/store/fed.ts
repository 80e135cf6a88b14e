// Stores and bindings that the library gives values to from outside: a form's status, or what a stream emits.

import type { Handle } from '../reactive/binding';
import { untracked } from '../reactive/tracking';
import { Bindable, viewOf } from './bindable';
import { Observer } from './observer';
import { Store } from './store';
import { bindCallback, pinTo } from './target';
import type { ReadonlyBindable, StoreOptions } from './types';
import { write } from './write';

/** A store that users can only read, and the means to write to it. */
export class Fed<T> {
  readonly view: ReadonlyBindable<T>;

  constructor(readonly store: Store) {
    this.view = viewOf<T>(store);
  }

  set(value: T): void {
    write(this.store, value);
  }
}

/** Makes a read-only store. It is empty unless `options` has `initial`. */
export function fedStore<T>(options: StoreOptions & { initial?: T }): Fed<T> {
  const store = new Store();
  store.isReadOnly = true;
  store.handleError = options.onError;
  if ('initial' in options) store.preset(options.initial);
  return new Fed(store);
}

/** A way into something that is held weakly. Its binding ends when that is collected. */
export interface Inlet {
  binding: Handle;
  /** Passes on a value at once, also inside a batch, and also if it is the last one again. */
  send(value: unknown): void;
}

/** An inlet into a fed store, which it keeps alive while that has bindings, or into a target as `bind` takes one. */
export function inletInto(target: object, path?: unknown, options?: object): Inlet {
  // Both are ordinary bindings, on a store that stays empty.
  const observer =
    target instanceof Fed
      ? pinTo(bindCallback(new Observer(new Store()), write.bind(null, target.store), {}, target.store), target.store)
      : (Bindable.empty().bind('', target, path, options) as Observer);
  return inletOf(observer);
}

// This stands apart so that `send` shares no scope with the target.
function inletOf(observer: Observer): Inlet {
  return { binding: observer, send: (value) => untracked(() => observer.deliver(value)) };
}
