// What someone waits for on a large table. Each job returns the mean time of one operation in nanoseconds, and throws if
// the library gave a wrong result. The results are checked after all operations, as working them out would warm up the
// code that plain code is timed on.
//
//   screen(rows, show, options)   Shows a window of the orders whose customer matches, and how many do.
//                                 Returns { search, sortBy, scroll, raise }.
//   totals(rows, show)            Shows the sum of each region's totals. Returns { setRegion }.

import assert from 'node:assert/strict';
import { scatter, STEP, times, WINDOW } from './data.js';
import { timeEvents } from './events.js';
import { BY_COLUMN, makeSales, REGIONS } from './sales.js';

/** `stepAt(n)` names a method of the screen and gives its argument. */
async function onScreen(library, { rows: size, count, usesCompareBy }, stepAt) {
  let shown;
  const screen = library.screen(makeSales(size), (...values) => (shown = values), { usesCompareBy });
  const seen = [];
  const time = await timeEvents(count, (n) => {
    const [method, argument] = stepAt(n);
    return { run: () => screen[method](argument), check: () => seen.push(shown) };
  });

  const rows = makeSales(size);
  const state = { search: '', sortBy: 'total', scroll: 0 };
  seen.forEach((actual, n) => {
    const [method, argument] = stepAt(n);
    if (method === 'raise') for (const id of argument) rows[id].total += 50_000;
    else state[method] = argument;
    const found = rows.filter((row) => row.customer.includes(state.search)).sort(BY_COLUMN[state.sortBy]);
    const ids = found.slice(state.scroll, state.scroll + WINDOW).map((row) => row.id);
    assert.deepEqual(actual, [ids, found.length]);
  });
  return time;
}

/** A name is typed, and then rubbed out. */
const TEXTS = ['a', 'ar', 'art', 'arta', 'arta L', 'arta', 'art', 'ar', 'a', ''];

export const search = (library, options) => onScreen(library, options, (n) => ['search', TEXTS[n % TEXTS.length]]);

export const resort = (library, options) => onScreen(library, options, (n) => ['sortBy', n % 2 ? 'total' : 'customer']);

/** Only the first move is timed, since the table is no longer freshly sorted after it. */
export const middle = (library, options) =>
  onScreen(library, { ...options, count: 1 }, () => ['scroll', options.rows >> 1]);

export const bulk = (library, options) =>
  onScreen(library, options, (n) => ['raise', times(options.rows >> 2, (i) => i * 4 + (n % 4))]);

function checkTotals(shown, rows) {
  const expected = new Map();
  for (const { region, total } of rows) expected.set(region, (expected.get(region) ?? 0) + total);
  // A region that has lost its last order may be shown as 0, or not at all.
  assert.deepEqual(new Map([...shown].filter(([, sum]) => sum)), expected);
}

export function groupSetup(library, { rows: size }) {
  const [rows, shown] = [makeSales(size), new Map()];
  return timeEvents(1, () => ({
    run: () => library.totals(rows, (region, sum) => shown.set(region, sum)),
    check: () => checkTotals(shown, makeSales(size)),
  }));
}

export async function group(library, { rows: size, count }) {
  const [expected, shown] = [makeSales(size), new Map()];
  const { setRegion } = await library.totals(makeSales(size), (region, sum) => shown.set(region, sum));
  const time = await timeEvents(count, (n) => {
    const sale = expected[(n * STEP) % size];
    sale.region = scatter(n) % Math.min(size, REGIONS);
    return { run: () => setRegion(sale.id, sale.region), check() {} };
  });
  checkTotals(shown, expected);
  return time;
}
