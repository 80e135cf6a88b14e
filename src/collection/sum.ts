import { demand } from '../errors';
import { Computed } from '../store/computed-store';
import { ExactSum } from './exact-sum';
import { keepOtherInputs, type List } from './list';
import { grow, type Entry } from './sequence';

/** The sum over a list's members. */
export class Sum extends Computed {
  private followed: number = -1;
  private sum: ExactSum = new ExactSum();
  /** By slot, what `pick` returned, and the version of the item that it saw: negated while the term is not in the sum. */
  private terms: number[] = [];
  private versions: number[] = [];

  constructor(
    private readonly list: List,
    private readonly pick: (item: unknown) => number,
  ) {
    super(() => this.update());
  }

  private update(): number {
    const { list, followed } = this;
    this.followed = -1;
    list.use();
    const isAfresh = followed < 0 || !keepOtherInputs(this);
    const touched = isAfresh || this.sum.hasOverflowed() ? undefined : list.touchedSince(followed);
    if (isAfresh) this.versions = [];
    grow(this.terms, list.index.slots());
    grow(this.versions, list.index.slots());
    if (touched) {
      for (const { slot } of touched) this.takeOut(slot);
      for (const entry of touched) if (list.members.has(entry)) this.putIn(entry);
    }
    // An overflow on the way need not be one of the whole.
    if (!touched || this.sum.hasOverflowed()) {
      this.sum = new ExactSum();
      this.versions = this.versions.map((version) => (version > 0 ? -version : version));
      for (const entry of list.members.slice()) this.putIn(entry);
    }
    this.followed = list.cursor();
    return this.sum.total();
  }

  private takeOut(slot: number): void {
    if (this.versions[slot] <= 0) return;
    this.sum.count(this.terms[slot], -1);
    this.versions[slot] *= -1;
  }

  private putIn({ item, slot, version }: Entry): void {
    if (this.versions[slot] !== -version) {
      const term = (0, this.pick)(item);
      demand(typeof term === 'number', 'pick to return a number for each item');
      this.terms[slot] = term;
    }
    this.versions[slot] = version;
    this.sum.count(this.terms[slot], 1);
  }
}
