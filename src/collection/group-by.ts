import { demandFunction } from '../errors';
import type { Key } from '../path/types';
import { viewOf } from '../store/bindable';
import { Computed } from '../store/computed-store';
import type { ReadonlyBindable } from '../store/types';
import { collection } from './collection';
import { compareBy } from './compare-by';
import { checkGroupKey, Grouping, type GroupKey, type GroupRows } from './grouping';
import { listBehind } from './index-of';
import { holds } from './list';
import type { LiveList, ReadonlyLiveList } from './list-types';
import { liveList } from './live-list';

/** The rows that have one key. */
export interface Group<K, Rows> {
  readonly key: K;
  readonly rows: Rows;
}

/** The groups that have rows, in the order of their keys. */
export interface Groups<K, Rows> extends ReadonlyLiveList<Group<K, Rows>> {
  /** The groups' keys. One that is no string or number is listed in brackets, as `'[null]'`. */
  readonly keys: ReadonlyBindable<readonly ListedKey<K>[]>;
  /** The rows with this key, in the list's order. It works while there are none, too. */
  rowsOf(key: K | ListedKey<K>): Rows;
}

type ListedKey<K> = K extends Key ? K : `[${K & GroupKey}]`;

/** The keys of groups that cannot be keys of a list. */
const BRACKETED: readonly GroupKey[] = [false, true, null, undefined, NaN];

/**
 * Groups a list's rows by what `pick` returns for each. An edit calls `pick` for that row alone, and wakes only the
 * groups concerned.
 *
 * @example
 * const columns = groupBy(cards.query({ sort: compareBy('rank') }), (card) => card.status);
 * bindList(columns.rowsOf('done'), doneColumn, renderCard);
 */
export function groupBy<Item, K extends GroupKey>(
  list: LiveList<Item>,
  pick: (item: Item) => K,
): Groups<K, LiveList<Item>>;
/** Groups the rows of a read-only list. The rows of its groups are read-only too. */
export function groupBy<Item, K extends GroupKey>(
  list: ReadonlyLiveList<Item>,
  pick: (item: Item) => K,
): Groups<K, ReadonlyLiveList<Item>>;
export function groupBy(list: ReadonlyLiveList<unknown>, pick: (item: unknown) => unknown): unknown {
  const hold = holds.get(list);
  const grouping = new Grouping(listBehind(list), pick, hold);
  demandFunction(pick, 'pick');
  const items = { viewOf: (list as LiveList<unknown>).item as (key: unknown) => never };
  const rowsIn = (group: GroupRows): LiveList<unknown> => (group.view ??= liveList(group, group, items, hold));
  const itemFor = (group: GroupRows): object =>
    (group.item ??= {
      key: group.key,
      get rows() {
        return rowsIn(group);
      },
    });

  const byKey = compareBy((group: GroupRows) => group.key);
  let sorted: GroupRows[] = [];
  const filled = new Computed(() => {
    grouping.roster.use();
    // The groups that stay are in order already, which leaves the sort little to do.
    const staying = sorted.filter((group) => group.members.size);
    sorted = [...new Set([...staying, ...grouping.filled.values()])];
    return sorted.sort((a, b) => byKey(a, b) || (`${a.key}` < `${b.key}` ? -1 : 1)).map(itemFor);
  });
  filled.handleError = grouping.base.index.handleError;
  const groups = collection(viewOf<{ key: GroupKey }[]>(filled), '', { key: (group) => listKeyOf(group.key) });
  return Object.assign(groups, {
    rowsOf(key: unknown) {
      return rowsIn(grouping.groupFor(groupKeyOf(checkGroupKey(key, 'rowsOf to be given'))));
    },
  });
}

/** A list's keys are strings and numbers. Brackets keep `null` apart from the text `'null'`, and from `'[null]'`. */
function listKeyOf(key: GroupKey): Key {
  return needsBrackets(key) ? `[${key}]` : (key as Key);
}

/** The reverse of `listKeyOf`. */
function groupKeyOf(key: GroupKey): GroupKey {
  if (typeof key !== 'string' || !needsBrackets(key)) return key;
  const inner = key.slice(1, -1);
  return needsBrackets(inner) ? inner : BRACKETED.find((other) => `${other}` === inner);
}

/** Whether a key cannot be a key of a list, or is text that looks like the name of one that cannot. */
function needsBrackets(key: GroupKey): boolean {
  if (typeof key !== 'string') return BRACKETED.includes(key);
  const [, open, name, close] = /^(\[+)(\w+)(\]+)$/.exec(key) ?? [];
  return !!name && open.length === close.length && BRACKETED.some((other) => `${other}` === name);
}
