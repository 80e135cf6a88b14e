/** A set that nearly always has one member, and then takes a fifth of the memory of a Set. */
export class SmallSet<T extends object> implements Iterable<T> {
  private first: T | undefined;
  private rest: Set<T> | undefined;

  get size(): number {
    return (this.first ? 1 : 0) + (this.rest?.size ?? 0);
  }

  add(member: T): this {
    if (!this.size) this.first = member;
    else if (member !== this.first) (this.rest ??= new Set()).add(member);
    return this;
  }

  delete(member: T): boolean {
    if (member !== this.first) return !!this.rest?.delete(member);
    this.first = undefined;
    return true;
  }

  *[Symbol.iterator](): Iterator<T> {
    if (this.first) yield this.first;
    if (this.rest) yield* this.rest;
  }
}
