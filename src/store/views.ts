import { demand } from '../errors';
import { Bindable, nodeAt, viewOf } from './bindable';

/** For the helpers that take a store and a path: the view that the two name, with its type forgotten. */
export function viewAt<T = unknown>(store: object, path: unknown = ''): Bindable<T> {
  demand(store instanceof Bindable, 'a Bindable');
  return viewOf(nodeAt(store, path));
}

/** The same, for helpers that will write to the view. */
export function writableViewAt<T = unknown>(store: object, path: unknown = ''): Bindable<T> {
  const view = viewAt<T>(store, path);
  demand(!view._node.store.isReadOnly, 'a Bindable that can be written to');
  return view;
}
