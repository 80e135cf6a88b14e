import { batch, collection, compareBy, groupBy, type Bindable } from 'bindable-ts';
import { bindList, bindText } from 'bindable-ts/dom';

type Card = { id: string; title: string; status: string; rank: number };

/** `columns` has an element for each status. */
export function board(app: Bindable<{ cards: Card[] }>, columns: Record<string, HTMLElement>) {
  const cards = collection(app, 'cards');
  const byStatus = groupBy(cards.query({ sort: compareBy('rank') }), (card) => card.status);

  function render(card: Bindable<Card>) {
    const element = Object.assign(document.createElement('li'), { draggable: true });
    element.ondragstart = (event) => event.dataTransfer!.setData('text/x-card', card.get('id'));
    bindText(card, 'title', element);
    return element;
  }

  /** Puts a card before the one that is now at `position` of a column. */
  function move(id: string, status: string, position: number) {
    const column = byStatus.rowsOf(status).items.value;
    const others = (some: readonly Card[]) => some.filter((card) => card.id !== id);
    const [above, below] = [others(column.slice(0, position)), others(column.slice(position))];
    const low = above.at(-1)?.rank ?? (below[0]?.rank ?? 0) - 2;
    const high = below[0]?.rank ?? low + 2;
    const rank = (low + high) / 2;
    batch(() => {
      cards.item(id).modify((card) => ({ ...card!, status, rank }));
      // If no number is left between the neighbours, the whole column gets new ranks.
      if (rank > low && rank < high) return;
      [...above, { id }, ...below].forEach((card, index) => cards.item(card.id).set('rank', index));
    });
  }

  for (const [status, column] of Object.entries(columns)) {
    bindList(byStatus.rowsOf(status), column, render);
    column.ondragover = (event) => event.preventDefault();
    column.ondrop = (event) => {
      const id = event.dataTransfer!.getData('text/x-card');
      if (!cards.item(id).value) return;
      event.preventDefault();
      const boxes = [...column.children].map((element) => element.getBoundingClientRect());
      move(id, status, boxes.filter((box) => box.top + box.height / 2 < event.clientY).length);
    };
  }
}
