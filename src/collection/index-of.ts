import type { KeyInput } from '../data/keys';
import { demand } from '../errors';
import { Bindable, viewOf } from '../store/bindable';
import { Computed } from '../store/computed-store';
import type { ReadonlyBindable } from '../store/types';
import { findEntry, keyIn } from './find-entry';
import { checkKey } from './items';
import { lists, type List } from './list';
import type { AnyList } from './list-types';

/**
 * A store of the position of the row with this key, or with the key that a store holds. It counts as a row's `index`
 * does, so with the list's `offset`, and is -1 while the list has no such row.
 *
 * @example
 * const position = indexOf(found, app.at('selected'));
 */
export function indexOf(
  list: AnyList,
  key: KeyInput | ReadonlyBindable<KeyInput | null | undefined>,
): ReadonlyBindable<number> {
  const source = listBehind(list);
  if (!(key instanceof Bindable)) checkKey(key ?? {});
  return viewOf(
    new Computed(() => {
      const position = locate(source, keyIn(key));
      return position < 0 ? position : source.offset + position;
    }),
  );
}

/** The position of a key among a list's members, or -1. It is tracked. */
export function locate(list: List, key: unknown): number {
  list.use(0, 0);
  const entry = findEntry(list.index, key);
  if (!entry || !list.members.has(entry)) return -1;
  // A former key may pass to a new row, which need not be in this list.
  if (entry.key !== checkKey(key)) list.index.use();
  // A sorted list knows the positions of only those members that it has put in order.
  if (list.members.indexOf(entry) < 0) list.use();
  return list.members.indexOf(entry);
}

export function listBehind(view: unknown): List {
  const list = lists.get(view as object);
  demand(list, 'a collection or a query; for an array, pass collection(store, path)');
  return list;
}
