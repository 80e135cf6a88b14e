import { LIBRARY, usePage } from './harness';

const tab = usePage(`${LIBRARY}
  import { createElement } from 'react';
  import { flushSync } from 'react-dom';
  import { createRoot } from 'react-dom/client';
  import { useBindable } from 'bindable-ts/react';
  Object.assign(window, { createElement, flushSync, createRoot, useBindable });
  window.Model = class {
    name = 'a';
    rows = [{ id: 1, text: 'one' }];
    tags = new Set();
    dict = {};
    picks = ['x'];
  };`);

test('useBindable of a whole object follows each kind of change, and leaves the object as it was', async () => {
  await tab.open();
  const result = await tab.run(async () => {
    const model = new Model();
    const View = () => {
      const { name, rows, tags, dict } = useBindable(observe(model));
      return `${name} ${rows.map(({ text }) => text)} ${tags.size} ${Object.keys(dict)}`;
    };
    const app = createRoot(root);
    flushSync(() => app.render(createElement(View)));
    const shown = [];
    for (const change of [
      () => (model.name = 'b'),
      () => model.rows.push({ id: 2, text: 'two' }),
      () => (model.rows[0].text = 'ONE'),
      () => model.tags.add(1),
      () => (model.dict.k = 1),
      () => (model.rows.length = 1),
    ]) {
      change();
      await null;
      flushSync(() => {});
      shown.push(root.textContent);
    }
    const copy = structuredClone(model);
    app.unmount();
    const names = [model.rows, model.tags].flatMap(Object.getOwnPropertyNames);
    return [shown, copy.rows, copy.tags.size, names, Object.getOwnPropertyDescriptor(model, 'name').value];
  });
  expect(result).toEqual([
    ['b one 0 ', 'b one,two 0 ', 'b ONE,two 0 ', 'b ONE,two 1 ', 'b ONE,two 1 k', 'b ONE 1 k'],
    [{ id: 1, text: 'ONE' }],
    1,
    ['0', 'length'],
    'b',
  ]);
});

test('a list keeps its elements while the model sorts, swaps and cuts its array', async () => {
  await tab.open('<ul></ul>');
  const result = await tab.run(async () => {
    const model = new Model();
    bindList(collection(observe(model), 'rows'), $('ul'), (item) => {
      const row = document.createElement('li');
      bindText(item, 'text', row);
      return row;
    });
    const [first, shown] = [$('li'), []];
    for (const change of [
      ({ rows }) => rows.unshift({ id: 2, text: 'two' }, { id: 3, text: 'three' }),
      ({ rows }) => rows.sort((a, b) => a.id - b.id),
      ({ rows }) => ([rows[0], rows[1]] = [rows[1], rows[0]]),
      ({ rows }) => (rows.length = 2),
    ]) {
      change(model);
      await null;
      shown.push(
        $$('li')
          .map((row) => row.textContent)
          .join(),
      );
    }
    return [shown, $$('li').indexOf(first)];
  });
  expect(result).toEqual([['two,three,one', 'one,two,three', 'two,one,three', 'two,one'], 1]);
});

test('a form shows what the model changes in place, is dirty by it, and resets it', async () => {
  await tab.open(`<form>
    <input id="text" name="rows.0.text">
    <input type="checkbox" name="picks" value="x"><input id="y" type="checkbox" name="picks" value="y"></form>`);
  const result = await tab.run(() => {
    const model = new Model();
    const form = bindForm(observe(model), $('form'));
    return [
      () => model.picks.push('y'),
      () => form.reset(),
      () => (model.rows[0].text = 'ONE'),
      () => form.reset(),
    ].map((step) => (step(), [$('#y').checked, $('#text').value, form.dirty.value]));
  });
  expect(result).toEqual([
    [true, 'one', true],
    [false, 'one', false],
    [false, 'ONE', true],
    [false, 'one', false],
  ]);
});
