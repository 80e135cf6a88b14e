// Keeps the page and the server in step. Only the first reply has all rows; a poll brings those that changed since.

import { batch, reconcile, resource, untracked } from 'bindable-ts';
import { pick, type Field, type Product } from './product';
import { app, edited, products, selected, settings, unsent } from './state';

async function post<Reply>(path: string, body: object, signal: AbortSignal): Promise<Reply> {
  const headers = { 'content-type': 'application/json', 'demo-server': settings.get('server') };
  const response = await fetch(`/api/${path}`, { method: 'POST', headers, body: JSON.stringify(body), signal });
  const reply = await response.json();
  if (!response.ok && !reply.errors) throw new Error(reply.message);
  return reply;
}

let since = 0;
let saves = 0;

/** Sends the edits made in place, and takes the server's changes. It reads the server switch, so that reloads it too. */
export const sync = resource(async ({ signal }) => {
  const sent = untracked(() => unsent.items.value).filter((row) => !row.before);
  const edits = sent.map((row) => pick(row, row.unsent));
  const { version, changed } = await post<{ version: number; changed: Product[] }>('sync', { since, edits }, signal);
  batch(() => (since ? merge(changed, sent) : app.set('products', changed)));
  return (since = version);
});

function merge(changed: Product[], sent: Product[]): void {
  for (const theirs of changed) {
    const item = products.item(theirs.id);
    const mine = item.value!;
    // Values are snapshots, so a row that is still the object that was sent has not been edited since.
    const next = sent.includes(mine) ? theirs : { ...mine, ...theirs, ...pick(mine, mine.unsent) };
    reconcile(item, '', next, { load: true });
  }
}

/** Saves the fields that the form has changed. It gives the server's `{ errors }`, if there are any. */
export async function save(product: Product, signal: AbortSignal): Promise<unknown> {
  const fields = (Object.keys(product) as Field[]).filter((field) => product[field] !== selected.get(field));
  saves++;
  try {
    return await edited.commit(() => post('save', pick(product, fields), signal));
  } finally {
    // Reloading aborts a poll that is on its way, which may have been answered before this save.
    if (!--saves) void sync.reload();
  }
}

export function poll(): void {
  if (!saves && !sync.loading.value) void sync.reload();
}

setInterval(() => document.hidden || poll(), 2000);
addEventListener('beforeunload', (event) => unsent.count.value && event.preventDefault());
