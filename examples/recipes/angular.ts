import type { Signal } from '@angular/core';
import { toSignal } from '@angular/core/rxjs-interop';
import type { ReadonlyBindable } from 'bindable-ts';

export function storeSignal<T>(store: ReadonlyBindable<T>): Signal<T> {
  // The store has already compared the values, and also reports an object that was changed in place.
  return toSignal<T>(store, { requireSync: true, equal: () => false });
}
