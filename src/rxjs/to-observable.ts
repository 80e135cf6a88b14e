import { Observable } from 'rxjs';
import { demand } from '../errors';
import type { Path, PathValue, ReadonlyBindable, ValidPath } from '../index';
import { isObject } from '../path/access';
import type { Fits, Misfit, Probe, StepAside } from '../path/overloads';
import { pathAndOptions } from '../path/arguments';
import { endWithScope, Handle, unscoped, viewAt } from '../store/adapter';

/** Options of `toObservable`. */
type ToObservableOptions = {
  /** Lets a subscription outlive the scope or list row that it begins in, as one that is shared must. */
  detached?: boolean | undefined;
};

/** An Observable of a store's current value, then of its changes. It completes with the scope that subscribes to it. */
export function toObservable<T, A extends Misfit<Path> = Fits>(
  store: ReadonlyBindable<T>,
  options?: ToObservableOptions | Probe<A>,
  ...aside: StepAside<A>
): Observable<T>;
/**
 * An Observable of the current value at a path, then of its changes. It completes with the scope that subscribes to it.
 *
 * @example
 * toObservable(user, 'name').pipe(debounceTime(100)).subscribe(search);
 * const rate$ = toObservable(app, 'rate', { detached: true }).pipe(shareReplay(1));
 */
export function toObservable<T, const P extends Path, V = unknown>(
  store: ReadonlyBindable<T>,
  path: ValidPath<T, P, V>,
  options?: ToObservableOptions,
): Observable<PathValue<T, P> & NoInfer<V>>;
export function toObservable(store: object, second?: unknown, third?: unknown): Observable<unknown> {
  const [path, options] = pathAndOptions<ToObservableOptions>(second, third);
  const view = viewAt(store, path);
  demand(isObject(options), 'options, as in { detached: true }');
  if (options.detached) return new Observable((subscriber) => unscoped(() => view.subscribe(subscriber)));
  return new Observable((subscriber) => {
    // Completing is the one way to close a subscription that is further down a pipe.
    const stay = new Handle();
    stay.onClose(() => subscriber.complete());
    subscriber.add(stay);
    endWithScope(stay);
    return view.subscribe(subscriber);
  });
}
