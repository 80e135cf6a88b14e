import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { ROOT } from '../support/shell';
import { useBrowser } from './harness';

// One test for each section of the TodoMVC specification.

const tab = useBrowser();
let server, url, page;

beforeAll(async () => {
  server = spawn('node', ['examples/todomvc/serve.js'], {
    cwd: ROOT,
    env: { ...process.env, PORT: '0' },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  url = /http\S+/.exec(await once(server.stdout, 'data'))[0];
});
afterAll(() => server.kill());

beforeEach(async () => {
  await tab.newProfile();
  ({ page } = tab);
  await page.goto(url);
});

const row = (index) => page.locator('.todo-list li').nth(index);
const toggle = (index) => row(index).locator('.toggle').click();
const counter = () => page.textContent('.todo-count');
const hasFocus = (selector) => page.waitForSelector(`${selector}:focus`);
const areVisible = (...selectors) => Promise.all(selectors.map((selector) => page.isVisible(selector)));
/** Each row's title, followed by its classes. */
const rows = () =>
  page.$$eval('.todo-list li', (all) =>
    all.map((li) => [li.querySelector('label').textContent, ...li.classList].join('.')),
  );

async function add(...titles) {
  for (const title of titles) {
    await page.fill('.new-todo', title);
    await page.keyboard.press('Enter');
  }
}

async function edit(index, text, key) {
  await row(index).locator('label').dblclick();
  await page.keyboard.press('Control+A');
  await page.keyboard.type(text);
  if (key) await page.keyboard.press(key);
}

async function follow(hash) {
  await page.click(`a[href="${hash}"]`);
  await page.waitForSelector(`a.selected[href="${hash}"]`);
}

test('with no todos, the list and the footer are hidden and the input has the focus', async () => {
  await hasFocus('.new-todo');
  expect(await areVisible('.main', '.footer')).toEqual([false, false]);
  await add('a');
  expect(await areVisible('.main', '.footer')).toEqual([true, true]);
  await toggle(0);
  await page.click('.clear-completed');
  expect(await areVisible('.main', '.footer')).toEqual([false, false]);
});

test('Enter appends a trimmed todo unless it is blank, and clears the input', async () => {
  await add('a', '   ', '  <b>  ', 'a');
  expect([await rows(), await page.inputValue('.new-todo')]).toEqual([['a', '<b>', 'a'], '']);
});

test('"Mark all as complete" sets all todos, and follows them', async () => {
  await add('a', 'b');
  await toggle(0);
  await page.click('[for=toggle-all]');
  expect(await rows()).toEqual(['a.completed', 'b.completed']);
  await page.click('[for=toggle-all]');
  expect(await rows()).toEqual(['a', 'b']);

  const states = [];
  for (const step of [() => toggle(0), () => toggle(1), () => page.click('.clear-completed')]) {
    await step();
    states.push(await page.isChecked('.toggle-all'));
  }
  expect(states).toEqual([false, true, false]);
});

test('a todo is completed by its checkbox, and removed by a button that shows on hover', async () => {
  await add('a', 'b');
  await toggle(1);
  expect(await rows()).toEqual(['a', 'b.completed']);
  expect(await row(0).locator('.destroy').isVisible()).toBe(false);
  await row(0).hover();
  await row(0).locator('.destroy').click();
  expect(await rows()).toEqual(['b.completed']);
});

test('an edit is trimmed and saved by Enter or blur, dropped by Escape, and deletes the todo if blank', async () => {
  await add('a', 'b', 'c');
  await edit(0, ' one ');
  await hasFocus('.editing .edit');
  expect([await rows(), await areVisible('.editing .view')]).toEqual([['a.editing', 'b', 'c'], [false]]);
  await page.keyboard.press('Enter');
  await edit(1, 'two ');
  await page.click('.new-todo');
  await edit(2, 'three', 'Escape');
  expect(await rows()).toEqual(['one', 'two', 'c']);

  await edit(0, ' one  ', 'Enter');
  expect(await page.$$eval('.edit', (all) => all.map((input) => input.value))).toEqual(['one', 'two', 'c']);
  await edit(1, '  ', 'Enter');
  expect(await rows()).toEqual(['one', 'c']);
});

test('the counter shows the active todos, and "Clear completed" removes the others', async () => {
  await add('a', 'b');
  expect([await counter(), await page.textContent('.todo-count strong')]).toEqual(['2 items left', '2']);
  expect(await page.isVisible('.clear-completed')).toBe(false);
  await toggle(0);
  expect(await counter()).toBe('1 item left');
  await page.click('.clear-completed');
  expect([await rows(), await page.isVisible('.clear-completed')]).toEqual([['b'], false]);
  await toggle(0);
  expect(await counter()).toBe('0 items left');
});

test('todos are stored as plain JSON and survive a reload, and the editing mode does not', async () => {
  await add('a', 'b');
  await toggle(1);
  await row(0).locator('label').dblclick();
  await page.reload();
  expect(await rows()).toEqual(['a', 'b.completed']);
  expect(await tab.run(() => JSON.parse(localStorage['todos-bindable-ts']))).toEqual([
    { id: expect.any(String), title: 'a', completed: false },
    { id: expect.any(String), title: 'b', completed: true },
  ]);
});

test('a todo that another tab deletes while it is being edited goes, and its text reaches no other', async () => {
  await add('a', 'b');
  await page.reload();
  await edit(0, 'typed');
  const other = await tab.context.newPage();
  await other.goto(url);
  await other.locator('.destroy').first().dispatchEvent('click');
  await row(1).waitFor({ state: 'detached' });
  expect(await rows()).toEqual(['b']);
});

test('routes filter the model, follow edits, and work with Back and a reload', async () => {
  await add('a', 'b', 'c');
  await toggle(1);
  expect(await page.locator('a.selected').allTextContents()).toEqual(['All']);
  await follow('#/active');
  expect(await rows()).toEqual(['a', 'c']);
  await toggle(0);
  expect(await rows()).toEqual(['c']);
  await follow('#/completed');
  await page.reload();
  expect(await rows()).toEqual(['a.completed', 'b.completed']);
  expect(await page.locator('a.selected').allTextContents()).toEqual(['Completed']);
  await page.goBack();
  await page.waitForSelector('a.selected[href="#/active"]');
  expect(await rows()).toEqual(['c']);
  await page.goto(`${url}#/unknown`);
  await page.waitForSelector('a.selected[href="#/"]');
  expect(await rows()).toHaveLength(3);
});
