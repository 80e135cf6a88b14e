import { readFileSync } from 'node:fs';
import { compile } from 'svelte/compiler';
import { run as shell } from '../support/shell';
import { LIBRARY, usePage } from './harness';

const warnings = [];
const svelte = {
  name: 'svelte',
  setup: (build) =>
    build.onLoad({ filter: /\.svelte$/ }, ({ path }) => {
      const compiled = compile(readFileSync(path, 'utf8'), { filename: path });
      warnings.push(...compiled.warnings);
      return { contents: compiled.js.code };
    }),
};
const tab = usePage(
  `${LIBRARY}
  import { mount, unmount } from 'svelte';
  import { derived, get } from 'svelte/store';
  import Profile from './examples/Profile.svelte';
  Object.assign(window, { mount, unmount, derived, get, Profile });`,
  { plugins: [svelte] },
);
const { run } = tab;

test('a Svelte 5 component reads $store, and binds to a view and to $user.name', async () => {
  await tab.open('', { name: 'Ada', address: { city: 'London' } });
  await run(() => {
    window.seen = [];
    for (const path of ['name', 'address.city']) store.bind(path, (value) => seen.push(value), { immediate: false });
    window.app = mount(Profile, { target: root, props: { user: store } });
  });
  await tab.page.getByLabel('Name').fill('Grace');
  await tab.page.getByLabel('City').fill('Paris');
  await tab.page.getByLabel('Name').fill('Mary');
  expect([await tab.page.textContent('p'), await run(() => seen), warnings]).toEqual([
    'Mary lives in Paris.',
    ['Grace', 'Paris', 'Mary'],
    [],
  ]);
  await tab.set('', { name: 'Emmy', address: { city: 'Erlangen' } });
  expect(await run(() => $$('input').map((input) => input.value))).toEqual(['Emmy', 'Erlangen']);
});

test('get and derived work on stores, views and computeds', async () => {
  await tab.open('', { a: 1 });
  const result = await run(() => {
    const seen = [];
    const stop = derived([store.at('a'), computed(() => 10)], ([a, b]) => a + b).subscribe((sum) => seen.push(sum));
    store.set('a', 2);
    stop();
    store.set('a', 3);
    return [seen, get(store)];
  });
  expect(result).toEqual([[11, 12], { a: 3 }]);
});

test('the component type-checks', () => {
  expect(shell('npx', ['svelte-check', '--workspace', 'examples', '--output', 'machine'])).toMatch(
    /COMPLETED \d+ FILES 0 ERRORS 0 WARNINGS/,
  );
});
