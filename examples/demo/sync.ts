// Keeps the page and the server in step. The outbox sends every edit, and a poll brings what others have changed.

import { resource } from 'bindable-ts';
import { setting } from 'bindable-ts/persist';
import { outbox, type Reply } from 'bindable-ts/sync';
import { beneathTyping, typing } from './cells';
import { post } from './http';
import type { News, Product } from './product';
import { app, edited, products, selected, settings } from './state';

const PATHS = { add: 'add', update: 'save', remove: 'remove' };
let since = 0;

export const unsentEdits = setting('demo-unsent', []);
export const server = outbox(products, {
  async load({ signal }) {
    const { changed, version } = await post<News>('sync', { since: 0 }, signal);
    since = version;
    return changed;
  },
  save: (edits, { signal }) =>
    edits.map(async ({ id, kind, key, patch }) => {
      const reply = await post<Reply<Product>>(PATHS[kind], { ...patch, id: key }, signal, id);
      if (kind === 'update' && reply && 'id' in reply) receive([reply]);
      return reply;
    }),
  version: 'version',
  keep: unsentEdits,
  // Only a cell that is still being typed in waits this long.
  debounce: 5000,
});

/** Takes rows from the server. The outbox hides them under an unsent value, and Escape must still find them there. */
function receive(rows: Product[]): void {
  const id = typing.value?.product.get('id');
  const isHidden = rows.some((row) => row.id === id) && server.stateOf(id!).get('status') === 'waiting';
  if (isHidden) beneathTyping(() => server.receive(rows));
  else server.receive(rows);
}

export const poll = resource(async ({ signal }) => {
  if (!since) return;
  const { firstVersion, version, changed, removed } = await post<News>('sync', { since }, signal);
  // A server that has started anew cannot say what has changed.
  if (firstVersion > since) return server.reload();
  since = version;
  receive(changed);
  // The outbox keeps a row that is deleted under an edit, so the form's changes are not lost with it.
  if (removed.some((id) => id === selected.get('id'))) beneathTyping(edited.commit);
  server.receive([], removed);
});

/** An edit leaves at once, but for a cell's, which leaves when it is finished. */
const send = (): unknown => typing.value || server.flush();
export const refresh = (): unknown => (send(), since ? poll.reload() : server.reload());

for (const store of [app.at('products'), typing]) store.onChange(send);
settings.at('server').onChange(refresh);
setInterval(() => document.hidden || poll.loading.value || poll.reload(), 2000);
