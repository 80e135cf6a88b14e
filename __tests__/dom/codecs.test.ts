import { dateCodec, numberCodec } from 'bindable-ts/dom';
import fc from 'fast-check';
import { expectCode } from '../support/helpers';

const typed = {
  en: {
    good: {
      '1,234.5': 1234.5,
      '1234.5': 1234.5,
      '.5': 0.5,
      '5.': 5,
      ' 1 234 ': 1234,
      '−3': -3,
      '–3': -3,
      '+3': 3,
      '- 3': -3,
      '1e3': 1000,
      '1.5E-2': 0.015,
      '007': 7,
      '1,234': 1234,
      '\ufeff12\u00a0': 12,
      '12\r\n': 12,
      '0.12345678901234567890123': 0.12345678901234568,
      '': null,
      '  ': null,
    },
    bad: [
      '1,5',
      '1,23',
      '12,34,567',
      '0,123',
      ',123',
      '1,234,',
      '1,234 567',
      '1.2.3',
      '1.234,5',
      '-',
      '.',
      '--1',
      '1-',
      '1e',
      'e3',
      '0x10',
      '10²',
      '½',
      '5%',
      '$5',
      '(5)',
      '1 2',
      '1\n2',
      '1\t234',
      'NaN',
      'Infinity',
      '1e999',
      '1e-999',
      '9007199254740993',
    ],
  },
  de: {
    good: { '1.234,5': 1234.5, '1,5': 1.5, '1.234': 1234, '1.234.567': 1234567, '1 234,5': 1234.5, '1,234': 1.234 },
    bad: ['1.5', '1.23', '0.123', '1,234.5', '1.2345'],
  },
  fr: {
    good: { '1\u202f234,5': 1234.5, '1\u00a0234': 1234, '1 234,5': 1234.5, '1.5': 1.5, '0.123': 0.123 },
    bad: ['1.234', '1.234,5', '12 34'],
  },
  'de-CH': { good: { '1’234.5': 1234.5, "1'234'567": 1234567, '1,5': 1.5 }, bad: ['1,234', "1'23"] },
  'en-IN': {
    good: { '12,34,567.5': 1234567.5, '1,234,567': 1234567, '1,00,000': 100000, '१२३': 123 },
    bad: ['1,23', '123,45,678'],
  },
  ja: {
    good: { '１，２３４．５': 1234.5, '－５': -5, ー５: -5, '１。５': 1.5, '\u3000１２\u3000': 12 },
    bad: ['１，５', '1万'],
  },
  'ar-EG': {
    good: { '١٬٢٣٤٫٥': 1234.5, '\u061c-٥': -5, '۱۲۳': 123, '1.5': 1.5, '١،٥': 1.5 },
    bad: ['1.234', '1,234', '١٬٢'],
  },
};

describe.each(Object.entries(typed))('numbers in %s', (locale, { good, bad }) => {
  const codec = numberCodec(locale);
  test.each(Object.entries(good))('%j is %p', (text, value) => expect(codec.parse(text)).toBe(value));
  test.each(bad)('%j is invalid, with a reason', (text) =>
    expectCode('INVALID_TEXT', () => codec.parse(text), /number|could mark/),
  );
});

test.each([...Object.keys(typed), 'es', 'sv', 'he', 'fa', 'bn', 'pt-BR', 'zh-u-nu-hanidec', 'ff-Adlm'])(
  'whatever format writes in %s, parse reads back',
  (locale) => {
    const { parse, format } = numberCodec(locale);
    const numbers = fc.oneof(
      fc.double({ noNaN: true }),
      fc.maxSafeInteger(),
      fc.integer().map((n) => n / 1000),
    );
    fc.assert(
      fc.property(numbers, (value) => Object.is(parse(format(value)), value)),
      { seed: 9, numRuns: 300, examples: [[-0], [-Infinity], [1.234]] },
    );
  },
);

test('a date reads back as it was written', () => {
  const { parse, format } = dateCodec();
  const days = fc
    .date({ min: new Date('0001-01-01'), max: new Date('9999-12-31'), noInvalidDate: true })
    .map((date) => date.toISOString().slice(0, 10));
  fc.assert(
    fc.property(days, (day) => format(parse(day)) === day),
    { seed: 9 },
  );
  expect([parse(' ２０３０－１－２ '), parse(''), format(new Date(NaN))]).toEqual([new Date(2030, 0, 2), null, '']);
});

test.each(['2030-02-30', '2030-13-01', '01/02/2030', '30-01-02', '2030-01-02T10:00', '999999-01-01'])(
  '%j is no date',
  (text) => {
    expectCode('INVALID_TEXT', () => dateCodec().parse(text), /day/);
  },
);
