import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { ROOT } from '../support/shell';
import { useBrowser } from './harness';

const tab = useBrowser();
let server, url;

beforeAll(async () => {
  server = spawn('node', ['examples/demo/serve.js'], {
    cwd: ROOT,
    env: { ...process.env, PORT: '0' },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  url = /http\S+/.exec(await once(server.stdout, 'data'))[0];
});
afterAll(() => server.kill());

const textOf = (selector) => tab.page.locator(selector).first().textContent();
async function press(selector, key) {
  await tab.page.focus(selector);
  await tab.page.keyboard.press(key);
}

test('the demo works from the keyboard, under a strict CSP, with nothing from outside', async () => {
  const { page } = tab;
  const requests = [];
  page.on('request', (request) => requests.push(request.url()));
  expect((await page.goto(url)).headers()['content-security-policy']).toMatch(
    /^default-src 'none'; script-src 'self';/,
  );

  await press('#name', 'Control+A');
  await page.keyboard.press('Delete');
  expect([await textOf('#name-error'), await textOf('#status')]).toEqual(['Give the shop a name.', 'Needs attention']);
  await page.keyboard.type('Pot');
  await press('#add-card', 'Enter');
  expect(await page.locator('shop-card h3').allTextContents()).toEqual(['Pot', 'Pot']);
  while ((await page.getAttribute('#undo', 'aria-disabled')) === 'false') await press('#undo', 'Enter');
  expect([await textOf('shop-card h3'), await textOf('#status')]).toEqual(['Leaf & Kettle', 'No changes']);

  expect(await tab.run(() => document.querySelector('#rows').childElementCount)).toBe(10_000);
  await press('[data-column=id] button', 'Enter');
  expect(await textOf('[role=rowheader]')).toBe('10000');
  await press('#rows > :first-child .price', 'Control+A');
  await page.keyboard.type('2.5');
  await page.keyboard.press('Tab');
  await page.keyboard.type('4');
  expect(await textOf('#rows > :first-child .worth')).toBe('€10.00');

  await page.focus('#search');
  await page.keyboard.type('smoked oolong');
  await page.waitForFunction(() => document.querySelector('#count').textContent === '159 rows');
  expect(await tab.run(() => document.querySelectorAll('#rows > :not([hidden])').length)).toBe(159);
  expect(requests.filter((request) => !request.startsWith(url))).toEqual([]);
});

test('at phone width nothing overflows, every input has a label, and the theme survives a reload', async () => {
  const { page } = tab;
  await page.setViewportSize({ width: 360, height: 740 });
  await page.goto(url);
  const facts = await tab.run(() => ({
    width: document.documentElement.scrollWidth,
    unlabelled: [...document.querySelectorAll('input:not([aria-label])')].filter((input) => !input.labels.length)
      .length,
  }));
  expect(facts).toEqual({ width: 360, unlabelled: 0 });
  await press('[value=system]', 'ArrowLeft');
  await page.reload();
  expect(await page.getAttribute('html', 'data-theme')).toBe('dark');
});
