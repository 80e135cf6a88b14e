import { demand } from '../errors';
import type { Key } from '../path/types';
import { lists } from './list';
import type { ReadonlyLiveList } from './list-types';
import { Index } from './source-index';

/**
 * The key that a collection would give `item`, which need not be in it. It is `undefined` for a value that has no key.
 *
 * @example
 * const isNew = !people.item(keyOf(people, person)!).value;
 */
export function keyOf(list: ReadonlyLiveList<unknown>, item: unknown): Key | undefined {
  const index = lists.get(list);
  demand(index instanceof Index, 'a collection, as collection(store, path) gives; a query is none');
  try {
    return index.entries.keyOf(item);
  } catch {
    // The collection would refuse this item, or a key function met a value that it was not written for.
    return undefined;
  }
}
