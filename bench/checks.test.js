// Shows that the check of each workload can fail. It needs a build, but no peers and no browser.
// Usage: node --expose-gc bench/checks.test.js

import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { times } from './jobs/data.js';
import * as jobs from './jobs/index.js';
import * as ours from './libraries/bindable-ts.js';
import { withBlocks } from './page.js';
import { parts } from './parts/index.js';
import { checkRows, operations } from './table/operations.js';

const OPTIONS = { rows: 200, count: 6, targets: 3, length: 3 };
const nothing = () => {};
const changing = (name, members) => ({ [name]: (...given) => ({ ...ours[name](...given), ...members }) });

const missesTarget = { leaf: (value, targets) => ours.leaf(value, targets.slice(0, -1)) };
const missesRow = { table: (rows, targets, options) => ours.table(rows, targets.slice(0, -1), options) };
const missesOrders = { ranking: (rows, show) => ours.ranking(rows.slice(100), show) };
const missesSource = { graph: { ...ours.graph, write: nothing } };
const replacesRows = { keyed: (rows) => ({ merge: (next) => (rows = next), rowAt: (i) => rows[i] }) };

const faults = {
  event: missesTarget,
  mount: missesRow,
  edits: changing('table', { write: nothing }),
  poll: changing('table', { replace: nothing }),
  refresh: replacesRows,
  query: changing('ranking', { setTotal: nothing }),
  querySetup: missesOrders,
  search: changing('screen', { search: nothing }),
  resort: changing('screen', { sortBy: nothing }),
  middle: changing('screen', { scroll: nothing }),
  bulk: changing('screen', { raise: nothing }),
  group: changing('totals', { setRegion: nothing }),
  groupSetup: { totals: (rows, show) => ours.totals(rows.slice(1), show) },
  pushes: changing('queue', { append: nothing }),
  removals: changing('queue', { removeFirst: nothing }),
  bindingBytes: missesRow,
  queryBytes: changing('ranking', { setTotal: nothing }),
  chainFits: missesSource,
  leaf: missesTarget,
  cell: changing('table', { write: nothing }),
  replace: changing('table', { replace: nothing }),
  lifecycle: changing('table', { unbind: nothing }),
  snapshots: { snapshots: (items) => ours.snapshots(items, nothing) },
  keys: changing('dictionary', { remove: nothing }),
  chain: missesSource,
  observeRows: changing('deepModel', { listen: nothing }),
  pushUnderLength: { boundLength: (model) => model },
};

for (const [name, job] of Object.entries(jobs)) {
  test(`${name} accepts bindable-ts, and refuses a library with a fault`, async () => {
    assert.ok(Number.isFinite(await job(ours, OPTIONS)));
    await assert.rejects(async () => job({ ...ours, ...faults[name] }, OPTIONS), assert.AssertionError);
  });
}

const makeRow = (id) => ({ element: {}, id, label: `row ${id}`, isSelected: false });

for (const operation of Object.values(operations)) {
  test(`'${operation.title}' refuses a table that did not change, or that made a kept row anew`, () => {
    const before = times(operation.start === 'run' ? 1000 : 0, makeRow);
    const after = operation.expect(before).map((row, i) => (row.element ? row : makeRow(1000 + i)));
    checkRows(operation, before, after);
    assert.throws(() => checkRows(operation, before, before));
    if (!after.includes(before[2])) return;
    assert.throws(() => checkRows(operation, before, after.with(2, makeRow(2))), /the row at 2/);
  });
}

test('figures replace what stood between their markers, and nothing else', () => {
  const page = 'Above\n<!-- a -->\nold\n<!-- /a -->\nBelow';
  assert.equal(withBlocks(page, { a: '$& new' }), 'Above\n<!-- a -->\n\n$& new\n\n<!-- /a -->\nBelow');
  assert.throws(() => withBlocks(page, { b: 'new' }), /needs the lines <!-- b -->/);
});

test('the page has a place for the figures of every part', () => {
  const names = [...Object.keys(parts), 'chart', 'app-peers', 'app-table'];
  const page = readFileSync(new URL('../docs/benchmark.md', import.meta.url), 'utf8');
  assert.doesNotThrow(() => withBlocks(page, Object.fromEntries(names.map((name) => [name, '']))));
});
