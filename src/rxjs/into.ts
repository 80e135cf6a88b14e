import type { Bindable, Path, PathInput, ValidPath } from '../index';
import type { Untyped } from '../path/types';
import { rootOf, writableViewAt } from '../store/adapter';

/** What `subscribe` of an Observable takes. It has the members of RxJS's `Observer`, and fits wherever that does. */
type Sink<T> = { next: (value: T) => void; error: (error: Untyped) => void; complete: () => void };

/** An RxJS Observer that replaces a store's value with each value of a stream. */
export function into<T>(store: Bindable<T>): Sink<T>;
/**
 * An RxJS Observer that writes each value of a stream to a path. The stream's error goes to the store's `onError`, or
 * else to RxJS as an unhandled error.
 *
 * @example
 * names$.subscribe(into(user, 'name'));
 */
export function into<T, const P extends Path>(store: Bindable<T>, path: ValidPath<T, P>): Sink<PathInput<T, P>>;
export function into(store: object, path?: unknown): Sink<unknown> {
  const view = writableViewAt(store, path);
  return {
    next: (value) => view.update(value),
    error: (error) => (rootOf(view).handleError ?? rethrow)(error),
    complete: () => {},
  };
}

/** RxJS reports what a handler throws as an unhandled error. */
export function rethrow(error: unknown): never {
  throw error;
}
