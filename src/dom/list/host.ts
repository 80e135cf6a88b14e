import type { RowHost } from '../../collection/keyed-rows';
import { demand } from '../../errors';
import type { Bindable } from '../../index';
import { Leftovers } from '../leftovers';
import { isElement, member } from '../nodes';

type Container = Element | ShadowRoot;

/** Shows rows as elements of a container. The container's other children stay where they are. */
export class ElementHost implements RowHost<Element> {
  /** During a change, the node that a new first row goes before. */
  private front: Node | null = null;
  private leftovers: Leftovers | undefined;

  constructor(
    readonly owner: Container,
    private readonly renderRow: (item: never, index: never) => Element,
  ) {}

  begin(source: Bindable<unknown>): void {
    this.leftovers = new Leftovers(this.owner, source);
    this.front = this.leftovers.takeOut();
  }

  end(elements: Element[]): void {
    this.leftovers?.leave(elements);
  }

  render(item: never, index: never): Element {
    const element = (0, this.renderRow)(item, index);
    demand(isElement(element), 'render to return one element (of a template, clone the firstElementChild)');
    this.leftovers?.claim(element);
    return element;
  }

  remove(removed: Element[], first: Element | undefined, last: Element | undefined): void {
    // A list that was empty starts again where its last row was.
    this.front = first ?? (last ? last.nextSibling : this.front);
    if (!first && removed.length > 1 && removed.length === this.owner.childNodes.length) this.owner.textContent = '';
    else for (const element of removed) element.remove();
  }

  place(element: Element, previous: Element | undefined, isNew: boolean): void {
    const { owner } = this;
    let anchor = previous ? previous.nextSibling : this.front;
    // Other code may have taken a row out of the container.
    if (anchor && anchor.parentNode !== owner) anchor = null;
    if (isNew || element.parentNode !== owner) owner.insertBefore(element, anchor);
    else if (anchor !== element) move(owner, element, anchor);
  }
}

function move(container: Container, element: Element, anchor: Node | null): void {
  // moveBefore keeps frames, scroll positions, transitions and the focus, with no blur that would commit a half-typed field.
  const { moveBefore } = container as { moveBefore?: (node: Node, anchor: Node | null) => void };
  if (moveBefore && container.isConnected) {
    moveBefore.call(container, element, anchor);
    // Firefox drops the keys for a moved field until it is laid out. A layout amid the moves could shift the scroll position.
    if (member(element, 'matches')(':focus-within')) queueMicrotask(() => member(element, 'getBoundingClientRect')());
    return;
  }
  let focused = (member(element, 'getRootNode')() as Partial<DocumentOrShadowRoot>).activeElement;
  if (!focused || !member(element, 'contains')(focused)) return void container.insertBefore(element, anchor);
  while (focused.shadowRoot?.activeElement) focused = focused.shadowRoot.activeElement;
  container.insertBefore(element, anchor);
  (focused as HTMLElement).focus({ preventScroll: true });
}
