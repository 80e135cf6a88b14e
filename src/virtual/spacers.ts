import type { ShownRow } from '../collection/viewport';
import { member } from '../dom/nodes';
import type { Heights } from './heights';

/**
 * Empty elements that stand in for the rows which are not in the DOM. The rows stay in the normal flow, so a table's
 * columns, gaps and sticky cells work as they do without a virtual list.
 *
 *   top │ focused row and its neighbours │ middle │ rows near the view │ bottom
 */
export class Spacers {
  readonly top: HTMLElement;
  private readonly middle: HTMLElement;
  private readonly bottom: HTMLElement;

  constructor(private readonly container: Element) {
    [this.top, this.middle, this.bottom] = [0, 1, 2].map(() => makeSpacer(container));
    member(container, 'append')(this.top, this.bottom);
  }

  /** Puts them around the rows, and gives each the height of the rows that it stands for. */
  fit(rows: ShownRow<Element>[], heights: Heights): void {
    const { top, middle, bottom } = this;
    const size = (spacer: HTMLElement, from: number, to: number): void => {
      spacer.style.height = `${heights.startOf(to) - heights.startOf(from)}px`;
    };
    const [first, last] = [rows.at(0), rows.at(-1)];
    size(top, 0, first?.position ?? 0);
    size(bottom, last ? last.position + 1 : 0, Infinity);
    if (first) this.putBefore(top, first.element);
    if (last) this.putBefore(bottom, member(last.element, 'nextSibling'));
    const gap = rows.findIndex((row, i) => i && row.position > rows[i - 1].position + 1);
    if (gap < 0) return middle.remove();
    size(middle, rows[gap - 1].position + 1, rows[gap].position);
    this.putBefore(middle, rows[gap].element);
  }

  private putBefore(spacer: HTMLElement, next: Node | null): void {
    const { container } = this;
    const isThere = spacer.parentNode === container && (spacer === next || spacer.nextSibling === next);
    // Other code may have taken a row out of the container.
    if (!isThere && (!next || member(next, 'parentNode') === container))
      member(container, 'insertBefore')(spacer, next);
  }

  remove(): void {
    for (const spacer of [this.top, this.middle, this.bottom]) spacer.remove();
  }
}

/** It is a `div` in any container, so that the selectors and styles for rows pass it by. */
function makeSpacer(container: Element): HTMLElement {
  const spacer = member(container, 'ownerDocument').createElement('div');
  const display = /^t(able|head|body|foot)$/.test(member(container, 'localName')) ? 'table-row' : 'flow-root';
  spacer.style.cssText = `all: initial; display: ${display}; flex: none; grid-column: 1 / -1; overflow-anchor: none`;
  spacer.setAttribute('aria-hidden', 'true');
  return spacer;
}
