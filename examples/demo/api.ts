// The server's side: 100,000 products in memory.

import * as v from 'valibot';
import { ORIGINS, productSchema, type Product } from './product';

const STYLES = 'Smoked Spring Roasted Jasmine Aged Wild Golden Silver Highland Autumn Imperial'.split(' ');
const TEAS = 'oolong sencha assam pu-erh rooibos matcha darjeeling chai yunnan hojicha keemun ceylon bancha'.split(' ');
const SIZES = ['50 g', '100 g', '250 g', '500 g', '1 kg'];

const products = Array.from({ length: 100_000 }, (_, i): Product => ({
  id: i + 1,
  name: `${STYLES[i % STYLES.length]} ${TEAS[i % TEAS.length]}, ${SIZES[i % SIZES.length]}`,
  code: `T-${i + 1}`,
  origin: ORIGINS[i % ORIGINS.length],
  price: (350 + ((i * 7919) % 3001)) / 100,
  units: (i * 37 + 112) % 241,
  organic: i % 3 === 0,
}));

// Versions start at the clock, so that a page which has outlived an earlier server gets every row anew.
let version = Date.now();
const versions = products.map(() => version);

const editSchema = v.object({
  ...v.partial(productSchema).entries,
  id: v.pipe(
    v.number(),
    v.check((id) => id - 1 in products, 'No product has this id.'),
  ),
});
const syncSchema = v.object({ since: v.number(), edits: v.array(v.omit(editSchema, ['code'])) });

function apply(edit: v.InferOutput<typeof editSchema>): void {
  products[edit.id - 1] = { ...products[edit.id - 1], ...edit };
  versions[edit.id - 1] = ++version;
}

/** Each takes the body of a POST, and gives a status and a reply. A body that does not fit makes it throw. */
export const routes: Record<string, (body: unknown) => [status: number, reply: object]> = {
  '/api/sync'(body) {
    const { since, edits } = v.parse(syncSchema, body);
    edits.forEach(apply);
    return [200, { version, changed: products.filter((_, i) => versions[i] > since) }];
  },
  '/api/save'(body) {
    const edit = v.parse(editSchema, body);
    const other = products.find(({ id, code }) => code === edit.code && id !== edit.id);
    if (other) return [422, { errors: { code: `No. ${other.id} has this code.` } }];
    apply(edit);
    return [200, {}];
  },
};

/** Sells a unit each of a few products, one of them among the first rows, so that a poll has something to bring. */
export function sell(): void {
  for (const range of [12, 1000, products.length]) {
    const { id, units } = products[Math.floor(Math.random() * range)];
    apply({ id, units: units ? units - 1 : 100 });
  }
}
