import { computed, untracked, type ReadonlyBindable } from '../index';
import { unscoped } from '../store/adapter';

/** One state of a path. React compares these, not the values, as an object that was changed in place is still itself. */
export type Snapshot = { readonly value: unknown } | { readonly error: unknown; readonly isEmpty: boolean };

/** The two functions that `useSyncExternalStore` needs. */
export interface Snapshots {
  get(): Snapshot;
  subscribe(onChange: () => void): () => void;
}

export function snapshotsOf(view: ReadonlyBindable<unknown>): Snapshots {
  // A computed runs again exactly when the path has changed, so until then React gets the same snapshot.
  const latest = computed((): Snapshot => {
    try {
      return { value: view.value };
    } catch (error) {
      return { error, isEmpty: !view.hasValue };
    }
  });
  return {
    get: () => untracked(() => latest.value),
    subscribe(onChange) {
      const binding = unscoped(() => latest.subscribe(() => onChange()));
      return () => binding.unsubscribe();
    },
  };
}
