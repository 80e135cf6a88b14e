// Starts the demo's server, and drives its page.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { ROOT } from '../support/shell';
import { useBrowser } from './harness';

export const STATUS = 'server-panel [role=status]';
export const cell = (id, field) => `[aria-label="${field} of no. ${id}"]`;
export const row = (id) => `[data-id="${id}"]`;

/** The tests of a file share this server, so each changes products of its own. It has few, to start quickly. */
export function useServer() {
  let child;
  const server = {
    url: '',
    async start() {
      const PORT = server.url ? new URL(server.url).port : '0';
      child = spawn('node', ['examples/demo/serve.js'], {
        cwd: ROOT,
        env: { ...process.env, PORT, SALES: 'off', PRODUCTS: '2000' },
        stdio: ['ignore', 'pipe', 'inherit'],
      });
      server.url = /http\S+/.exec(await once(child.stdout, 'data'))[0];
      server.firstVersion = (await server.post('sync', { since: Number.MAX_SAFE_INTEGER })).firstVersion;
    },
    stop: () => child.kill() && once(child, 'exit'),
    /** Talks to the server as another user's page would. */
    async post(path, body, headers = {}) {
      const response = await fetch(`${server.url}api/${path}`, { method: 'POST', body: JSON.stringify(body), headers });
      return response.json();
    },
    /** What has changed since the server started. */
    news: () => server.post('sync', { since: server.firstVersion }),
    changed: async (id) => (await server.news()).changed.find((product) => product.id === id),
  };
  beforeAll(server.start);
  afterAll(server.stop);
  return server;
}

/** Runs in the page. */
export function isShown([selector, text]) {
  const element = document.querySelector(selector);
  return (element?.localName === 'input' ? element.value : element?.textContent.trim()) === text;
}

/** Opens the demo in a new profile for each test. */
export function useDemo() {
  const server = useServer();
  // Chromium logs each request that fails, and these tests make many fail. This hook runs before the harness's own.
  afterEach(async () => {
    await tab.page.close();
    expect((await tab.takeFaults()).filter((fault) => !fault.startsWith('Failed to load resource'))).toEqual([]);
  });
  const tab = useBrowser();
  const demo = {
    tab,
    server,
    textOf: (selector) => tab.page.locator(selector).first().textContent(),
    valueOf: (selector) => tab.page.inputValue(selector),
    focused: () => tab.run(() => document.activeElement.ariaLabel ?? document.activeElement.id),
    shownIds: () => tab.run(() => [...document.querySelectorAll('[role=rowheader]')].map((id) => +id.textContent)),
    until: (selector, text) => tab.page.waitForFunction(isShown, [selector, text]),
    untilSaved: () => demo.until(STATUS, 'Up to date'),
    setServer: (mode) => tab.page.click(`label:has([name=server][value=${mode}])`),
    async retype(selector, text, ...keys) {
      await tab.page.focus(selector);
      await tab.page.keyboard.press('Control+A');
      await tab.page.keyboard.type(text);
      for (const key of keys) await tab.page.keyboard.press(key);
    },
    /** Lets the server answer the next request to `path`, and holds the answer back until the result is called. */
    async holdNext(path, cause) {
      let hold;
      const held = new Promise((resolve) => (hold = resolve));
      await tab.page.route(`**/api/${path}`, async (route) => hold([route, await route.fetch()]), { times: 1 });
      await cause();
      const [route, response] = await held;
      return () => route.fulfill({ response });
    },
  };
  beforeEach(async () => {
    await tab.newProfile();
    await tab.page.goto(server.url);
    await tab.page.waitForSelector('#rows input');
  });
  return demo;
}
