// From the source, so that both share one table of traps when the tests run against the built package.
import { observe } from '../../src/index';
import { watchProperties } from '../../src/object/watch-properties';
import { survivors } from '../support/gc';

test('a watch shares its traps with bindings, and the last of them to end restores the object', () => {
  const row = { id: 1, done: false };
  const heard = [];
  const stop = watchProperties(row, (key, previous) => heard.push([key, previous]));
  const binding = observe(row).bind('done', () => {});
  row.done = true;
  binding.unsubscribe();
  row.id = 2;
  stop();
  row.id = 3;
  expect(heard).toEqual([
    ['done', false],
    ['id', 1],
  ]);
  expect(Object.getOwnPropertyDescriptors(row)).toEqual(Object.getOwnPropertyDescriptors({ id: 3, done: true }));
});

test('the object does not keep its watcher alive', async () => {
  const row = { id: 1 };
  const watching = (list) => Object.assign(list, { stop: watchProperties(row, () => list.push(1)) });
  expect([await survivors(() => watching([])), (row.id = 2)]).toEqual([0, 2]);
});
