// The simulation of tabs, with edits that only a key can follow, and run once for each form of key.

import assert from 'node:assert/strict';
import { KEY_FORMS } from './key-forms';
import { createWorld, randomSource } from './world';

beforeAll(() => jest.useFakeTimers());

/** Makes one random change. Each note holds the name of the record that it was written on. */
function change(store, name, record, random) {
  const rows = store.get('rows');
  const index = random(rows.length);
  const note = `note ${name}`;
  const choice = rows.length ? random(7) : 0;
  if (choice < 2) store.set('rows', rows.toSpliced(index, 0, record(name)));
  else if (choice === 2) store.set(['rows', index], record(name));
  else if (choice === 3) store.set('rows', rows.map((row) => ({ ...row, [note]: row.name })).reverse());
  else if (choice === 4) store.set(['rows', index, note], rows[index].name);
  else if (choice === 5) store.set('lone', record(name));
  else store.set(['lone', note], store.get('lone.name'));
  const noted = choice === 3 ? rows : choice === 4 ? [rows[index]] : choice === 6 ? [store.get('lone')] : [];
  return {
    note,
    noted: noted.map((row) => row.name),
    added: choice < 3 && name,
    gone: choice === 2 && rows[index].name,
  };
}

/** Gives the records that the tabs end with, without their keys. */
async function simulate(kind, seed, { key, make }) {
  const random = randomSource(seed);
  const world = createWorld(kind, random);
  const record = (name) => ({ ...make(name), name });
  const open = () => world.open({ rows: [record('row')], lone: record('lone') }, { keys: { rows: key, lone: key } });
  const tabs = [open(), open(), open()];
  world.greet();
  const changes = [];
  for (let step = 0; step < 80; step++) {
    const [{ store }, choice] = [tabs[random(3)], random(10)];
    if (choice < 4) changes.push(change(store, `${step}`, record, random));
    else if (choice < 7) void store.flush();
    else for (let n = random(8); n >= 0; n--) await world.step();
  }
  for (const { store } of tabs) void store.flush();
  await world.settle();
  const values = tabs.map(({ store }) => store.value);
  for (const tab of tabs) world.close(tab, false);
  await world.settle();

  assert.deepEqual([world.faults, ...values], [[], values[0], values[0], values[0]]);
  const records = [...values[0].rows, values[0].lone];
  const notesOf = (row) => Object.keys(row).filter((name) => name.startsWith('note'));
  for (const row of records) {
    for (const note of notesOf(row)) assert.equal(row[note], row.name, `${note} is on another record`);
    for (const { note, noted } of changes) assert.ok(!noted.includes(row.name) || row[note], `${note} is lost`);
  }
  const gone = new Set(changes.map((change) => change.gone));
  const expected = ['row', ...changes.map((change) => change.added)].filter((name) => name && !gone.has(name));
  assert.deepEqual(values[0].rows.map((row) => row.name).sort(), expected.sort());
  return records.map((row) => [row.name, notesOf(row).sort()]);
}

test.each(['localStorage', 'locks', 'neither'])(
  'with %s no edit changes its record or is lost, and each form of key gives the same result',
  async (kind) => {
    const runs = Number(process.env.PROPERTY_RUNS ?? 200) / 25;
    for (let seed = 1; seed <= runs; seed++) {
      const results = [];
      for (const form of KEY_FORMS) {
        const fail = (error) => assert.fail(`Seed ${seed}, ${form.name}: ${error.stack}`);
        results.push(await simulate(kind, seed, form).catch(fail));
      }
      for (const result of results) assert.deepEqual(result, results[0], `Seed ${seed}`);
    }
  },
);
