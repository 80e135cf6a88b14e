// Custom elements with a `value` that need not be text. Whatever is no string passes as it is, in both directions.

import { isObject } from '../../path/access';
import { rejectText } from './codec';
import { isNothing, isSameList, type Control } from './control';
import type { Conversion } from './conversion';
import { inputTypeOf, peek, startedAsText, type Custom } from './kinds';
import { isNumberCodec } from './number-codec';
import { differsFromMarkup, hasBadInput } from './text-box';

export function valueControl(element: Custom, conversion: Conversion): Control {
  const { property = 'value' } = conversion.options;
  const isText = property === 'value' ? startedAsText(element) : typeof peek(element, property) === 'string';
  const isNumeric = typeof peek(element, property) === 'number';
  /** Whether the codec must convert `value`. A number that goes to or comes from a slider has no locale. */
  const needsCodec = (value: unknown): boolean => {
    const { codec } = conversion.options;
    return !!codec && !(isNumeric && Number.isFinite(value) && isNumberCodec(codec));
  };
  let shown: unknown;
  return {
    // A slider clamps a value to its old limits, if it gets both in the same write.
    isFickle: 'max' in element,
    state: () => [peek(element, property), hasBadInput(element)],
    hasTaken: () => Object.is(peek(element, property), shown) || peek(element, property) === conversion.format(shown),
    isAltered: () => isText && property === 'value' && !!peek(element, property) && differsFromMarkup(element),
    read() {
      const value = element[property];
      const isNumberInput = inputTypeOf(element) === 'number';
      if (hasBadInput(element)) rejectText(isNumberInput ? 'Enter a number.' : 'Complete this field.');
      if (needsCodec(value)) return conversion.parse(String(value ?? ''));
      if (typeof value !== 'string' || (conversion.isList && value)) return value;
      if (isNumberInput && !conversion.isKnown) return value ? Number(value) : conversion.empty;
      return isText ? conversion.parse(value) : parseOrKeep(value, conversion);
    },
    show(value) {
      conversion.learn(value);
      shown = needsCodec(value) || (isText && isNothing(value)) ? conversion.format(value) : value;
      if (!Object.is(element[property], shown)) element[property] = shown;
    },
  };
}

/** An element that is not made for text may well offer 'auto' beside its numbers. */
function parseOrKeep(text: string, conversion: Conversion): unknown {
  try {
    return conversion.parse(text);
  } catch {
    return text;
  }
}

/** The descendants of a picker that can be chosen. Those that are not defined yet are left out. */
export function optionsOf(picker: Element): Custom[] {
  const all = [...picker.querySelectorAll('*'), ...(picker.shadowRoot?.querySelectorAll('option') ?? [])];
  return all.filter((option) => 'value' in option && ('selected' in option || 'checked' in option)) as Custom[];
}

export function pickerControl(element: Custom, conversion: Conversion): Control {
  const isMultiple = (): boolean => peek(element, 'multiple') === true || Array.isArray(peek(element, 'value'));
  const listOf = (value: unknown): unknown[] => [value].flat().filter((item) => !isNothing(item) && item !== '');
  const chosen = (): unknown[] => listOf(peek(element, 'value'));
  const offered = (): unknown[] => optionsOf(element).map((option) => peek(option, 'value'));
  let shown: unknown[] = [];

  /** The value of the option that stands for `member`. It is mostly text, where the model may have a number. */
  function optionValueFor(member: unknown, values: unknown[]): unknown {
    if (conversion.options.codec) return conversion.findText(member, values) ?? conversion.format(member);
    if (isObject(member) || values.includes(member)) return member;
    return values.some((value) => typeof value === 'string')
      ? (conversion.findText(member, values) ?? String(member))
      : member;
  }

  return {
    // An element that has no option for a value drops it when it renders.
    isFickle: true,
    state: chosen,
    hasTaken() {
      const values = offered().map(String);
      const isOffered = (text: string): boolean => !values.length || values.includes(text);
      const [now, wanted] = [chosen(), shown].map((items) => items.map(String).filter(isOffered).sort());
      return isSameList(now, wanted);
    },
    isAltered: () =>
      chosen().length > 0 && differsFromMarkup(element) && !element.querySelector('[selected],[checked]'),
    read(stored, isEdit) {
      const [now, values] = [chosen(), offered()];
      if (now.some((item) => typeof item !== 'string')) return element.value;
      if (!isEdit && !now.length && shown.some((item) => !values.includes(item))) return stored;
      if (isMultiple()) {
        // With no options to be seen, the element's value is all there is to go by.
        const texts = new Set([...now, ...(values.length ? values : conversion.texts(stored))].map(String));
        return conversion.withMembers(
          stored,
          [...texts].map((text) => [text, now.includes(text)]),
        );
      }
      const isNull = isNothing(element.value) && !conversion.options.codec && !isNothing(stored);
      return isNull ? conversion.empty : conversion.choose(String(now[0] ?? ''), stored);
    },
    show(value) {
      conversion.learn(value);
      const values = offered();
      shown = listOf(value).map((member) => optionValueFor(member, values));
      const nothing = startedAsText(element) ? '' : value;
      if (isMultiple() || Array.isArray(value)) {
        if (!Array.isArray(element.value) || !isSameList(chosen(), shown)) element.value = shown;
      } else if (!Object.is(element.value, shown[0] ?? nothing)) {
        element.value = shown[0] ?? nothing;
        // Some go back to their default when they are given null.
        if (!shown.length && chosen().length) element.value = '';
      }
      // Some ignore a value that they have no option for, and would go on showing the last one.
      if (chosen().every((item) => shown.includes(item))) return;
      for (const option of optionsOf(element))
        if (option.selected && !shown.includes(option.value)) option.selected = false;
    },
  };
}
