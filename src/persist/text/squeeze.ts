// Shortens a long history, and loses nothing. Its JSON is many pieces that differ only in their numbers, and those mostly
// count upwards. So each piece becomes the index of its pattern, and how far its numbers are from those of the last piece
// with that pattern. A piece that comes out as the one before did is left empty.
//
//   [0,7,1],[0,8,1],[0,9,1],[0,12,1]     patterns  '[' ',' ',' ''   and   '[' ',' ',' ']'
//                                        pieces    0,,7,1;0,,1;;1,,c,1

const BETWEEN_PIECES = '],';
/** A whole number that comes back from `Number` as it was written. */
const NUMBER = /([1-9]\d{0,13}|0)/;

export interface Squeezed {
  /** The texts around the numbers of a piece. */
  patterns: string[][];
  pieces: string;
}

const toDigits = (number: number): string => (number ? number.toString(36) : '');
const fromDigits = (digits: string | undefined): number => (digits ? parseInt(digits, 36) : 0);

export function squeeze(text: string): Squeezed {
  const patterns: string[][] = [];
  const known = new Map<string, { index: number; numbers: number[] }>();
  let previous = '';
  const pieces = text.split(BETWEEN_PIECES).map((piece) => {
    const bits = piece.split(NUMBER);
    const pattern = bits.filter((_, i) => i % 2 === 0);
    // JSON has no raw line break.
    const name = pattern.join('\n');
    const last = known.get(name) ?? known.set(name, { index: patterns.push(pattern) - 1, numbers: [] }).get(name)!;
    let [code, commas] = [last.index.toString(36), ''];
    for (let i = 0; i < pattern.length - 1; i++) {
      const number = +bits[2 * i + 1];
      const step = toDigits(number - (last.numbers[i] ?? 0));
      last.numbers[i] = number;
      commas += ',';
      if (step) [code, commas] = [code + commas + step, ''];
    }
    return code === previous ? '' : (previous = code);
  });
  return { patterns, pieces: pieces.join(';') };
}

/** Throws, or gives a text that is no history, if it is damaged. */
export function unsqueeze({ patterns, pieces }: Squeezed): string {
  const lastNumbers = patterns.map((): number[] => []);
  let previous = '';
  const texts = pieces.split(';').map((code) => {
    const [index, ...steps] = (previous = code || previous).split(',');
    const [pattern, numbers] = [patterns[fromDigits(index)], lastNumbers[fromDigits(index)]];
    return pattern.reduce(
      (text, bit, i) => `${text}${(numbers[i] = (numbers[i] ?? 0) + fromDigits(steps[i - 1]))}${bit}`,
    );
  });
  return texts.join(BETWEEN_PIECES);
}
