const FACTOR = 0x9e3779b1;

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
    let weight = 1;
    for (let i = 0; i < text.length; i++) {
      sum = (Math.imul(sum, FACTOR) + text.charCodeAt(i)) | 0;
      weight = Math.imul(weight, FACTOR);
    }
    return new DataText(text, sum, weight);
  }

  followedBy(next: DataText): DataText {
    const sum = (Math.imul(this.sum, next.weight) + next.sum) | 0;
    return new DataText(this.text + next.text, sum, Math.imul(this.weight, next.weight));
  }
}
