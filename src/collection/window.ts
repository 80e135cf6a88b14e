import { demand } from '../errors';
import type { ReadonlyBindable } from '../store/types';
import { List, type HeldKey } from './list';
import { Sequence, type Entry } from './sequence';
import type { Index } from './source-index';
import { isWhole } from './splice';

export type Bound = number | ReadonlyBindable<number>;

/** The members of another list from an offset on, up to a limit. */
export class Window extends List {
  readonly index: Index;
  readonly members: Sequence = new Sequence();
  private followed: number = -1;
  /** Where it ended in the last run, and the base's count of changes then. */
  private end: number = 0;
  private seenChanges: number = -1;

  constructor(
    readonly base: List,
    private readonly start: Bound,
    private readonly limit: Bound,
  ) {
    super();
    this.index = base.index;
  }

  override withHold(hold: HeldKey): List {
    return new Window(this.base.withHold(hold), this.start, this.limit);
  }

  protected update(): void {
    const { base, revision } = this;
    const offset = readBound(this.start, 'offset');
    const end = offset + readBound(this.limit, 'limit');
    base.use(offset, end);
    const touched = base.touchedSince(this.followed);
    const { changes } = base.members;
    if (touched && changes === this.seenChanges && offset === this.offset && end === this.end) {
      // Nothing has moved, as after most edits.
      for (const entry of touched) if (this.members.has(entry)) this.touch(entry);
    } else if (touched) {
      this.place(touched, offset, end);
    } else {
      this.members.fill(base.members.slice(offset, end), this.index.slots());
      this.touchAll();
    }
    if (offset !== this.offset) this.revision++;
    if (this.revision !== revision) this.mutatedAt = base.mutatedAt;
    this.offset = offset;
    this.end = end;
    this.seenChanges = changes;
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
      const position = all.indexOf(entry);
      if (position > first && position < afterLast) between.push([position, entry]);
    }
    if (from < first) all.slice(from, first).forEach((entry, index) => this.putIn(index, entry));
    for (const [position, entry] of between.sort((a, b) => a[0] - b[0])) this.putIn(position - from, entry);
    if (afterLast < to) for (const entry of all.slice(afterLast, to)) this.putIn(members.size, entry);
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
