import { demand } from '../errors';
import type { ReadonlyBindable } from '../store/types';
import { keepOtherInputs, List } from './list';
import { grow, Sequence, type Entry } from './sequence';
import type { Index } from './source-index';
import { isWhole } from './splice';
import type { QueryOptions } from './list-types';

/** The members of another list that pass a filter, sorted. */
export class Query extends List {
  readonly index: Index;
  readonly members: Sequence = new Sequence();
  /** How far it has followed its base, or -1 before the first run and after a run that threw. */
  private followed: number = -1;
  /** By slot, the version of the item that the filter last saw: as it is if the item passed, and else negated. */
  private verdicts: number[] = [];

  constructor(
    private readonly base: List,
    private readonly filter: QueryOptions<unknown>['filter'],
    private readonly sort: QueryOptions<unknown>['sort'],
  ) {
    super();
    this.index = base.index;
  }

  protected update(): void {
    const { base, followed, revision } = this;
    this.followed = -1;
    base.use();
    const isAfresh = followed < 0 || !keepOtherInputs(this);
    if (this.filter && isAfresh) this.verdicts = new Array<number>(this.index.slots()).fill(0);
    else if (this.filter) grow(this.verdicts, this.index.slots());
    const touched = isAfresh ? undefined : base.touchedSince(followed);
    if (touched) this.place(touched);
    else this.rebuild();
    if (this.revision !== revision) this.mutatedAt = base.mutatedAt;
    this.followed = base.cursor();
  }

  private passes({ item, slot, version }: Entry): boolean {
    const { filter, verdicts } = this;
    if (!filter) return true;
    if (Math.abs(verdicts[slot]) !== version) verdicts[slot] = filter(item) ? version : -version;
    return verdicts[slot] > 0;
  }

  private rebuild(): void {
    const { sort } = this;
    const entries = this.base.members.slice();
    if (this.filter) entries.length = this.gatherPassing(entries);
    this.members.fill(sort ? sorted(entries, sort) : entries, this.index.slots());
    this.touchAll();
  }

  /** Moves the entries that pass to the front, and counts them. */
  private gatherPassing(entries: Entry[]): number {
    let count = 0;
    for (let i = 0; i < entries.length; i++) if (this.passes(entries[i])) entries[count++] = entries[i];
    return count;
  }

  private place(touched: Entry[]): void {
    const { members, sort } = this;
    const all = this.base.members;
    // All go out first, as a search must meet no entry that is out of order.
    const wereIn = touched.map((entry) => members.remove(entry));
    touched.forEach((entry, i) => {
      const isIn = all.has(entry) && this.passes(entry);
      if (isIn) {
        members.insertSorted(
          entry,
          (other) => (sort?.(entry.item, other.item) || all.indexOf(entry) - all.indexOf(other)) < 0,
        );
      }
      if (isIn || wereIn[i]) this.touch(entry);
    });
  }
}

/** The entries in the order of their items. Sorting their numbers spares each comparison a look into two entries. */
function sorted(entries: Entry[], compare: (a: unknown, b: unknown) => number): Entry[] {
  const items = entries.map((entry) => entry.item);
  const order = entries.map((_, index) => index).sort((a, b) => compare(items[a], items[b]));
  // A copy is the same kind of array to the engine as the entries are, so the code that fills a sequence stays optimised.
  const result = entries.slice();
  for (let i = 0; i < order.length; i++) result[i] = entries[order[i]];
  return result;
}

export type Bound = number | ReadonlyBindable<number>;

/** The members of another list from an offset on, up to a limit. */
export class Window extends List {
  readonly index: Index;
  readonly members: Sequence = new Sequence();
  private followed: number = -1;

  constructor(
    private readonly base: List,
    private readonly start: Bound,
    private readonly limit: Bound,
  ) {
    super();
    this.index = base.index;
  }

  protected update(): void {
    const { base, revision } = this;
    base.use();
    const offset = readBound(this.start, 'offset');
    const end = offset + readBound(this.limit, 'limit');
    const touched = base.touchedSince(this.followed);
    if (touched) {
      this.place(touched, offset, end);
    } else {
      this.members.fill(base.members.slice(offset, end), this.index.slots());
      this.touchAll();
    }
    if (offset !== this.offset) this.revision++;
    if (this.revision !== revision) this.mutatedAt = base.mutatedAt;
    this.offset = offset;
    this.followed = base.cursor();
  }

  /**
   * Costs as much as has changed, however wide the window is. The untouched members that are still inside stay:
   *
   *   base    A [b C d E F] G      capitals are untouched, and the brackets are the window
   *   stay         C   E           so d goes between them, b in front and F behind
   */
  private place(touched: Entry[], from: number, to: number): void {
    const { members } = this;
    const all = this.base.members;
    const positionAt = (index: number): number => all.indexOf(members.at(index)!);
    for (const entry of touched) this.takeOut(entry);
    while (members.size && positionAt(0) < from) this.takeOut(members.at(0)!);
    while (members.size && positionAt(members.size - 1) >= to) this.takeOut(members.at(members.size - 1)!);

    const first = members.size ? positionAt(0) : from;
    const afterLast = members.size ? positionAt(members.size - 1) + 1 : from;
    const between: [position: number, entry: Entry][] = [];
    for (const entry of touched) {
      const position = all.has(entry) ? all.indexOf(entry) : -1;
      if (position > first && position < afterLast) between.push([position, entry]);
    }
    all.slice(from, first).forEach((entry, index) => this.putIn(index, entry));
    for (const [position, entry] of between.sort((a, b) => a[0] - b[0])) this.putIn(position - from, entry);
    for (const entry of all.slice(afterLast, to)) this.putIn(members.size, entry);
  }

  private takeOut(entry: Entry): void {
    if (this.members.remove(entry)) this.touch(entry);
  }

  private putIn(index: number, entry: Entry): void {
    this.members.insertAt(index, entry);
    this.touch(entry);
  }
}

export function readBound(bound: Bound, name: string): number {
  const value = typeof bound === 'number' ? bound : bound.value;
  demand(isWhole(value) && value >= 0, `${name} to be a whole number of 0 or more, or a store of one`);
  return value;
}

export function isSameArray(a: readonly unknown[], b: readonly unknown[]): boolean {
  return a.length === b.length && a.every((item, i) => Object.is(item, b[i]));
}
