// Playwright makes every page seem visible and focused, so these tests switch tabs through Puppeteer.

import { launch } from 'puppeteer-core';
import { findChromium } from '../../scripts/chromium.cjs';
import { cell, isShown, STATUS, useServer } from './demo-page';

const server = useServer();
let browser, page, other;
const errors = [];

beforeEach(async () => {
  browser = await launch({ executablePath: findChromium(), args: ['--no-sandbox', '--disable-gpu', '--lang=en-US'] });
  [other] = await browser.pages();
  page = await browser.newPage();
  page.on('pageerror', (error) => errors.push(error));
  await page.goto(server.url);
  await page.waitForSelector('#rows input');
});
afterEach(async () => {
  await browser.close();
  expect(errors.splice(0)).toEqual([]);
});

async function switchTo(tab) {
  await tab.bringToFront();
  const isThere = (isInFront) => document.hidden !== isInFront && document.hasFocus() === isInFront;
  await page.waitForFunction(isThere, { polling: 20 }, tab === page);
}
async function retype(selector, text) {
  await page.$eval(selector, (input) => (input.focus(), input.select()));
  await page.keyboard.type(text);
}
const until = (selector, text) => page.waitForFunction(isShown, {}, [selector, text]);
const typedCell = () => page.evaluate(() => [document.activeElement.ariaLabel, document.activeElement.value]);

test('typing goes on after a switch of tabs, in a row that no longer fits the search, and Escape still cancels it all', async () => {
  await page.type('#search', 'sencha');
  await retype(cell(2, 'name'), 'Half ');
  await switchTo(other);
  await switchTo(page);
  await page.keyboard.type('a name');
  expect(await typedCell()).toEqual(['name of no. 2', 'Half a name']);
  await page.keyboard.press('Escape');
  expect(await typedCell()).toEqual(['name of no. 2', 'Spring sencha, 100 g']);

  await retype(cell(2, 'price'), '.');
  await switchTo(other);
  await switchTo(page);
  await page.keyboard.type('5\n');
  await until(STATUS, 'Up to date');
  expect(await server.changed(2)).toMatchObject({ name: 'Spring sencha, 100 g', price: 0.5 });
});

test('a cell that is being typed in is sent to a slow server while the tab is hidden', async () => {
  await page.click('label:has([value=slow])');
  await retype(cell(3, 'units'), '33');
  const saved = page.waitForResponse((response) => response.url().endsWith('/api/save'));
  await switchTo(other);
  await saved;
  expect([await page.evaluate(() => document.hidden), await server.changed(3)]).toMatchObject([true, { units: 33 }]);
});

test.each([
  ['Enter', 'keeps what was typed', 4, 12],
  ['Escape', 'keeps their value', 5, 77],
])('if a cell was sent from a hidden tab and someone has changed it since, %s %s', async (key, _, id, units) => {
  await retype(cell(id, 'units'), '12');
  await switchTo(other);
  await switchTo(page);
  await until(STATUS, 'Up to date');
  await server.post('save', { id, name: 'Theirs', units: 77 });
  await until(cell(id, 'name'), 'Theirs');
  await page.keyboard.press(key);
  await until(STATUS, 'Up to date');
  await until(cell(id, 'units'), `${units}`);
  expect(await server.changed(id)).toMatchObject({ units });
});
