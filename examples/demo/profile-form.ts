// A validated form with undo. Each control's name is its path.

import { computed, undoable } from 'bindable-ts';
import { bindAttribute, bindForm, bindText, dateCodec, numberCodec } from 'bindable-ts/dom';
import { find } from './page';
import { profile, profileSchema } from './profile';

const form = find<HTMLFormElement>('#profile');
const { errors, valid, dirty } = bindForm(profile, form, {
  schema: profileSchema,
  codecs: { freeFrom: numberCodec(), opened: dateCodec() },
});

for (const message of form.querySelectorAll<HTMLElement>('[data-error]')) {
  bindText(errors, [message.dataset.error ?? ''], message);
}

const status = computed(() => (!valid.value ? 'Needs attention' : dirty.value ? 'Edited' : 'No changes'));
bindText(status, '', find('#status'));

const { undo, redo, canUndo, canRedo } = undoable(profile, { mergeWithin: 600 });
for (const [button, action, isPossible] of [
  [find('#undo'), undo, canUndo],
  [find('#redo'), redo, canRedo],
] as const) {
  button.addEventListener('click', action);
  // Not `disabled`, which would drop the keyboard's focus at the last step.
  bindAttribute(isPossible, '', button, 'aria-disabled', { transform: (can) => !can });
}
