// The recipes for sync engines run with the real packages, each in a process of its own, as those are ES modules.

import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, run } from '../support/shell';

/** Runs `code` with the exports of a recipe as `recipe`, and returns what `note` saw of each side. */
function rowsNotedBy(name, code) {
  const program = `
    import { batch, Bindable, collection, undoable } from 'bindable-ts';
    import * as recipe from './examples/sync/${name}.ts';
    const notes = [];
    const note = (...all) => notes.push(all.map((rows) => [...rows].map((row) => [row.id, row.title, row.done].join()).sort().join(' ')));
    const store = new Bindable([]);
    const [list, history] = [collection(store, ''), undoable(store)];
    ${code}
    console.log(JSON.stringify(notes));
    process.exit();`;
  return JSON.parse(run('node', ['--import', 'tsx', '--input-type=module', '-e', program]));
}

const onBothSides = (...texts) => texts.map((text) => [text, text]);

test('the page shows each recipe as it is', () => {
  const page = readFileSync(join(ROOT, 'docs/sync-engines.md'), 'utf8');
  const folder = join(ROOT, 'examples/sync');
  expect(readdirSync(folder).filter((name) => !page.includes(readFileSync(join(folder, name), 'utf8')))).toEqual([]);
});

test("two Yjs peers merge their edits, and undo takes back only this side's", () => {
  const code = `
    const Y = await import('yjs');
    const [ours, theirs] = [new Y.Doc(), new Y.Doc()];
    const peer = collection(new Bindable([]), '');
    const binding = recipe.shareRows(list, ours.getMap('rows'));
    recipe.shareRows(peer, theirs.getMap('rows'));
    const meet = () => {
      Y.applyUpdate(ours, Y.encodeStateAsUpdate(theirs));
      Y.applyUpdate(theirs, Y.encodeStateAsUpdate(ours));
      note(list.items.value, peer.items.value);
    };
    peer.add({ id: 'a', title: 'Tea', done: false }, { id: 'b', title: 'Jam', done: false });
    meet();
    batch(() => (list.item('a').set('title', 'Chai'), list.remove('b')));
    peer.item('a').set('done', true);
    peer.add({ id: 'c', title: 'Oil', done: false });
    meet();
    while (history.canUndo.value) history.undo();
    meet();
    binding.unsubscribe();
    list.remove('a');
    peer.remove('c');
    meet();`;
  expect(rowsNotedBy('yjs', code)).toEqual([
    ...onBothSides('a,Tea,false b,Jam,false', 'a,Chai,true c,Oil,false', 'a,Tea,true b,Jam,false c,Oil,false'),
    ['b,Jam,false c,Oil,false', 'a,Tea,true b,Jam,false'],
  ]);
});

test("edits become TanStack DB mutations, a refused one is rolled back, and undo takes back only this side's", () => {
  const code = `
    const { createCollection } = await import('@tanstack/db');
    const server = new Map();
    let sync;
    const write = (type, value) => {
      if (type === 'delete') server.delete(value.id);
      else server.set(value.id, (value = { ...server.get(value.id), ...value }));
      sync.begin();
      sync.write({ type, value });
      sync.commit();
    };
    const persist = async ({ transaction }) => {
      await null;
      for (const { type, key, changes } of transaction.mutations) {
        if (changes.title === '') throw new Error('Refused');
        write(type, { ...changes, id: key });
      }
    };
    const table = createCollection({
      getKey: (row) => row.id,
      sync: { sync: (params) => void (sync = params).markReady() },
      onInsert: persist,
      onUpdate: persist,
      onDelete: persist,
    });
    recipe.editTable(list, table, (error) => notes.push(error.message));
    const settle = async () => (await new Promise(setImmediate), note(list.items.value, server.values()));
    write('insert', { id: 'a', title: 'Tea', done: false });
    write('insert', { id: 'b', title: 'Jam', done: false });
    await settle();
    batch(() => (list.item('a').set('title', 'Chai'), list.remove('b'), list.add({ id: 'c', title: 'Oil', done: false })));
    await settle();
    write('update', { id: 'a', done: true });
    await settle();
    while (history.canUndo.value) history.undo();
    await settle();
    list.item('a').set('title', '');
    await settle();`;
  expect(rowsNotedBy('tanstack-db', code)).toEqual([
    ...onBothSides('a,Tea,false b,Jam,false', 'a,Chai,false c,Oil,false', 'a,Chai,true c,Oil,false'),
    ...onBothSides('a,Tea,true b,Jam,false'),
    'Refused',
    ...onBothSides('a,Tea,true b,Jam,false'),
  ]);
});
