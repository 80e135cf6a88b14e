// The three steps of adding a number. Stored texts hold their results, so they cannot change.
const mixLow = (low: number, number: number): number => Math.imul(low ^ number, 0x9e3779b1);
const carry = (low: number, high: number): number => ((low ^ (low >>> 15)) + high) | 0;
function mixHigh(high: number, low: number): number {
  const product = Math.imul(high + low, 0x85ebca6b);
  return product ^ (product >>> 13);
}

/** A 64-bit hash. It tells contents apart, and is no defence against someone who looks for a collision. */
export class Hash {
  private low: number = 0x243f6a88;
  private high: number = 0x13198a2e;

  addText(text: string): this {
    // A save hashes its whole text, so the state stays in locals until the end.
    let { low, high } = this;
    for (let i = 0; i < text.length; i++) {
      low = mixLow(low, text.charCodeAt(i));
      high = mixHigh(high, low);
      low = carry(low, high);
    }
    this.low = low;
    this.high = high;
    return this.addNumber(~text.length);
  }

  addNumber(number: number): this {
    const low = mixLow(this.low, number);
    this.high = mixHigh(this.high, low);
    this.low = carry(low, this.high);
    return this;
  }

  /** Adds a member of a set: the order of these calls does not matter. */
  addMember(member: Hash): void {
    this.low = (this.low + member.low) | 0;
    this.high = (this.high + member.high) | 0;
  }

  /** Five characters, which are quick to make but may not be printable. */
  toPrint(): string {
    return String.fromCharCode(35, this.low, this.low >>> 16, this.high, this.high >>> 16);
  }
}

/** The hash of a text, in 14 letters and digits. */
export function hashOf(text: string): string {
  const print = new Hash().addText(text).toPrint();
  const half = (at: number): string => (print.charCodeAt(at) * 65536 + print.charCodeAt(at + 1)).toString(36);
  return half(1).padStart(7, '0') + half(3).padStart(7, '0');
}
