// A custom element with a `value` that need not be text. Whatever is no string passes as it is, in both directions.

import { isDeepEqual } from '../../data/equal';
import { rejectText } from './codec';
import { isNothing, type Control } from './control';
import type { Conversion } from './conversion';
import { inputTypeOf, peek, startedAsText, type Custom } from './kinds';
import { isNumberCodec } from './number-codec';
import { badInputMessage, differsFromMarkup, hasBadInput } from './text-box';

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
    hasTaken: () => isDeepEqual(peek(element, property), shown) || peek(element, property) === conversion.format(shown),
    isAltered: () => isText && property === 'value' && !!peek(element, property) && differsFromMarkup(element),
    read(stored) {
      const value = element[property];
      const isNumberInput = inputTypeOf(element) === 'number';
      if (hasBadInput(element)) rejectText(badInputMessage(inputTypeOf(element)));
      if (needsCodec(value)) return conversion.parse(String(value ?? ''));
      // An element may give a new copy of its object each time that it is asked.
      if (typeof value !== 'string') return isDeepEqual(value, stored) ? stored : value;
      if (conversion.isList && value) return value;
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
