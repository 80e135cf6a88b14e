// Reads the layout of a scroller, in the CSS pixels that `scrollTop` counts.

import type { ShownRow } from '../collection/viewport';
import { member } from '../dom/nodes';

export type Edges = [top: number, bottom: number];

/** A scroller's layout at one moment. */
export class Geometry {
  /** The height of the view, which is 0 while the scroller is hidden. */
  readonly height: number;
  readonly scrollTop: number;
  /** Where the scroller's content begins on the screen. */
  private readonly origin: number;
  /** How much a transform enlarges it, as one does while a dialog opens. */
  private readonly scale: number;

  constructor(private readonly scroller: Element) {
    const { top, height } = member(scroller, 'getBoundingClientRect')();
    const isPage = scroller === member(scroller, 'ownerDocument').scrollingElement;
    const { offsetHeight } = scroller as HTMLElement;
    this.height = scroller.clientHeight;
    this.scrollTop = scroller.scrollTop;
    // `offsetHeight` is rounded, so a smaller difference is no transform.
    this.scale = height && Math.abs(height - offsetHeight) > 1 ? height / offsetHeight : 1;
    this.origin = (isPage ? 0 : top) + (scroller.clientTop - this.scrollTop) * this.scale;
  }

  /** How far an element's top and bottom are from the top of the scroller's content. */
  edgesOf(element: Element): Edges {
    const { top, bottom } = member(element, 'getBoundingClientRect')();
    return [(top - this.origin) / this.scale, (bottom - this.origin) / this.scale];
  }

  /** The room that each row takes. It is measured from a neighbour, so that margins and gaps count too. */
  heightsOf(rows: ShownRow<Element>[]): [position: number, height: number][] {
    const edges = new Map(rows.map(({ position, element }) => [position, this.edgesOf(element)]));
    return [...edges].map(([position, [top, bottom]]) => {
      const [above, below] = [edges.get(position - 1), edges.get(position + 1)];
      return [position, bottom === top ? 0 : below ? below[0] - top : bottom - (above?.[1] ?? top)];
    });
  }

  /** Far down a list, Firefox stops a pixel short of the end. */
  isAtEnd(): boolean {
    return this.scrollTop > 0 && this.scroller.scrollHeight - this.height - this.scrollTop < 2;
  }

  /** The nearest scroll position that shows all between two edges, clear of the scroller's `scroll-padding`. */
  toReveal([top, bottom]: Edges): number {
    const style = member(this.scroller, 'ownerDocument').defaultView!.getComputedStyle(this.scroller);
    const pixels = (length: string): number =>
      (parseFloat(length) || 0) * (length.endsWith('%') ? this.height / 100 : 1);
    const least = Math.ceil(bottom + pixels(style.scrollPaddingBottom) - this.height);
    return Math.min(Math.floor(top - pixels(style.scrollPaddingTop)), Math.max(least, this.scrollTop));
  }
}
