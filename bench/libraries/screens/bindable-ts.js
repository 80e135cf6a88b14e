import { pathToFileURL } from 'node:url';
import { WINDOW } from '../../jobs/data.js';
import { BY_COLUMN } from '../../jobs/sales.js';

const { BINDABLE_ENTRY } = process.env;
const { batch, Bindable, collection, compareBy, computed, effect, groupBy } = await import(
  BINDABLE_ENTRY ? pathToFileURL(BINDABLE_ENTRY) : '../../../dist/cjs/index.mjs'
);

export function screen(rows, show, { usesCompareBy }) {
  const store = new Bindable({ rows, text: '', column: 'total', offset: 0 });
  const sales = collection(store, 'rows');
  const orderFor = usesCompareBy ? (column) => compareBy(column, { locale: 'en' }) : (column) => BY_COLUMN[column];
  const page = sales.query({
    filter: (sale) => sale.customer.includes(store.get('text')),
    sort: computed(() => orderFor(store.get('column'))),
    offset: store.at('offset'),
    limit: WINDOW,
  });
  effect(() => void show(page.keys.value, page.count.value));
  return {
    search: (text) => store.set('text', text),
    sortBy: (column) => store.set('column', column),
    scroll: (offset) => store.set('offset', offset),
    raise: (ids) => batch(() => ids.forEach((id) => sales.item(id).modify('total', (total) => total + 50_000))),
  };
}

export function totals(rows, show) {
  const sales = collection(new Bindable(rows), '');
  const regions = groupBy(sales, (sale) => sale.region);
  for (const { key, rows } of regions.items.value) rows.sum((sale) => sale.total).subscribe((sum) => show(key, sum));
  return { setRegion: (id, region) => sales.item(id).set('region', region) };
}
