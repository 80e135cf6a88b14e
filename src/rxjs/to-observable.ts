import { Observable } from 'rxjs';
import type { Path, PathValue, ReadonlyBindable, ValidPath } from '../index';
import { viewAt } from '../store/adapter';

/** An Observable of a store's current value, then of its changes. */
export function toObservable<T>(store: ReadonlyBindable<T>): Observable<T>;
/**
 * An Observable of the current value at a path, then of its changes.
 *
 * @example
 * toObservable(user, 'name').pipe(debounceTime(100)).subscribe(search);
 */
export function toObservable<T, const P extends Path, V = unknown>(
  store: ReadonlyBindable<T>,
  path: ValidPath<T, P, V>,
): Observable<PathValue<T, P> & NoInfer<V>>;
export function toObservable(store: object, path: unknown = ''): Observable<unknown> {
  const view = viewAt(store, path);
  return new Observable((subscriber) => view.subscribe(subscriber));
}
