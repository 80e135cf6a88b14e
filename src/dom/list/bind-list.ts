import { KeyedRows } from '../../collection/keyed-rows';
import { demand } from '../../errors';
import type { Bindable, Binding, Key, Path, PathValue, ReadonlyBindable, ValidPath } from '../../index';
import { pathOf, unite, viewAt } from '../../store/adapter';
import { demandTarget, isElement, isNode } from '../nodes';
import { ElementHost } from './host';

/** Options of `bindList`, for items of type `Item` that rows get as a `View`. */
export interface ListOptions<Item, View = Bindable<Item>> {
  /** What tells an item from the others, whatever its position. */
  key: (item: Item) => Key;
  /** Makes the element for an item, once. The bindings made meanwhile end when the row is removed. */
  render: (item: View, index: ReadonlyBindable<number>) => Element;
  /** Ends the binding on abort. */
  signal?: AbortSignal | undefined;
}

type ItemAt<T, P extends Path> = NonNullable<PathValue<T, P>> extends readonly (infer Item)[] ? Item : never;
type ListPath<T, P extends Path> = ValidPath<T, P, readonly unknown[] | null | undefined>;

/**
 * Keeps one element in `container` for each item of an array. A row follows its key through any reorder.
 *
 * @example
 * bindList(store, 'todos', list, {
 *   key: (todo) => todo.id,
 *   render(todo) {
 *     const row = document.createElement('li');
 *     bindText(todo, 'title', row);
 *     return row;
 *   },
 * });
 */
export function bindList<T, const P extends Path>(
  store: Bindable<T>,
  path: ListPath<T, P>,
  container: Element | ShadowRoot,
  options: NoInfer<ListOptions<ItemAt<T, P>>>,
): Binding;
/** The same for a read-only store, such as a computed. Its items are read-only too. */
export function bindList<T, const P extends Path>(
  store: ReadonlyBindable<T>,
  path: ListPath<T, P>,
  container: Element | ShadowRoot,
  options: NoInfer<ListOptions<ItemAt<T, P>, ReadonlyBindable<ItemAt<T, P>>>>,
): Binding;
export function bindList(store: object, path: unknown, container: Element | ShadowRoot, options: object): Binding {
  const view = viewAt(store, path);
  const { key, render, signal } = (options ?? {}) as ListOptions<never, never>;
  demandTarget(
    isElement(container) || (isNode(container) && 'host' in container),
    pathOf(view),
    'an element or a shadow root',
  );
  demand(typeof key === 'function' && typeof render === 'function', 'key and render functions');
  return unite(signal, (add) => add(new KeyedRows(view, new ElementHost(container, render), key).listener));
}
