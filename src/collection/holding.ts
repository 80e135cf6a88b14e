import { viewOf } from '../store/bindable';
import { Computed } from '../store/computed-store';
import type { ReadonlyBindable } from '../store/types';
import { findEntry, keyIn } from './find-entry';
import type { HeldKey } from './list';
import type { Entry } from './sequence';
import type { Index } from './source-index';

/** Follows the row that `hold` names from one run of a query or a grouping to the next. */
export class Holding {
  /** The held row's entry. */
  entry: Entry | undefined;
  /** A store of its own, so that a function which reads `hold` too has another input, and runs again. */
  private readonly keyStore: ReadonlyBindable<unknown> | undefined;
  private key: unknown;

  constructor(hold: HeldKey | undefined) {
    this.keyStore = hold && viewOf(new Computed(() => keyIn(hold)));
  }

  /** Tracks the key. A run calls this before it uses its base, so that a new key does not make it start afresh. */
  readKey(): void {
    this.key = this.keyStore?.value;
  }

  /**
   * Finds the held row, and adds one that is no longer held to `touched`. Returns the entry that the held row had in the
   * last run, and the entry that was released.
   */
  follow(index: Index, touched: Entry[] | undefined): [before: Entry | undefined, released: Entry | undefined] {
    const last = this.entry;
    const held = (this.entry = this.keyStore && findEntry(index, this.key));
    // A move in the array gives a row a new entry with the same key.
    if (last?.key === held?.key) return [last, undefined];
    if (last && !touched?.includes(last)) touched?.push(last);
    return [held, last];
  }
}
