// A form over a draft of the selected product. Each control's name is its path.

import { Bindable, computed, undoable } from 'bindable-ts';
import { bindAttribute, bindForm, bindText, bindWhen } from 'bindable-ts/dom';
import { codecs, find, stamp } from './page';
import { ORIGINS, productSchema } from './product';
import { edited, selected } from './state';
import { save } from './sync';

function renderForm(): HTMLElement {
  const form = stamp<HTMLFormElement>('#form');
  find('select', form).append(...ORIGINS.map((origin) => new Option(origin)));
  bindText(selected, 'id', find('#number', form));

  const failure = new Bindable('');
  const { shownErrors, submitting, valid } = bindForm(edited, form, {
    schema: productSchema,
    codecs,
    onSubmit: (product, { signal }) => (failure.update(''), save(product, signal)),
    onError: (error) => failure.update(`Not saved. ${(error as Error).message}`),
  });
  for (const message of form.querySelectorAll<HTMLElement>('[data-error]')) {
    bindText(shownErrors, [message.dataset.error!], message);
  }

  // Text that is no number never reaches the draft, but is a change too.
  const isChanged = computed(() => edited.dirty.value || !valid.value);
  const status = computed(() => (submitting.value ? 'Saving…' : isChanged.value ? 'Unsaved changes' : 'Saved'));
  bindText(status, find('#status', form));
  bindText(failure, find('#failure', form));
  isChanged.onChange(() => failure.update(''));

  const { undo, redo, canUndo, canRedo } = undoable(edited, { mergeWithin: 600 });
  for (const [selector, action, isPossible] of [
    ['#undo', undo, canUndo],
    ['#redo', redo, canRedo],
    ['#revert', edited.revert, isChanged],
  ] as const) {
    find(selector, form).addEventListener('click', action);
    // Not `disabled`, which would drop the keyboard's focus at the last step.
    bindAttribute(isPossible, find(selector, form), 'aria-disabled', { transform: (can) => !can });
  }
  return form;
}

bindWhen(selected, '', find('#detail'), { render: renderForm, otherwise: () => stamp('#no-product') });
