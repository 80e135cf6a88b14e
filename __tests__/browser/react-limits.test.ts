// The two limits that docs/recipes.md states for React.

import { LIBRARY, usePage } from './harness';

const tab = usePage(`${LIBRARY}
  import * as React from 'react';
  import { createRoot, hydrateRoot } from 'react-dom/client';
  import { useBindable } from 'bindable-ts/react';
  Object.assign(window, { React, useBindable, createRoot, hydrateRoot, h: React.createElement, act: React.act, IS_REACT_ACT_ENVIRONMENT: true });`);

test('work that is memoised by identity, as under React Compiler, misses a change in place but not a write', async () => {
  await tab.open('', { list: [1] });
  const texts = await tab.run(() => {
    function List() {
      const list = useBindable(store, 'list');
      return `${list} / ${React.useMemo(() => list.join(), [list])}`;
    }
    act(() => createRoot(root).render(h(List)));
    const steps = [() => (store.get('list').push(2), store.notify('list')), () => push(store, 'list', 3)];
    return steps.map((step) => (act(() => void step()), root.textContent));
  });
  expect(texts).toEqual(['1,2 / 1', '1,2,3 / 1,2,3']);
});

test.each([
  ['without serverValue is a mismatch', {}, { errors: 1, isKept: false }],
  ['with serverValue is none', { serverValue: 'served' }, { errors: 0, isKept: true }],
])('a write before a late Suspense boundary hydrates %s', async (_, options, expected) => {
  await tab.open('<main><!--$--><p>served</p><!--/$--></main>', 'served');
  const result = await tab.run(async (options) => {
    let [errors, arrive] = [0];
    const served = $('p');
    const Late = React.lazy(() => new Promise((resolve) => (arrive = resolve)));
    const app = h('main', null, h(React.Suspense, null, h(Late)));
    await act(async () => void hydrateRoot(root, app, { onRecoverableError: () => errors++ }));
    store.update('written');
    await act(async () => arrive({ default: () => h('p', null, useBindable(store, options)) }));
    return { errors, isKept: served.isConnected, text: root.textContent };
  }, options);
  expect(result).toEqual({ ...expected, text: 'written' });
});
