// The promise: once the writers of a key are quiet they all hold one value, with every change that nothing replaced.

import assert from 'node:assert/strict';
import { createWorld, randomSource } from './world';

beforeAll(() => jest.useFakeTimers());

const LISTS = ['withIds', 'withoutIds', 'words'];
const rowFor = (list, name) => (list === 'words' ? name : list === 'withIds' ? { id: name, name } : { name });
const nameOf = (row) => row.name ?? row;
const defaults = () => ({
  ...Object.fromEntries(LISTS.map((list) => [list, [rowFor(list, `first ${list}`)]])),
  keys: {},
  leaf: 'first',
});

/** Makes one random change. Returns it with `holds(value)`, and what it `replaces`. */
function change({ store, library }, name, random) {
  const list = LISTS[random(3)];
  const rows = store.get(list);
  const index = random(rows.length);
  const find = (value, name) => value[list].find((row) => nameOf(row) === name);
  const choice = rows.length ? random(9) : 0;
  if (choice < 3) {
    const [row, at] = [rowFor(list, name), random(2) ? rows.length : index];
    if (random(2)) library.splice(store, list, at, 0, row);
    else store.set(list, rows.toSpliced(at, 0, row));
    return { subject: name, holds: (value) => find(value, name) };
  }
  const target = nameOf(rows[index]);
  if (choice === 3) {
    if (random(2)) store.delete([list, index]);
    else store.set(list, rows.toSpliced(index, 1));
    return { replaces: target, holds: (value) => !find(value, target) };
  }
  if (choice < 6 && list !== 'words') {
    if (random(2)) store.set([list, index, `note ${name}`], target);
    else store.set(list, rows.with(index, { ...rows[index], [`note ${name}`]: target }));
    return { holds: (value) => !find(value, target) || find(value, target)[`note ${name}`] };
  }
  if (choice === 6) {
    store.set(list, rows.toReversed());
    return { holds: () => true };
  }
  const keys = Object.keys(store.get('keys'));
  if (choice === 7 && keys.length && !random(3)) {
    const key = keys[random(keys.length)];
    store.delete(['keys', key]);
    return { replaces: key, holds: (value) => !(key in value.keys) };
  }
  if (choice === 7) {
    store.set(['keys', name], true);
    return { subject: name, holds: (value) => value.keys[name] };
  }
  const replaced = store.get('leaf');
  store.set('leaf', name);
  return { holds: (value) => value.leaf !== replaced };
}

async function simulate(kind, seed) {
  const random = randomSource(seed);
  const world = createWorld(kind, random);
  const count = 2 + random(4);
  const changes = [];
  const flush = (tab) => {
    const own = changes.filter((change) => change.tab === tab);
    tab.store.flush().then(
      () => own.forEach((change) => (change.isFlushed = true)),
      () => {},
    );
  };

  for (let step = 0; step < 120; step++) {
    while (world.tabs.size < count && world.canOpen) world.open(defaults());
    world.greet();
    const tab = [...world.tabs][random(world.tabs.size)];
    const choice = tab ? random(40) : -1;
    if (choice >= 25) changes.push({ ...change(tab, `${step}`, random), step, tab });
    else if (choice >= 16) flush(tab);
    else if (choice === 0) world.close(tab, kind === 'localStorage' || (kind === 'neither' && !!random(2)));
    else for (let n = random(8); n >= 0; n--) await world.step();
  }
  // Closing the window closes all tabs at the same moment.
  if (kind === 'localStorage' && !random(3)) for (const tab of [...world.tabs]) world.close(tab, true);
  else world.tabs.forEach(flush);
  await world.settle();
  const isPromised = ({ tab, isFlushed }) =>
    kind === 'localStorage' || world.tabs.has(tab) || (kind === 'locks' && isFlushed);
  const reader = world.open(defaults());
  await world.settle();

  const { value } = reader.store;
  // A tab that crashes between its write and its message tells nobody, so the others learn of it when they next read.
  if (kind !== 'localStorage') world.tabs.forEach(flush);
  await world.settle();
  try {
    assert.deepEqual([world.faults, [...world.disk.keys()].filter((key) => key !== 'k')], [[], []]);
    for (const tab of world.tabs) assert.deepEqual(tab.store.value, value);
    const replaced = new Set(changes.map((change) => change.replaces));
    for (const change of changes.filter(isPromised)) {
      if (!change.subject || !replaced.has(change.subject)) assert.ok(change.holds(value), `${change.step} is lost`);
    }
    for (const rows of LISTS.map((list) => value[list])) {
      assert.equal(new Set(rows.map(nameOf)).size, rows.length, 'a row is there twice');
      for (const row of rows.filter((row) => row.name)) assert.equal(new Set(Object.values(row)).size, 1, 'wrong row');
    }
  } finally {
    for (const tab of [...world.tabs]) world.close(tab, false);
    await world.settle();
  }
}

test.each([
  ['localStorage with stale caches loses nothing, whichever tabs close', 'localStorage'],
  ['a slow storage with Web Locks loses nothing that was flushed, whichever tabs crash', 'locks'],
  ['a slow storage with no locks loses nothing of the tabs that stay open', 'neither'],
])('%s', async (_, kind) => {
  const runs = Number(process.env.PROPERTY_RUNS ?? 200) / 8;
  for (let seed = 1; seed <= runs; seed++) {
    await simulate(kind, seed).catch((error) => assert.fail(`Seed ${seed}: ${error.stack}`));
  }
});
