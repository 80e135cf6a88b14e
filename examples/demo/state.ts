// All that the page knows. The rest is derived from this, or bound to it.

import { Bindable, collection, computed, draft } from 'bindable-ts';
import { setting } from 'bindable-ts/persist';
import type { Field, Product } from './product';

export interface Row extends Product {
  /** The fields that were edited in place, until the server has them. */
  unsent?: Field[];
  /** The row before someone began to type in it. It is sorted and searched by this meanwhile, and so stays in place. */
  before?: Product;
}

/** These survive a reload, and follow other tabs. */
export const settings = setting('demo-settings', {
  theme: 'system' as 'system' | 'light' | 'dark',
  server: 'normal' as 'normal' | 'slow' | 'failing',
  sort: { by: 'id' as 'id' | 'name' | 'price' | 'units', direction: 1 },
});

export const app = new Bindable({ products: [] as Row[], search: '', selected: 1 });
export const products = collection(app, 'products');
export const unsent = products.query({ filter: (row) => row.unsent });
export const selected = products.item(app.at('selected'));
export const edited = draft(selected);

const order = computed(() => settings.get('sort'));
const patternFor = (word: string): RegExp => new RegExp(word.replace(/\W/g, '\\$&'), 'i');
const words = computed(() => app.get('search').split(' ').filter(Boolean).map(patternFor));

function sort(first: Row, second: Row): number {
  const { by, direction } = order.value;
  const a = first.before ?? first;
  const b = second.before ?? second;
  return direction * (by === 'name' ? a.name.localeCompare(b.name) : a[by] - b[by]);
}

function filter(row: Row): boolean {
  for (const word of words.value) if (!word.test((row.before ?? row).name)) return false;
  return true;
}

/** Sorted first and filtered after, so that typing a search sorts nothing. */
export const found = products.query({ sort }).query({ filter });
export const total = found.sum((row) => row.price * row.units);
