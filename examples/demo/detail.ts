// A form over a draft of the selected product. Each control's name is its path. Saving commits the draft to the table.

import { batch, Bindable, computed, undoable, upsert } from 'bindable-ts';
import { bindAttribute, bindForm, bindText, bindWhen } from 'bindable-ts/dom';
import { bindButton, codecs, find, numbered, stamp } from './page';
import { ORIGINS, productSchema, type Id, type Product } from './product';
import { app, edited, products, selected } from './state';
import { server } from './sync';

const STATUSES = { saved: 'Saved', saving: 'Saving…', waiting: 'Not saved yet', refused: 'Not saved' };
const state = server.stateOf(app.at('selected'));

/** Whether the form holds anything that the table does not, such as text that is no number. */
export const hasChanges = new Bindable(false);

/** Asks before it drops what the form holds, and says whether the form is now free. */
export function dropChanges(): boolean {
  if (hasChanges.value && !confirm(`Drop your unsaved changes to ${numbered(selected.value!.id)}?`)) return false;
  if (hasChanges.value) edited.revert();
  return true;
}

export function select(id: Id): void {
  if (id !== selected.get('id') && dropChanges()) app.set('selected', id);
}

function save(): void {
  if (!state.value.errors || edited.dirty.value) return edited.commit();
  // A refused edit is sent again only if it is made again.
  const product = selected.value!;
  batch(() => (server.discard(product.id), upsert(products, [product])));
}

/** The server's message about a field, for as long as the form shows the value that was refused. */
const refusalOf = (field: keyof Product): unknown =>
  edited.get(field) === selected.get(field) ? state.value.errors?.[field] : undefined;

function renderForm(): HTMLElement {
  const form = stamp<HTMLFormElement>('#form');
  find('select', form).append(...ORIGINS.map((origin) => new Option(origin)));
  const { shownErrors, dirty } = bindForm(edited, form, { schema: productSchema, codecs, onSubmit: save });
  dirty.subscribe((isDirty) => hasChanges.update(isDirty));

  for (const small of form.querySelectorAll<HTMLElement>('[data-error]')) {
    const field = small.dataset.error as keyof Product;
    const input = find(`#${field}`, form);
    const message = computed(() => shownErrors.value[field] ?? refusalOf(field));
    bindText(message, small);
    bindAttribute(message, input, 'aria-invalid', { transform: (text) => (text ? true : null) });
    message.onChange(() => refusalOf(field) && document.activeElement?.id === 'save' && input.focus());
  }

  const status = computed(() => (dirty.value ? 'Unsaved changes' : STATUSES[state.value.status]));
  const failure = computed(() => {
    const { status, errors } = state.value;
    const reason = errors ? errors[''] : status !== 'saved' && (server.error.value as Error | undefined)?.message;
    return reason ? `Not saved. ${reason}` : '';
  });
  bindText(selected, 'id', find('h2', form), {
    transform: (id) => (typeof id === 'number' ? `Product no. ${id}` : 'New product'),
  });
  bindText(status, find('#status', form));
  bindText(failure, find('#failure', form));

  const { undo, redo, canUndo, canRedo } = undoable(edited, { mergeWithin: 600 });
  bindButton(find('#undo', form), undo, canUndo);
  bindButton(find('#redo', form), redo, canRedo);
  bindButton(find('#revert', form), edited.revert, dirty);
  return form;
}

bindWhen(selected, find('#detail'), {
  render: renderForm,
  otherwise: () => (hasChanges.update(false), stamp('#no-product')),
});
addEventListener('beforeunload', (event) => hasChanges.value && event.preventDefault());
