// Lets `undoable` tell a value that `persist` loaded from an edit, though neither imports the other.

import { delivery, depth } from '../reactive/queue';
import type { Store } from './store';

const loadedIn = new WeakMap<Store, number>();

/** Says that the next write to `store` is a load. Inside a batch it cannot be told from the edits around it. */
export function markLoad(store: Store): void {
  if (!depth) loadedIn.set(store, delivery);
}

/** Whether the delivery in progress is that of a load. */
export function isLoading(store: Store): boolean {
  return loadedIn.get(store) === delivery;
}
