import type { ChildPart } from 'lit/async-directive.js';
import { insertPart, removePart, setChildPartValue } from 'lit/directive-helpers.js';
import type { RowHost } from '../collection/keyed-rows';
import { demand } from '../errors';
import { scope, type Bindable } from '../index';
import { reportError, Tracker, unscoped, whileRowLeaves } from '../store/adapter';

export type Setup = (item: never, index: never) => () => unknown;

/** One row. The rows form a linked list, since Lit places a part before another and a list names the one that it follows. */
class Row {
  part: ChildPart | undefined;
  previous: Row | undefined;
  next: Row | undefined;
  private readonly tracker: Tracker = new Tracker(() => this.draw());
  private template!: () => unknown;

  constructor(
    private readonly item: Bindable<unknown>,
    setup: () => () => unknown,
  ) {
    scope(() => {
      this.template = setup();
      demand(typeof this.template === 'function', 'a function that renders the row: (item) => () => html`…`');
      this.tracker.listen(true);
      return () => this.tracker.listen(false);
    });
  }

  /** The tracking covers Lit's own work too, in which the callbacks of `repeat` and `guard` run. */
  draw(): void {
    try {
      unscoped(() => this.tracker.run(() => setChildPartValue(this.part!, (0, this.template)())));
    } catch (error) {
      // The other rows must still be placed.
      reportError(this.item, error);
    }
  }
}

/** Shows rows as parts of a Lit template. */
export class PartHost implements RowHost<Row> {
  private first: Row | undefined;

  constructor(
    readonly owner: object,
    private readonly container: ChildPart,
    private readonly setup: Setup,
  ) {}

  render(item: never, index: never): Row {
    return new Row(item, () => this.setup(item, index));
  }

  remove(removed: Row[]): void {
    for (const row of removed) {
      this.join(row.previous, row.next);
      whileRowLeaves(() => removePart(row.part!));
      // Some versions of Lit leave this marker behind.
      (row.part!.endNode as ChildNode).remove();
    }
  }

  place(row: Row, previous: Row | undefined, isNew: boolean): void {
    if (!isNew) this.join(row.previous, row.next);
    const next = previous ? previous.next : this.first;
    this.join(previous, row);
    this.join(row, next);
    const focused = isNew ? undefined : focusedNear(this.container.parentNode);
    row.part = insertPart(this.container, next?.part, row.part);
    // An element loses the focus when Lit moves it.
    focused?.focus({ preventScroll: true });
    if (isNew) row.draw();
  }

  private join(left: Row | undefined, right: Row | undefined): void {
    if (left) left.next = right;
    else this.first = right;
    if (right) right.previous = left;
  }
}

/** The element with the focus, if that is in the same tree as `node` or in a shadow tree below. */
function focusedNear(node: Node): HTMLElement | undefined {
  let focused = (node.getRootNode() as Partial<DocumentOrShadowRoot>).activeElement;
  while (focused?.shadowRoot?.activeElement) focused = focused.shadowRoot.activeElement;
  return (focused as HTMLElement | null) ?? undefined;
}
