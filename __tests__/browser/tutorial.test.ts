// Runs the tutorial's page and program as they are printed.

import { createServer } from 'node:http';
import { HTML, PROGRAMS } from '../support/tutorial';
import { bundle, useBrowser } from './harness';

const tab = useBrowser();
let server;
let script;

beforeAll(async () => {
  server = createServer(({ url }, response) => {
    const [type, body] = url === '/main.js' ? ['javascript', script] : ['html', HTML];
    response.writeHead(200, { 'content-type': `text/${type}`, 'cache-control': 'no-store' }).end(body);
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
});
afterAll(() => (server.close(), server.closeAllConnections()));

async function openAfterStep(step) {
  script = await bundle(PROGRAMS[step - 1]);
  await tab.page.goto(`http://127.0.0.1:${server.address().port}/`);
}

const shown = () =>
  tab.run(() => ({
    title: document.querySelector('h1').textContent,
    names: [...document.querySelectorAll('li .name')].map((input) => input.value),
    left: document.querySelector('output').textContent,
  }));

test('the heading shows the title, and then follows its input', async () => {
  await openAfterStep(1);
  expect((await shown()).title).toBe('Shopping');
  await openAfterStep(2);
  await tab.page.fill('#title', 'Party');
  expect((await shown()).title).toBe('Party');
});

test('rows are searched, added, edited, counted and removed', async () => {
  await openAfterStep(4);
  await tab.page.fill('#search', 'M');
  expect(await shown()).toMatchObject({ names: [], left: '1 to buy' });
  await tab.page.click('#add');
  await tab.page.fill('li:last-child .name', 'Milk');
  expect(await shown()).toMatchObject({ names: ['Tea', 'Milk'], left: '2 to buy' });
  await tab.page.click('li:last-child [type=checkbox]');
  expect((await shown()).left).toBe('1 to buy');
  await tab.page.click('li:first-child button');
  expect(await shown()).toMatchObject({ names: ['Milk'], left: '0 to buy' });
});

test('a row that is renamed under a search stays until the next search', async () => {
  await openAfterStep(3);
  await tab.page.fill('#search', 'Te');
  await tab.page.fill('li .name', 'Mil');
  await tab.page.keyboard.type('k');
  expect((await shown()).names).toEqual(['Milk']);
  await tab.page.fill('#search', 'Tea');
  expect((await shown()).names).toEqual([]);
});

test('the list survives a reload, the search does not, and Undo brings a row back', async () => {
  await openAfterStep(5);
  await tab.page.fill('#title', 'Party');
  await tab.page.click('#add');
  await tab.page.fill('li:last-child .name', 'Milk');
  await tab.page.fill('#search', 'Milk');
  await openAfterStep(6);
  const saved = { title: 'Party', names: ['Tea', 'Milk'], left: '2 to buy' };
  expect(await shown()).toEqual(saved);
  await tab.page.click('li:first-child button');
  expect((await shown()).names).toEqual(['Milk']);
  await tab.page.click('#undo');
  expect(await shown()).toEqual(saved);
});
