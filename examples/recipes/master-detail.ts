import { collection, draft, matches, type Bindable } from 'bindable-ts';
import { bindClass, bindForm, bindList, bindText } from 'bindable-ts/dom';

type Person = { id: number; name: string };
type App = Bindable<{ people: Person[]; selected: number | null }>;

export function masterDetail(app: App, list: Element, form: HTMLFormElement, save: (person: Person) => Promise<void>) {
  const people = collection(app, 'people');
  bindList(people, list, (person) => {
    const button = document.createElement('button');
    const id = person.get('id');
    button.onclick = () => app.set('selected', id);
    bindText(person, 'name', button);
    bindClass(matches(app, 'selected', id), button, 'selected');
    return button;
  });

  const edited = draft(people.item(app.at('selected')));
  bindForm(edited, form, { onSubmit: (person) => edited.commit(() => save(person)) });
}
