import { spawn } from 'node:child_process';
import { once } from 'node:events';
import axe from 'axe-core';
import { ROOT } from '../support/shell';
import { useBrowser } from './harness';

const tab = useBrowser();
let server, url;

// The tests share one server, so each changes products of its own.
beforeAll(async () => {
  server = spawn('node', ['examples/demo/serve.js'], {
    cwd: ROOT,
    env: { ...process.env, PORT: '0', SALES: 'off' },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  url = /http\S+/.exec(await once(server.stdout, 'data'))[0];
});
afterAll(() => server.kill());
beforeEach(() => tab.newProfile());

const textOf = (selector) => tab.page.locator(selector).first().textContent();
const valueOf = (selector) => tab.page.inputValue(selector);
const cell = (id, field) => `[aria-label="${field} of no. ${id}"]`;
const shownIds = () => tab.run(() => [...document.querySelectorAll('[role=rowheader]')].map((id) => +id.textContent));
const focused = () => tab.run(() => document.activeElement.ariaLabel ?? document.activeElement.id);
const total = async () => Number((await textOf('#total')).replace(/[^\d.]/g, ''));
const STATUS = 'server-panel [role=status]';
const RELOAD = 'server-panel button';

function untilShown(selector, text) {
  const isShown = ([selector, text]) => {
    const element = document.querySelector(selector);
    return (element?.localName === 'input' ? element.value : element?.textContent.trim()) === text;
  };
  return tab.page.waitForFunction(isShown, [selector, text]);
}
async function press(selector, ...keys) {
  await tab.page.focus(selector);
  for (const key of keys) await tab.page.keyboard.press(key);
}
async function retype(selector, text) {
  await press(selector, 'Control+A', 'Delete');
  await tab.page.keyboard.type(text);
}
async function open() {
  const response = await tab.page.goto(url);
  await tab.page.waitForSelector('#rows input');
  return response;
}
const setServer = (mode) => press(`[name=server][value=${mode}]`, 'Space');

/** Talks to the demo's server as another user's page would. */
async function post(path, body) {
  const response = await fetch(`${url}api/${path}`, { method: 'POST', body: JSON.stringify(body) });
  return { status: response.status, ...(await response.json()) };
}
const serverVersion = async () => (await post('sync', { since: Number.MAX_SAFE_INTEGER, edits: [] })).version;
const changedSince = async (since) => (await post('sync', { since, edits: [] })).changed;

/** Lets the server answer the page's next request to `path`, and holds the answer back until the result is called. */
async function holdNext(path, cause) {
  let hold;
  const held = new Promise((resolve) => (hold = resolve));
  await tab.page.route(`**/api/${path}`, async (route) => hold([route, await route.fetch()]), { times: 1 });
  await cause();
  const [route, response] = await held;
  return () => route.fulfill({ response });
}

/** Chromium logs each refusal by the server as an error. */
async function expectRefusals(status) {
  expect([...new Set(await tab.takeFaults())]).toEqual([expect.stringContaining(`status of ${status}`)]);
}

test('the table is searched, sorted and scrolled from the keyboard, under a strict CSP, with nothing from outside', async () => {
  const { page } = tab;
  const requests = [];
  page.on('request', (request) => requests.push(request.url()));
  expect((await open()).headers()['content-security-policy']).toMatch(/^default-src 'none'; script-src 'self';/);
  const all = await changedSince(0);
  const worthOf = (products) => products.reduce((sum, { price, units }) => sum + price * units, 0);
  expect(await textOf('#count')).toBe('100,000 products');
  expect(await total()).toBeCloseTo(worthOf(all), 1);

  const stops = [];
  await page.focus('[data-column=units] button');
  while (stops.length < 4) stops.push(await page.keyboard.press('Tab').then(focused));
  expect(stops).toEqual(['name of no. 1', 'price of no. 1', 'units of no. 1', 'name']);

  await press(cell(1, 'price'), 'ArrowDown', 'PageDown', 'PageDown', 'Enter', 'ArrowUp');
  expect([await focused(), await textOf('h2')]).toEqual(['price of no. 22', 'Product no. 22']);
  await page.keyboard.press('Control+End');
  expect(await focused()).toBe('price of no. 100000');
  expect(await page.getAttribute('[aria-current=true]', 'aria-rowindex')).toBe('100001');
  await page.keyboard.press('Control+Home');
  expect(await focused()).toBe('price of no. 1');

  await tab.run(() => (document.querySelector('#scroller').scrollTop = 40 * 50_000));
  await page.waitForSelector(cell(50_001, 'name'));
  const [head, row] = await Promise.all(['.head', cell(50_001, 'name')].map((it) => page.locator(it).boundingBox()));
  expect(Math.abs(row.y - head.y - head.height)).toBeLessThan(8);
  expect((await shownIds()).length).toBeLessThan(25);

  await press('[data-column=price] button', 'Enter', 'Enter');
  const byPrice = all.toSorted((a, b) => b.price - a.price);
  expect(await page.getAttribute('[data-column=price]', 'aria-sort')).toBe('descending');
  expect((await shownIds()).slice(0, 8)).toEqual(byPrice.slice(0, 8).map(({ id }) => id));

  await retype('#search', 'OOLONG smoked');
  const matching = byPrice.filter(({ name }) => name.startsWith('Smoked oolong'));
  expect(await textOf('#count')).toBe(`${matching.length} products`);
  expect(await total()).toBeCloseTo(worthOf(matching), 1);
  expect((await shownIds()).slice(0, 8)).toEqual(matching.slice(0, 8).map(({ id }) => id));
  await page.keyboard.type('(');
  expect([await shownIds(), await textOf('#scroller .empty')]).toEqual([[], 'No product matches the search.']);
  expect(requests.filter((request) => !request.startsWith(url))).toEqual([]);
});

test('an edit in place moves the total at each key, keeps its row still, and reaches the server', async () => {
  const { page } = tab;
  const since = await serverVersion();
  await open();
  await press('[data-column=units] button', 'Enter');
  const [id, second] = await shownIds();
  const before = await total();

  await retype(cell(id, 'price'), '2.5');
  await page.keyboard.press('Tab');
  await page.keyboard.type('400');
  expect([await textOf('#rows .worth'), await valueOf('#units')]).toEqual(['€1,000.00', '400']);
  expect(await total()).toBeCloseTo(before + 1000, 1);
  expect(await textOf(STATUS)).toBe('1 row to send');
  await page.keyboard.press('Enter');
  expect([(await shownIds())[0], await focused()]).toEqual([second, `units of no. ${second}`]);
  await untilShown(STATUS, 'Up to date');
  expect(await changedSince(since)).toMatchObject([{ id, price: 2.5, units: 400 }]);

  await page.keyboard.type('12.5');
  expect(await textOf('#problem')).toBe('Enter a whole number.');
  await page.keyboard.press('Enter');
  expect(await valueOf(cell(second, 'units'))).toBe('0');

  const [, third] = await shownIds();
  const price = Number(await valueOf(cell(third, 'price')));
  await retype(cell(third, 'price'), '1x');
  await retype(cell(third, 'units'), '7');
  await tab.run(() => (document.querySelector('#scroller').scrollTop = 9000));
  await untilShown(STATUS, 'Up to date');
  expect(await changedSince(since)).toContainEqual(expect.objectContaining({ id: third, price, units: 7 }));
});

test('the form edits a draft, with validation, undo, a refusal by the server, and a save', async () => {
  const { page } = tab;
  const since = await serverVersion();
  await open();
  await press(cell(1, 'name'), 'ArrowDown');
  const name = await valueOf('#name');

  await press('#name', 'Control+A', 'Delete', 'Enter');
  expect([await textOf('#name-error'), await textOf('#status')]).toEqual(['Enter a name.', 'Unsaved changes']);
  await press('#undo', 'Enter');
  expect([await valueOf('#name'), await textOf('#name-error'), await textOf('#status')]).toEqual([name, '', 'Saved']);
  await press('#redo', 'Enter');
  expect(await valueOf('#name')).toBe('');
  await press('#revert', 'Enter');
  expect(await valueOf('#name')).toBe(name);
  await press('#price', 'End', 'x');
  expect(await textOf('#status')).toBe('Unsaved changes');
  await press('#revert', 'Enter');
  expect([await valueOf('#price'), await textOf('#status')]).toEqual(['22.67', 'Saved']);

  await retype('#name', 'Pot');
  await retype('#code', 'T-7');
  await press('#save', 'Enter');
  await untilShown('#code-error', 'No. 7 has this code.');
  expect([await focused(), await valueOf(cell(2, 'name'))]).toEqual(['code', 'Pot']);
  await expectRefusals(422);

  await retype('#code', 'T-0');
  await press('#origin', 'End');
  await press('[name=organic]', 'Space', 'Enter');
  await untilShown('#status', 'Saved');
  expect(await valueOf(cell(2, 'name'))).toBe('Pot');
  expect(await changedSince(since)).toMatchObject([
    { id: 2, name: 'Pot', code: 'T-0', origin: 'Taiwan', organic: true },
  ]);

  await retype('#name', 'Dropped');
  await page.focus(cell(3, 'name'));
  expect(await valueOf('#name')).toBe('Dropped');
  page.once('dialog', (dialog) => dialog.accept());
  await page.click(cell(3, 'name'));
  expect([await valueOf('#code'), await textOf('#status')]).toEqual(['T-3', 'Saved']);
  await retype(cell(3, 'units'), '5');
  expect(await page.getAttribute('#undo', 'aria-disabled')).toBe('true');
  await page.keyboard.press('Enter');
  await untilShown(STATUS, 'Up to date');
});

test('a poll brings only the rows that changed, and wipes no typing in the form or in a cell', async () => {
  const { page } = tab;
  await open();
  await page.click(cell(4, 'name'));
  await retype('#name', 'Half a na');
  await retype('#price', '1x');
  await retype(cell(5, 'units'), '');
  const poll = page.waitForResponse(async (response) => (await response.json()).changed.length);
  await post('sync', {
    since: Number.MAX_SAFE_INTEGER,
    edits: [
      { id: 4, name: 'Theirs', units: 44 },
      { id: 5, price: 5, units: 55 },
    ],
  });
  expect((await (await poll).json()).changed.map(({ id }) => id)).toEqual([4, 5]);
  await untilShown('#units', '44');
  const fields = ['#name', '#price', cell(4, 'name'), cell(5, 'price'), cell(5, 'units')];
  expect(await Promise.all(fields.map(valueOf))).toEqual(['Half a na', '1x', 'Theirs', '5.00', '']);
  expect(await focused()).toBe('units of no. 5');
});

test('a poll that was answered before an edit or a save takes neither back', async () => {
  const { page } = tab;
  await open();
  let release = await holdNext('sync', async () => {
    await retype(cell(6, 'units'), '1');
    await page.keyboard.press('Enter');
  });
  await retype(cell(6, 'units'), '2');
  await page.keyboard.press('Enter');
  await release();
  await untilShown(STATUS, 'Up to date');
  expect(await valueOf(cell(6, 'units'))).toBe('2');

  await post('save', { id: 7, units: 70 });
  release = await holdNext('sync', () => press(RELOAD, 'Enter'));
  const aborted = page.waitForEvent('requestfailed');
  await retype('#units', '71');
  await page.keyboard.press('Enter');
  await aborted;
  await release();
  await untilShown(STATUS, 'Up to date');
  expect([await valueOf(cell(7, 'units')), await textOf('#status')]).toEqual(['71', 'Saved']);
});

test('a failing server shows errors and loses no edit, and a slow one shows loading', async () => {
  const { page } = tab;
  const since = await serverVersion();
  await open();
  await setServer('failing');
  await retype(cell(8, 'units'), '88');
  await retype('#name', 'Kept');
  await page.keyboard.press('Enter');
  await untilShown('#failure', 'Not saved. The server is down.');
  await untilShown(STATUS, 'The server is down. 1 row to send');
  const retry = page.waitForResponse('**/api/sync');
  await press(RELOAD, 'Enter');
  expect([await textOf(RELOAD), (await retry).status()]).toEqual(['Retry', 503]);

  await setServer('slow');
  await page.waitForSelector(`${STATUS}[data-loading]`);
  const release = await holdNext('save', () => press('#save', 'Enter'));
  expect([await textOf('#status'), await textOf('#failure')]).toEqual(['Saving…', '']);
  await retype('#price', '9');
  await release();
  await untilShown(cell(8, 'name'), 'Kept');
  expect([await valueOf('#price'), await textOf('#status')]).toEqual(['9', 'Unsaved changes']);
  await untilShown(STATUS, 'Up to date');
  expect(await changedSince(since)).toMatchObject([{ id: 8, name: 'Kept', units: 88 }]);
  await expectRefusals(503);
});

test('the settings survive a reload, and a first load that fails recovers', async () => {
  const { page } = tab;
  await open();
  await press('[data-column=id] button', 'Enter');
  await setServer('failing');
  await page.reload();
  await untilShown(STATUS, 'The server is down.');
  expect([await shownIds(), await page.locator('form').count()]).toEqual([[], 0]);
  await setServer('normal');
  await untilShown('[role=rowheader]', '100000');
  await expectRefusals(503);
});

test('axe-core finds no violation while loading, or with errors shown in light and dark, wide and at phone width', async () => {
  const { page } = tab;
  const violations = async () =>
    (await tab.run(() => window.axe.run())).violations.flatMap(({ id, nodes }) =>
      nodes.map(({ html }) => `${id}: ${html}`),
    );
  const release = await holdNext('sync', () => page.goto(url));
  await tab.run(axe.source);
  expect([await textOf(STATUS), await violations()]).toEqual(['Loading…', []]);
  await release();
  await page.waitForSelector('#rows input');
  expect(await violations()).toEqual([]);

  await setServer('failing');
  await press('#name', 'Control+A', 'Delete', 'Enter');
  await retype(cell(1, 'price'), '-');
  await untilShown(RELOAD, 'Retry');
  for (const width of [1280, 360]) {
    await page.setViewportSize({ width, height: 740 });
    for (const colorScheme of ['light', 'dark']) {
      await page.emulateMedia({ colorScheme });
      expect([width, colorScheme, await violations()]).toEqual([width, colorScheme, []]);
    }
  }
  await expectRefusals(503);
});

test('the server refuses a body that breaks the rules, and changes nothing', async () => {
  const since = await serverVersion();
  const replies = [
    await post('save'),
    await post('save', { id: 0, units: 1 }),
    await post('save', { id: 9, price: -1 }),
    await post('sync', { since, edits: [{ id: 9, units: 1 }, { id: 1.5 }] }),
  ];
  expect(replies.map(({ status }) => status)).toEqual([400, 400, 400, 400]);
  expect(await changedSince(since)).toEqual([]);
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
