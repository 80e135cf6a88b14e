import { isObject } from '../../path/access';
import { isSameValue, rejectText, type Codec } from './codec';
import { isNothing, type Control } from './control';
import type { Conversion } from './conversion';
import { isDateCodec } from './date-codec';
import { dateCodecFor } from './date-inputs';
import { GroupMarks } from './group-marks';
import { isCustom, isDateType } from './kinds';
import { isNumberCodec, plainNumberCodec } from './number-codec';
import { badInputMessage, type TextBox } from './text-box';

/** A number input reads and writes the same notation in every locale. */
const INPUT_NUMBERS: Codec<unknown> = { parse: Number, format: String };

export function textControl(box: TextBox, conversion: Conversion): Control {
  const marks = new GroupMarks();
  const isNumberInput = (): boolean => box.type() === 'number' || box.type() === 'range';
  let shown: unknown;

  /** Stands in for a missing codec, or a number or a Date would turn into a string at the first key. */
  function implied(stored?: unknown): Codec<unknown> | undefined {
    const { codec } = conversion.options;
    if (codec ? isDateCodec(codec) : conversion.type === 'date' && !conversion.isList && box.type() !== 'hidden') {
      return dateCodecFor(box.type(), box.element, stored);
    }
    if (isNumberInput())
      return (codec ? isNumberCodec(codec) : conversion.type !== 'bigint') ? INPUT_NUMBERS : undefined;
    return !codec && !conversion.isList && conversion.type === 'number' ? plainNumberCodec() : undefined;
  }

  function parse(text: string, stored?: unknown): unknown {
    const codec = implied(stored);
    if (codec) return codec.parse(text) ?? conversion.empty;
    if (conversion.options.codec || !/^(month|week)$/.test(box.type())) return conversion.parse(text);
    // Where these are text fields, nothing else keeps the text to their notation.
    const notation = dateCodecFor(box.type(), box.element, undefined);
    return conversion.parse(notation.format(notation.parse(text)!));
  }

  function contentFor(value: unknown): unknown {
    if (isNothing(value)) return '';
    const codec = implied();
    // A custom element that is given an object or a list knows better than String() what to make of it.
    if (!codec && !conversion.options.codec && isObject(value) && isCustom(box.element)) return value;
    return (codec ?? conversion).format(value);
  }

  return {
    state: () => [box.get(), box.hasBadInput()],
    isAltered: box.isAltered,
    hasTaken: () => box.get() === shown,
    noteEdit: (event) => marks.follow(String(box.get()), event),
    read(stored) {
      const text = box.get();
      if (typeof text !== 'string') return text;
      if (box.hasBadInput()) rejectText(badInputMessage(box.type()));
      if (text === '' && (isNumberInput() || isDateType(box.type()))) return conversion.empty;
      const value = parse(marks.removeFrom(text), stored);
      return isSameValue(value, stored) ? stored : value;
    },
    show(value) {
      conversion.learn(value);
      shown = contentFor(value);
      if (box.get() !== shown || box.hasBadInput()) box.set(shown);
      marks.start(shown, value, parse);
    },
  };
}
