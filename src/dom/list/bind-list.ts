import {
  isList,
  showArray,
  showList,
  type ArrayPath,
  type ItemAt,
  type ItemKey,
  type RowItem,
} from '../../collection/keyed-rows';
import type { KeyOption } from '../../data/key-option';
import { demand, demandFunction, type Place } from '../../errors';
import type { Bindable, Binding, Path, ReadonlyBindable, ReadonlyLiveList } from '../../index';
import type { Fits, Misfit, Probe, StepAside, Unwritable } from '../../path/overloads';
import { pathOf, unite, viewAt } from '../../store/adapter';
import { demandTarget, isElement, isNode } from '../nodes';
import { ElementHost } from './host';

/** Options of `bindList`, for items of type `Item` that rows get as a `View`. */
export interface ListOptions<Item, View = Bindable<Item>> {
  /** What tells an item from the others. The default is what the store declares, or `id`, and for a primitive its position. */
  key?: ItemKey<Item> | undefined;
  /** Makes the element for an item, once. The bindings made meanwhile end when the row is removed. */
  render: (item: View, index: ReadonlyBindable<number>) => Element;
  /** Ends the binding on abort. */
  signal?: AbortSignal | undefined;
}

/**
 * Keeps one element in `container` for each item of an array. A row follows its key through any reorder.
 *
 * @example
 * bindList(store, 'todos', list, {
 *   render(todo) {
 *     const row = document.createElement('li');
 *     bindText(todo, 'title', row);
 *     return row;
 *   },
 * });
 */
export function bindList<T, const P extends Path, A extends Misfit<Unwritable> = Fits>(
  store: Bindable<T> | Probe<A>,
  path: ArrayPath<T, P>,
  container: Element | ShadowRoot,
  options: NoInfer<ListOptions<ItemAt<T, P>>>,
  ...aside: StepAside<A>
): Binding;
/**
 * Keeps one element in `container` for each item of a collection or a query. `render` runs once for each key, and the
 * bindings made meanwhile end when the row is removed.
 *
 * @example
 * bindList(todos.query({ filter: (todo) => !todo.done }), list, (todo) => {
 *   const row = document.createElement('li');
 *   bindText(todo, 'title', row);
 *   return row;
 * });
 */
export function bindList<L extends Pick<ReadonlyLiveList<unknown>, 'items' | 'keys'>, A extends Misfit<Path> = Fits>(
  list: L,
  container: Element | ShadowRoot | Probe<A>,
  render: (item: RowItem<L>, index: ReadonlyBindable<number>) => Element,
  options?: { signal?: AbortSignal | undefined },
  ...aside: StepAside<A>
): Binding;
/** Keeps one element in `container` for each item of an array in a read-only store. Its items are read-only too. */
export function bindList<T, const P extends Path, A extends Misfit<Node> = Fits>(
  store: ReadonlyBindable<T>,
  path: ArrayPath<T, P> | Probe<A>,
  container: Element | ShadowRoot,
  options: NoInfer<ListOptions<ItemAt<T, P>, ReadonlyBindable<ItemAt<T, P>>>>,
  ...aside: StepAside<A>
): Binding;
export function bindList(
  source: object,
  second: unknown,
  third: unknown,
  options?: unknown,
  ..._aside: never[]
): Binding {
  const { key, render, signal } = (options ?? {}) as ListOptions<never, never>;
  if (isList(source)) {
    const container = containerFrom(second, '');
    demandFunction(third, 'render');
    return unite(signal, (add) => add(showList(source, new ElementHost(container, third as typeof render))));
  }
  demand(typeof third !== 'function', 'a collection or a query; for an array, pass collection(store, path)');
  const view = viewAt(source, second);
  const container = containerFrom(third, pathOf(view));
  demandFunction(render, 'render');
  return unite(signal, (add) => add(showArray(view, key as KeyOption | undefined, new ElementHost(container, render))));
}

function containerFrom(value: unknown, place: Place): Element | ShadowRoot {
  demandTarget(isElement(value) || (isNode(value) && 'host' in value), place, 'an element or a shadow root');
  return value as Element | ShadowRoot;
}
