// An editable, sortable table of 10,000 rows, with a search box through RxJS.

import { batch, computed, type Bindable } from 'bindable-ts';
import { bindAttribute, bindField, bindList, bindText, numberCodec } from 'bindable-ts/dom';
import { fromObservable, toObservable } from 'bindable-ts/rxjs';
import { debounceTime, map } from 'rxjs';
import { euros, find, stamp } from './page';
import { stock, type Product } from './stock';

bindField(stock, 'query', find('#search'));

/** The IDs of the products that matched when the search last changed, or null for all. Editing a row keeps it shown. */
const matches = fromObservable(toObservable(stock, 'query').pipe(debounceTime(150), map(search)), { initial: null });

function search(query: string): Set<number> | null {
  const words = query.toLowerCase().split(' ').filter(Boolean);
  if (!words.length) return null;
  const found = stock.get('products').filter(({ name }) => words.every((word) => name.toLowerCase().includes(word)));
  return new Set(found.map(({ id }) => id));
}

const count = computed(() => matches.value?.size ?? stock.get('products.length'));
bindText(count, '', find('#count'), { transform: (rows) => `${rows.toLocaleString()} rows` });

const template = find<HTMLTemplateElement>('#row');
const amount = { codec: numberCodec(), empty: 0 };

function renderRow(product: Bindable<Product>): HTMLElement {
  const id = product.get('id');
  const row = find('[role=row]', stamp(template));
  const cell = (name: string): HTMLElement =>
    Object.assign(find(`.${name}`, row), { ariaLabel: `${name} of no. ${id}` });

  bindText(product, 'id', find('[role=rowheader]', row));
  bindField(product, 'name', cell('name'));
  bindField(product, 'price', cell('price'), amount);
  bindField(product, 'quantity', cell('quantity'), amount);
  bindText(product, '', find('.worth', row), { transform: ({ price, quantity }) => euros.format(price * quantity) });
  matches.bind('', row, 'hidden', { transform: (ids) => ids !== null && !ids.has(id) });
  return row;
}

bindList(stock, 'products', find('#rows'), { key: (product) => product.id, render: renderRow });

function sortBy(by: keyof Product): void {
  const isRising = stock.get('sort.by') !== by || !stock.get('sort.isRising');
  const collator = new Intl.Collator();
  const compare = (a: Product, b: Product): number =>
    by === 'name' ? collator.compare(a.name, b.name) : a[by] - b[by];
  batch(() => {
    stock.set('sort', { by, isRising });
    stock.modify('products', (products) => [...products].sort((a, b) => (isRising ? compare(a, b) : compare(b, a))));
  });
}

for (const column of ['id', 'name', 'price', 'quantity'] as const) {
  const header = find(`[data-column=${column}]`);
  find('button', header).addEventListener('click', () => sortBy(column));
  bindAttribute(stock, 'sort', header, 'aria-sort', {
    transform: ({ by, isRising }) => (by !== column ? null : isRising ? 'ascending' : 'descending'),
  });
}
