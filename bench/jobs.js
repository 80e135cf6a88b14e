// Each job sets a library up and returns { run(count), check() }, or { bytes }. `check` throws unless every target
// holds what it should.

import assert from 'node:assert/strict';
import { setImmediate as nextTask } from 'node:timers/promises';

// A prime number of texts, so that no cell is written the text that it already holds.
const TEXTS = Array.from({ length: 1021 }, (_, i) => `text ${i}`);
const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));
const makeTargets = (count) => times(count, () => ({ text: '' }));
const makeRows = (count) => times(count, (id) => ({ id, label: `row ${id}` }));
const labelsOf = (rows) => rows.map((row) => row.label);
const checkTargets = (targets, expected) =>
  assert.deepEqual(
    targets.map((target) => target.text),
    expected,
  );

export function leaf(library, { targets: count, isCold, isDiverse }) {
  if (isDiverse) library.diversify?.();
  const targets = makeTargets(count);
  const write = library.leaf({ a: { b: { c: '' } } }, targets);
  let n = 0;
  const next = () => TEXTS[(n = (n + 1) % 1021)];
  function run(count) {
    for (let i = 0; i < count; i++) write(next());
  }
  async function runCold(count) {
    for (let i = 0; i < count; i++) await nextTask(write(next()));
  }
  return {
    run: isCold ? runCold : run,
    check: () =>
      checkTargets(
        targets,
        times(count, () => TEXTS[n]),
      ),
  };
}

export function cell(library, options) {
  const size = options.rows;
  const targets = makeTargets(size);
  const expected = labelsOf(makeRows(size));
  const { write } = library.table(makeRows(size), targets, options);
  // With `cells`, only that many rows are written, evenly spread, so that a larger table needs no more of the CPU's cache.
  const stride = 7919 * (size / (options.cells ?? size));
  let [row, n] = [0, 0];
  return {
    // Every row is written once before any is timed, if time allows. `firstWrites` times those writes.
    warmUps: options.cells ?? size,
    run(count) {
      for (let i = 0; i < count; i++) {
        row = (row + stride) % size;
        write(row, (expected[row] = TEXTS[(n = (n + 1) % 1021)]));
      }
    },
    check: () => checkTargets(targets, expected),
  };
}

/** Writes once to 1,000 scattered rows of a table that has had no write. */
export function firstWrites(library, options) {
  const rows = times(1000, (i) => (i * 7919) % options.rows);
  const expected = labelsOf(makeRows(options.rows));
  for (const row of rows) expected[row] = TEXTS[row % 1021];
  let tables = [];
  function makeTable() {
    const targets = makeTargets(options.rows);
    return { targets, ...library.table(makeRows(options.rows), targets, options) };
  }
  return {
    async prepare(count) {
      tables = times(count, makeTable);
      // Or the writes would be charged with collecting the garbage of making the tables.
      await nextTask().then(globalThis.gc);
    },
    run: () => tables.forEach(({ write }) => rows.forEach((row) => write(row, TEXTS[row % 1021]))),
    check: () => tables.forEach(({ targets }) => checkTargets(targets, expected)),
  };
}

/** Swaps between two snapshots that differ in every hundredth label. With `isShared` they share the other rows. */
export function replace(library, { rows: size, isShared }) {
  const first = makeRows(size);
  const second = first.map((row, i) => (i % 100 ? (isShared ? row : { ...row }) : { ...row, label: `new ${i}` }));
  const targets = makeTargets(size);
  const table = library.table(makeRows(size), targets, { onlyReplaced: true });
  const expected = [labelsOf(first), labelsOf(second)];
  let turn = 0;
  return {
    run(count) {
      for (let i = 0; i < count; i++) table.replace([first, second][(turn ^= 1)]);
    },
    check: () => checkTargets(targets, expected[turn]),
  };
}

export function lifecycle(library, { rows: size, isCold }) {
  let targets;
  let inputs = [];
  return {
    prepare: (count) => (inputs = times(count, () => [makeRows(size), makeTargets(size)])),
    async run() {
      for (const input of inputs) {
        const table = library.table(input[0], (targets = input[1]), {});
        if (isCold) await nextTask();
        table.unbind();
        await nextTask();
      }
    },
    check: () => checkTargets(targets, labelsOf(makeRows(size))),
  };
}

export async function memory(library, { rows: size }) {
  async function heap() {
    for (let round = 0; round < 3; round++) await nextTask().then(globalThis.gc);
    return process.memoryUsage().heapUsed;
  }
  library.table(makeRows(100), makeTargets(100), {});
  const [rows, targets] = [makeRows(size), makeTargets(size)];
  const before = await heap();
  const table = library.table(rows, targets, {});
  const bytes = ((await heap()) - before) / size;
  checkTargets(targets, labelsOf(rows));
  table.unbind();
  return { bytes };
}

export function snapshots(library, { isDictionary }) {
  const keys = times(10_000, (i) => (isDictionary ? `k${i}` : i));
  const items = isDictionary ? Object.fromEntries(keys.map((key) => [key, ''])) : keys.map(() => '');
  let latest;
  let n = 0;
  const write = library.snapshots(items, (snapshot) => (latest = snapshot));
  return {
    run(count) {
      for (let i = 0; i < count; i++) write(keys[++n % 10_000], TEXTS[n % 1021]);
    },
    check: () => assert.equal(latest[keys[n % 10_000]], TEXTS[n % 1021]),
  };
}

export function collections(library, { size, isDictionary }) {
  const keys = times(size, (i) => `k${i}`);
  const targets = makeTargets(2);
  let added;
  return {
    run(count) {
      for (let i = 0; i < count; i++) {
        const { append, add, remove } = library.collections(...targets);
        keys.forEach((key) => (isDictionary ? add(key, key) : append(key)));
        added = targets[1].text;
        if (isDictionary) keys.forEach((key) => remove(key));
      }
    },
    check: () =>
      assert.deepEqual(
        [targets[0].text, added, targets[1].text],
        isDictionary ? [0, 'k0', undefined] : [size, undefined, undefined],
      ),
  };
}

/** Each shape builds nodes over `source`, and returns those to bind with the value that each must have. */
const shapes = {
  chain({ derive, read }, source) {
    const end = times(100, () => 0).reduce((previous) => derive(() => read(previous) + 1), source);
    return [[end, (n) => n + 100]];
  },
  diamond({ derive, read }, source) {
    const sides = times(10, (i) => derive(() => read(source) + i));
    return [[derive(() => sides.reduce((sum, side) => sum + read(side), 0)), (n) => 10 * n + 45]];
  },
  fan: ({ derive, read }, source) => times(1000, (i) => [derive(() => read(source) + i), (n) => n + i]),
};

/** Runs graphs of other values and functions first, as a real program would have, so the JIT cannot specialise. */
function diversifyGraphs({ source, derive, read, write, bind }) {
  const changes = [String, (n) => n / 3, (n) => ({ n }), (n) => [n], (n) => n % 3 > 0, (n) => (n % 2 ? null : n)];
  changes.forEach((change) => {
    const input = source(0);
    const middle = derive(() => change(read(input)));
    const end = derive(() => read(middle));
    // The extra key gives each target a shape of its own.
    const target = { [change]: 0, text: '' };
    bind(end, target);
    for (let n = 1; n <= 5000; n++) write(input, n);
    assert.deepEqual(target.text, change(5000));
  });
}

export function graph({ graph: library }, { shape, isDiverse }) {
  if (isDiverse) diversifyGraphs(library);
  const source = library.source(0);
  const ends = shapes[shape](library, source);
  const targets = makeTargets(ends.length);
  ends.forEach(([node], i) => library.bind(node, targets[i]));
  let n = 0;
  return {
    run(count) {
      for (let i = 0; i < count; i++) library.write(source, (n = (n + 1) % 1021));
    },
    check: () =>
      checkTargets(
        targets,
        ends.map(([, expected]) => expected(n)),
      ),
  };
}
