import type { ShownRow, Viewport } from '../collection/viewport';
import { member } from '../dom/nodes';
import type { Handle } from '../store/adapter';
import { Geometry, type Edges } from './geometry';
import type { Heights } from './heights';
import { Spacers } from './spacers';

/** Measuring rows can bring others into view. If that has not settled after this many rounds, the next frame goes on. */
const MAX_ROUNDS = 10;

type Target = { position: number; edges: Edges; isEstimate: boolean };

/** Keeps a viewport's rows in step with a scroller. The scroller holds this, through its listeners. */
export class Scrolling {
  private spacers: Spacers | undefined;
  private readonly ended: AbortController;
  private readonly window: Window & typeof globalThis;
  private resizes: ResizeObserver | undefined;
  private readonly watched: Set<Element> = new Set();
  /** The key that `scrollTo` was given, until its row is in view. */
  private target: unknown;
  /** The first position that the last layout showed near the view. */
  private shownFrom: number = 0;
  private isDue: boolean = false;
  private frame: number = 0;
  private oldAnchoring: string = '';

  constructor(
    private readonly viewport: Viewport<Element>,
    private readonly heights: Heights,
    private readonly scroller: Element,
    private readonly container: Element,
  ) {
    this.window = member(scroller, 'ownerDocument').defaultView ?? (globalThis as Window & typeof globalThis);
    this.ended = new this.window.AbortController();
  }

  attach(add: (part: Handle) => void): void {
    const { viewport, scroller, container, window } = this;
    viewport.show(...this.heights.rangeFor(0, scroller.clientHeight));
    viewport.start(add, () => this.layOutSoon());
    this.spacers = new Spacers(container);

    const options = { passive: true, signal: this.ended.signal };
    const document = member(scroller, 'ownerDocument');
    const onScroll = (): void => (this.followFocus(), this.layOut());
    member(scroller, 'addEventListener')('scroll', onScroll, options);
    if (scroller === document.scrollingElement)
      for (const type of ['scroll', 'resize']) window.addEventListener(type, onScroll, options);
    member(container, 'addEventListener')('focusin', () => this.followFocus(), options);
    // The focus is nowhere between two fields of one row, so this waits until it has arrived.
    member(container, 'addEventListener')('focusout', () => window.setTimeout(() => this.followFocus()), options);
    // Changing the layout while sizes are being reported is an error, which a later frame avoids.
    this.resizes = window.ResizeObserver && new window.ResizeObserver(() => this.layOutNextFrame());
    this.resizes?.observe(scroller, { box: 'border-box' });

    // The browser's own anchoring would correct the scroll position a second time.
    const { style } = scroller as HTMLElement;
    this.oldAnchoring = style.getPropertyValue('overflow-anchor');
    style.setProperty('overflow-anchor', 'none');
    this.fitSpacers();
    this.layOut();
  }

  /** Leaves the rows where they are, as `bindList` does. */
  detach(): void {
    if (!this.spacers) return;
    this.ended.abort();
    this.resizes?.disconnect();
    this.watched.clear();
    this.spacers.remove();
    this.spacers = undefined;
    (this.scroller as HTMLElement).style.setProperty('overflow-anchor', this.oldAnchoring);
  }

  scrollTo(key: unknown): boolean {
    if (!this.spacers || this.viewport.positionOf(key) < 0) return false;
    this.target = key;
    this.layOut();
    return true;
  }

  private followFocus(): void {
    if (!this.spacers) return;
    const { activeElement } = member(this.container, 'getRootNode')() as Partial<DocumentOrShadowRoot>;
    const hasFocus = ({ element }: ShownRow<Element>): boolean => member(element, 'contains')(activeElement ?? null);
    this.viewport.keep(this.viewport.rows().find(hasFocus)?.key);
  }

  /** Many writes in a row share one layout, which still comes before the browser paints. */
  private layOutSoon(): void {
    if (this.isDue) return;
    this.isDue = true;
    queueMicrotask(() => {
      this.isDue = false;
      this.layOut();
    });
  }

  private layOutNextFrame(): void {
    this.frame ||= this.window.requestAnimationFrame(() => {
      this.frame = 0;
      this.layOut();
    });
  }

  private layOut(): void {
    if (this.viewport.isBusy()) return this.layOutSoon();
    for (let round = 0; this.spacers; round++) {
      if (round === MAX_ROUNDS) return this.layOutNextFrame();
      if (!this.showAndMeasure(this.spacers)) return;
    }
  }

  /** Shows the rows for the view, measures them, and keeps the view still. Says whether another round is needed. */
  private showAndMeasure(spacers: Spacers): boolean {
    const { viewport, heights, scroller } = this;
    this.fitSpacers();
    const view = new Geometry(scroller);
    if (!view.height) return false;
    const [listTop] = view.edgesOf(spacers.top);
    const target = this.findTarget(view, listTop);
    const scrollTop = target ? view.toReveal(target.edges) : view.scrollTop;
    const staysAtEnd = !target && view.isAtEnd();
    const anchor = this.anchorAt(scrollTop - listTop, view.height);
    const anchorStart = heights.startOf(anchor);

    const [from, to] = heights.rangeFor(scrollTop - listTop, view.height);
    this.shownFrom = from;
    viewport.show(from, to);
    const rows = this.fitSpacers();
    const hasChanged = heights.record(new Geometry(scroller).heightsOf(rows));
    if (hasChanged) this.fitSpacers();
    const wanted = staysAtEnd && hasChanged ? scroller.scrollHeight : scrollTop + heights.startOf(anchor) - anchorStart;
    // Setting the position would stop a smooth scroll, so it is set only if it is wrong.
    if (Math.abs(wanted - scroller.scrollTop) >= 1) scroller.scrollTo({ top: wanted, behavior: 'instant' });
    // A target that has only now been rendered gets one more round, by its real edges.
    if (hasChanged || (target?.isEstimate && rows.some((row) => row.position === target.position))) return true;
    this.target = undefined;
    return false;
  }

  /** Where the row is that `scrollTo` asked for, if there is one. */
  private findTarget(view: Geometry, listTop: number): Target | undefined {
    const { viewport, heights } = this;
    const position = this.target === undefined ? -1 : viewport.positionOf(this.target);
    if (position < 0) return undefined;
    const element = viewport.rows().find((row) => row.position === position)?.element;
    const estimate: Edges = [listTop + heights.startOf(position), listTop + heights.startOf(position + 1)];
    return { position, edges: element ? view.edgesOf(element) : estimate, isEstimate: !element };
  }

  /** The row that must not move as others are measured: the first that was shown a moment ago, or else the first in view. */
  private anchorAt(offset: number, height: number): number {
    const { heights, shownFrom } = this;
    const first = heights.positionAt(offset);
    return offset > 0 && shownFrom > first && shownFrom <= heights.positionAt(offset + height) ? shownFrom : first;
  }

  private fitSpacers(): ShownRow<Element>[] {
    const { viewport, heights, watched, resizes } = this;
    const rows = viewport.rows();
    // A row's render may have ended the list.
    if (!this.spacers) return [];
    heights.setCount(viewport.count());
    this.spacers.fit(rows, heights);
    const elements = new Set(rows.map((row) => row.element));
    for (const element of watched)
      if (!elements.delete(element) && watched.delete(element)) resizes?.unobserve(element);
    for (const element of elements) {
      watched.add(element);
      resizes?.observe(element, { box: 'border-box' });
    }
    return rows;
  }
}
