import type { Key, Path, PathValue, ValidPath } from '../path/types';
import type { Bindable } from '../store/bindable';
import type { ReadonlyBindable } from '../store/types';

/** A path of `T` that leads to an array, which may be missing. */
export type ArrayPath<T, P extends Path> = ValidPath<T, P, readonly unknown[] | null | undefined>;

/** The type of the items of the array at a path. */
export type ItemAt<T, P extends Path> = NonNullable<PathValue<T, P>> extends readonly (infer Item)[] ? Item : never;

/** Options of `query`. The functions may read other stores, and the query runs again when those change. */
export interface QueryOptions<Item> {
  /** Says whether an item belongs in the result. */
  filter?: ((item: Item) => unknown) | undefined;
  /** Compares two items, as for `Array.prototype.sort`. Ties keep the source's order. */
  sort?: ((a: Item, b: Item) => number) | undefined;
  /** How many items of the result to skip. */
  offset?: number | ReadonlyBindable<number> | undefined;
  /** How many items to keep at most. */
  limit?: number | ReadonlyBindable<number> | undefined;
}

/** A collection or a query over a read-only store. */
export interface ReadonlyLiveList<Item> {
  /** The items, in order. */
  readonly items: ReadonlyBindable<readonly Item[]>;
  /** Their keys. The array keeps its identity while the keys and their order do. */
  readonly keys: ReadonlyBindable<readonly Key[]>;
  /** How many items there are, before `offset` and `limit`. */
  readonly count: ReadonlyBindable<number>;
  /** The collection's item with this key, or with the key that a store holds. It is `undefined` while there is none. */
  item(key: Key | ReadonlyBindable<Key | null | undefined>): ReadonlyBindable<Item | undefined>;
  /** A filtered, sorted or windowed list of these items. */
  query(options: QueryOptions<Item>): ReadonlyLiveList<Item>;
  /** The sum of what `pick` returns for each of `items`. It does not drift. */
  sum(pick: (item: Item) => number): ReadonlyBindable<number>;
}

/** A collection or a query: a list that follows an array item by item, and whose items can be written to. */
export interface LiveList<Item> extends ReadonlyLiveList<Item> {
  /**
   * The collection's item with this key, or with the key that a store holds. It follows the item through every reorder,
   * and writes to the source array. It is `undefined` while there is no such item.
   *
   * @example
   * people.item(app.at('selected')).set('name', 'Ada');
   */
  item(key: Key | ReadonlyBindable<Key | null | undefined>): Bindable<Item | undefined>;
  /**
   * A filtered, sorted or windowed list of these items.
   *
   * @example
   * const open = todos.query({ filter: (todo) => !todo.done, limit: 50 });
   */
  query(options: QueryOptions<Item>): LiveList<Item>;
}

/** The live list of a whole array. */
export interface Collection<Item> extends LiveList<Item> {
  /** Appends items. If a key is taken, it throws `DUPLICATE_KEY` and adds none. */
  add(...items: Item[]): void;
  /** Removes the items with these keys. A key that no item has is ignored. */
  remove(...keys: Key[]): void;
  /** Moves the item with this key, so that it is then at `index`. */
  move(key: Key, index: number): void;
}

/** What tells an item from the others: a function, or the name of a property. */
type KeyOption<Item> = ((item: Item) => Key) | ([Item] extends [object] ? KeyName<Item> : never);

type KeyName<Item> = { [K in keyof Item]-?: Item[K] extends Key ? K : never }[keyof Item];

/** The options of `collection`, which items that have no `id` cannot do without. */
export type CollectionArguments<Item> = [Item] extends [{ readonly id: Key }]
  ? [options?: { key?: KeyOption<Item> | undefined }]
  : [options: { key: KeyOption<Item> }];
