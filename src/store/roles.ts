// What a store that is more than a plain one declares about itself. The engine and the features ask these interfaces, and
// never which class a store has.

import type { Container } from '../path/access';
import type { Key } from '../path/types';
import type { PathNode } from './node';
import type { Change } from './types';

/** Declared by a store whose value is a user's own object, which it writes in place and hears assignments to. */
export interface Interceptor {
  /** The plain objects that are known to have getters, and so are treated as class instances are. */
  readonly withGetters: WeakSet<object>;
  /** Reads a key in place of `readKey`, as any holder may have getters. */
  readKey(holder: unknown, key: Key, node: PathNode): unknown;
  /** Whether a key that seems to be there is only a trap that waits for it. */
  isPlaceholder(holder: Container, key: Key): boolean;
  /** Runs `edit`, which changes the array at `node` and announces that itself. */
  editArray(node: PathNode, edit: () => void): void;
  /** Tells a list's log of the changes that are made straight to the rows of the array at `source`. */
  watchRows(log: RowLog, source: PathNode): RowWatch;
}

/** A row of a list. `slot` is a small number that no other present row has, and `item` is unset once the row has left. */
export interface WatchedRow {
  readonly item: unknown;
  readonly slot: number;
}

/** Takes the writes to a list's array. A write that went straight into a row names that row, and has a path from there. */
export interface RowLog {
  isOpen(): boolean;
  /** Calls `hear` with each write at, below or above `node`, until the log closes. */
  open(node: PathNode, hear: (change: Change) => void): void;
  add(change: Change & { entry?: WatchedRow }): void;
}

/** Fills a list's log. The store holds it, so it must not refer to the list. */
export interface RowWatch {
  /** Opens the log on the array. */
  open(source: PathNode): void;
  /** Hears which array the source holds now. */
  followArray(array: unknown[]): void;
  /** Hears that a row has a new item, or none. */
  follow(row: WatchedRow): void;
}
