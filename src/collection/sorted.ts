// A sorted list keeps in order only a stretch around the positions that its followers ask for:
//
//   ahead, in no order │ low  ·  ·  [ window ]  ·  ·  high │ behind, not stored
//
// Each entry outside the stretch has been compared with a fence, `low` or `high`, and each inside with its neighbours.
// That is kept true as entries leave. So the order never rests on an item that is gone, and a comparator that was at
// odds with itself over some item leaves no trace once that item is mended.

import { Bindable } from '../store/bindable';
import type { News } from './following';
import type { HeldKey, List, Members } from './list';
import { orderOf, sortStretch, type Precedes } from './order';
import { Query } from './query';
import { Sequence, type Entry } from './sequence';

/** A list of up to this many sorts within a frame, so it is sorted whole and its windows then move at no cost. */
const SHORT_LIST = 5000;

/** How far a new stretch reaches beyond what was asked for: a few screens. */
const FIRST_MARGIN = 250;

/** The margin grows by this factor whenever a follower leaves the stretch, so that followers far apart soon share one. */
const GROWTH = 4;

/** The members of another list, sorted. */
export class Sorted extends Query {
  readonly members: Members = this as Members;
  size: number = 0;
  private readonly ahead: Sequence = new Sequence();
  private readonly stretch: Sequence = new Sequence();
  private low: Entry | undefined;
  private high: Entry | undefined;
  /** The positions that were last asked for. */
  private from: number = 0;
  private to: number = 0;
  private margin: number = 0;
  private precedes!: Precedes;
  /** The position of the held row once it has been written to, or -1. From then on it is compared with no other. */
  private pinnedAt: number = -1;

  constructor(
    base: List,
    readonly sort: unknown,
    hold: HeldKey | undefined,
  ) {
    super(base, hold);
  }

  override withHold(hold: HeldKey): List {
    return new Sorted(this.baseWith(hold), this.sort, hold);
  }

  override use(from: number = 0, to: number = Infinity): void {
    if (from < to) {
      this.from = from;
      this.to = to;
    }
    // Sorting is left to a run, which tracks what the comparator reads and catches what it throws.
    if (!this.failure && !this.covers()) {
      this.mustRun = true;
      this.doubtedIn = this.checkedAt = -1;
    }
    super.use();
  }

  get chunks(): Members['chunks'] {
    return this.stretch.chunks;
  }

  get changes(): number {
    return this.ahead.changes + this.stretch.changes;
  }

  isBefore(a: Entry, b: Entry): boolean {
    return this.stretch.isBefore(a, b);
  }

  has(entry: Entry): boolean {
    return this.base.members.has(entry);
  }

  /** It is -1 for a member outside the stretch too. */
  indexOf(entry: Entry): number {
    const at = this.stretch.indexOf(entry);
    return at < 0 ? at : this.ahead.size + at;
  }

  slice(from: number = 0, to: number = Infinity): Entry[] {
    return from < to ? this.stretch.slice(from - this.ahead.size, to - this.ahead.size) : [];
  }

  /** Whether it must all be in order. A binding shows all members, and a held row can keep only a place that is known. */
  private needsAll(): boolean {
    const { held } = this;
    return !!this.observers || (!!held && this.has(held) && !this.stretch.has(held));
  }

  private covers(): boolean {
    const { ahead, low, high } = this;
    return (
      (!low || this.from >= ahead.size) &&
      (!high || this.to <= ahead.size + this.stretch.size) &&
      !((low || high) && this.needsAll())
    );
  }

  protected follow({ touched, isAfresh, heldBefore, released }: News): void {
    const { sort, held } = this;
    this.size = this.base.members.size;
    if (released || !held || !this.has(held)) this.pinnedAt = -1;
    const at = heldBefore && held && this.has(held) ? this.indexOf(heldBefore) : -1;
    if (at >= 0 && (this.pinnedAt >= 0 || held!.version > this.seenVersion)) this.pinnedAt = at;
    if (isAfresh) this.precedes = orderOf(sort instanceof Bindable ? sort.value : sort);
    if (!touched || !this.place(touched, this.pinnedAt < 0 ? undefined : heldBefore)) this.rebuild(FIRST_MARGIN);
    while (!this.covers()) this.rebuild(this.needsAll() ? Infinity : this.margin * GROWTH);
  }

  private rebuild(margin: number): void {
    const { pinnedAt, held, index } = this;
    const all = this.base.members;
    const from = Math.min(this.from, all.size) - margin;
    const isWhole = all.size <= SHORT_LIST || pinnedAt >= 0 || this.observers;
    const to = isWhole ? Infinity : Math.min(this.to, all.size) + margin;
    const { ahead, sorted, low, high } = sortStretch(all, this.precedes, from, to, pinnedAt < 0 ? undefined : held);
    if (pinnedAt >= 0) sorted.splice(pinnedAt, 0, held!);
    this.ahead.fill(ahead, index.slots());
    this.stretch.fill(sorted, index.slots());
    this.low = low;
    this.high = high;
    this.margin = margin;
    this.touchAll();
  }

  /** Takes the touched entries out and puts them back. Returns false if the list must be sorted anew instead. */
  private place(touched: Entry[], pinned: Entry | undefined): boolean {
    const { stretch, ahead, low, high, held, precedes } = this;
    const all = this.base.members;
    const isBefore = (a: Entry, b: Entry): boolean => precedes(a.item, b.item, all.isBefore(a, b));
    const leaving = pinned ? [...touched.filter((entry) => entry !== pinned), pinned] : touched;
    if (leaving.some((entry) => entry === low || entry === high)) return false;
    const sides = pinned && sidesOf(pinned, touched, stretch);

    // All go out first, as a search must meet no entry that is out of order. Each leaves a seam after another entry.
    const seams = leaving.map((entry) => {
      const at = stretch.indexOf(entry);
      (at < 0 ? ahead : stretch).remove(entry);
      return at > 0 ? stretch.at(at - 1) : undefined;
    });
    for (const entry of seams) {
      const next = entry && stretch.has(entry) && stretch.at(stretch.indexOf(entry) + 1);
      if (next && !isBefore(entry, next)) return false;
    }
    for (const entry of touched) {
      this.touch(entry);
      if (!all.has(entry) || (pinned && entry === held) || (high && isBefore(high, entry))) continue;
      if (low && isBefore(entry, low)) ahead.insertAt(ahead.size, entry);
      else stretch.insertSorted(entry, (other) => isBefore(entry, other));
    }
    if (sides) stretch.insertAt(placeAmong(sides, seams.at(-1), stretch), held!);
    return true;
  }
}

/** For each touched entry: 1 if it is ahead of the pinned one, -1 if it is behind, and 0 if it has no place yet. */
function sidesOf(pinned: Entry, touched: Entry[], stretch: Sequence): Map<Entry | undefined, number> {
  const sideOf = (at: number): number => (at < 0 ? 0 : Math.sign(stretch.indexOf(pinned) - at));
  return new Map(touched.map((entry) => [entry, sideOf(stretch.indexOf(entry))]));
}

/**
 * Where a pinned row goes back. `anchor` is the last untouched entry that was ahead of it. Of the touched entries that
 * follow that, as many as can stay on their sides do.
 */
function placeAmong(sides: Map<Entry | undefined, number>, anchor: Entry | undefined, stretch: Sequence): number {
  let best = anchor ? stretch.indexOf(anchor) + 1 : 0;
  for (let at = best, gain = 0; sides.has(stretch.at(at));) {
    gain += sides.get(stretch.at(at++))!;
    if (gain > 0) [best, gain] = [at, 0];
  }
  return best;
}
