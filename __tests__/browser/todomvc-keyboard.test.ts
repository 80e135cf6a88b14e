import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { ROOT } from '../support/shell';
import { useBrowser } from './harness';

// What the TodoMVC specification leaves out: use by keyboard alone, and stored data of the wrong shape.

const KEY = 'todos-bindable-ts';
const tab = useBrowser();
let server, url;

beforeAll(async () => {
  server = spawn('node', ['examples/todomvc/serve.js'], {
    cwd: ROOT,
    env: { ...process.env, PORT: '0' },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  url = /http\S+/.exec(await once(server.stdout, 'data'))[0];
});
afterAll(() => server.kill());

async function visitWith(text) {
  await tab.newProfile({ storageState: { origins: [{ origin: url, localStorage: [{ name: KEY, value: text }] }] } });
  await tab.page.goto(url);
  await tab.page.waitForSelector('.new-todo:focus');
}
const todo = (title) => ({ id: title, title, completed: false });
const titles = () => tab.page.locator('.todo-list label').allTextContents();
/** The class of the control that has the focus, or the title of a todo. */
const focus = () => tab.run(() => document.activeElement.className || document.activeElement.textContent);

async function press(...keys) {
  for (const key of keys) await tab.page.keyboard.press(key);
}

describe('by keyboard', () => {
  beforeEach(async () => {
    await visitWith(JSON.stringify(['a', 'b', 'c'].map(todo)));
    await press('Tab', 'Tab', 'Tab');
  });

  test.each(['Enter', 'Space'])('%s edits a todo, and the focus returns to it after Enter or Escape', async (key) => {
    await press(key, 'End', 'x', 'Enter');
    expect([await titles(), await focus()]).toEqual([['ax', 'b', 'c'], 'ax']);
    await press(key, 'y', 'Escape');
    expect([await titles(), await focus()]).toEqual([['ax', 'b', 'c'], 'ax']);
  });

  test('the button, Delete and a blank title remove a todo, and the focus goes to a neighbour or the input', async () => {
    await press('Tab', 'Tab', 'Tab', 'Tab');
    expect(await focus()).toBe('destroy');
    await press('Enter');
    expect([await titles(), await focus()]).toEqual([['a', 'c'], 'c']);
    await press('Enter', 'Control+A', 'Backspace', 'Enter');
    expect([await titles(), await focus()]).toEqual([['a'], 'a']);
    await press('Delete');
    expect([await titles(), await focus()]).toEqual([[], 'new-todo']);
  });

  test('a held Delete removes one todo', async () => {
    for (let repeat = 0; repeat < 3; repeat++) await tab.page.keyboard.down('Delete');
    expect(await titles()).toEqual(['b', 'c']);
  });

  test('an edit that ends with a click elsewhere leaves the focus there', async () => {
    await press('Enter', 'End', 'x');
    await tab.page.click('.new-todo');
    expect([await titles(), await focus()]).toEqual([['ax', 'b', 'c'], 'new-todo']);
  });
});

test.each([
  '[{"id":',
  '{"todos":[]}',
  'null',
  '[null]',
  '["a"]',
  '[{"title":"a","completed":false}]',
  '[{"id":"a","title":{},"completed":false}]',
  JSON.stringify([todo('a'), todo('a')]),
])('stored text %s gives an empty list that works, and is kept', async (text) => {
  await visitWith(text);
  expect([await titles(), await tab.page.textContent('.notice')]).toEqual([[], expect.stringContaining('.corrupt')]);
  await press('b', 'Enter');
  await tab.page.reload();
  expect([await titles(), await tab.page.textContent('.notice')]).toEqual([['b'], '']);
  expect(await tab.run((key) => localStorage[`${key}.corrupt`], KEY)).toBe(text);
});
