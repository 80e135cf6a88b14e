import { rejectText, type Codec } from './codec';
import { isSameList } from './control';
import { isNumberCodec } from './number-codec';

export interface ControlOptions {
  codec?: Codec<unknown> | undefined;
  empty?: unknown;
  /** Whether other checkboxes are bound to the same path. */
  isGroup?: boolean;
  /** The value of a hidden input behind a checkbox, which a server gets when the box is not ticked. */
  offText?: string | undefined;
  /** The property of a custom element that holds the value. */
  property?: string | undefined;
}

/** Converts between text and the model's type: by the codec, or else by the last value that was not null. */
export class Conversion {
  /** The `typeof` of the last value or member that was not null, or 'date'. */
  type: string = 'string';
  isList: boolean = false;
  /** Whether there has been such a value, as opposed to `type` being a guess. */
  isKnown: boolean = false;

  /** The texts of a list's members, with those that have been taken out still in their places. */
  private order: string[] = [];

  constructor(public options: ControlOptions) {}

  learn(value: unknown): void {
    if (value === null || value === undefined) return;
    this.isKnown = true;
    this.isList = Array.isArray(value);
    const sample = Array.isArray(value) ? value.filter((item) => item !== null && item !== undefined).at(-1) : value;
    if (sample !== undefined) this.type = sample instanceof Date ? 'date' : typeof sample;
  }

  get empty(): unknown {
    return 'empty' in this.options ? this.options.empty : null;
  }

  format(value: unknown): string {
    if (value === null || value === undefined) return '';
    return this.options.codec ? this.options.codec.format(value) : String(value);
  }

  parse(text: string): unknown {
    const { codec } = this.options;
    if (text === '' && 'empty' in this.options) return this.empty;
    if (codec) return codec.parse(text) ?? this.empty;
    if (this.type === 'number' || this.type === 'bigint' || this.type === 'boolean') {
      if (text.trim() === '') return this.empty;
      if (this.type === 'bigint')
        return /^\s*[+-]?\d+\s*$/.test(text) ? BigInt(text) : rejectText('Enter a whole number.');
      const value = this.type === 'number' ? Number(text) : text === 'true';
      const fits = this.type === 'boolean' ? `${value}` === text : !Number.isNaN(value);
      return fits ? value : rejectText(`“${text}” is not a ${this.type}.`);
    }
    return text;
  }

  /** A choice's text as `format` would write it. One number has many spellings, such as `1000`, `1,000` and `1000.0`. */
  respell(text: string): string {
    const { codec } = this.options;
    const isNumeric = codec ? isNumberCodec(codec) : this.type === 'number' || this.type === 'bigint';
    try {
      return isNumeric && text.trim() ? this.format(this.parse(text)) : text;
    } catch {
      // It is refused when someone chooses it.
      return text;
    }
  }

  /** The text among `offered` that stands for `value`, if there is one. */
  findText(value: unknown, offered: readonly unknown[]): string | undefined {
    const wanted = this.format(value);
    if (offered.includes(wanted)) return wanted;
    return offered.find((text): text is string => typeof text === 'string' && this.respell(text) === wanted);
  }

  /** `stored` with the given choices in or out, and all other members as they were. One that returns takes its old place. */
  withMembers(stored: unknown, choices: [text: string, isChosen: boolean][]): unknown {
    const members = Array.isArray(stored) ? stored : [];
    const chosen = new Set(choices.flatMap(([text, isChosen]) => (isChosen ? [this.respell(text)] : [])));
    const offered = new Set(choices.map(([text]) => this.respell(text)));
    const kept = members.filter((item) => chosen.has(this.memberText(item)) || !offered.has(this.memberText(item)));
    for (const item of kept) chosen.delete(this.memberText(item));
    if (kept.length === members.length && !chosen.size) return stored;
    this.noteOrder(members);
    const places = new Map(this.order.map((text, at) => [text, at]));
    const placeOf = (text: string): number => places.get(text) ?? Infinity;
    for (const text of chosen) {
      const next = places.has(text) ? kept.findIndex((item) => placeOf(this.memberText(item)) > placeOf(text)) : -1;
      kept.splice(next < 0 ? kept.length : next, 0, this.parse(text));
    }
    return kept;
  }

  /** Hears of a list that is shown. The order starts over if that list has its members in another. */
  noteOrder(list: unknown): void {
    const texts = this.texts(list);
    const order = [...new Set([...this.order, ...texts])];
    const isInOrder = isSameList(
      order.filter((text) => texts.has(text)),
      [...texts],
    );
    this.order = isInOrder ? order : [...texts];
  }

  texts(value: unknown): Set<string> {
    return new Set(Array.isArray(value) ? value.map((item) => this.memberText(item)) : []);
  }

  /** A list may hold text beside its numbers, and that must go on matching its choice. */
  private memberText(item: unknown): string {
    return typeof item === 'string' ? this.respell(this.format(item)) : this.format(item);
  }

  /** `stored` itself if `text` stands for it, so that an equal object is no change. */
  choose(text: string, stored: unknown): unknown {
    return this.format(stored) === text ? stored : this.parse(text);
  }
}
