import type { KeyInput } from '../data/keys';
import type { Key } from '../path/types';
import type { Bindable } from '../store/bindable';
import type { ReadonlyBindable } from '../store/types';

/** Compares two items, as for `Array.prototype.sort`. */
export type Comparator<Item> = (a: Item, b: Item) => number;

/** A comparator, or several of which each decides the ties of those before it. */
type Order<Item> = Comparator<Item> | readonly Comparator<Item>[];

/** Options of `query`. The functions may read other stores, and the query runs again when those change. */
export interface QueryOptions<Item> {
  /** Says whether an item belongs in the result. */
  filter?: ((item: Item) => unknown) | undefined;
  /** A comparator, a list of them, or a store of either. Ties keep the source's order. */
  sort?: Order<Item> | ReadonlyBindable<Order<Item> | null | undefined> | undefined;
  /** A store of a key, or of `null`. That row keeps its place and stays in the result, whatever is written to it. */
  hold?: ReadonlyBindable<KeyInput | null | undefined> | undefined;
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
  item(key: KeyInput | ReadonlyBindable<KeyInput | null | undefined>): ReadonlyBindable<Item | undefined>;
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
  item(key: KeyInput | ReadonlyBindable<KeyInput | null | undefined>): Bindable<Item | undefined>;
  /**
   * A filtered, sorted or windowed list of these items.
   *
   * @example
   * const open = todos.query({ filter: (todo) => !todo.done, limit: 50 });
   */
  query(options: QueryOptions<Item>): LiveList<Item>;
}

/** Any collection, query or group, whatever its items are. */
export type AnyList = Pick<ReadonlyLiveList<unknown>, 'items' | 'keys'>;

/** The store that a row of a list gets for its item. */
export type RowItem<L> =
  L extends LiveList<infer Item>
    ? Bindable<Item>
    : L extends ReadonlyLiveList<infer Item>
      ? ReadonlyBindable<Item>
      : never;
