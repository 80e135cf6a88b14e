import { demand } from '../errors';
import { isSameView } from '../store/adapter';
import { Following, type News } from './following';
import { List, withCallbacks, type HeldKey } from './list';
import type { Entry } from './sequence';
import type { Index } from './source-index';

/** What filtering and sorting share: they follow another list, call the user's function, and may hold a row. */
export abstract class Query extends List {
  readonly index: Index;
  /** The newest version when the last run ended. An entry with a newer one has been written to since. */
  protected seenVersion: number = 0;
  private readonly following: Following;

  constructor(
    readonly base: List,
    readonly hold: HeldKey | undefined,
  ) {
    super();
    this.index = base.index;
    this.following = new Following(base, hold);
  }

  /** The entry that `hold` names. */
  get held(): Entry | undefined {
    return this.following.held;
  }

  /** Brings the members up to date. */
  protected abstract follow(news: News): void;

  protected update(): void {
    const { base, revision, following } = this;
    const news = following.begin(this);
    withCallbacks(this, () => this.follow(news));
    if (this.revision !== revision) this.mutatedAt = base.mutatedAt;
    this.seenVersion = this.index.entries.versions;
    following.end();
  }

  /** The base for a copy of this query that holds a row. */
  protected baseWith(hold: HeldKey): List {
    demand(!this.hold || isSameView(this.hold, hold), 'one hold for a query and those that it is made from');
    return this.base.withHold(hold);
  }
}
