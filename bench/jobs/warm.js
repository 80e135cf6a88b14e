// Loops of one operation within one task, after a warm-up. Each job returns the time of one operation in nanoseconds,
// and throws if the library gave a wrong result.

import assert from 'node:assert/strict';
import { setImmediate as nextTask } from 'node:timers/promises';
import { median } from '../report.js';
import { checkTargets, labelsOf, makeTargets, STEP, times } from './data.js';

const SAMPLE_MS = 40;
const WARM_UP_MS = 250;
const MAX_WARM_UP_MS = 1500;
const SAMPLES = 5;

// A prime number of texts, so that no cell is written the text that it already holds.
const TEXTS = times(1021, (i) => `text ${i}`);
const makeRows = (count) => times(count, (id) => ({ id, label: `row ${id}` }));

async function sample(loop, count) {
  loop.prepare?.(count);
  await nextTask();
  const start = performance.now();
  // The await lets deferred work run inside the timed span.
  await loop.run(count);
  const elapsed = performance.now() - start;
  loop.check();
  return elapsed;
}

/** Doubles the length of the loop until a sample is long enough, warms up, and takes the median of some samples. */
async function timeLoop(loop) {
  let count = 1;
  let elapsed = 0;
  let owed = loop.warmUps ?? 0;
  for (let spent = 0; spent < (owed > 0 ? MAX_WARM_UP_MS : WARM_UP_MS) || elapsed < SAMPLE_MS; spent += elapsed) {
    if (spent && elapsed < SAMPLE_MS) count *= 2;
    elapsed = await sample(loop, count);
    owed -= count;
  }
  const samples = [];
  while (samples.length < SAMPLES) samples.push(await sample(loop, count));
  return (median(samples) * 1e6) / count;
}

export function leaf(library, { targets: size }) {
  const targets = makeTargets(size);
  const write = library.leaf({ a: { b: { c: '' } } }, targets);
  let n = 0;
  return timeLoop({
    run(count) {
      for (let i = 0; i < count; i++) write(TEXTS[(n = (n + 1) % 1021)]);
    },
    check: () => checkTargets(targets, Array(size).fill(TEXTS[n])),
  });
}

export function cell(library, { rows: size }) {
  const targets = makeTargets(size);
  const expected = labelsOf(makeRows(size));
  const { write } = library.table(makeRows(size), targets, { keepsPaths: true });
  let [row, n] = [0, 0];
  return timeLoop({
    // Every row is written once before any is timed, if time allows. The `edits` job times first writes.
    warmUps: size,
    run(count) {
      for (let i = 0; i < count; i++) {
        row = (row + STEP) % size;
        write(row, (expected[row] = TEXTS[(n = (n + 1) % 1021)]));
      }
    },
    check: () => checkTargets(targets, expected),
  });
}

/** Swaps between two snapshots that differ in every hundredth label, and share the other rows. */
export function replace(library, { rows: size }) {
  const first = makeRows(size);
  const snapshots = [first, first.map((row, i) => (i % 100 ? row : { ...row, label: `new ${i}` }))];
  const expected = snapshots.map(labelsOf);
  const targets = makeTargets(size);
  const table = library.table(makeRows(size), targets, { onlyReplaced: true });
  let turn = 0;
  return timeLoop({
    run(count) {
      for (let i = 0; i < count; i++) table.replace(snapshots[(turn ^= 1)]);
    },
    check: () => checkTargets(targets, expected[turn]),
  });
}

export function lifecycle(library, { rows: size }) {
  let inputs, table, targets;
  return timeLoop({
    prepare: (count) => (inputs = times(count, () => [makeRows(size), makeTargets(size)])),
    async run() {
      for (const input of inputs) {
        table = library.table(input[0], (targets = input[1]), {});
        table.unbind();
        await nextTask();
      }
    },
    check() {
      table.write(0, 'after the end');
      checkTargets(targets, labelsOf(makeRows(size)));
    },
  });
}

export function snapshots(library, { rows: size }) {
  let latest = [];
  let n = 0;
  const write = library.snapshots(
    times(size, () => ''),
    (snapshot) => (latest = snapshot),
  );
  return timeLoop({
    run(count) {
      for (let i = 0; i < count; i++) write(++n % size, TEXTS[n % 1021]);
    },
    check: () => assert.equal(latest[n % size], TEXTS[n % 1021]),
  });
}

export function keys(library, { rows: size }) {
  const names = times(size, (i) => `k${i}`);
  const target = { text: '' };
  let added;
  return timeLoop({
    run(count) {
      for (let i = 0; i < count; i++) {
        const { add, remove } = library.dictionary(target);
        names.forEach((name) => add(name, name));
        added = target.text;
        names.forEach((name) => remove(name));
      }
    },
    check: () => assert.deepEqual([added, target.text], ['k0', undefined]),
  });
}

export function chain({ graph: { source, derive, read, write, bind } }, { length }) {
  const start = source(0);
  const end = times(length, () => 0).reduce((previous) => derive(() => read(previous) + 1), start);
  const target = { text: '' };
  bind(end, target);
  let n = 0;
  return timeLoop({
    run(count) {
      for (let i = 0; i < count; i++) write(start, (n = (n + 1) % 1021));
    },
    check: () => assert.equal(target.text, n + length),
  });
}
