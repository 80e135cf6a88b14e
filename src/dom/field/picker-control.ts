// A custom element that stands for a select, or for a whole group of radio buttons.

import { isDeepEqual } from '../../data/equal';
import { isObject } from '../../path/access';
import { isNothing, isSameList, type Control } from './control';
import type { Conversion } from './conversion';
import { innerInput, optionsOf, peek, startedAsText, type Custom } from './kinds';
import { differsFromMarkup } from './text-box';

/** An option with no value stands for its text, as a native one does. */
export const optionValue = (option: Element): unknown =>
  peek(option, 'value') === undefined ? option.textContent : peek(option, 'value');

/** The values in `items`, for an element that is given its options as data. */
function itemValues(picker: Element): unknown[] {
  const items = peek(picker, 'items');
  return Array.isArray(items) ? items.map((item) => (isObject(item) ? (item as Custom).value : item)) : [];
}

export function pickerControl(element: Custom, conversion: Conversion): Control {
  const isMultiple = (): boolean => peek(element, 'multiple') === true || Array.isArray(peek(element, 'value'));
  const listOf = (value: unknown): unknown[] => [value].flat().filter((item) => !isNothing(item) && item !== '');
  const chosen = (): unknown[] => listOf(peek(element, 'value'));
  const offered = (): unknown[] => optionsOf(element).map(optionValue);
  let shown: unknown[] = [];
  let hadOptions = false;
  /** The stored objects that have had an option. An element may match others in a way of its own. */
  const matched = new WeakSet<object>();

  /** The value of the option that stands for `member`. It may be text where the model has a number, or the reverse. */
  function optionValueFor(member: unknown, values: unknown[]): unknown {
    const { codec } = conversion.options;
    const same = codec && typeof member === 'string' ? undefined : values.find((value) => isDeepEqual(value, member));
    if (same !== undefined) return same;
    if (isObject(member) && !codec) return member;
    const text = conversion.format(member);
    const found = conversion.findText(member, values) ?? values.find((value) => String(value).trim() === text);
    return found ?? (codec || values.some((value) => typeof value === 'string') ? text : member);
  }

  /** What the element's value says, without the spaces that markup puts around an option's text. */
  function chosenTexts(): string[] {
    const labels = optionsOf(element).flatMap((option) => (option.value === undefined ? [option.textContent] : []));
    return chosen().map((item) => (labels.includes(item as string) ? String(item).trim() : String(item)));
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
    showing() {
      const [values, input] = [offered(), innerInput(element)];
      // An element with text of its own to type in may accept any, or list only what matches it.
      if (input?.value && !input.readOnly) return () => true;
      if (!values.length && !hadOptions) return () => !input || !!input.value || isMultiple();
      return (choice) =>
        values.includes(optionValueFor(choice, values)) ||
        (isObject(choice) && !conversion.options.codec && !matched.has(choice));
    },
    read(stored, isEdit) {
      const [now, values] = [chosen(), offered()];
      const isNumbers = !conversion.options.codec && now.every((item) => typeof item === 'number');
      if (now.some((item) => typeof item !== 'string')) {
        if (!isNumbers || !isMultiple()) return isDeepEqual(element.value, stored) ? stored : element.value;
        conversion.learn(now);
      }
      if (!isEdit && !now.length && shown.some((item) => !values.includes(item))) return stored;
      const picked = chosenTexts();
      if (isMultiple()) {
        // With no options to be seen, the element's value is all there is to go by.
        const others = values.length ? values.map((value) => String(value).trim()) : conversion.texts(stored);
        return conversion.withMembers(
          stored,
          [...new Set([...picked, ...others, ...values.map(String)])].map((text) => [text, picked.includes(text)]),
        );
      }
      const isNull = isNothing(element.value) && !conversion.options.codec && !isNothing(stored);
      return isNull ? conversion.empty : conversion.choose(picked[0] ?? '', stored);
    },
    show(value) {
      conversion.learn(value);
      const values = offered();
      const members = listOf(value);
      shown = members.map((member) => optionValueFor(member, values.length ? values : itemValues(element)));
      hadOptions ||= values.length > 0;
      members.forEach((member, at) => isObject(member) && values.includes(shown[at]) && matched.add(member));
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
        if (option.selected && !shown.includes(optionValue(option))) option.selected = false;
    },
  };
}
