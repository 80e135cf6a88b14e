import type { Observer } from 'rxjs';
import type { Bindable, Path, PathInput, ValidPath } from '../index';
import { rootOf, writableViewAt } from '../store/adapter';

/** An RxJS Observer that replaces a store's value with each value of a stream. */
export function into<T>(store: Bindable<T>): Observer<T>;
/**
 * An RxJS Observer that writes each value of a stream to a path. The stream's error goes to the store's `onError`, or
 * else to RxJS as an unhandled error.
 *
 * @example
 * names$.subscribe(into(user, 'name'));
 */
export function into<T, const P extends Path>(store: Bindable<T>, path: ValidPath<T, P>): Observer<PathInput<T, P>>;
export function into(store: object, path?: unknown): Observer<unknown> {
  const view = writableViewAt(store, path);
  return {
    next: (value) => view.update(value),
    error: (error) => (rootOf(view).onError ?? rethrow)(error),
    complete: () => {},
  };
}

/** RxJS reports what a handler throws as an unhandled error. */
export function rethrow(error: unknown): never {
  throw error;
}
