// Texts that a release stored. Every later release must open them: add samples, and never change or remove one.

import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { memoryStorage, openSetting, save } from '../support/storage';

const shared = { n: 1 };
const samples = {
  'plain-json.json': [{ theme: 'light', size: 1 }, {}, { theme: 'dark', size: 1 }],
  'format-1-primitive.json': ['light', {}, 'dark'],
  'format-1-undefined.json': [1, {}, undefined],
  'format-1-deleted.json': [
    { keys: { save: 's', quit: 'q', find: 'f' } },
    { version: 3 },
    { keys: { save: 'w', find: 'f' } },
  ],
  'format-1-history.json': [{ theme: 'light', todos: [] }, {}, { theme: 'dark', todos: [{ name: 'b', done: true }] }],
  'format-1-serializer.json': [{}, { serializer: JSON }, { a: [1, 2] }],
  'format-1-types.json': [
    {},
    {},
    {
      date: new Date('2030-01-02T03:04:05.006Z'),
      map: new Map([[1, { a: 'é 日本 </script>' }]]),
      set: new Set(['a', 2n]),
      big: 12345678901234567890n,
      odd: [undefined, NaN, Infinity, -Infinity, -0, null, true],
      pair: [shared, shared],
      pattern: /a+/gi,
      bytes: new Uint8Array([1, 2, 255]),
    },
  ],
};
const read = (name) => readFileSync(join(__dirname, 'samples', name), 'utf8');

test('every sample is tested', () => {
  expect(readdirSync(join(__dirname, 'samples')).sort()).toEqual(Object.keys(samples).sort());
});

describe.each(Object.entries(samples))('%s', (name, [defaults, options, value]) => {
  test.each([
    ['as it was stored', (text) => text],
    ['with a byte-order mark', (text) => `\ufeff${text}`],
    [
      'pretty-printed, with Windows line ends',
      (text) => JSON.stringify(JSON.parse(text), null, '\t').replaceAll('\n', '\r\n'),
    ],
  ])('opens %s', (_, respell) => {
    const store = openSetting(memoryStorage({ k: respell(read(name)) }), defaults, options);
    expect([store.value, store.faults]).toStrictEqual([value, []]);
  });

  test('holds a value that comes back from a new save too', async () => {
    const storage = memoryStorage();
    await save(storage, defaults, (store) => store.update(value), options);
    expect(JSON.parse(storage.texts.get('k'))).toMatchObject({
      library: 'bindable-ts',
      format: 1,
      version: options.version ?? 0,
    });
    expect(openSetting(storage, defaults, options).value).toStrictEqual(value);
  });
});
