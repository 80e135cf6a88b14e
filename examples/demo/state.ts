// All that the page knows. The rest is derived from this, or bound to it.

import { Bindable, collection, compareBy, computed, draft, undoable } from 'bindable-ts';
import { setting } from 'bindable-ts/persist';
import type { Id, Product } from './product';
import { searchFor } from './search';

/** These survive a reload, and follow other tabs. */
export const settings = setting('demo-settings', {
  theme: 'system' as 'system' | 'light' | 'dark',
  server: 'normal' as 'normal' | 'slow' | 'failing',
  sort: { by: 'id' as 'id' | 'name' | 'price' | 'units', direction: 1 },
});

export const app = new Bindable({ products: [] as Product[], search: '', selected: 1 as Id, held: null as Id | null });
export const products = collection(app, 'products');
export const history = undoable(app.at('products'));
export const selected = products.item(app.at('selected'));
export const edited = draft(selected);

const isFound = computed(() => searchFor(app.get('search')));
const sort = computed(() =>
  compareBy<Product>(settings.get('sort.by'), { descending: settings.get('sort.direction') < 0 }),
);

/** The row with the focus is held: whatever is typed in it, it stays in these lists, and in its place. */
export const found = products.query({ filter: (product) => isFound.value(product), hold: app.at('held') });
export const sorted = found.query({ sort });
