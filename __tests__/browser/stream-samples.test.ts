// Runs the samples and recipes for streams, widgets and Lit as they are printed. The package's tests type-check them.

import { sampleWith } from '../support/samples';
import { LIBRARY, usePage } from './harness';

/** A sample as a function of the page, which has all imports as globals. It gives the variables `names`. */
const sample = (page, text, names) =>
  `() => { ${sampleWith(page, text).replace(/^import .*/gm, '')}; return ${names}; }`;

const tab = usePage(`${LIBRARY}
  import { each, field } from 'bindable-ts/lit';
  import { bindTo, into, toObservable } from 'bindable-ts/rxjs';
  import { map as createMap } from 'leaflet';
  import { html, render } from 'lit';
  import { debounceTime, fromEvent, map, shareReplay } from 'rxjs';
  import { eachFrame } from './examples/recipes/each-frame';
  import { showTodos } from './examples/recipes/hot-reloading';
  Object.assign(window, { eachFrame, showTodos });
  window.samples = {
    readme: ${sample('README.md', 'toObservable', 'user')},
    shared: ${sample('docs/guide.md', 'shareReplay', 'shop')},
    widgets: ${sample('docs/dom.md', 'bindWidget', 'trip')},
    rows: ${sample('docs/apps.md', 'each(', 'app')},
  };`);
const { run } = tab;

test('the README’s first sample binds a property, a callback and a stream each way', async () => {
  await tab.open('<h1></h1><input>');
  await run(() => {
    window.logged = [];
    console.log = (value) => logged.push(value);
    samples.readme();
  });
  await tab.page.fill('input', 'Grace');
  await tab.until(() => logged.includes('Grace'));
  expect(await run(() => [root.textContent, ...logged.slice(0, 2)])).toEqual(['Grace', 'London', 'Paris']);
});

test('the guide’s shared stream outlives the first row', async () => {
  await tab.open('<ul></ul>');
  const texts = await run(() => {
    const [shop, rows] = [samples.shared(), $$('li')];
    shop.delete('products.0');
    shop.set('rate', 2);
    return rows.map((row) => row.textContent);
  });
  expect(texts).toEqual(['1.10', '2.00']);
});

test('the sample of widgets binds an input and a map', async () => {
  await tab.open('<input><div id="map" style="width: 200px; height: 200px"></div>');
  await run(() => void (window.store = samples.widgets()));
  await tab.page.fill('input', 'Oslo');
  await tab.page.focus('#map');
  await tab.page.keyboard.press('ArrowRight');
  await tab.until(() => store.get('centre.lng') > -0.1);
  expect(await tab.stored('name')).toBe('Oslo');
});

test('the sample of each numbers, selects and edits its rows', async () => {
  await tab.open();
  await run(() => void (window.store = samples.rows()));
  await tab.page.fill('li input', 'Read');
  await run(() => splice(store, 'todos', 0, 0, { id: 2, title: '' }));
  expect(await tab.page.textContent('[data-selected]')).toMatch(/^\s*2\s*$/);
  expect(await tab.stored('todos.1.title')).toBe('Read');
});

test('eachFrame delivers the last of many writes, once, and nothing after its end', async () => {
  await tab.open('', 0);
  const seen = await run(async () => {
    const frame = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
    const [seen, slow] = [[], eachFrame(store)];
    slow.subscribe((n) => seen.push(n));
    for (const last of [100, 200, 300]) {
      for (let n = last - 99; n <= last; n++) store.update(n);
      if (last === 300) slow.unsubscribe();
      await frame();
    }
    return seen;
  });
  expect(seen).toEqual([0, 100, 200]);
});

test('a view that is hot reloaded has its rows once, and its old bindings end', async () => {
  await tab.open('<ul></ul>', [{ id: 1, title: 'Write' }]);
  const texts = await run(() => {
    let dispose;
    const load = () => (showTodos(store, $('ul'), { dispose: (callback) => (dispose = callback) }), $('li'));
    const old = load();
    dispose();
    load();
    store.set('0.title', 'Read');
    return [root.textContent, old.textContent];
  });
  expect(texts).toEqual(['Read', 'Write']);
});
