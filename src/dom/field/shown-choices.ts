// What the choices of a form have shown so far. gone-choices.ts goes by this, when the control itself may be gone.

import { pathOf } from '../../store/adapter';
import { isElement } from '../nodes';
import type { Field } from './field';
import { peek } from './kinds';

interface ShownChoices {
  /** The `memberKey` of each member of a list that some control has shown as chosen. */
  members: Set<string>;
  /** The fields that lack a choice, by `pathKey`. Another control may yet come to show it. */
  lacking: Map<string, Field[]>;
}

const byForm = new WeakMap<Element, ShownChoices>();

export function shownChoicesOf(form: Element): ShownChoices {
  if (!byForm.has(form)) byForm.set(form, { members: new Set(), lacking: new Map() });
  return byForm.get(form)!;
}

export const pathKey = (field: Field): string => pathOf(field.view).join('.');

export const memberKey = (field: Field, member: unknown): string =>
  `${pathKey(field)}=${field.conversion.format(member)}`;

/** Hears that a field has shown `value`. */
export function noteChoices(field: Field, value: unknown): void {
  const { element, control } = field;
  const shown = control?.showing && [value].flat().filter(control.showing());
  if (!shown?.length) return;
  const note = (): void => {
    const form = [peek(element, 'form'), element.closest('form')].find(isElement);
    if (!form) return;
    const { members, lacking } = shownChoicesOf(form);
    if (Array.isArray(value)) for (const member of shown) members.add(memberKey(field, member));
    const others = lacking.get(pathKey(field)) ?? [];
    lacking.delete(pathKey(field));
    for (const other of others) other.setGoneChoices([]);
  };
  // A control is often bound first and put into its form straight after.
  if (element.isConnected) note();
  else queueMicrotask(note);
}
