import type { Consumer } from '../reactive/tracking';
import { viewOf } from '../store/bindable';
import { Computed } from '../store/computed-store';
import type { ReadonlyBindable } from '../store/types';
import { findEntry, keyIn } from './find-entry';
import { keepOtherInputs, type HeldKey, type List } from './list';
import type { Entry } from './sequence';

/** What one run of a query or a grouping has to look at. */
export interface News {
  /** The entries to look at again, or `undefined` for all. */
  touched: Entry[] | undefined;
  /** Whether the user's function may give other answers than before. */
  isAfresh: boolean;
  /** The entry that the held row had in the last run. */
  heldBefore: Entry | undefined;
  /** The entry that was held until now, if it no longer is. */
  released: Entry | undefined;
}

/** Follows a list, and the row that `hold` names, from one run of a query or a grouping to the next. */
export class Following {
  /** The held row's entry. */
  held: Entry | undefined;
  /** How far it has followed the list, or -1 before the first run and after a run that threw. */
  private followed: number = -1;
  /** A store of its own, so that a function which reads `hold` too has another input, and runs again. */
  private readonly keyStore: ReadonlyBindable<unknown> | undefined;

  constructor(
    private readonly base: List,
    hold: HeldKey | undefined,
  ) {
    this.keyStore = hold && viewOf(new Computed(() => keyIn(hold)));
  }

  /** Begins a run of `follower`, which then depends on the list and on the held key. */
  begin(follower: Consumer): News {
    const { base, followed, keyStore, held: last } = this;
    this.followed = -1;
    // The key is read before the list, so that a new key does not make the follower start afresh.
    const key = keyStore?.value;
    base.use();
    const isAfresh = followed < 0 || !keepOtherInputs(follower);
    const touched = isAfresh ? undefined : base.touchedSince(followed);
    const held = (this.held = keyStore && findEntry(base.index, key));
    // A move in the array gives a row a new entry with the same key.
    const isSameRow = last?.key === held?.key;
    const released = isSameRow ? undefined : last;
    if (released && !touched?.includes(released)) touched?.push(released);
    return { touched, isAfresh, heldBefore: isSameRow ? last : held, released };
  }

  /** Ends a run that has not thrown. */
  end(): void {
    this.followed = this.base.cursor();
  }
}
