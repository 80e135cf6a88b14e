import { demand } from '../errors';
import { computed } from '../store/computed';
import { TurnWatch } from '../store/records';
import type { ReadonlyBindable } from '../store/types';
import { lists } from './list';
import type { ReadonlyLiveList } from './list-types';
import { Index } from './source-index';

/**
 * Counts how often a collection has turned from one record's rows to another's, or to none, as the lines of the selected
 * order do. `onRows` lists a turn as removals and additions, which no server should be sent.
 *
 * @example
 * turnsOf(lines).subscribe(() => table.scrollTo(0, 0));
 */
export function turnsOf(list: ReadonlyLiveList<unknown>): ReadonlyBindable<number> {
  const index = lists.get(list);
  demand(index instanceof Index, 'a collection, as collection(store, path) gives; a query is none');
  const watch = new TurnWatch(index.source);
  let turns = 0;
  return computed(() => {
    try {
      // An observed object reports a new record only while something reads the rows.
      void list.count.value;
    } catch {
      // The list reports a missing or duplicate key itself.
    }
    watch.track();
    const turn = watch.check();
    return turn === 'outer' || (turn === 'place' && !index.source.cached) ? ++turns : turns;
  });
}
