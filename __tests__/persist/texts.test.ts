// What goes into the stored text, and what is made of a text that something else wrote.

import { Bindable } from 'bindable-ts';
import { indexedDbStorage, persist } from 'bindable-ts/persist';
import { createStorage } from 'unstorage';
import { createJSONStorage, persist as zustandPersist } from 'zustand/middleware';
import { createStore } from 'zustand/vanilla';
import { expectCode } from '../support/helpers';
import { memoryStorage, openSetting, save } from '../support/storage';
import { Money, moneySerializer } from './money';

function load(k, defaults, options) {
  const { value, faults } = openSetting(memoryStorage({ k }), defaults, options);
  return faults.length ? faults : value;
}
const CORRUPT = ['CORRUPT_DATA'];
const nested = (depth) => Array.from({ length: depth }).reduce((below) => ({ below }), 0);

describe('what another program left', () => {
  const ZUSTAND = '{"state":{"theme":"dark"},"version":0}';
  const REDUX = JSON.stringify({ theme: '"dark"', _persist: '{"version":-1,"rehydrated":true}' });

  test.each([
    ['a bare string', 'dark', 'light', 'dark'],
    ['a bare string with a byte-order mark', '\ufeffen-GB', '', 'en-GB'],
    ['valid JSON, which is never a bare string', '42', 'light', 42],
    ['a bare string where a number is expected', 'dark', 0, CORRUPT],
    ['an envelope that is cut short', '{"library":"binda', 'light', CORRUPT],
    ['a JSON string that is cut short', '"dar', 'light', CORRUPT],
    ['UTF-16 that was read as UTF-8', 'd\0a\0r\0k\0', 'light', CORRUPT],
    ['what String made of undefined', 'undefined', 'light', CORRUPT],
    ['what String made of an object', '[object Object]', 'light', CORRUPT],
    ['the envelope of Redux Persist', REDUX, { theme: '', n: 1 }, { theme: 'dark', n: 1 }],
    ['the envelope of SuperJSON', '{"json":{"at":"2030"},"meta":{"values":{"at":["Date"]}}}', { at: null }, CORRUPT],
    ['an envelope whose keys the defaults have', ZUSTAND, { state: {}, version: 1 }, JSON.parse(ZUSTAND)],
    ['data that only resembles an envelope', '{"state":"CA","version":2}', {}, { state: 'CA', version: 2 }],
    ['an envelope around another kind of value', ZUSTAND, [], CORRUPT],
  ])('%s', (_, text, defaults, expected) => {
    expect(load(text, defaults)).toEqual(expected);
  });

  test('the envelope of Zustand is opened, or left to migrate', () => {
    const storage = memoryStorage();
    const options = { name: 'k', storage: createJSONStorage(() => storage) };
    createStore(zustandPersist(() => ({ theme: 'light' }), options)).setState({ theme: 'dark' });
    const migrate = ({ state }) => ({ colours: state.theme });
    const text = storage.texts.get('k');
    expect([load(text, { theme: '' }), load(text, {}, { version: 1, migrate })]).toEqual([
      { theme: 'dark' },
      { colours: 'dark' },
    ]);
  });

  test.each([
    [{ n: 1, text: '</script>' }, {}],
    [[1], []],
    [0, 5],
    [false, true],
    ['dark', ''],
    ['42', ''],
    ['true', ''],
    ['[draft]', ''],
    ['{"a":1}', ''],
  ])('%j comes back from a storage that parses JSON', async (value, defaults) => {
    for (const plain of [false, true]) {
      const storage = createStorage();
      const writer = await save(storage, defaults, (store) => store.update(value), { plain });
      const reader = openSetting(storage, defaults, { plain });
      await Promise.all([reader.ready, writer.flush()]);
      expect([writer.value, reader.value, reader.faults]).toEqual([value, value, []]);
    }
  });

  test('a storage that gives neither text nor JSON is reported', () => {
    expect(load(new Date(), {})).toEqual(['STORAGE_FAILED']);
  });

  test('a schema result with an empty list of issues is a failure', () => {
    expect(load('1', 0, { schema: { '~standard': { validate: () => ({ issues: [] }) } } })).toEqual(CORRUPT);
  });

  test.each([
    ['is damaged', (json) => ({ ...json, history: { ...json.history, mark: [9, 9, 9] } }), ['a', 'b']],
    ['describes other data', (json) => ({ ...json, data: [[1, 2], 'x', 'b'] }), ['x', 'b']],
  ])('a history that %s is ignored, and the data loads', async (_, edit, expected) => {
    const storage = memoryStorage();
    const store = await save(storage, [], (store) => store.update(['a', 'b']));
    storage.texts.set('k', JSON.stringify(edit(JSON.parse(storage.texts.get('k')))));
    store.set('2', 'mine');
    await store.flush();
    expect([store.value, store.faults]).toEqual([[...expected, 'mine'], []]);
  });
});

describe('omit', () => {
  test('takes wildcards in dotted paths, for indexes and keys, and not in tuples', async () => {
    const storage = memoryStorage();
    const value = {
      rows: [{ n: 1, token: 'secret' }],
      users: { a: { n: 2, token: 'secret' } },
      keys: { '*': 'secret', a: 3 },
    };
    const store = await save(storage, {}, (store) => store.update(value), {
      omit: ['rows.*.token', 'users.*.token', ['keys', '*']],
    });
    store.set('rows.0.token', 'another secret');
    await store.flush();
    expect([storage.writes, storage.texts.get('k')]).toEqual([1, expect.not.stringMatching(/secret|token/)]);
    expect(openSetting(storage, {}).value).toEqual({ rows: [{ n: 1 }], users: { a: { n: 2 } }, keys: { a: 3 } });
  });

  test('keeps what it hides with its row when another writer moves and edits the rows', async () => {
    const [storage, options] = [memoryStorage(), { omit: ['*.token'] }];
    const mine = await save(
      storage,
      [],
      (store) =>
        store.update([
          { n: 1, token: 'a' },
          { n: 2, token: 'b' },
        ]),
      options,
    );
    await save(storage, [], (theirs) => (theirs.set('0.n', 3), theirs.modify((rows) => rows.toReversed())), options);
    expect(mine.value).toEqual([
      { n: 2, token: 'b' },
      { n: 3, token: 'a' },
    ]);
  });

  test('does not load a secret that was saved earlier', () => {
    expect(load('[{"n":1,"token":"old"}]', [], { omit: ['*.token'] })).toEqual([{ n: 1 }]);
  });

  test('lets no secret out by way of a cycle, and the cycle comes back', async () => {
    const [storage, root] = [memoryStorage(), { rows: [{ token: 'secret' }] }];
    root.rows[0].owner = root;
    await save(storage, {}, (store) => store.update(root), { omit: ['rows.*.token'] });
    const { value } = openSetting(storage, { added: 1 });
    expect([storage.texts.get('k').includes('secret'), value.rows[0].owner === value]).toEqual([false, true]);
  });

  test('enters an instance, or refuses if it cannot', async () => {
    class User {
      name = 'Ada';
      token = 'secret';
    }
    const storage = memoryStorage();
    await save(storage, {}, (store) => store.set('user', new User()), { omit: ['user.token'], serializer: JSON });
    expect(JSON.parse(storage.texts.get('k')).data).toBe('{"user":{"name":"Ada"}}');
    const options = { omit: ['sum.cents'], serializer: moneySerializer };
    await expect(save(storage, {}, (store) => store.set('sum', new Money(1)), options)).rejects.toMatchObject({
      code: 'UNSAVABLE',
    });
  });
});

describe('plain', () => {
  test('writes ordinary JSON, and merges with what another program wrote', async () => {
    const storage = memoryStorage();
    const options = { plain: true, omit: ['token'] };
    const store = await save(storage, { a: 0, b: 0, token: 'secret' }, (store) => store.set('a', 1), options);
    expect(storage.texts.get('k')).toBe('{"a":1,"b":0}');
    storage.texts.set('k', '{"a":1,"b":2}');
    store.set('a', 3);
    await store.flush();
    expect(storage.texts.get('k')).toBe('{"a":3,"b":2}');
  });

  test('opens an envelope, and takes no value of its own for one', () => {
    expect(load('{"library":"bindable-ts","format":1,"version":0,"data":[5]}', 0, { plain: true })).toBe(5);
    expect(load('{"state":{},"version":1}', {}, { plain: true })).toEqual({ state: {}, version: 1 });
  });

  const cycle = [];
  cycle.push(cycle);
  test.each([
    ['a Date', new Date(0)],
    ['a Map', new Map()],
    ['undefined', undefined],
    ['NaN', NaN],
    ['-0', -0],
    ['a BigInt', 1n],
    ['a hole', new Array(1)],
    ['an instance', new Money(1)],
    ['an object with toJSON', { toJSON: () => 1 }],
    ['a cycle', cycle],
  ])('refuses %s, and the last good text stays', async (_, bad) => {
    const storage = memoryStorage({ k: '{"v":1}' });
    const store = openSetting(storage, { v: 0 }, { plain: true });
    store.set('v', bad);
    await expect(store.flush()).rejects.toMatchObject({ code: 'UNSAVABLE' });
    expect(storage.texts.get('k')).toBe('{"v":1}');
  });

  test.each([{ version: 1 }, { migrate: () => ({}) }, { serializer: JSON }, { plain: 'yes' }])(
    'is refused with %p',
    (options) => {
      expectCode('INVALID_ARGUMENT', () => persist(new Bindable({}), { key: 'k', plain: true, ...options }), 'plain');
    },
  );
});

test('nesting past the limit is refused in words, when saving and when loading', async () => {
  const errors = [];
  const options = { onError: (error) => errors.push(`${error.code} ${error.message}`) };
  const storage = memoryStorage();
  const store = await save(storage, {}, (store) => store.update(nested(1000)), options);
  for (const depth of [1001, 100_000]) await (store.update(nested(depth)), store.flush().catch(() => {}));
  await (store.update({}), store.flush());
  load('['.repeat(100_000) + ']'.repeat(100_000), [], options);
  const data = Array.from({ length: 100_000 }, (_, i) => [i + 1]).concat(0);
  load(JSON.stringify({ library: 'bindable-ts', format: 1, version: 0, data }), [], options);
  expect(errors).toEqual(
    ['UNSAVABLE', 'UNSAVABLE', 'CORRUPT_DATA', 'CORRUPT_DATA'].map((code) =>
      expect.stringMatching(`^${code}.*1000 levels`),
    ),
  );
});

test('a stored value that is somewhat deeper than may be saved still opens', () => {
  expect(JSON.stringify(load(JSON.stringify(nested(1400)), {}))).toBe(JSON.stringify(nested(1400)));
});

test('the defaults are copied faithfully, so reset undoes changes made in place', async () => {
  const defaults = { sum: new Money(1), bytes: Uint8Array.of(1), set: new Set([{ n: 1 }]) };
  const store = openSetting(memoryStorage(), defaults, { serializer: moneySerializer });
  for (let round = 0; round < 2; round++) {
    store.set('sum.cents', 2);
    store.value.bytes[0] = [...store.value.set][0].n = 2;
    await store.reset();
  }
  for (const { sum, bytes, set } of [store.value, defaults])
    expect([sum.cents, bytes[0], ...set]).toEqual([1, 1, { n: 1 }]);
});

test('indexedDbStorage checks its options, and reports that Node has no IndexedDB', async () => {
  for (const options of ['name', { database: '' }]) expectCode('INVALID_ARGUMENT', () => indexedDbStorage(options));
  const store = openSetting(indexedDbStorage(), 1);
  await store.ready;
  expect([store.value, store.faults]).toEqual([1, ['STORAGE_FAILED']]);
});
