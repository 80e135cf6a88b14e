import { demand } from '../../errors';
import { rejectText, type Codec } from './codec';
import { toAscii } from './typed-text';

const ARABIC_DECIMAL = '\u066b';
const ARABIC_GROUP = '\u066c';

// With 21 significant digits, a number is written with exactly those that identify it.
const ALL_DIGITS = { maximumSignificantDigits: 21 };

const parsers = new WeakSet<object>();
let plain: Codec<number> | undefined;

/** How a locale writes numbers, in ASCII as far as possible. */
interface Notation {
  decimal: string;
  group: string;
  /** The size of the groups before the last: 2 in India, otherwise 3. */
  groupSize: number;
}

/**
 * Numbers as people write them in a locale, by default the browser's. Blank text is `null`.
 *
 * @example
 * bindField(order, 'price', input, { codec: numberCodec('de') }); // reads 1.234,5
 */
export function numberCodec(locale?: string | readonly string[]): Codec<number> {
  const formatter = formatterFor(locale);
  const parts = formatter.formatToParts(1234567890.5);
  const part = (type: string): string => parts.find((found) => found.type === type)?.value ?? ' ';
  const mark = (type: string): string => toAscii(part(type)) || ' ';
  const groups = parts.filter(({ type }) => type === 'integer');
  const notation = {
    decimal: mark('decimal'),
    group: mark('group'),
    groupSize: [...(groups.at(-2)?.value ?? '000')].length,
  };
  // Not every locale's digits are digits to Unicode: Chinese numerals are letters.
  const digits = Array.from({ length: 10 }, (_, digit) => formatter.format(digit));
  const example = formatter.format(1234.5);

  const codec: Codec<number> = {
    format: (value) => (Number.isNaN(value) || value === null || value === undefined ? '' : formatter.format(value)),
    parse(text) {
      const ascii = toAscii([...text].map((char) => (digits.includes(char) ? digits.indexOf(char) : char)).join(''));
      return ascii ? parseNumber(ascii, notation, example) : null;
    },
  };
  parsers.add(codec.parse);
  return codec;
}

export const isNumberCodec = (codec: Codec<unknown>): boolean => parsers.has(codec.parse);

/** For a field with no codec. It reads what `numberCodec()` does, and writes no group marks, which a server would refuse. */
export function plainNumberCodec(): Codec<number> {
  if (plain) return plain;
  const { format } = new Intl.NumberFormat(undefined, { ...ALL_DIGITS, useGrouping: false });
  const local = numberCodec();
  // A system with no language set has the POSIX locale, which is English with no group mark. Its users write English.
  const { parse } = local.format(1234567.5) === '1234567.5' ? numberCodec('en') : local;
  return (plain = { parse, format: (value) => (Number.isNaN(value) ? '' : format(value)) });
}

function parseNumber(text: string, notation: Notation, example: string): number {
  const [, sign, body, exponent = ''] = /^([+-]?) ?(.*?)(e[+-]?\d+)?$/is.exec(text)!;
  if (body === '∞' && !exponent) return Number(`${sign}Infinity`);
  if (!/\d/.test(body)) rejectText(`Enter a number, such as ${example}.`);

  const [whole, fraction = '', ...rest] = body.split(decimalMarkIn(body, notation, example));
  const integer = withoutGroups(whole, notation);
  if (rest.length || !/^\d*$/.test(integer + fraction)) rejectText(`Enter a number, such as ${example}.`);

  const value = Number(`${sign}0${integer}.${fraction}${exponent}`);
  const significant = (digits: string): string => digits.replace(/e.*|\D/g, '').replace(/^0+|0+$/g, '');
  if (!Number.isFinite(value)) rejectText('This number is too large.');
  if (value === 0 && significant(integer + fraction)) rejectText('This number is too small.');
  // Rounding a long fraction is harmless. Rounding a long ID or amount is not.
  if (Math.abs(value) > Number.MAX_SAFE_INTEGER && significant(`${value}`) !== significant(integer + fraction)) {
    rejectText('This number has too many digits.');
  }
  return value;
}

function formatterFor(locale: string | readonly string[] | undefined): Intl.NumberFormat {
  try {
    return new Intl.NumberFormat(locale as string | undefined, ALL_DIGITS);
  } catch {
    demand(false, "locale to be a language tag, as in 'en' or 'de-AT'");
  }
}

/** The locale's decimal mark, or another that the text uses and that can mean nothing else. */
function decimalMarkIn(body: string, { decimal, group }: Notation, example: string): string {
  if (body.includes(decimal)) return decimal;
  if (body.includes(ARABIC_DECIMAL)) return ARABIC_DECIMAL;
  const foreign = ['.', ','].find((mark) => mark !== group && body.includes(mark));
  if (foreign && /^[1-9]\d{0,2}[.,]\d{3}$/.test(body)) {
    rejectText(`“${foreign}” could mark thousands or decimals here. Write it like ${example}.`);
  }
  return foreign ?? decimal;
}

/** Removes group marks only where they belong, so that 1,5 is never read as 15. */
function withoutGroups(whole: string, { group, groupSize }: Notation): string {
  const mark = [group, ' ', ARABIC_GROUP].find((candidate) => whole.includes(candidate));
  if (!mark) return whole;
  const [first, ...others] = whole.split(mark);
  const fits = (size: number): boolean =>
    /^[1-9]/.test(first) &&
    first.length <= size &&
    others.every((digits, index) => digits.length === (index === others.length - 1 ? 3 : size));
  return fits(groupSize) || fits(3) ? first + others.join('') : whole;
}
