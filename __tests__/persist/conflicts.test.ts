// Two edits that each pass the schema, and that merge into a value which does not.

import * as z from 'zod';
import { memoryStorage, openSetting, save, turns } from '../support/storage';

const defaults = { range: { from: 1, to: 10, label: '' }, note: '', token: '' };
const isValid = ({ range }) => range.from <= range.to;
const SCHEMAS = [
  ['at once', z.custom(isValid)],
  ['later', z.any().refine(async (value) => (await turns(5), isValid(value)))],
];

describe.each(SCHEMAS)('with a schema that answers %s', (_, schema) => {
  const options = { schema, omit: ['token'] };

  async function clash(storage) {
    const [first, second] = [{ ...storage }, { ...storage }].map((each) => openSetting(each, defaults, options));
    first.set('range.from', 8);
    await first.flush();
    second.update({ range: { from: 1, to: 3, label: 'kept' }, note: 'kept', token: 'kept' });
    return [first, second];
  }

  test('the later tab gives up only what clashes, says so, and copies its value aside', async () => {
    const storage = memoryStorage();
    const [first, second] = await clash(storage);
    const shown = [];
    second.subscribe((value) => shown.push(value));
    for (const store of [second, first]) await store.flush();
    const merged = { range: { from: 8, to: 10, label: 'kept' }, note: 'kept' };
    expect([first.value, second.value]).toEqual([
      { ...merged, token: '' },
      { ...merged, token: 'kept' },
    ]);
    expect([first.faults, second.faults, shown.every(isValid)]).toEqual([[], ['UNSAVABLE'], true]);
    const aside = openSetting(memoryStorage({ k: storage.texts.get('k.corrupt') }), {});
    expect(aside.value).toEqual({ range: { from: 1, to: 3, label: 'kept' }, note: 'kept' });
  });

  test('nothing is given up until the copy has been written', async () => {
    const storage = memoryStorage();
    const [, second] = await clash(storage);
    storage.fails = (method, key) => method === 'setItem' && key === 'k.corrupt';
    await expect(second.flush()).rejects.toMatchObject({ code: 'STORAGE_FAILED' });
    expect(second.get('range')).toEqual({ from: 1, to: 3, label: 'kept' });
    storage.fails = () => false;
    await second.flush();
    expect(second.get('range.to')).toBe(10);
  });

  test('what is written during the check is kept', async () => {
    for (let delay = 0; delay < 60; delay += 3) {
      const storage = memoryStorage();
      const [, second] = await clash(storage);
      void second.flush();
      await turns(delay);
      second.set('note', 'late');
      await second.flush();
      expect(openSetting(storage, defaults).value).toMatchObject({ range: { from: 8, to: 10 }, note: 'late' });
    }
  });

  test('saves that crossed end equal too', async () => {
    const [storage, stale] = [memoryStorage(), memoryStorage()];
    const first = await save(storage, defaults, (store) => store.set('range.from', 8), options);
    await save(stale, defaults, (store) => store.set('range.to', 3), options);
    storage.texts.set('k', stale.texts.get('k'));
    await first.flush();
    expect([first.get('range'), first.faults]).toEqual([{ from: 1, to: 3, label: '' }, ['UNSAVABLE']]);
    expect(openSetting(storage, defaults).value).toEqual(first.value);
  });

  test('a value that was invalid before the merge stays for the user to mend', async () => {
    const storage = memoryStorage();
    const [, second] = await clash(storage);
    second.set('range.to', 0);
    await expect(second.flush()).rejects.toMatchObject({ code: 'UNSAVABLE' });
    expect([second.get('range.to'), storage.texts.has('k.corrupt')]).toEqual([0, false]);
  });
});
