// The recipes that need no DOM run here, each in a process of its own, as Vue and Angular are loaded as ES modules. The
// others are in __tests__/browser/recipes.test.ts, and examples.test.ts type-checks them all.

import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, run } from '../support/shell';

/** Runs `code` with the exports of a recipe as `recipe`, and returns what it passed to `note`. */
function notesOf(name, code) {
  const program = `
    import { Bindable, undoable } from 'bindable-ts';
    import * as recipe from './examples/recipes/${name}.ts';
    const notes = [];
    const note = (value) => notes.push(value);
    ${code}
    console.log(JSON.stringify(notes));`;
  return JSON.parse(run('node', ['--import', 'tsx', '--input-type=module', '-e', program]));
}

test('the page of recipes shows each file as it is', () => {
  const page = readFileSync(join(ROOT, 'docs/recipes.md'), 'utf8');
  const folder = join(ROOT, 'examples/recipes');
  expect(readdirSync(folder).filter((name) => !page.includes(readFileSync(join(folder, name), 'utf8')))).toEqual([]);
});

test('fetching follows the query, and keeps its result when the server fails', () => {
  const code = `
    const { createServer } = await import('node:http');
    const server = createServer(({ url }, response) => {
      const name = decodeURIComponent(url.split('=')[1]);
      response.writeHead(name === 'fail' ? 500 : 200).end(JSON.stringify([{ id: 1, name }]));
    });
    await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
    const { query, people } = recipe.searchPeople('http://127.0.0.1:' + server.address().port + '/');
    for (const text of ['A & B', 'fail']) {
      query.update(text);
      await new Promise((resolve) => people.loading.subscribe((isLoading) => isLoading || resolve()));
      note([people.get('0.name'), people.error.value?.message]);
    }
    server.close();
    server.closeAllConnections();`;
  expect(notesOf('fetching', code)).toEqual([
    ['A & B', null],
    ['A & B', 'The server answered 500.'],
  ]);
});

test('TanStack Query feeds a store from its cache and its fetches, as loads, until the binding ends', () => {
  const code = `
    const client = new (await import('@tanstack/query-core')).QueryClient();
    const ada = { id: 1, name: 'Ada' };
    client.setQueryData(['people'], [ada]);
    const people = new Bindable([]);
    const history = undoable(people);
    const binding = recipe.feedPeople(people, client, async () => [{ id: 2, name: 'Bob' }, { ...ada }]);
    const first = people.get('0');
    await new Promise((resolve) => people.bind('length', (length) => length === 2 && resolve()));
    binding.unsubscribe();
    client.setQueryData(['people'], []);
    note([first.name, people.get('0.name'), people.get('1') === first, history.canUndo.value]);
    client.clear();`;
  expect(notesOf('tanstack-query', code)).toEqual([['Ada', 'Bob', true, false]]);
});

test('a Vue ref reads and writes a store until its scope stops', () => {
  const code = `
    const { effectScope, watchSyncEffect } = await import('vue');
    const [user, scope] = [new Bindable({ name: 'Ada' }), effectScope()];
    const name = scope.run(() => recipe.useStore(user.at('name')));
    watchSyncEffect(() => note(name.value));
    user.set('name', 'Bob');
    name.value = 'Cy';
    note(user.value);
    scope.stop();
    user.set('name', 'Dee');`;
  expect(notesOf('vue', code)).toEqual(['Ada', 'Bob', 'Cy', { name: 'Cy' }]);
});

test('an Angular signal follows a store, changes in place too, until its injector is destroyed', () => {
  const code = `
    const { computed, Injector, runInInjectionContext } = await import('@angular/core');
    const [list, injector] = [new Bindable([]), Injector.create({ providers: [] })];
    const signal = runInInjectionContext(injector, () => recipe.storeSignal(list));
    const count = computed(() => signal().length);
    const steps = [() => list.update([1]), () => (list.value.push(2), list.notify()), () => (injector.destroy(), list.update([]))];
    for (const step of [() => {}, ...steps]) note((step(), count()));`;
  expect(notesOf('angular', code)).toEqual([0, 1, 2, 2]);
});

test('a Vue ref follows a read-only store, and refuses a write', () => {
  const code = `
    const { computed } = await import('bindable-ts');
    const { effectScope, watchSyncEffect } = await import('vue');
    const count = new Bindable(1);
    const twice = effectScope().run(() => recipe.useStore(computed(() => count.value * 2)));
    watchSyncEffect(() => note(twice.value));
    count.update(2);
    try { twice.value = 0; } catch (error) { note(error.code); }`;
  expect(notesOf('vue', code)).toEqual([2, 4, 'READ_ONLY']);
});

test('a message of row patches is one load, and wakes only what it changed', () => {
  const code = `
    const { collection } = await import('bindable-ts');
    const patches$ = new (await import('rxjs')).Subject();
    const app = new Bindable({ stocks: ['A', 'B'].map((id) => ({ id, price: 1, volume: 5 })) });
    const [stocks, history] = [collection(app, 'stocks'), undoable(app)];
    recipe.feedStocks(stocks, patches$);
    stocks.item('A').bind('volume', note, { immediate: false });
    app.bind('stocks', note, { immediate: false });
    const removals = ['B', 'Z'].map((id) => ({ id, isRemoved: true }));
    patches$.next([{ id: 'A', price: 2 }, { id: 'C', price: 3 }, { id: 'C', volume: 4 }, ...removals]);
    note(history.canUndo.value);`;
  const rows = [
    { id: 'A', price: 2, volume: 5 },
    { id: 'C', price: 3, volume: 4 },
  ];
  expect(notesOf('row-patches', code)).toEqual([rows, false]);
});
