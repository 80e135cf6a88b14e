// The table: which rows show, in which order, and where the focus goes.

import { computed, type Bindable, type ReadonlyBindable } from 'bindable-ts';
import { bindAttribute, bindField, bindText, bindWhen } from 'bindable-ts/dom';
import { bindVirtualList } from 'bindable-ts/virtual';
import { problem } from './cells';
import { hasChanges, select } from './detail';
import { find, stamp } from './page';
import type { Id, Product } from './product';
import { renderRow } from './row';
import { app, found, products, settings, sorted } from './state';

const STEPS: Record<string, number> = { ArrowUp: -1, ArrowDown: 1, Enter: 1, PageUp: -10, PageDown: 10 };
const JUMPS: Record<string, number> = { Home: -Infinity, End: Infinity };
const [scroller, rows] = [find('#scroller'), find('#rows')];
let focused: Id | null = null;

function render(product: Bindable<Product>, index: ReadonlyBindable<number>): HTMLElement {
  const row = renderRow(product, index);
  row.addEventListener('click', () => select(product.get('id')));
  row.addEventListener('focusin', () => {
    focused = product.get('id');
    if (!hasChanges.value) select(focused);
  });
  row.addEventListener('keydown', (event) => {
    const step = (event.ctrlKey || event.metaKey ? JUMPS : STEPS)[event.key];
    if (!step || event.isComposing || !(event.target instanceof HTMLInputElement)) return;
    event.preventDefault();
    focusCell(idAt(index.value + step)!, event.target.name);
  });
  return row;
}
export const table = bindVirtualList(sorted, scroller, render, { rowHeight: 40, container: rows });

/** The product at this position, or at the nearest one that there is. */
export function idAt(position: number): Id | undefined {
  return sorted.query({ offset: Math.max(0, Math.min(position, found.count.value - 1)), limit: 1 }).keys.value[0];
}

export function focusCell(id: Id, column: string): void {
  // The last cell is finished while its row is still held.
  (document.activeElement as HTMLElement).blur();
  app.set('held', id);
  if (!table.scrollTo(id)) return;
  const input = find<HTMLInputElement>(`[data-id="${id}"] [name=${column}]`, rows);
  input.focus();
  input.select();
}

// The hold follows the focus only after a click, since rows that moved while the button is down would make it miss.
for (const type of ['click', 'keyup', 'input']) {
  addEventListener(type, () => app.set('held', rows.contains(document.activeElement) ? focused : null), true);
}
// Tab stops at one row, and the arrow keys reach the others.
addEventListener('keydown', ({ key }) => {
  if (key !== 'Tab') return;
  const stop = [':focus-within', '[aria-current=true]', '[role=row]'].map((it) => rows.querySelector(it)).find(Boolean);
  for (const input of rows.querySelectorAll('input')) input.tabIndex = stop!.contains(input) ? 0 : -1;
});

for (const by of ['id', 'name', 'price', 'units'] as const) {
  const heading = find(`[data-column=${by}]`);
  find('button', heading).addEventListener('click', () =>
    settings.modify('sort', (sort) => ({ by, direction: sort.by === by ? -sort.direction : 1 })),
  );
  bindAttribute(settings, 'sort', heading, 'aria-sort', {
    transform: (sort) => (sort.by !== by ? null : sort.direction > 0 ? 'ascending' : 'descending'),
  });
}

const hasNoMatch = computed(() => products.count.value && !found.count.value);
bindWhen(hasNoMatch, scroller, { render: () => stamp('#no-match') });
bindAttribute(found.count, find('[role=table]'), 'aria-rowcount', { transform: (count) => count + 1 });
bindText(problem, find('#problem'));
bindField(app, 'search', find('#search'));
for (const store of [app.at('search'), settings.at('sort')]) store.onChange(() => (scroller.scrollTop = 0));
