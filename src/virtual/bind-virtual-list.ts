import { Viewport, type AnyList, type RowItem } from '../collection/viewport';
import type { KeyInput } from '../data/keys';
import { ElementHost } from '../dom/list/host';
import { demandTarget, detacher, isElement, member } from '../dom/nodes';
import { demand, demandFunction } from '../errors';
import type { Binding, ReadonlyBindable } from '../index';
import { isObject } from '../path/access';
import { unite, weakRef, withBinding } from '../store/adapter';
import { Heights } from './heights';
import { Scrolling } from './scrolling';

/** Options of `bindVirtualList`. */
export interface VirtualListOptions {
  /** About how high a row is, in pixels. Rows are measured once they are shown. */
  rowHeight: number;
  /** The element inside the scroller that gets the rows, such as a `tbody`. The default is the scroller itself. */
  container?: Element | undefined;
  /** How many more rows to keep on each side of the view. The default is 4. */
  overscan?: number | undefined;
  /** Ends the binding on abort. */
  signal?: AbortSignal | undefined;
}

/** The binding of a virtual list. */
export interface VirtualList extends Binding {
  /** Scrolls as little as brings the row with this key into view. Returns false if the list has no such row. */
  scrollTo(key: KeyInput): boolean;
}

const DEFAULT_OVERSCAN = 4;

/**
 * Shows a list as `bindList` does, but keeps in the DOM only the rows near the view or the focus.
 * `scroller` needs a bounded height and `overflow: auto`.
 *
 * @example
 * const table = bindVirtualList(found, scroller, renderRow, { rowHeight: 40, container: tbody });
 * table.scrollTo(7);
 */
export function bindVirtualList<L extends AnyList>(
  list: L,
  scroller: Element,
  render: (item: RowItem<L>, index: ReadonlyBindable<number>) => Element,
  options: VirtualListOptions,
): VirtualList {
  demandTarget(isElement(scroller), '', 'the element that scrolls');
  demandFunction(render, 'render');
  demand(isObject(options), 'options, as in { rowHeight: 40 }');
  const { rowHeight, container = scroller, overscan = DEFAULT_OVERSCAN, signal, ...others } = options;
  for (const name in others) demand(false, `rowHeight, container, overscan or signal, and not '${name}'`);
  demand(Number.isFinite(rowHeight) && rowHeight > 0, 'rowHeight to be a number of pixels above 0');
  demand(Number.isInteger(overscan) && overscan >= 0, 'overscan to be a whole number of 0 or more');
  // A shadow root may lie between the two, so only a container that is around the scroller is known to be wrong.
  const isInside = isElement(container) && (container === scroller || !member(container, 'contains')(scroller));
  demandTarget(isInside, '', 'a container inside the scroller');

  const viewport = new Viewport(list, new ElementHost(container, render));
  const scrolling = new Scrolling(viewport, new Heights(rowHeight, overscan), scroller, container);
  const binding = unite(signal, (add) => scrolling.attach(add));
  binding.onClose(detacher(weakRef(scrolling)));
  const scrollTo = (key: KeyInput): boolean => {
    demand(key !== undefined && key !== null, "a row's key");
    return scrolling.scrollTo(key);
  };
  return withBinding({ scrollTo }, binding);
}
