// Adding, deleting and undoing. These only write to the collection, and the outbox tells the server.

import { indexOf, onRows, type Binding } from 'bindable-ts';
import { typing } from './cells';
import { dropChanges, hasChanges, select } from './detail';
import { bindButton, find } from './page';
import { ORIGINS, type Id } from './product';
import { app, history, products, selected, sorted } from './state';
import { focusCell, idAt, table } from './table';

/** Selects a product and goes to its row, whatever was searched for. */
export function show(id: Id): void {
  if (indexOf(sorted, id).value < 0) app.set('search', '');
  select(id);
  focusCell(id, 'name');
}

function add(): void {
  const id = crypto.randomUUID();
  // The server gives it a number and a code.
  products.add({ id, name: 'New tea', code: '', origin: ORIGINS[0], price: 0, units: 0, organic: false, version: 0 });
  show(id);
}

function remove(): void {
  if (!dropChanges()) return;
  const { id } = selected.value!;
  const position = indexOf(sorted, id).value;
  products.remove(id);
  const next = idAt(position);
  if (next !== undefined) select(next);
}

let lastEdited: Id | undefined;
let following: Binding | undefined;

/** Undoes or redoes, and brings the row concerned into view. */
function replay(action: () => unknown): void {
  // onRows goes through all rows when it starts, which the first load need not wait for.
  following ??= onRows(products, ([{ key }]) => (lastEdited = key));
  lastEdited = undefined;
  action();
  if (lastEdited !== undefined && table.scrollTo(lastEdited) && !hasChanges.value) select(lastEdited);
}

bindButton(find('#add'), add, products.count);
bindButton(find('#delete'), remove, selected);
bindButton(find('#table-undo'), () => replay(history.undo), history.canUndo);
bindButton(find('#table-redo'), () => replay(history.redo), history.canRedo);

addEventListener('keydown', (event) => {
  // Text that is being typed has the browser's own undo.
  const isText = typing.value || (event.target as Element).matches('#search, form input');
  if (isText || !(event.ctrlKey || event.metaKey) || event.key.toLowerCase() !== 'z') return;
  event.preventDefault();
  replay(event.shiftKey ? history.redo : history.undo);
});
