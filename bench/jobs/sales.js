// The rows of the large table, and the orders of its columns.

import { fetched, scatter, times } from './data.js';

export const REGIONS = 1000;

const FIRST_NAMES = ['Marta', 'Omar', 'Ingrid', 'Bart', 'Yuki', 'Carlos', 'Zoë', 'Noor', 'Felix', 'Aiko', 'Émile'];
const LAST_NAMES = ['Lind', 'Okafor', 'Novak', 'Silva', 'Öztürk', 'Chen', 'Moreau'];

function makeSale(id) {
  const pick = (names, salt) => names[scatter(id + salt) % names.length];
  const customer = `${pick(FIRST_NAMES, 1e6)} ${pick(LAST_NAMES, 2e6)} ${scatter(id + 3e6) % 10_000}`;
  return { id, customer, total: 1 + scatter(id), region: id % REGIONS };
}

export const makeSales = (count) => fetched(times(count, makeSale));

const { compare } = new Intl.Collator('en');

export const BY_COLUMN = {
  total: (a, b) => a.total - b.total,
  customer: (a, b) => compare(a.customer, b.customer),
};
