import type { HeldKey, List, Members } from './list';
import { Query } from './query';
import { Sequence, type Entry } from './sequence';

export type Filter = (item: unknown) => unknown;

/** The members of another list that pass a filter. */
export class Filtered extends Query {
  readonly members: Sequence = new Sequence();
  /** During a run: the held entry if it is a member, which it then stays, and one that was held until now. */
  private kept: Entry | undefined;
  private released: Entry | undefined;

  constructor(
    base: List,
    private readonly filter: Filter,
    hold: HeldKey | undefined,
  ) {
    super(base, hold);
  }

  override withHold(hold: HeldKey): List {
    return new Filtered(this.baseWith(hold), this.filter, hold);
  }

  protected follow(touched: Entry[] | undefined, isAfresh: boolean, heldBefore?: Entry, released?: Entry): void {
    const { base, members } = this;
    this.kept = heldBefore && members.indexOf(heldBefore) >= 0 ? this.held : undefined;
    this.released = released;
    if (isAfresh) this.seenVersion = 0;
    // All are judged before any is placed, so that a filter that throws leaves the members as they were.
    if (!touched) {
      members.fillRuns(
        base.members.chunks.map(({ entries }) => this.sift(entries.slice())),
        this.index.slots(),
      );
      return this.touchAll();
    }
    const passed = this.sift(touched.filter((entry) => base.members.has(entry)));
    const staying = new Set(passed);
    for (const entry of touched) if (staying.has(entry) || members.remove(entry)) this.touch(entry);
    placeInOrder(members, base.members, passed);
  }

  /**
   * Drops the entries that do not pass. This loop is what a keystroke in a search box costs.
   *
   * No verdicts are stored, as they would take memory for all rows. An entry that has not changed passed if it is a
   * member. If it is none it failed, unless the base is a query too, which may have left it out until now.
   */
  private sift(entries: Entry[]): Entry[] {
    const { filter, seenVersion, kept, released, members } = this;
    const sawAll = this.base === this.index;
    let count = 0;
    for (let i = 0; i < entries.length; i++) {
      const entry = entries[i];
      const isKnown = entry.version <= seenVersion && entry !== released && (sawAll || members.has(entry));
      if (isKnown ? members.has(entry) : entry === kept || filter(entry.item)) entries[count++] = entry;
    }
    entries.length = count;
    return entries;
  }
}

/** Puts `entries` into `part`, which is otherwise in the order of `whole`. They may be in it already. */
export function placeInOrder(part: Sequence, whole: Members, entries: Entry[]): void {
  const isInOrder = (a?: Entry, b?: Entry): boolean => !a || !b || whole.indexOf(a) < whole.indexOf(b);
  // Most changes are edits that move nothing, and a look at the neighbours costs less than a search.
  const hasMoved = (entry: Entry): boolean => {
    const at = part.indexOf(entry);
    return at >= 0 && !(isInOrder(part.at(at - 1), entry) && isInOrder(entry, part.at(at + 1)));
  };
  // All go out first, as a search must meet no entry that is out of order.
  if (entries.some(hasMoved)) for (const entry of entries) part.remove(entry);
  for (const entry of entries) if (!part.has(entry)) part.insertSorted(entry, (other) => isInOrder(entry, other));
}
