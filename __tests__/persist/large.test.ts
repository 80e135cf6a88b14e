// A save reuses the work of the one before. None of that may show in what is stored.

import { unflatten } from 'devalue';
import assert from 'node:assert/strict';
import { memoryStorage, openSetting, save } from '../support/storage';
import { randomSource } from './world';

const rowsOf = (count) => Array.from({ length: count }, (_, id) => ({ id, name: `name ${id}`, n: 0, done: false }));
const stored = (storage) => unflatten(JSON.parse(storage.texts.get('k')).data);

function anyValue(random, depth = 0) {
  const some = () => Array.from({ length: random(4) }, () => anyValue(random, depth + 1));
  const leaves = [0, -0, 1, NaN, Infinity, undefined, null, true, '', '0', 'Date', '<"\\>', 5n, new Date(random(3))];
  const makers = [
    some,
    () => ({ ...some() }),
    () => ({ id: random(5), v: anyValue(random, depth + 1) }),
    () => new Set(some()),
    () => new Map(some().map((item, i) => [i, item])),
    () => (random(8) ? `text ${random(999)}` : /rare/),
  ];
  return depth > 2 || random(2) ? leaves[random(leaves.length)] : makers[random(makers.length)]();
}

/** Changes an object or array somewhere in `root`, in place. It may make a shared reference, but no cycle. */
function mutate(root, random) {
  const holders = new Set([root]);
  for (const holder of holders) {
    for (const inner of Object.values(holder)) if ([Object, Array].includes(inner?.constructor)) holders.add(inner);
  }
  const holder = [...holders][random(holders.size)];
  const flat = [...holders].filter((other) => other !== holder && Object.values(other).every((v) => v !== Object(v)));
  const value = flat.length && !random(6) ? flat[random(flat.length)] : anyValue(random);
  if (Array.isArray(holder)) holder.splice(random(holder.length + 1), random(2), ...(random(4) ? [value] : []));
  else if (random(4)) holder[`k${random(4)}`] = value;
  else delete holder[`k${random(4)}`];
}

/** Numbers the objects in the order of their references, so that equal lists mean equal sharing. */
function sharingOf(value, numbers = new Map(), list = []) {
  if (value !== Object(value)) return list;
  const isKnown = numbers.has(value);
  list.push(numbers.get(value) ?? numbers.set(value, numbers.size).size - 1);
  const inner = value instanceof Map || value instanceof Set ? [...value.values()] : Object.values(value);
  if (!isKnown) for (const item of inner) sharingOf(item, numbers, list);
  return list;
}

test('after each of many saves, devalue and a reload both give the value, with its shared references', async () => {
  for (let seed = 1; seed <= Number(process.env.PROPERTY_RUNS ?? 200) / 20; seed++) {
    const [random, storage] = [randomSource(seed), memoryStorage()];
    const options = { omit: seed % 2 ? ['*.secret', 'rows.*.secret'] : [] };
    const store = openSetting(storage, {}, options);
    store.update({ rows: rowsOf(random(2) ? 3 : 100), other: {} });
    for (let step = 0; step < 40; step++) {
      for (let n = random(3); n >= 0; n--) mutate(random(2) ? store.value : store.value.other, random);
      if (random(2)) store.notify();
      else store.set('step', step);
      await store.flush();
      const reader = openSetting({ ...storage }, {}, options);
      for (const value of [stored(storage), reader.value]) {
        assert.deepEqual(
          [value, sharingOf(value)],
          [store.value, sharingOf(store.value)],
          `Seed ${seed}, step ${step}`,
        );
      }
      reader.unsubscribe();
    }
  }
});

test('a row that was changed in place, with no word to the store, goes with the next save', async () => {
  const storage = memoryStorage();
  const store = await save(storage, [], (store) => store.update(rowsOf(600)));
  store.value[500].name = 'changed';
  delete store.value[501].n;
  store.value[502].more = 1;
  store.set('0.n', 1);
  await store.flush();
  expect(stored(storage)).toStrictEqual(store.value);
});

test('nothing of a deleted row stays in the text, and the text shrinks with the value', async () => {
  const storage = memoryStorage();
  const store = await save(storage, [], (store) => store.update(rowsOf(600)));
  const { length } = storage.texts.get('k');
  store.delete('333');
  await store.flush();
  expect(storage.texts.get('k')).not.toContain('name 333');
  store.modify((rows) => rows.slice(-60));
  await store.flush();
  expect(storage.texts.get('k').length).toBeLessThan(length / 8);
});

test('an omitted field of a row that is changed in place stays with it through another tab’s save', async () => {
  const [storage, options] = [memoryStorage(), { omit: ['*.token'] }];
  const mine = await save(storage, [], (store) => store.update([{ id: 1, token: 'old' }]), options);
  mine.value[0].token = 'new';
  await save(storage, [], (theirs) => theirs.set('0.n', 1), options);
  expect(mine.value).toEqual([{ id: 1, n: 1, token: 'new' }]);
});

test.each([
  ['a symbol for a key', () => ({ n: 1, [Symbol()]: 1 })],
  ['a key named __proto__', () => JSON.parse('{"n":1,"__proto__":1}')],
])('a row with %s is refused, and the saves after it are whole', async (_, make) => {
  const storage = memoryStorage();
  const store = await save(storage, [], (store) => store.update([{ n: 0 }]));
  store.set('1', make());
  await expect(store.flush()).rejects.toMatchObject({ code: 'UNSAVABLE' });
  store.set('1', { n: 1 });
  await store.flush();
  expect(stored(storage)).toEqual([{ n: 0 }, { n: 1 }]);
});

test('a long chain of shared objects is saved and merged', async () => {
  const nodes = [];
  for (let id = 0; id < 6000; id++) nodes.push({ id, before: nodes.at(-1) ?? null });
  const storage = memoryStorage();
  const store = await save(storage, {}, (store) => store.update({ nodes, last: nodes.at(-1), n: 0 }));
  await save({ ...storage }, {}, (other) => other.set('n', 1));
  store.set('m', 2);
  await store.flush();
  const { value } = openSetting(storage, {});
  expect([value.n, value.m, value.last.before === value.nodes.at(-2)]).toEqual([1, 2, true]);
});

test('a stored value that is nested as deeply as may be loaded opens', () => {
  const store = openSetting(memoryStorage({ k: `${'{"a":'.repeat(1999)}0${'}'.repeat(1999)}` }), {});
  expect([Object.keys(store.value), store.faults]).toEqual([['a'], []]);
});
