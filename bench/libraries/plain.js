// No library: a bare array.

import { rank } from '../jobs/data.js';

/** Filters and sorts again after each edit, as a computed over the array does in MobX, Vue or Solid. */
export function ranking(rows, show) {
  show(rank(rows));
  return {
    setTotal(i, total) {
      rows[i].total = total;
      show(rank(rows));
    },
  };
}

/** Has no live query, so its time is what the engine takes to grow the array or to move its items. */
export const queue = (rows) => ({
  append: (row) => rows.push(row),
  removeFirst: () => rows.splice(0, 1),
  shown: () => rank(rows),
});

export * from './screens/plain.js';
