const INVISIBLE = /[\u061c\u200b-\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff]/g;
const FULL_WIDTH = /[\uff01-\uff5e]/g;
// The last is the long vowel mark, which a Japanese IME gives for the minus key.
const DASHES = /[\u2010-\u2013\u2212\ufe63\u30fc]/g;
const DIGIT = /\p{Nd}/u;

/**
 * Rewrites typed or pasted text with ASCII digits, signs and spaces. Unicode's own compatibility mapping would not do:
 * it turns 10² into 102.
 */
export function toAscii(text: string): string {
  return text
    .replace(INVISIBLE, '')
    .replace(FULL_WIDTH, (char) => String.fromCharCode(char.charCodeAt(0) - 0xfee0))
    .replace(/\p{Nd}/gu, digitValue)
    .replace(DASHES, '-')
    .replace(/[\u2018\u2019\u02bc]/g, "'")
    .replace(/[\u3001\u060c]/g, ',')
    .replace(/\u3002/g, '.')
    .trim()
    .replace(/\p{Zs}/gu, ' ');
}

/** Unicode keeps each set of decimal digits together and in order, so the distance from the run's start is the value. */
function digitValue(digit: string): string {
  const code = digit.codePointAt(0)!;
  let zero = code;
  while (DIGIT.test(String.fromCodePoint(zero - 1))) zero--;
  return `${(code - zero) % 10}`;
}
