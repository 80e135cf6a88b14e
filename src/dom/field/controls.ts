// How each kind of control holds a value. When to read and when to show is up to Field.

import { isSameValue, rejectText, type Codec } from './codec';
import { Conversion, type ControlOptions } from './conversion';
import { dateCodec } from './date-codec';
import { numberCodec } from './number-codec';

export interface Control {
  /** What the control shows, for telling whether anything has changed it. */
  state(): unknown;
  /** The value that the store should have, given the one that it has. Throws if there is none. */
  read(stored: unknown): unknown;
  show(value: unknown): void;
}

const DATE_TYPES = /^(date|datetime-local|month|time|week)$/;

export const isDateInput = (element: Element): boolean => DATE_TYPES.test((element as HTMLInputElement).type);

/** Whether a control is chosen from, as opposed to typed in. */
export const isChoice = (element: Element): boolean =>
  element.localName === 'select' ||
  (element.localName === 'input' && /^(checkbox|radio)$/.test((element as HTMLInputElement).type));

export function isControl(element: Element): boolean {
  const { localName, type } = element as HTMLInputElement;
  if (localName === 'input') return !/^(button|file|image|reset|submit)$/.test(type);
  return localName === 'select' || localName === 'textarea' || (localName.includes('-') && 'value' in element);
}

export function controlFor(element: Element, options: ControlOptions): Control {
  const input = element as HTMLInputElement;
  const conversion = new Conversion(options);
  if (element.localName === 'select') return selectControl(element as HTMLSelectElement, conversion);
  if (element.localName.includes('-')) return customControl(input, conversion);
  if (input.type === 'checkbox') return checkboxControl(input, conversion, !!options.isGroup);
  return input.type === 'radio' ? radioControl(input, conversion) : textControl(input, conversion);
}

let localNumbers: Codec<number> | undefined;

function textControl(input: HTMLInputElement, conversion: Conversion): Control {
  const isNumber = input.type === 'number' || input.type === 'range';
  // A field over a number or a Date would otherwise turn it into a string at the first key.
  const implied = (): Codec<unknown> | undefined => {
    if (isNumber || conversion.options.codec || conversion.isList) return undefined;
    if (conversion.type === 'date' && input.type === 'date') return dateCodec();
    return conversion.type === 'number' ? (localNumbers ??= numberCodec()) : undefined;
  };
  return {
    state: () => `${input.validity.badInput} ${input.value}`,
    read(stored) {
      const text = input.value;
      // The browser keeps such text to itself, and calls the field empty.
      if (input.validity.badInput) rejectText(isNumber ? 'Enter a number.' : 'Complete this field.');
      if (text === '' && (isNumber || isDateInput(input))) return conversion.empty;
      if (isNumber && !conversion.options.codec) return Number(text);
      const value = implied() ? (implied()!.parse(text) ?? conversion.empty) : conversion.parse(text);
      return isSameValue(value, stored) ? stored : value;
    },
    show(value) {
      conversion.learn(value);
      const text = value === null || value === undefined ? '' : (implied() ?? conversion).format(value);
      if (input.value !== text || input.validity.badInput) input.value = text;
    },
  };
}

function customControl(element: { value: unknown }, conversion: Conversion): Control {
  const { codec } = conversion.options;
  return {
    state: () => element.value,
    read: () => (codec || element.value === '' ? conversion.parse(String(element.value ?? '')) : element.value),
    show(value) {
      conversion.learn(value);
      const shown = codec ? conversion.format(value) : value;
      if (!Object.is(element.value, shown)) element.value = shown;
    },
  };
}

function checkboxControl(input: HTMLInputElement, conversion: Conversion, isGroup: boolean): Control {
  const isMember = (): boolean => conversion.isList || (isGroup && conversion.type !== 'boolean');
  return {
    state: () => input.checked,
    read: (stored) => (isMember() ? conversion.withMembers(stored, [[input.value, input.checked]]) : input.checked),
    show(value) {
      conversion.learn(value);
      input.checked = isMember() ? conversion.texts(value).has(input.value) : !!value;
    },
  };
}

function radioControl(input: HTMLInputElement, conversion: Conversion): Control {
  return {
    state: () => input.checked,
    read: (stored) => (input.checked ? conversion.choose(input.value, stored) : stored),
    show(value) {
      conversion.learn(value);
      input.checked = conversion.format(value) === input.value;
    },
  };
}

function selectControl(select: HTMLSelectElement, conversion: Conversion): Control {
  return {
    state: () => JSON.stringify([...select.options].flatMap((option) => (option.selected ? [option.value] : []))),
    read(stored) {
      if (!select.multiple) return select.selectedIndex < 0 ? stored : conversion.choose(select.value, stored);
      return conversion.withMembers(
        stored,
        [...select.options].map((option) => [option.value, option.selected]),
      );
    },
    show(value) {
      conversion.learn(value);
      if (!select.multiple) return void (select.value = conversion.format(value));
      const texts = conversion.texts(value);
      for (const option of select.options) option.selected = texts.has(option.value);
    },
  };
}
