import { useMemo, useSyncExternalStore } from 'react';
import { demand } from '../errors';
import { isObject } from '../path/access';
import type { Path, PathValue, ReadonlyBindable, ValidPath } from '../index';
import { pathAndOptions } from '../path/arguments';
import type { Fits, Misfit, Probe, StepAside } from '../path/overloads';
import { pathOf, rootOf, viewAt } from '../store/adapter';
import { snapshotsOf, type Snapshot } from './snapshots';

/** Options of `useBindable`, for a value of type `V` and a fallback of type `F`. */
type UseOptions<V, F> = {
  /** Stands in while the store is empty. Without it, an empty store throws `EMPTY`. */
  fallback?: F;
  /** Shown on the server and while hydrating, so that a persisted value causes no mismatch. */
  serverValue?: V;
};

const ON_SERVER: Snapshot = { value: undefined };
const onServer = (): Snapshot => ON_SERVER;

/**
 * The value at a path. The component renders again only when that path changes.
 *
 * @example
 * const city = useBindable(user, 'address.city');
 */
export function useBindable<T, const P extends Path, F = never>(
  store: ReadonlyBindable<T>,
  path: ValidPath<T, P>,
  options?: UseOptions<NoInfer<PathValue<T, P>>, F>,
): PathValue<T, P> | NoInfer<F>;
/** The value of a store or view. The component renders again only when it changes. */
export function useBindable<T, F = never, A extends Misfit<Path> = Fits>(
  store: ReadonlyBindable<T>,
  options?: UseOptions<NoInfer<T>, F> | Probe<A>,
  ...aside: StepAside<A>
): T | NoInfer<F>;
export function useBindable(store: object, second?: unknown, third?: object): unknown {
  const [path, options] = pathAndOptions<UseOptions<unknown, unknown>>(second, third);
  const view = viewAt(store, path);
  demand(isObject(options), 'options, as in { fallback }');
  // By store and keys, since an inline view or tuple is a new object at each render.
  const snapshots = useMemo(() => snapshotsOf(view), [rootOf(view), JSON.stringify(pathOf(view))]);
  const snapshot = useSyncExternalStore(
    snapshots.subscribe,
    snapshots.get,
    'serverValue' in options ? onServer : snapshots.get,
  );

  if (snapshot === ON_SERVER) return options.serverValue;
  if ('value' in snapshot) return snapshot.value;
  if (snapshot.isEmpty && 'fallback' in options) return options.fallback;
  throw snapshot.error;
}
