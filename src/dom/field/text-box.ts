// The places that text is typed into, behind one interface.

import { innerInput, inputTypeOf, isDateType, isFormAssociated, peek, type Custom } from './kinds';

export interface TextBox {
  readonly element: Element;
  /** A string, except in a custom element that holds something else. */
  get(): unknown;
  set(content: unknown): void;
  /** As the `type` of an input. */
  type(): string;
  /** Whether the browser keeps the text to itself and calls the field empty, as it does for half a date. */
  hasBadInput(): boolean;
  /** Whether the text differs from the markup's default. */
  isAltered(): boolean;
}

export function inputBox(input: HTMLInputElement): TextBox {
  return {
    element: input,
    get: () => input.value,
    // A colour input cannot be empty. It would turn black in any case, but with a warning.
    set: (text) => (input.value = (text as string) || (input.type === 'color' ? '#000000' : '')),
    type: () => inputTypeOf(input),
    hasBadInput: () => input.validity.badInput,
    isAltered() {
      if (input.value === input.defaultValue) return input.validity.badInput;
      // The browser tidies a default: a range with none holds 50, and a colour holds black.
      const untouched = input.ownerDocument.createElement(input.localName) as HTMLInputElement;
      for (const name of ['min', 'max', 'step', 'multiple', 'type']) {
        if (input.hasAttribute(name)) untouched.setAttribute(name, input.getAttribute(name)!);
      }
      if (input.defaultValue) untouched.value = input.defaultValue;
      return input.value !== untouched.value;
    },
  };
}

export function customBox(element: Custom): TextBox {
  return {
    element,
    get: () => peek(element, 'value') ?? '',
    set(content) {
      // Bad input counts as '', so an element that is given '' would see no change, and leave that text in place.
      const inner = innerInput(element);
      if (inner && hasBadInput(element) && (inner.validity.badInput || !element.value)) inner.value = '';
      element.value = content;
    },
    type: () => inputTypeOf(element),
    hasBadInput: () => hasBadInput(element),
    isAltered: () => !!peek(element, 'value') && differsFromMarkup(element),
  };
}

/** Whether a custom element shows text that it cannot read. */
export function hasBadInput(element: Element): boolean {
  const inner = innerInput(element);
  const validity = peek(element, 'validity') as ValidityState | undefined;
  // The input knows at once what its host knows only once it has rendered.
  if (inner && (inner.type === 'number' || isDateType(inner.type))) return inner.validity.badInput;
  if (validity) return validity.badInput;
  // Otherwise the signs are text that has given no value, and the element's own verdict.
  const value = peek(element, 'value');
  return !!inner?.value && (value ?? '') === '' && (element as Partial<HTMLInputElement>).checkValidity?.() === false;
}

/** What to tell the person whose text a browser or an element cannot read. */
export function badInputMessage(type: string): string {
  if (type === 'number' || type === 'range') return 'Enter a number.';
  return isDateType(type) ? 'Complete this field.' : 'Complete or correct this field.';
}

/** Only a form control is known to take its default from the markup. Any other element may have one of its own. */
export function differsFromMarkup(element: Custom): boolean {
  if (!isFormAssociated(element) && !('defaultValue' in element)) return false;
  return `${peek(element, 'value')}` !== `${peek(element, 'defaultValue') || (element.getAttribute('value') ?? '')}`;
}
