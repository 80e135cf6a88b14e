// The table. TanStack Virtual says which rows are in view, and a query with that window puts them in the DOM.

import { elementScroll, observeElementOffset, observeElementRect, Virtualizer } from '@tanstack/virtual-core';
import { Bindable, computed, matches, type ReadonlyBindable } from 'bindable-ts';
import { bindAttribute, bindField, bindList, bindText, bindWhen } from 'bindable-ts/dom';
import { bindCells } from './cells';
import { counted, euros, find, stamp } from './page';
import { app, edited, found, products, settings, total, type Row } from './state';

const ROW_HEIGHT = 40;
const scroller = find('#scroller');
const rows = find('#rows');

const view = new Bindable({ offset: 0, limit: 0 });
const shown = found.query({ offset: view.at('offset'), limit: view.at('limit') });

const virtualizer = new Virtualizer({
  count: 0,
  overscan: 4,
  estimateSize: () => ROW_HEIGHT,
  // The heading is one row high, and sticks to the top.
  scrollMargin: ROW_HEIGHT,
  scrollPaddingStart: ROW_HEIGHT,
  getScrollElement: () => scroller,
  scrollToFn: elementScroll,
  observeElementOffset,
  observeElementRect,
  onChange: moveWindow,
});

function moveWindow(): void {
  const indexes = virtualizer.getVirtualIndexes();
  view.update({ offset: indexes[0] ?? 0, limit: indexes.length });
}

found.count.bind('', (count) => {
  virtualizer.setOptions({ ...virtualizer.options, count });
  rows.style.height = `${count * ROW_HEIGHT}px`;
  find('[role=table]').ariaRowCount = `${count + 1}`;
  virtualizer._willUpdate();
  moveWindow();
});
view.bind('offset', rows, 'style.paddingTop', { transform: (offset) => `${offset * ROW_HEIGHT}px` });

function scrollTo(index: number): void {
  virtualizer.scrollToIndex(index);
  // The browser would send this only at the next frame, and the rows are wanted now.
  scroller.dispatchEvent(new Event('scroll'));
}

/** Tab stops at one row, and the arrow keys reach the others. */
const tabStop = computed(() => shown.keys.value.find((id) => id === app.get('selected')) ?? shown.keys.value[0]);
const STEPS: Record<string, number> = { ArrowUp: -1, ArrowDown: 1, Enter: 1, PageUp: -10, PageDown: 10 };
const JUMPS: Record<string, number> = { Home: -Infinity, End: Infinity };

function renderRow(product: Bindable<Row>, index: ReadonlyBindable<number>): HTMLElement {
  const id = product.get('id');
  const row = stamp('#row');
  bindText(product, 'id', find('[role=rowheader]', row));
  bindText(product, find('.worth', row), { transform: ({ price, units }) => euros(price * units) });
  bindAttribute(product, 'unsent', row, 'data-unsent');
  bindAttribute(index, row, 'aria-rowindex', { transform: (index) => index + 2 });
  bindAttribute(matches(app, 'selected', id), row, 'aria-current');
  const finishEdit = bindCells(products.item(id), row, matches(tabStop, '', id));

  // Tabbing past a row must not drop what the form holds.
  row.addEventListener('focusin', () => edited.dirty.value || app.set('selected', id));
  row.addEventListener('click', () => app.set('selected', id));
  row.addEventListener('keydown', (event) => {
    const step = (event.ctrlKey || event.metaKey ? JUMPS : STEPS)[event.key];
    if (!step || event.isComposing) return;
    event.preventDefault();
    const next = Math.max(0, Math.min(index.value + step, found.count.value - 1));
    scrollTo(next);
    app.set('selected', shown.items.value[next - view.get('offset')].id);
    const input = find<HTMLInputElement>(`[aria-current=true] [name=${(event.target as HTMLInputElement).name}]`);
    input.focus();
    input.select();
    finishEdit();
  });
  return row;
}

bindList(shown, rows, renderRow);
bindField(app, 'search', find('#search'));
bindText(found.count, find('#count'), { transform: (count) => counted(count, 'product') });
bindText(total, find('#total'), { transform: euros });
bindWhen(
  computed(() => products.count.value && !found.count.value),
  '',
  scroller,
  { render: () => stamp('#no-match') },
);

for (const by of ['id', 'name', 'price', 'units'] as const) {
  const heading = find(`[data-column=${by}]`);
  find('button', heading).addEventListener('click', () =>
    settings.modify('sort', (sort) => ({ by, direction: sort.by === by ? -sort.direction : 1 })),
  );
  bindAttribute(settings, 'sort', heading, 'aria-sort', {
    transform: (sort) => (sort.by !== by ? null : sort.direction > 0 ? 'ascending' : 'descending'),
  });
}

for (const store of [app.at('search'), settings.at('sort')]) store.onChange(() => scrollTo(0));
