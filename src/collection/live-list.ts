import { demand, demandFunction } from '../errors';
import { isObject } from '../path/access';
import { Bindable, viewOf } from '../store/bindable';
import { Computed } from '../store/computed-store';
import type { ReadonlyBindable } from '../store/types';
import { Filtered, type Filter } from './filtered';
import type { Items } from './items';
import { holds, lists, type HeldKey, type List } from './list';
import type { LiveList, QueryOptions } from './list-types';
import { orderOf } from './order';
import type { Entry } from './sequence';
import { Sorted } from './sorted';
import { Sum } from './sum';
import { readBound, Window, type Bound } from './window';

/** `counted` is the list before its offset and limit, and `inherited` is the `hold` that its queries take over. */
export function liveList(
  list: List,
  counted: List,
  items: Pick<Items, 'viewOf'>,
  inherited?: HeldKey,
): LiveList<unknown> {
  const view: LiveList<unknown> = {
    items: arrayOf(list, (entry) => entry.item),
    keys: arrayOf(list, (entry) => entry.key, true),
    count: viewOf(new Computed(() => (counted.use(0, 0), counted.members.size))),
    item: (key) => items.viewOf(key),
    query(options) {
      const { filter, sort, offset, limit } = checkQuery(options);
      const own = options?.hold as HeldKey | undefined;
      const hold = own ?? inherited;
      let whole = own ? list.withHold(own) : list;
      if (filter) whole = filtered(whole, filter, hold);
      if (sort) whole = new Sorted(whole, sort, hold);
      const isWindow = offset !== undefined || limit !== undefined;
      return liveList(isWindow ? new Window(whole, offset ?? 0, limit ?? Infinity) : whole, whole, items, hold);
    },
    sum(pick) {
      demandFunction(pick, 'pick');
      return viewOf(new Sum(unsorted(list), pick));
    },
  };
  lists.set(view, list);
  if (inherited) holds.set(view, inherited);
  return view;
}

/** Filters before it sorts, in whichever order the two were asked for. The result is the same, and far less is sorted. */
export function filtered(list: List, filter: Filter, hold: HeldKey | undefined): List {
  return list instanceof Sorted && list.hold === hold
    ? new Sorted(filtered(list.base, filter, hold), list.sort, hold)
    : new Filtered(list, filter, hold);
}

function unsorted(list: List): List {
  return list instanceof Sorted ? unsorted(list.base) : list;
}

function checkQuery(options: QueryOptions<unknown> = {}): QueryOptions<unknown> {
  demand(isObject(options), 'options, as in { filter, sort, offset, limit }');
  for (const [name, value] of Object.entries(options)) {
    const isStore = value instanceof Bindable;
    if (value === undefined) continue;
    if (name === 'filter') demandFunction(value, name);
    else if (name === 'hold') demand(isStore, 'hold to be a store of a key');
    else if (name === 'sort') orderOf(isStore ? [] : [value].flat());
    else if (name !== 'offset' && name !== 'limit')
      demand(false, `filter, sort, hold, offset or limit, and not '${name}'`);
    else if (!isStore) readBound(typeof value === 'number' ? value : (NaN as Bound), name);
  }
  return options;
}

/** A store of one part of each member. `isPlain` says that a change in place cannot reach the parts. */
function arrayOf<T>(list: List, part: (entry: Entry) => T, isPlain?: boolean): ReadonlyBindable<readonly T[]> {
  let last: T[] = [];
  const compute = (): T[] => {
    list.use();
    const next = list.members.slice().map(part);
    return isSameArray(last, next) ? last : (last = next);
  };
  return viewOf(new Computed(compute, isPlain ? Object.is : undefined));
}

export function isSameArray(a: readonly unknown[], b: readonly unknown[]): boolean {
  return a.length === b.length && a.every((item, i) => Object.is(item, b[i]));
}
