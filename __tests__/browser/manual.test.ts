// Runs samples of the README and the guide as they are printed. api.test.ts type-checks all of them.

import { sampleWith } from '../support/samples';
import { LIBRARY, usePage } from './harness';

/** A sample as a function of the page, which has the library's names as globals. It exposes the variables `names`. */
const asFunction = (code, names) =>
  `() => { ${code.replace(/^import .*/gm, '')}; Object.assign(window, { ${names} }); }`;

const readme = sampleWith('README.md', 'bindList');
const guide = (text, names) => asFunction(sampleWith('docs/guide.md', text), names);

const tab = usePage(`${LIBRARY}
  window.samples = {
    readme: ${asFunction(readme, 'app')},
    toggleAll: ${guide('allDone', 'todos')},
    clamp: ${guide('volume', 'player, volume')},
    mapAndSet: ${guide('stockOf', 'shop, isStarred')},
    dictionary: ${guide('counts', 'counts, count')},
  };`);
const { run } = tab;

test('the README’s list is searched and edited in place, and its form saves the selected row', async () => {
  await tab.open(readme.match(/(?<=^\/\/ )<.*/gm).join(''));
  await run(() => samples.readme());
  const texts = (selector) => run((selector) => $$(selector).map((input) => input.value), selector);
  expect(await texts('li input')).toEqual(['Ada', 'Grace']);

  await tab.page.fill('li:last-child input', 'Abbie');
  expect(await texts('li input')).toEqual(['Abbie', 'Ada']);
  expect(await texts('form input')).toEqual(['Abbie', 'grace@example.com']);

  await tab.page.fill('[name=name]', 'Mary');
  expect(await run(() => app.get('people.1.name'))).toBe('Abbie');
  await tab.page.click('button');
  await tab.until(() => app.get('people.1.name') === 'Mary');

  await tab.page.fill('#search', 'Mar');
  expect(await texts('li input')).toEqual(['Mary']);
});

test('the guide’s writable computeds toggle all, clamp, and stand for parts of a Map and a Set', async () => {
  await tab.open('<input id="toggle-all" type="checkbox">');
  await run(() => (samples.toggleAll(), samples.clamp(), samples.mapAndSet()));
  await tab.page.click('#toggle-all');
  expect(await run(() => todos.get('0.done'))).toBe(true);
  expect(await run(() => [codeOf(() => volume.update(NaN)), player.get('volume')])).toEqual([
    'Error: Enter a number.',
    100,
  ]);
  expect(await run(() => [...shop.get('stock'), ...shop.get('starred')])).toEqual([['tea', 2], 'tea']);
  expect(await run(() => (isStarred('tea').update(false), shop.get('starred').size))).toBe(0);
});

test('the guide’s dictionary counts words that would be paths', async () => {
  await tab.open();
  await run(() => (samples.dictionary(), ['', 'e.g.', 'e.g.'].forEach(count)));
  expect(await run(() => Object.entries(counts.value))).toEqual([
    ['', 1],
    ['e.g.', 2],
  ]);
});
