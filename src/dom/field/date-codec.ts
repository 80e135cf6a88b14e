import { rejectText, type Codec } from './codec';
import { toAscii } from './typed-text';

/**
 * A `yyyy-mm-dd` text as a `Date` at the start of that day in the local time zone. On a `datetime-local`, `time`, `month`
 * or `week` input, it converts that input's notation.
 */
export function dateCodec(): Codec<Date> {
  return { parse: parseDate, format: formatDate };
}

export const isDateCodec = (codec: Codec<unknown>): boolean => codec.parse === parseDate && codec.format === formatDate;

export const pad = (value: number, width: number): string => `${value}`.padStart(width, '0');

function parseDate(text: string): Date | null {
  const ascii = toAscii(text);
  if (!ascii) return null;
  const match =
    /^(\d{4,6})-(\d\d?)-(\d\d?)$/.exec(ascii) ?? rejectText('Enter a date as year-month-day, such as 2030-12-31.');
  const [year, month, day] = match.slice(1).map(Number);
  // The constructor would take years below 100 as 19xx.
  const date = new Date(2000, 0, 1);
  date.setFullYear(year, month - 1, day);
  if (date.getMonth() !== month - 1 || date.getDate() !== day) rejectText('There is no such day.');
  return date;
}

function formatDate(date: Date): string {
  if (!date || Number.isNaN(+date)) return '';
  return `${pad(date.getFullYear(), 4)}-${pad(date.getMonth() + 1, 2)}-${pad(date.getDate(), 2)}`;
}
