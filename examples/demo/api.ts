// The server's side: 100,000 products in memory.

import * as v from 'valibot';
import { ORIGINS, productSchema, type Id, type News, type Product } from './product';

const STYLES = 'Smoked Spring Roasted Jasmine Aged Wild Golden Silver Highland Autumn Imperial'.split(' ');
const TEAS = 'oolong sencha assam pu-erh rooibos matcha darjeeling chai yunnan hojicha keemun ceylon bancha'.split(' ');
const SIZES = ['50 g', '100 g', '250 g', '500 g', '1 kg'];

// Versions start at the clock, so that they also grow from one run of the server to the next.
const firstVersion = Date.now();
let version = firstVersion;
let lastId = Number(process.env.PRODUCTS ?? 100_000);

const products = new Map<Id, Product>();
for (let i = 0; i < lastId; i++) {
  products.set(i + 1, {
    id: i + 1,
    name: `${STYLES[i % STYLES.length]} ${TEAS[i % TEAS.length]}, ${SIZES[i % SIZES.length]}`,
    code: `T-${i + 1}`,
    origin: ORIGINS[i % ORIGINS.length],
    price: (350 + ((i * 7919) % 3001)) / 100,
    units: (i * 37 + 112) % 241,
    organic: i % 3 === 0,
    version,
  });
}
/** The version at which each deleted product went. */
const removedAt = new Map<number, number>();
/** The product of each edit that has been applied, by the edit's ID. */
const applied = new Map<string, Id>();

const idSchema = v.pipe(
  v.number(),
  v.check((id) => products.has(id) || removedAt.has(id), 'No product has this number.'),
);
const editSchema = v.object({ ...v.partial(productSchema).entries, id: idSchema });
const additionSchema = v.object({
  ...productSchema.entries,
  id: v.union([v.number(), v.string()]),
  code: v.union([v.literal(''), productSchema.entries.code]),
});
// A script can send edits along with a poll. The page saves each edit by itself, to get a reply for it.
const syncSchema = v.object({ since: v.number(), edits: v.optional(v.array(v.omit(editSchema, ['code'])), []) });

type Answer = [status: number, reply: Product | News | { errors: Record<string, string> } | null];

const DELETED: Answer = [422, { errors: { '': 'This product has been deleted.' } }];

const ownerOf = (code: string): Product | undefined => [...products.values()].find((other) => other.code === code);

function store(product: Omit<Product, 'version'>): Answer {
  const isNewCode = product.code !== products.get(product.id)?.code;
  const owner = isNewCode && ownerOf(product.code);
  if (owner) return [422, { errors: { code: `No. ${owner.id} has this code.` } }];
  products.set(product.id, { ...product, version: ++version });
  removedAt.delete(product.id as number);
  return [200, products.get(product.id)!];
}

function update(edit: v.InferOutput<typeof editSchema>): Answer {
  const product = products.get(edit.id);
  return product ? store({ ...product, ...edit }) : DELETED;
}

function freeCode(number: number): string {
  return ownerOf(`T-${number}`) ? freeCode(number + 1) : `T-${number}`;
}

const routes: Record<string, (body: unknown) => Answer> = {
  '/api/sync'(body) {
    const { since, edits } = v.parse(syncSchema, body);
    edits.forEach(update);
    const changed = [...products.values()].filter((product) => product.version > since);
    const removed = [...removedAt].filter(([, at]) => at > since).map(([id]) => id);
    return [200, { version, firstVersion, changed, removed }];
  },
  '/api/save': (body) => update(v.parse(editSchema, body)),
  '/api/add'(body) {
    const product = v.parse(additionSchema, body);
    // A product that an undo brings back gets its old number.
    const id = v.is(idSchema, product.id) ? product.id : ++lastId;
    return store({ ...product, id, code: product.code || freeCode(id) });
  },
  '/api/remove'(body) {
    const { id } = v.parse(v.object({ id: v.number() }), body);
    if (products.delete(id)) removedAt.set(id, ++version);
    return [200, null];
  },
};

export const paths = Object.keys(routes);

/** Answers a POST. An edit whose reply got lost comes again with the same `editId`, and is not applied twice. */
export function answer(path: string, body: unknown, editId?: string): Answer {
  if (editId && applied.has(editId)) {
    const product = products.get(applied.get(editId)!);
    return product ? [200, product] : DELETED;
  }
  try {
    const [status, reply] = routes[path](body);
    if (editId && reply && 'id' in reply) applied.set(editId, reply.id);
    return [status, reply];
  } catch (error) {
    if (!v.isValiError(error)) throw error;
    const field = v.getDotPath(error.issues[0]) ?? '';
    return [400, { errors: { [field in productSchema.entries ? field : '']: error.message } }];
  }
}

/** Sells a unit each of a few products, one of them among the first rows, so that a poll has something to bring. */
export function sell(): void {
  for (const range of [12, 1000, lastId]) {
    const product = products.get(Math.ceil(Math.random() * range));
    if (product) store({ ...product, units: product.units ? product.units - 1 : 100 });
  }
}
