// A Date in each type of date input, in the local time zone.

import { rejectText, type Codec } from './codec';
import { dateCodec, pad } from './date-codec';
import { peek } from './kinds';
import { toAscii } from './typed-text';

const WEEK = 7 * 24 * 60 * 60 * 1000;

/** `stored` gives a time its day, and stays as it is while the text still stands for it. */
export function dateCodecFor(type: string, element: Element, stored: unknown): Codec<Date> {
  const days = dateCodec();
  const base = stored instanceof Date && !Number.isNaN(+stored) ? stored : undefined;
  const time = (date: Date): string => formatTime(date, String(peek(element, 'step') ?? ''));
  const codecs: Record<string, Codec<Date> | undefined> = {
    'datetime-local': {
      parse: (text) => atTime(days.parse(text.split('T')[0])!, text.split('T')[1]),
      format: (date) => `${days.format(date)}T${time(date)}`,
    },
    time: { parse: (text) => atTime(base ?? new Date(), text), format: time },
    month: { parse: parseMonth, format: (date) => days.format(date).slice(0, -3) },
    week: { parse: parseWeek, format: formatWeek },
  };
  const codec = codecs[type];
  if (!codec) return days;
  return {
    parse: (text) => (base && codec.format(base) === text ? base : codec.parse(text)),
    format: (date) => (Number.isNaN(+date) ? '' : codec.format(date)),
  };
}

/** Writes no more than the input's `step` allows, or the browser would call the field's own text invalid. */
function formatTime(date: Date, step: string): string {
  const size = step === 'any' ? 0.001 : Number(step) || 60;
  const fraction = size % 1 && date.getMilliseconds() ? `.${pad(date.getMilliseconds(), 3)}` : '';
  const seconds = size % 60 && (date.getSeconds() || fraction) ? `:${pad(date.getSeconds(), 2)}${fraction}` : '';
  return `${pad(date.getHours(), 2)}:${pad(date.getMinutes(), 2)}${seconds}`;
}

function atTime(day: Date, text: string = ''): Date {
  const [, hours, minutes, seconds = 0, fraction = '0'] =
    /^(\d\d):(\d\d)(?::(\d\d)(\.\d+)?)?$/.exec(text) ?? rejectText('Enter a time, such as 09:30.');
  const date = new Date(day);
  date.setHours(+hours, +minutes, +seconds, Math.round(+fraction * 1000));
  if (date.getHours() !== +hours || date.getMinutes() !== +minutes) rejectText('There is no such time on this day.');
  return date;
}

function parseMonth(text: string): Date {
  const [month] = /^\d{4,6}-(0?[1-9]|1[0-2])$/.exec(toAscii(text)) ?? rejectText('Enter a month, such as 2030-12.');
  return dateCodec().parse(`${month}-01`)!;
}

/** A week starts on Monday, and the first of a year is the one that has 4 January in it. */
function parseWeek(text: string): Date {
  const [, year, week] = /^(\d{4,6})-W(\d\d?)$/i.exec(toAscii(text)) ?? rejectText('Enter a week, such as 2030-W01.');
  const date = dateCodec().parse(`${year}-01-04`)!;
  date.setDate(4 - daysSinceMonday(date) + (+week - 1) * 7);
  if (thursdayOf(date).getFullYear() !== +year) rejectText('There is no such week.');
  return date;
}

/** A week belongs to the year that its Thursday is in. */
function thursdayOf(date: Date): Date {
  const thursday = new Date(date);
  thursday.setHours(0, 0, 0, 0);
  thursday.setDate(date.getDate() - daysSinceMonday(date) + 3);
  return thursday;
}

function formatWeek(date: Date): string {
  const thursday = thursdayOf(date);
  const year = pad(thursday.getFullYear(), 4);
  return `${year}-W${pad(Math.round((+thursday - +parseWeek(`${year}-W01`)) / WEEK) + 1, 2)}`;
}

const daysSinceMonday = (date: Date): number => (date.getDay() + 6) % 7;
