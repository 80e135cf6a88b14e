// Says which kind of control an element is. A custom element is judged by what it offers, never by its tag.

import { isObject } from '../../path/access';

/**
 * Three kinds are for custom elements alone. A `toggle` can be ticked, but does not say whether it is a checkbox or a
 * radio button. A `picker` stands for a select or a whole radio group. A `value` has that property and says no more.
 */
export type Kind =
  'text' | 'editable' | 'file' | 'checkbox' | 'radio' | 'toggle' | 'select' | 'picker' | 'value' | 'button';

/** A custom element, of which any member may be missing or of any type. */
export type Custom = Element & Record<string, unknown>;

const BUTTON_TYPES = /^(button|image|reset|submit)$/;
const DATE_TYPES = /^(date|datetime-local|month|time|week)$/;
const TEXT_TYPES = /^(color|email|number|password|range|search|tel|text|textarea|url)$/;
const TEXT_PARTS = 'input:not([type=hidden],[type=checkbox],[type=radio],[type=file]),textarea';
const SLOTTED_TEXT_PARTS = `:scope>:is(${TEXT_PARTS})`;
const PICKER_PARTS = 'select,[role=listbox],[role=radiogroup]';

const textStarters = new WeakMap<Element, boolean>();

export const isCustom = (element: Element): boolean => element.localName.includes('-');

export const isDateType = (type: string): boolean => DATE_TYPES.test(type);

export const isTickable = (kind: Kind | undefined): boolean =>
  kind === 'checkbox' || kind === 'radio' || kind === 'toggle';

/** Whether a control is chosen from, as opposed to typed in. */
export const isChoice = (kind: Kind | undefined): boolean =>
  isTickable(kind) || kind === 'select' || kind === 'picker' || kind === 'file';

/** The kind of control, or `undefined` if the element is none, or none yet. `property` overrides the rules. */
export function kindOf(element: Element, property?: string): Kind | undefined {
  const { localName } = element;
  if (property !== undefined) {
    if (!(property in element)) return undefined;
    return property === 'checked' ? (isRadio(element) ? 'radio' : 'toggle') : 'value';
  }
  if (localName === 'input') {
    const { type } = element as HTMLInputElement;
    if (type === 'checkbox' || type === 'radio' || type === 'file') return type;
    return BUTTON_TYPES.test(type) ? 'button' : 'text';
  }
  if (localName === 'textarea') return 'text';
  if (localName === 'select' || localName === 'button') return localName;
  const kind = isCustom(element) ? customKindOf(element as Custom) : undefined;
  return kind ?? (element.getAttribute('contenteditable')?.toLowerCase() === 'plaintext-only' ? 'editable' : undefined);
}

function customKindOf(element: Custom): Kind | undefined {
  const role = roleOf(element);
  const type = typeOf(element);
  const hasTextType = TEXT_TYPES.test(type) || isDateType(type);
  const isSwitch = /checkbox|switch/.test(role + type);
  if (role === 'option' || type === 'option') return undefined;
  if (!isSwitch && !role.endsWith('radio') && (role === 'button' || BUTTON_TYPES.test(type))) return 'button';
  if (type === 'file' && 'files' in element) return 'file';

  const hasBox = isSwitch || !!partOf(element, '[type=checkbox],[role=checkbox],[role=switch]');
  // Many things can be `selected`, so one that has a value too needs another sign of being a switch.
  const isSelectable =
    typeof peek(element, 'selected') === 'boolean' &&
    (hasBox || isRadio(element) || isFormAssociated(element) || !('value' in element));
  // A group may keep its chosen child in `checked`.
  const isCheckable =
    'checked' in element && (typeof peek(element, 'checked') === 'boolean' || !optionsOf(element).some(isCustom));
  if (!hasTextType && (isCheckable || isSelectable)) {
    return isRadio(element) ? 'radio' : hasBox || 'indeterminate' in element ? 'checkbox' : 'toggle';
  }
  if (!('value' in element)) return undefined;

  const isText = startedAsText(element);
  if (hasTextType && (isText || (peek(element, 'value') == null && isFormAssociated(element)))) {
    textStarters.set(element, true);
    return 'text';
  }
  if (/^(listbox|radiogroup|tablist)$/.test(role) || type.startsWith('select')) return 'picker';
  if (partOf(element, PICKER_PARTS) || element.querySelector(':scope>[role=listbox]')) return 'picker';
  if ('selectedIndex' in element || 'selectedOption' in element || typeof peek(element, 'multiple') === 'boolean')
    return 'picker';
  return isText && (role === 'textbox' || innerInput(element)) ? 'text' : 'value';
}

/** Some kits write their types with a capital. */
const typeOf = (element: Element): string => String(peek(element, 'type')).toLowerCase();

/** The descendants of a picker that can be chosen. Those that are not defined yet are left out. */
export function optionsOf(picker: Element): Custom[] {
  const all = [...picker.querySelectorAll('*'), ...(picker.shadowRoot?.querySelectorAll('option') ?? [])];
  return all.filter(isOption) as Custom[];
}

function isOption(element: Element): boolean {
  if (element.localName === 'input') return isTickable(kindOf(element));
  return 'value' in element && ('selected' in element || 'checked' in element || element.matches('[role=option]'));
}

/** Whether the element's `value` was a string before anything was shown in it. */
export function startedAsText(element: Element): boolean {
  const value = peek(element, 'value');
  if (!textStarters.has(element) && value !== undefined) textStarters.set(element, typeof value === 'string');
  return !!textStarters.get(element);
}

function isRadio(element: Element): boolean {
  return (
    peek(element, 'type') === 'radio' ||
    roleOf(element).endsWith('radio') ||
    !!partOf(element, '[type=radio],[role=radio]')
  );
}

export const isFormAssociated = (element: Element): boolean =>
  !!(element.constructor as { formAssociated?: boolean }).formAssociated;

/** The role in the attribute, or in the ElementInternals if the element keeps those in a property. */
function roleOf(element: Element): string {
  const held = Reflect.ownKeys(element).map((key): unknown => Object.getOwnPropertyDescriptor(element, key)!.value);
  const internals = held.find((value) => isObject(value) && 'setFormValue' in value) as ElementInternals | undefined;
  return element.getAttribute('role') ?? internals?.role ?? '';
}

const partOf = (element: Element, selector: string): Element | null =>
  (element.shadowRoot ?? element).querySelector(selector);

/** The native text control that a custom element has rendered, in its shadow tree or as a child, if it can be seen. */
export function innerInput(element: Element): HTMLInputElement | null {
  if (!isCustom(element)) return null;
  return (partOf(element, TEXT_PARTS) ?? element.querySelector(SLOTTED_TEXT_PARTS)) as HTMLInputElement | null;
}

/** The `type` of a text control. For a custom element that has none, it is that of the input inside. */
export function inputTypeOf(element: Element): string {
  const type = typeOf(element);
  if (isCustom(element))
    return TEXT_TYPES.test(type) || isDateType(type) ? type : (innerInput(element)?.type ?? 'text');
  // A browser that has no such input makes it a text field.
  const wanted = type === 'text' ? (element.getAttribute('type')?.toLowerCase() ?? '') : '';
  return isDateType(wanted) ? wanted : type;
}

/** Reads a property whose getter may throw, as many do until their element has rendered. */
export function peek(element: Element, key: string): unknown {
  try {
    return (element as Custom)[key];
  } catch {
    return undefined;
  }
}

export function isDisabled(element: Element): boolean {
  if (element.matches(':disabled')) return true;
  return isCustom(element) && (peek(element, 'disabled') === true || isInDisabledFieldset(element));
}

/** A fieldset does not disable what is in its first legend, such as the box that enables it. */
function isInDisabledFieldset(element: Element): boolean {
  const fieldset = element.parentElement?.closest('fieldset[disabled]');
  if (!fieldset) return false;
  return !fieldset.querySelector(':scope>legend')?.contains(element) || isInDisabledFieldset(fieldset);
}

export function hasFocus(element: Element): boolean {
  return element.contains((element.getRootNode() as Partial<DocumentOrShadowRoot>).activeElement ?? null);
}
