const FACTOR = 0x9e3779b1;
const SQUARE = /* @__PURE__ */ Math.imul(FACTOR, FACTOR);

function powerOf(base: number, exponent: number): number {
  return exponent ? Math.imul(exponent % 2 ? base : 1, powerOf(Math.imul(base, base), exponent >>> 1)) : 1;
}

/**
 * The JSON of an envelope's data, or a piece of it, with a 32-bit sum that any change of one character changes. Pieces are
 * joined without being read again.
 */
export class DataText {
  private constructor(
    readonly text: string,
    readonly sum: number,
    /** FACTOR to the power of the text's length. */
    private readonly weight: number,
  ) {}

  static of(text: string): DataText {
    let sum = 0;
    let i = text.length % 2;
    if (i) sum = text.charCodeAt(0);
    // Each step waits for the multiplication of the last, so two characters a step take half the time.
    for (; i < text.length; i += 2) {
      sum = (Math.imul(sum, SQUARE) + Math.imul(text.charCodeAt(i), FACTOR) + text.charCodeAt(i + 1)) | 0;
    }
    return new DataText(text, sum, powerOf(FACTOR, text.length));
  }

  followedBy(next: DataText): DataText {
    const sum = (Math.imul(this.sum, next.weight) + next.sum) | 0;
    return new DataText(this.text + next.text, sum, Math.imul(this.weight, next.weight));
  }
}
