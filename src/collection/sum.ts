import { demand } from '../errors';
import { Computed } from '../store/computed-store';
import { ExactSum } from './exact-sum';
import { keepOtherInputs, withCallbacks, type List } from './list';
import type { Entry } from './sequence';
import { SlotMap } from './slot-map';

/** The sum over a list's members. */
export class Sum extends Computed {
  private followed: number = -1;
  private sum: ExactSum = new ExactSum();
  /** What `pick` returned for each member. */
  private terms: SlotMap<number> = new SlotMap();
  /** A term still holds if its entry's version is no newer than this. */
  private seenVersion: number = 0;

  constructor(
    private readonly list: List,
    private readonly pick: (item: unknown) => number,
  ) {
    super(() => withCallbacks(list, () => this.update()));
  }

  private update(): number {
    const { list, followed } = this;
    this.followed = -1;
    list.use();
    const isAfresh = followed < 0 || !keepOtherInputs(this);
    const touched = isAfresh || this.sum.hasOverflowed() ? undefined : list.touchedSince(followed);
    if (isAfresh) this.seenVersion = 0;
    if (touched) {
      // All go out first, as one that has left the collection may share its slot with one that has come.
      const known = touched.map((entry) => this.takeOut(entry));
      touched.forEach((entry, i) => list.members.has(entry) && this.putIn(entry, known[i]));
      this.seenVersion = list.index.entries.versions;
    }
    // An overflow on the way need not be one of the whole.
    if (!touched || this.sum.hasOverflowed()) {
      const known = this.terms;
      this.sum = new ExactSum();
      this.terms = new SlotMap(list.members.size, list.index.slots());
      for (const entry of list.members.slice()) this.putIn(entry, known.get(entry.slot));
      this.seenVersion = list.index.entries.versions;
    }
    this.followed = list.cursor();
    return this.sum.total();
  }

  private takeOut({ slot }: Entry): number | undefined {
    const term = this.terms.get(slot);
    if (term !== undefined) this.sum.count(term, -1);
    this.terms.set(slot, undefined);
    return term;
  }

  private putIn({ item, slot, version }: Entry, known: number | undefined): void {
    const term = known === undefined || version > this.seenVersion ? (0, this.pick)(item) : known;
    demand(typeof term === 'number', 'pick to return a number for each item');
    this.terms.set(slot, term);
    this.sum.count(term, 1);
  }
}
