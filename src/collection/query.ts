import { demand } from '../errors';
import { isSameView } from '../store/adapter';
import { Holding } from './holding';
import { keepOtherInputs, List, type HeldKey } from './list';
import type { Entry } from './sequence';
import type { Index } from './source-index';

/** What filtering and sorting share: they follow another list, call the user's function, and may hold a row. */
export abstract class Query extends List {
  readonly index: Index;
  /** The newest version when the last run ended. An entry with a newer one has been written to since. */
  protected seenVersion: number = 0;
  /** How far it has followed its base, or -1 before the first run and after a run that threw. */
  private followed: number = -1;
  private readonly holding: Holding;

  constructor(
    readonly base: List,
    readonly hold: HeldKey | undefined,
  ) {
    super();
    this.index = base.index;
    this.holding = new Holding(hold);
  }

  /** The entry that `hold` names. */
  get held(): Entry | undefined {
    return this.holding.entry;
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
    const { base, followed, revision, holding } = this;
    this.followed = -1;
    holding.readKey();
    base.use();
    const isAfresh = followed < 0 || !keepOtherInputs(this);
    const touched = isAfresh ? undefined : base.touchedSince(followed);
    const [heldBefore, released] = holding.follow(this.index, touched);
    this.follow(touched, isAfresh, heldBefore, released);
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
