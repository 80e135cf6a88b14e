import { demand, demandFunction } from '../errors';
import { isObject } from '../path/access';
import { Bindable, viewOf } from '../store/bindable';
import { Computed } from '../store/computed-store';
import type { ReadonlyBindable } from '../store/types';
import type { Items } from './items';
import { lists, type List } from './list';
import { isSameArray, Query, readBound, Window, type Bound } from './query';
import type { Entry } from './sequence';
import { Sum } from './sum';
import type { LiveList, QueryOptions } from './list-types';

/** `counted` is the list before its offset and limit. */
export function liveList(list: List, counted: List, items: Items): LiveList<unknown> {
  const view: LiveList<unknown> = {
    items: arrayOf(list, (entry) => entry.item),
    keys: arrayOf(list, (entry) => entry.key, true),
    count: viewOf(new Computed(() => (counted.use(), counted.members.size))),
    item: (key) => items.viewOf(key),
    query(options) {
      const { filter, sort, offset, limit } = checkQuery(options);
      const whole = filter || sort ? new Query(list, filter, sort) : list;
      const isWindow = offset !== undefined || limit !== undefined;
      return liveList(isWindow ? new Window(whole, offset ?? 0, limit ?? Infinity) : whole, whole, items);
    },
    sum(pick) {
      demandFunction(pick, 'pick');
      return viewOf(new Sum(list, pick));
    },
  };
  lists.set(view, list);
  return view;
}

function checkQuery(options: QueryOptions<unknown> = {}): QueryOptions<unknown> {
  demand(isObject(options), 'options, as in { filter, sort, offset, limit }');
  for (const [name, value] of Object.entries(options)) {
    if (value === undefined) continue;
    if (name === 'filter' || name === 'sort') demandFunction(value, name);
    else if (name !== 'offset' && name !== 'limit') demand(false, `filter, sort, offset or limit, and not '${name}'`);
    else if (!(value instanceof Bindable)) readBound(typeof value === 'number' ? value : (NaN as Bound), name);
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
