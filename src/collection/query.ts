import { demand } from '../errors';
import { isSameView } from '../store/adapter';
import { viewOf } from '../store/bindable';
import { Computed } from '../store/computed-store';
import type { ReadonlyBindable } from '../store/types';
import { findEntry, keyIn } from './find-entry';
import { keepOtherInputs, List, type HeldKey } from './list';
import type { Entry } from './sequence';
import type { Index } from './source-index';

/** What filtering and sorting share: they follow another list, call the user's function, and may hold a row. */
export abstract class Query extends List {
  readonly index: Index;
  /** The entry that `hold` names. */
  held: Entry | undefined;
  /** The newest version when the last run ended. An entry with a newer one has been written to since. */
  protected seenVersion: number = 0;
  /** How far it has followed its base, or -1 before the first run and after a run that threw. */
  private followed: number = -1;
  /** A store of its own, so that a function which reads `hold` too has another input, and runs again. */
  private readonly heldKey: ReadonlyBindable<unknown> | undefined;

  constructor(
    readonly base: List,
    readonly hold: HeldKey | undefined,
  ) {
    super();
    this.index = base.index;
    this.heldKey = hold && viewOf(new Computed(() => keyIn(hold)));
  }

  /**
   * Brings the members up to date.
   *
   * @param touched The entries to look at again, or `undefined` for all.
   * @param isAfresh Whether the user's function may give other answers than before.
   * @param heldBefore The entry that the held row had in the last run.
   * @param released The entry that was held until now, if it no longer is.
   */
  protected abstract follow(
    touched: Entry[] | undefined,
    isAfresh: boolean,
    heldBefore?: Entry,
    released?: Entry,
  ): void;

  protected update(): void {
    const { base, followed, revision, held: last } = this;
    this.followed = -1;
    const key = this.heldKey?.value;
    base.use();
    const isAfresh = followed < 0 || !keepOtherInputs(this);
    const touched = isAfresh ? undefined : base.touchedSince(followed);
    const held = (this.held = this.hold && findEntry(this.index, key));
    // A move in the array gives a row a new entry with the same key.
    const isSameRow = last?.key === held?.key;
    const released = isSameRow ? undefined : last;
    if (released && !touched?.includes(released)) touched?.push(released);
    this.follow(touched, isAfresh, isSameRow ? last : held, released);
    if (this.revision !== revision) this.mutatedAt = base.mutatedAt;
    this.seenVersion = this.index.entries.versions;
    this.followed = base.cursor();
  }

  /** The base for a copy of this query that holds a row. */
  protected baseWith(hold: HeldKey): List {
    demand(!this.hold || isSameView(this.hold, hold), 'one hold for a query and those that it is made from');
    return this.base.withHold(hold);
  }
}
