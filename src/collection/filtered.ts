import type { News } from './following';
import type { HeldKey, List } from './list';
import { Query } from './query';
import { Sequence, type Entry } from './sequence';

export type Filter = (item: unknown) => unknown;

/** The members of another list that pass a filter. */
export class Filtered extends Query {
  readonly members: Sequence = new Sequence();
  /** During a run: the held entry if it is a member, which it then stays, and one that was held until now. */
  private kept: Entry | undefined;
  private released: Entry | undefined;
  /** The base's count of changes when entries were last placed. */
  private seenChanges: number = -1;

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

  protected follow({ touched, isAfresh, heldBefore, released }: News): void {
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
    const all = base.members;
    const passed = this.sift(touched.filter((entry) => all.has(entry)));
    // Most changes are edits that move nothing in the base, and an entry that still passes can then stay where it is.
    const mayHaveMoved = all.changes !== this.seenChanges;
    let next = 0;
    for (const entry of touched) {
      const passes = passed[next] === entry;
      const wasTakenOut = (mayHaveMoved || !passes) && members.remove(entry);
      if (passes) next++;
      if (passes || wasTakenOut) this.touch(entry);
    }
    for (const entry of passed)
      if (!members.has(entry)) members.insertSorted(entry, (other) => all.isBefore(entry, other));
    this.seenChanges = all.changes;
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
    if (count < entries.length) entries.length = count;
    return entries;
  }
}
