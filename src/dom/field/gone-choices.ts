// A store keeps a choice whose option has gone, as options are often loaded late. A form must not send such a choice.

import { currentValue, NO_VALUE, rootOf } from '../../store/adapter';
import { Field } from './field';
import { memberKey, pathKey, shownChoicesOf } from './shown-choices';

/** Gives a problem to the fields of a form whose value holds a choice that none of them shows. Call it before a submit. */
export function checkChoices(form: HTMLFormElement, members: Iterable<object>): void {
  const { members: shownBefore, lacking } = shownChoicesOf(form);
  lacking.clear();
  for (const group of groupsOf(members)) {
    const gone = goneFrom(group, shownBefore);
    const key = pathKey(group[0]);
    for (const field of group) field.setGoneChoices(gone);
    if (gone.length) lacking.set(key, [...(lacking.get(key) ?? []), ...group]);
  }
}

function goneFrom(group: Field[], shownBefore: Set<string>): unknown[] {
  const value = currentValue(group[0].view);
  // 0 and false often stand for no answer. A field that is typed in shows any value, as one for "Other" does.
  if (!value || value === NO_VALUE || !group.every(({ control }) => control?.showing)) return [];
  const tests = group.map(({ control }) => control!.showing!());
  // A list may hold members that this form was never meant to offer.
  const choices = Array.isArray(value) ? value.filter((one) => shownBefore.has(memberKey(group[0], one))) : [value];
  return choices.filter((choice) => !tests.some((shows) => shows(choice)));
}

/** The fields that share a view. */
function groupsOf(members: Iterable<object>): Field[][] {
  const byStore = new Map<object, Map<string, Field[]>>();
  for (const field of members) {
    if (!(field instanceof Field)) continue;
    const byPath = byStore.get(rootOf(field.view)) ?? new Map<string, Field[]>();
    byStore.set(rootOf(field.view), byPath);
    if (!byPath.get(pathKey(field))?.push(field)) byPath.set(pathKey(field), [field]);
  }
  return [...byStore.values()].flatMap((byPath) => [...byPath.values()]);
}
