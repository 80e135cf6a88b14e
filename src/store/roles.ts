// What a store that is more than a plain one declares about itself. The engine and the features ask these interfaces, and
// never which class a store has.

import type { findEdit } from '../data/edits';
import type { KeyRule } from '../data/keys';
import type { overlay } from '../data/overlay';
import type { Container } from '../path/access';
import type { Key } from '../path/types';
import type { Bindable } from './bindable';
import type { PathNode } from './node';
import type { Store } from './store';
import type { Change } from './types';

/** Declared by a store that shows one record of another store. */
export type Lens = ItemLens | DraftLens;

interface AnyLens {
  /** The key rule at its root. */
  readonly rule: KeyRule;
  /** Whether it can turn from one record to another. */
  readonly canTurn: boolean;
  /** Whether it shows whichever record is selected. */
  readonly followsSelection: boolean;
  /** Stands for its record as of now, and is tracked. It is `undefined` if the store cannot turn, or nothing is selected. */
  record(): unknown;
  /** Values that together stand for the record that it last took in. */
  shown(): unknown[];
}

/** A list's item, whose writes go to its row. */
export interface ItemLens extends AnyLens {
  readonly kind: 'item';
  /** Set if the row is part of an observed object. */
  readonly itemWatch?: ItemWatch | undefined;
  /** The node that a write to `node` goes to. Throws if the row is missing. */
  locate(node: PathNode): PathNode;
  /** A store of its present record that never turns, if there can be one. */
  pinned(): Store | undefined;
}

/** A draft, which keeps its writes as edits of its source. */
export interface DraftLens extends AnyLens, DraftEdits {
  readonly kind: 'draft';
  readonly source: Bindable<unknown>;
  /** How many commits it has written. */
  readonly commits: number;
  /** How it finds an edit and lays one over its source. A history asks here, so only a program with drafts carries these. */
  readonly findEdit: typeof findEdit;
  readonly overlay: typeof overlay;
}

/** A draft's edits as data: they are what differs between the two values, which both have the shape of the user's data. */
export interface EditedValue {
  base: unknown;
  value: unknown;
}

export interface DraftEdits {
  /** The present edits, if there are any, also while their record is missing. It is tracked. */
  describe(): EditedValue | undefined;
  /** Replaces the edits by these, and lays them over the source as it is now. The draft lists that as a load. */
  restore(edits: EditedValue | undefined): void;
}

/** Declared by a store whose value is a user's own object, which it writes in place and hears assignments to. */
export interface Interceptor extends ListHost {
  /** Reads a key in place of `readKey`, as any holder may have getters. */
  readKey(holder: unknown, key: Key, node: PathNode): unknown;
  /** Whether a key that seems to be there is only a trap that waits for it. */
  isPlaceholder(holder: Container, key: Key): boolean;
  /** Runs `edit`, which changes the array at `node` and announces that itself. */
  editArray(node: PathNode, edit: () => void): void;
  /** Tells a list's log of the changes that are made straight to the rows of the array at `source`. */
  watchRows(log: RowLog, source: PathNode): RowWatch;
}

/** Declared by a feed that keeps data. An observed object tells it of more than a binding, as of rows that are instances. */
export interface DataFeed {
  /** Whether it has no use for the changes at and below a path. */
  readonly omits: (path: Key[]) => boolean;
}

/** What a list asks of an observed object that holds its array, or of an item of one. */
export interface ListHost {
  /** Makes the watch of an item of that list. */
  watchItem(item: Store): ItemWatch;
  /** Runs the callbacks of a query of the array at `source`, and tracks what they read beyond what the list hears. */
  trackReads<R>(run: () => R, source: PathNode): R;
}

/** Follows the paths of an item that lead beyond its row's plain data: through a getter, or into another class instance. */
export interface ItemWatch extends ListHost {
  /** Hears that a node has gained or lost a reader, or that an object on its path has come or gone. */
  follow(node: PathNode): void;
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
