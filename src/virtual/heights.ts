import { Virtualizer } from '@tanstack/virtual-core';

/** Browsers lay out in fractions of a pixel, and round them differently from one place to the next. */
const TOLERANCE = 0.1;

/** Firefox ignores a height above about 17 million pixels. In a longer list, rows count as less until they are measured. */
const MAX_HEIGHT = 12e6;

/**
 * Where each row of a list begins, by the heights that were measured and an estimate for the rest. TanStack Virtual
 * does the sums. It is never given the scroller, as only its private methods could attach it to one.
 *
 * Heights are kept by position and not by key, since asking for every key would sort the whole list. After a reorder the
 * old height of a position is the estimate for its new row.
 */
export class Heights {
  private readonly virtualizer: Virtualizer<Element, Element>;

  constructor(
    private readonly estimate: number,
    private readonly overscan: number,
  ) {
    this.virtualizer = new Virtualizer<Element, Element>({
      count: 0,
      estimateSize: () => Math.min(estimate, MAX_HEIGHT / this.virtualizer.options.count),
      getScrollElement: () => null,
      scrollToFn() {},
      observeElementRect() {},
      observeElementOffset() {},
    });
    this.virtualizer.shouldAdjustScrollPositionOnItemSizeChange = () => false;
  }

  setCount(count: number): void {
    const { virtualizer } = this;
    if (count !== virtualizer.options.count) virtualizer.setOptions({ ...virtualizer.options, count });
  }

  /** Where the row at a position begins. Past the last row, that is where the list ends. */
  startOf(position: number): number {
    const total = this.virtualizer.getTotalSize();
    return position < this.virtualizer.options.count ? this.virtualizer.measurementsCache[position].start : total;
  }

  /** The position of the row at an offset from the top of the list, or of the nearest. */
  positionAt(offset: number): number {
    return this.virtualizer.getVirtualItemForOffset(offset)?.index ?? 0;
  }

  /** The positions to show for a view. They go on past the end of the list, so that rows which are added show at once. */
  rangeFor(offset: number, height: number): [from: number, to: number] {
    const room = Math.max(0, offset + height - this.startOf(Infinity));
    const to = this.positionAt(offset + height) + 1 + Math.ceil(Math.min(room, height) / this.estimate);
    return [Math.max(0, this.positionAt(offset) - this.overscan), to + this.overscan];
  }

  /** Takes the measured heights of rows, and says whether any was news. */
  record(measured: [position: number, height: number][]): boolean {
    // A row with no height is hidden or not yet drawn. If that counted, all the list's rows would fit into the view.
    const changed = measured.filter(
      ([position, height]) =>
        height > 0 && Math.abs(this.startOf(position + 1) - this.startOf(position) - height) > TOLERANCE,
    );
    for (const [position, height] of changed) this.virtualizer.resizeItem(position, height);
    return changed.length > 0;
  }
}
