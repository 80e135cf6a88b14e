// A live list is a chain of computeds. Each holds entries in an order, and its value is only a revision number:
//
//   array ──Log──→ Index ──→ Filtered ──→ Sorted ──→ Window ──→ items, keys, count, sums, rows
//
// So lists are lazy and glitch-free as computeds are. What changed is passed on beside the value: each list keeps a
// journal of the entries that it *touched*, which are those that came, left, moved or changed. All other entries have
// kept their order, so a follower takes the touched ones out and puts back those that still belong.

import { hasAnyChanged, track, type Consumer } from '../reactive/tracking';
import type { Bindable } from '../store/bindable';
import { Computed } from '../store/computed-store';
import { isFailure, throwFailure } from '../store/failure';
import type { Entry, Sequence } from './sequence';
import type { Index } from './source-index';

/** What a list's followers read of its entries. */
export type Members = Pick<Sequence, 'size' | 'chunks' | 'changes' | 'has' | 'indexOf' | 'isBefore' | 'slice'>;

/** The `hold` option of a query. */
export type HeldKey = Bindable<unknown>;

export abstract class List extends Computed {
  abstract readonly index: Index;
  abstract readonly members: Members;
  /** How many entries of the result come before the first member. */
  offset: number = 0;
  protected revision: number = 0;
  private journal: Entry[] = [];
  /** How many touches have been dropped from the front of the journal. */
  private dropped: number = 0;

  constructor() {
    super(() => (this.update(), this.revision));
  }

  /** Brings the members up to date. It is tracked, as a computed's function is. */
  protected abstract update(): void;

  /**
   * Brings the list up to date for a follower, who then depends on it. Throws the list's error. A follower that needs
   * the positions of only some members says which, since a sorted list puts no more in order than it must.
   */
  use(_from?: number, _to?: number): void {
    const value = this.handOut();
    track(this, value);
    if (isFailure(value)) throwFailure(value, this.index.source);
  }

  /** The same list, but with the row that `hold` names kept in it and in its place. */
  withHold(_hold: HeldKey): List {
    return this;
  }

  /** The end of the journal. A follower starts at -1. */
  cursor(): number {
    return this.dropped + this.journal.length;
  }

  /** The entries touched since `cursor`, each once, or `undefined` if the follower had better start afresh. */
  touchedSince(cursor: number): Entry[] | undefined {
    if (cursor < this.dropped || this.cursor() - cursor > this.manyTouches()) return undefined;
    const touched = this.journal.slice(cursor - this.dropped);
    return touched.length > 1 ? [...new Set(touched)] : touched;
  }

  protected touch(entry: Entry): void {
    const many = this.manyTouches();
    this.revision++;
    if (this.journal.push(entry) > 2 * many) this.dropped += this.journal.splice(0, many).length;
  }

  protected touchAll(): void {
    this.revision++;
    this.dropped = this.cursor() + 1;
    this.journal = [];
  }

  /** Beyond this many, placing each entry costs more than one pass over all. */
  protected manyTouches(): number {
    return 64 + (this.members.size >> 4);
  }
}

/**
 * For a follower that has just used its list, and will call its callbacks for a few entries only. If all else that it
 * read in earlier runs is unchanged, this keeps that among its inputs and returns true.
 */
export function keepOtherInputs(follower: Consumer): boolean {
  const others = follower.lastRead!.nextInput;
  if (hasAnyChanged(others)) return false;
  for (let link = others; link; link = link.nextInput) track(link.source, link.seen);
  return true;
}

/** Runs the user's callbacks on a list's rows. In an observed object, what they read in other class instances is tracked. */
export function withCallbacks<R>({ index: { source } }: List, run: () => R): R {
  const { interceptor, lens } = source.store;
  const host = lens?.kind === 'item' ? lens.itemWatch : interceptor;
  return host ? host.trackReads(run, source) : run();
}

/** The list behind each `LiveList`. */
export const lists: WeakMap<object, List> = /* @__PURE__ */ new WeakMap();

/** The `hold` of each `LiveList` that has one. The queries and groups that are made from it take it over. */
export const holds: WeakMap<object, HeldKey> = /* @__PURE__ */ new WeakMap();
