import { WINDOW } from '../../jobs/data.js';
import { BY_COLUMN } from '../../jobs/sales.js';

/** Filters and sorts again at each change. For a scroll that is the one plain sort that a lazy sort must not exceed. */
export function screen(rows, show) {
  const state = { text: '', column: 'total', offset: 0 };
  function update(change) {
    const { text, column, offset } = Object.assign(state, change);
    const found = rows.filter((sale) => sale.customer.includes(text)).sort(BY_COLUMN[column]);
    show(
      found.slice(offset, offset + WINDOW).map((sale) => sale.id),
      found.length,
    );
  }
  update();
  return {
    search: (text) => update({ text }),
    sortBy: (column) => update({ column }),
    scroll: (offset) => update({ offset }),
    raise(ids) {
      for (const id of ids) rows[id].total += 50_000;
      update();
    },
  };
}
