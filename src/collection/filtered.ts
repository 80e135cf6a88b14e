import type { HeldKey, List, Members } from './list';
import { Query } from './query';
import { Sequence, type Entry } from './sequence';

export type Filter = (item: unknown) => unknown;

/** The members of another list that pass a filter. */
export class Filtered extends Query {
  readonly members: Sequence = new Sequence();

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
    const { base, members, filter, index } = this;
    const kept = heldBefore && members.indexOf(heldBefore) >= 0 ? this.held : undefined;
    const judgedVersion = isAfresh ? 0 : this.seenVersion;
    // No verdicts are stored, as they would take memory for all rows. An old entry passed if it is a member. If it is
    // none it failed, unless the base is a query too, which may have left it out until now.
    const passes = (entry: Entry): unknown =>
      entry.version > judgedVersion || entry === released
        ? entry === kept || filter(entry.item)
        : members.has(entry) || (base !== index && filter(entry.item));
    if (!touched) {
      members.fill(base.members.slice().filter(passes), index.slots());
      return this.touchAll();
    }
    // All are judged first, so that a filter that throws leaves the members as they were.
    const passed = new Set(touched.filter((entry) => base.members.has(entry) && passes(entry)));
    for (const entry of touched) if (passed.has(entry) || members.remove(entry)) this.touch(entry);
    placeInOrder(members, base.members, [...passed]);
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
