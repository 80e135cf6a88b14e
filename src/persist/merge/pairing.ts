/** Pairs the rows of two lists, one rule after another. Each rule sees only the rows that are still free. */
export class Pairing<Old, New = Old> {
  /** For each new row, the index of its old row, or -1. */
  readonly from: number[];
  readonly isTaken: boolean[];
  private count: number = 0;

  constructor(
    private readonly olds: readonly Old[],
    private readonly news: readonly New[],
  ) {
    this.from = new Array<number>(news.length).fill(-1);
    this.isTaken = new Array<boolean>(olds.length).fill(false);
  }

  private get isDone(): boolean {
    return this.count === this.olds.length || this.count === this.news.length;
  }

  private pair(old: number, index: number): void {
    if (this.isTaken[old] !== false || this.from[index] >= 0) return;
    this.from[index] = old;
    this.isTaken[old] = true;
    this.count++;
  }

  /** Pairs each row with the old one that `suggest` names, if `accepts` agrees. */
  bySuggestion(suggest: (index: number) => number, accepts: (old: number, index: number) => boolean): this {
    for (let index = 0; index < this.news.length && !this.isDone; index++) {
      const old = this.from[index] < 0 ? suggest(index) : -1;
      if (this.isTaken[old] === false && accepts(old, index)) this.pair(old, index);
    }
    return this;
  }

  /** Pairs rows with the same key. A row whose key is `undefined` stays free. */
  byKey(oldKeyOf: (row: Old) => unknown, newKeyOf: (row: New) => unknown): this {
    if (this.isDone) return this;
    const oldKeys = this.olds.map(oldKeyOf);
    const newKeys = this.news.map(newKeyOf);
    const isMatch = (old: number, index: number): boolean =>
      newKeys[index] !== undefined && Object.is(oldKeys[old], newKeys[index]);

    // Of several rows with one key, those that have not moved are paired first.
    const shift = oldKeys.length - newKeys.length;
    for (let i = 0; isMatch(i, i); i++) this.pair(i, i);
    for (let i = newKeys.length - 1; isMatch(i + shift, i); i--) this.pair(i + shift, i);
    if (!shift) this.bySuggestion((index) => index, isMatch);

    const free = new Map<unknown, number[]>();
    for (let old = oldKeys.length - 1; old >= 0; old--) {
      if (this.isTaken[old] || oldKeys[old] === undefined) continue;
      if (!free.get(oldKeys[old])?.push(old)) free.set(oldKeys[old], [old]);
    }
    return this.bySuggestion(
      (index) => free.get(newKeys[index])?.pop() ?? -1,
      () => true,
    );
  }

  /** Pairs a row with the old one that stood alone between the same two neighbours, or ends of the list. */
  byNeighbours(accepts: (old: number, index: number) => boolean): this {
    const { from } = this;
    return this.bySuggestion((index) => {
      const isLast = index === from.length - 1;
      if (from[index - 1] < 0 || from[index + 1] < 0) return -1;
      const old = index ? from[index - 1] + 1 : 0;
      return old + 1 === (isLast ? this.olds.length : from[index + 1]) ? old : -1;
    }, accepts);
  }
}
