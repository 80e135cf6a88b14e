/**
 * A sum that loses nothing to rounding, so that a term can be taken out again. It is kept as a few floats that do not
 * overlap, smallest first (Shewchuk, "Adaptive Precision Floating-Point Arithmetic", 1997):
 *
 *   add 1e20    [1e20]
 *   add 1       [1, 1e20]       a plain sum would have lost the 1
 *   add -1e20   [1]
 */
export class ExactSum {
  private readonly parts: number[] = [];
  /** How many terms are NaN, Infinity and -Infinity. */
  private readonly unusual: [number, number, number] = [0, 0, 0];

  /** Adds `term` if `sign` is 1, and takes it out again if that is -1. */
  count(term: number, sign: 1 | -1): void {
    if (!Number.isFinite(term)) return void (this.unusual[term > 0 ? 1 : term < 0 ? 2 : 0] += sign);
    const { parts } = this;
    let carry = sign * term;
    let kept = 0;
    for (let i = 0; i < parts.length; i++) {
      const sum = carry + parts[i];
      const lost = Math.abs(carry) < Math.abs(parts[i]) ? carry - (sum - parts[i]) : parts[i] - (sum - carry);
      carry = sum;
      if (lost && Number.isFinite(sum)) parts[kept++] = lost;
    }
    parts[kept++] = carry;
    if (parts.length > kept) parts.length = kept;
  }

  /** Whether finite terms have added up to more than a float can hold. No term can be taken out after that. */
  hasOverflowed(): boolean {
    return !Number.isFinite(this.parts.at(-1) ?? 0);
  }

  /** The float that is nearest to the sum. */
  total(): number {
    const [nans, above, below] = this.unusual;
    if (nans || above || below) return nans || (above && below) ? NaN : above ? Infinity : -Infinity;
    const { parts } = this;
    let total = 0;
    for (let i = parts.length; i--;) {
      const sum = total + parts[i];
      const lost = parts[i] - (sum - total);
      total = sum;
      if (!lost) continue;
      // If that was a tie, the smaller parts decide which way it goes.
      const beyond = total + 2 * lost;
      return i && lost > 0 === parts[i - 1] > 0 && beyond - total === 2 * lost ? beyond : total;
    }
    return total;
  }
}
