import type { KeyInput } from '../data/keys';
import type { Fits, Probe } from '../path/overloads';
import type { Key, Path, PathValue, ValidPath } from '../path/types';
import type { LiveList } from './list-types';

/** An array, which may be missing. */
export type Rows = readonly unknown[] | null | undefined;

/** A path of `T` that leads to an array, which may be missing. */
export type ArrayPath<T, P extends Path> = ValidPath<T, P, Rows>;

/** The type of the items of the array at a path. */
export type ItemAt<T, P extends Path> = NonNullable<PathValue<T, P>> extends readonly (infer Item)[] ? Item : never;

/** The live list of a whole array. */
export interface Collection<Item> extends LiveList<Item> {
  /** Appends items. If a key is taken, it throws `DUPLICATE_KEY` and adds none. */
  add(...items: Item[]): void;
  /** Removes the items with these keys. A key that no item has is ignored. */
  remove(...keys: KeyInput[]): void;
  /** Moves the item with this key, so that it is then at `index`. */
  move(key: KeyInput, index: number): void;
}

/** What tells an item from the others: the name of a property, several names that count together, or a function. */
export type ItemKey<Item> =
  | ((item: Item) => Key)
  | ([Item] extends [object] ? KeyName<Item, Key> | readonly KeyName<Item, Key | null | undefined>[] : never);

type KeyName<Item, Value> = Item extends unknown
  ? { [K in keyof Item]-?: Item[K] extends Value ? K : never }[keyof Item]
  : never;

/** The options of `collection`, which items that have no `id` cannot do without. */
export type CollectionArguments<Item> = [Item] extends [{ readonly id: Key }]
  ? [options?: { key?: ItemKey<Item> | undefined }]
  : [options: { key: ItemKey<Item> }];

/**
 * The same for a store that is the array. Given a path in their place, the overload steps aside. The middle branch is
 * there for the compiler to infer `A` from.
 */
export type ArgumentsWithoutPath<T, A> = Fits extends A
  ? NoInfer<CollectionArguments<ItemAt<T, ''>>>
  : [A] extends [never]
    ? [Probe<A>, ...unknown[]]
    : [never, never, never];
