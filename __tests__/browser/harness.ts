import { build } from 'esbuild';
import { createServer } from 'node:http';
import { launchChromium } from '../../scripts/chromium.cjs';
import { ROOT } from '../support/shell';

/** Puts the built library, and a few helpers, on `window`. */
export const LIBRARY = `
  import * as core from 'bindable-ts';
  import * as dom from 'bindable-ts/dom';
  import * as persist from 'bindable-ts/persist';
  Object.assign(window, core, dom, persist, {
    $: (selector) => window.root.querySelector(selector),
    $$: (selector) => [...window.root.querySelectorAll(selector)],
    nextTask: () => new Promise((resolve) => setTimeout(resolve)),
    codeOf(action) {
      try { action(); } catch (error) { return error.code ?? String(error); }
    },
    async survivors(refs) {
      const alive = () => refs.filter((ref) => ref.deref()).length;
      for (let round = 0; round < 20 && alive(); round++) {
        await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
        await gc({ type: 'major', execution: 'async' });
      }
      return alive();
    },
  });`;

export async function bundle(contents, options = {}) {
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: ROOT, loader: 'tsx' },
    bundle: true,
    write: false,
    jsx: 'automatic',
    ...options,
  });
  return outputFiles[0].text;
}

/** A browser for the tests of one file. A test fails on any console error or warning. */
export function useBrowser() {
  let browser, faults;
  const tab = {
    page: undefined,
    context: undefined,
    async newProfile(options) {
      await tab.context?.close();
      tab.context = await browser.newContext({ locale: 'en-US', ...options });
      tab.context.setDefaultTimeout(30_000);
      tab.context.on('console', (message) => /error|warning/.test(message.type()) && faults.push(message.text()));
      tab.context.on('weberror', (error) => faults.push(error.error().message));
      tab.page = await tab.context.newPage();
    },
    run: (fn, argument) => tab.page.evaluate(fn, argument),
  };
  beforeAll(async () => {
    browser = await launchChromium();
    await tab.newProfile();
  });
  beforeEach(() => void (faults = []));
  afterEach(() => expect(faults).toEqual([]));
  afterAll(() => browser?.close());
  return tab;
}

/** The same, with a loopback server for a page that runs `script` under a CSP that forbids eval. */
export function usePage(script = LIBRARY, options = {}) {
  const tab = useBrowser();
  let server, code;
  beforeAll(async () => {
    code = await bundle(script, options);
    server = createServer((request, response) => {
      const isScript = request.url === '/script.js';
      response.writeHead(200, {
        'content-type': `text/${isScript ? 'javascript' : 'html'}; charset=utf-8`,
        'content-security-policy': "script-src 'self'",
      });
      response.end(
        isScript ? code : '<!doctype html><link rel="icon" href="data:,"><script src="/script.js"></script><body>',
      );
    });
    await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
    tab.url = `http://127.0.0.1:${server.address().port}/`;
  });
  afterAll(() => server?.close());

  /** Loads the page with `html` in the body or in a shadow root, and with `store` holding `value`. */
  tab.open = async (html = '', value = undefined, inShadow = false) => {
    await tab.page.goto(tab.url);
    await tab.run(
      ([html, value, inShadow]) => {
        const host = document.body.appendChild(document.createElement('div'));
        window.root = inShadow ? host.attachShadow({ mode: 'open' }) : host;
        root.innerHTML = html;
        window.store = new Bindable(value);
      },
      [html, value, inShadow],
    );
  };
  tab.stored = (path = '') => tab.run((path) => store.get(path), path);
  tab.set = (path, value) => tab.run(([path, value]) => store.set(path, value), [path, value]);
  return tab;
}

export const PLACES = [
  ['the document', false],
  ['a shadow root', true],
];
