import type { RowHost } from '../../collection/keyed-rows';
import { demand } from '../../errors';
import { isElement } from '../nodes';
import { arrange } from './arrange';

/** Shows rows as elements of a container. The container's other children stay where they are. */
export class ElementHost implements RowHost<Element> {
  constructor(
    readonly owner: Element | ShadowRoot,
    private readonly renderRow: (item: never, index: never) => Element,
  ) {}

  render(item: never, index: never): Element {
    const element = (0, this.renderRow)(item, index);
    demand(isElement(element), 'render to return one element (of a template, clone the firstElementChild)');
    return element;
  }

  replace(removed: Element[], elements: Element[], oldPositions: number[], last: Element | undefined): void {
    const end = last?.nextSibling ?? null;
    if (removed.length > 1 && removed.length === this.owner.childNodes.length) this.owner.textContent = '';
    else for (const element of removed) element.remove();
    arrange(this.owner, elements, oldPositions, end);
  }
}
