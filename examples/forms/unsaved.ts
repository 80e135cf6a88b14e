import { computed, draft, effect, type Bindable } from 'bindable-ts';
import { bindForm } from 'bindable-ts/dom';
import { persist } from 'bindable-ts/persist';

type Profile = { id: number; name: string; age: number | null };

export function editProfile(
  profile: Bindable<Profile>,
  element: HTMLFormElement,
  save: (value: Profile) => Promise<void>,
) {
  const edited = draft(profile);
  persist(edited, { key: 'unsaved profile' });
  const form = bindForm(edited, element, { onSubmit: (value) => edited.commit(() => save(value)) });
  element.onreset = () => edited.revert(); // A reset alone would go back to the restored edits.

  // Only the draft knows of restored edits, and only the form knows of text that it cannot read.
  const isUnsaved = computed(() => edited.dirty.value || form.dirty.value);

  effect(() => {
    if (!isUnsaved.value) return;
    const warn = (event: Event) => event.preventDefault();
    window.addEventListener('beforeunload', warn);
    return () => window.removeEventListener('beforeunload', warn);
  });
  return isUnsaved;
}
