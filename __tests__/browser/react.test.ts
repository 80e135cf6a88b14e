import { execFileSync } from 'node:child_process';
import { dirname, join } from 'node:path';
import { ROOT } from '../support/shell';
import { LIBRARY, bundle, usePage } from './harness';

describe.each([
  ['18', join(ROOT, '__tests__/support/react-18')],
  ['19', ROOT],
])('React %s', (major, folder) => {
  const locate = (name) => dirname(require.resolve(`${name}/package.json`, { paths: [folder] }));
  const alias = { react: locate('react'), 'react-dom': locate('react-dom') };
  const tab = usePage(
    `${LIBRARY}
    import * as React from 'react';
    import { createRoot, hydrateRoot } from 'react-dom/client';
    import { useBindable } from 'bindable-ts/react';
    Object.assign(window, { React, useBindable, hydrateRoot, h: React.createElement, act: React.act, IS_REACT_ACT_ENVIRONMENT: true, renders: 0 });
    window.loadCounter = async () => (await import('./examples/Counter')).Counter;
    window.Show = ({ use }) => (renders++, h('p', null, String(use())));
    window.render = (element) => act(() => (window.app ??= createRoot(root)).render(element));
    window.after = (action) => (act(() => void action()), root.textContent);`,
    { alias },
  );
  const { run } = tab;

  test('in 1,000 row components, one cell’s write renders one', async () => {
    await tab.open('', { rows: Array.from({ length: 1000 }, () => ({ label: '' })) });
    const result = await run(() => {
      render(store.get('rows').map((_, i) => h(Show, { key: i, use: () => useBindable(store, ['rows', i, 'label']) })));
      const counts = [renders];
      const text = after(() => store.set('rows.500.label', 'x'));
      counts.push(renders);
      after(() => store.update(structuredClone(store.value)));
      return [React.version.split('.')[0], text, [...counts, renders]];
    });
    expect(result).toEqual([major, 'x', [1000, 1001, 1001]]);
  });

  test('a write into an instance, and notify, render', async () => {
    await tab.open();
    const result = await run(() => {
      const model = new Bindable({
        user: new (class User {
          name = 'a';
        })(),
        list: [],
      });
      render(h(Show, { use: () => useBindable(model, 'user').name + useBindable(model.at('list')).length }));
      return [
        after(() => model.set('user.name', 'b')),
        after(() => (model.get('list').push(1), model.notify('list'))),
        renders,
      ];
    });
    expect(result).toEqual(['b0', 'b1', 3]);
  });

  test('in StrictMode it follows a changing path and store, and leaves nothing bound after unmounting', async () => {
    await tab.open('', { a: 1, b: 2 });
    const result = await run(() => {
      let computes = 0;
      const other = computed(() => (computes++, { b: store.get('b') * 10 }));
      const show = (source, path) => (
        render(h(React.StrictMode, null, h(Show, { use: () => useBindable(source.at(path)) }))),
        root.textContent
      );
      const texts = [show(store, 'a'), after(() => store.set('a', 3)), show(store, 'b')];
      const rendersBefore = renders;
      after(() => store.set('a', 4));
      const needless = renders - rendersBefore;
      texts.push(
        show(other, 'b'),
        after(() => store.set('b', 5)),
      );
      render(null);
      store.set('b', 6);
      return [texts, needless, computes];
    });
    expect(result).toEqual([['1', '3', '2', '20', '50'], 0, 2]);
  });

  test('fallback stands in while the store is empty, and a computed’s error is thrown in render', async () => {
    await tab.open('', 0);
    const result = await run(() => {
      const late = new Bindable();
      const node = computed(() =>
        store.value === 0 ? late.value : store.value === 1 ? new Bindable().value : late.value.no.such,
      );
      const use = () => {
        try {
          return useBindable(node, { fallback: 'waiting' });
        } catch (error) {
          return error.name;
        }
      };
      render(h(Show, { use }));
      return [
        root.textContent,
        after(() => late.update('here')),
        after(() => store.update(1)),
        after(() => store.update(2)),
      ];
    });
    expect(result).toEqual(['waiting', 'here', 'waiting', 'TypeError']);
  });

  test('an observed object, with a getter that gives a new array each time, renders once for each change', async () => {
    await tab.open();
    const result = await run(() => {
      const model = {
        n: 1,
        get list() {
          return [this.n];
        },
      };
      render(h(Show, { use: () => `${useBindable(observe(model), 'n')} ${useBindable(observe(model), 'list')}` }));
      const before = renders;
      return [after(() => (model.n = 2)), renders - before];
    });
    expect(result).toEqual(['2 2', 1]);
  });

  test('what a server rendered hydrates with no warning, and then shows the persisted value', async () => {
    const server = `
      import { renderToString } from 'react-dom/server';
      import { Counter } from './examples/Counter';
      console.log(renderToString(<Counter />));`;
    const html = execFileSync('node', {
      input: await bundle(server, { alias, platform: 'node' }),
      encoding: 'utf8',
    }).trim();
    await tab.open(html);
    const result = await run(async () => {
      localStorage.setItem('clicks', '{"count":7}');
      const [button, served] = [$('button'), root.textContent];
      const Counter = await loadCounter();
      act(() => void hydrateRoot(root, h(Counter)));
      return [served, root.textContent, after(() => button.click()), button.isConnected];
    });
    expect(result).toEqual(['0 clicks', '7 clicks', '8 clicks', true]);
  });
});
