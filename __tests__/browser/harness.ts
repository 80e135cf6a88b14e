import { build } from 'esbuild';
import { createServer } from 'node:http';
import { launchChromium } from '../../scripts/chromium.cjs';
import { ROOT } from '../support/shell';
import { BROWSER } from './drivers/abilities';
import { pageFor } from './drivers/page';

export { BROWSER, describeWith, testWith } from './drivers/abilities';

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
        await (window.TestUtils?.gc() ?? gc({ type: 'major', execution: 'async' }));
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

/** Notes in the page what Playwright reports for Chromium. */
const NOTE_FAULTS = `
  window.pageFaults = [];
  addEventListener('error', (event) => event.defaultPrevented || pageFaults.push(event.message));
  addEventListener('unhandledrejection', (event) => event.defaultPrevented || pageFaults.push(String(event.reason)));
  console.error = console.warn = (...parts) => pageFaults.push(parts.join(' '));`;

function chromiumProfiles(tab, faults) {
  let browser;
  return {
    async open(options) {
      browser ??= await launchChromium();
      await tab.context?.close();
      tab.context = await browser.newContext({ locale: 'en-US', ...options });
      tab.context.setDefaultTimeout(30_000);
      tab.context.on('console', (message) => /error|warning/.test(message.type()) && faults.push(message.text()));
      tab.context.on('weberror', (error) => faults.push(error.error().message));
      tab.page = await tab.context.newPage();
    },
    // Playwright delivers events in order, so after a round trip none is on its way.
    gatherFaults: () => tab.page.evaluate('0').catch(() => {}),
    close: () => browser?.close(),
  };
}

/** In Firefox and WebKit, a profile is a run of the browser. */
function otherProfiles(tab, faults) {
  let driver;
  const gatherFaults = async () => faults.push(...(await tab.page.evaluate('window.pageFaults?.splice(0) ?? []')));
  return {
    async open({ timezoneId = process.env.TZ } = {}) {
      const launch =
        BROWSER === 'firefox'
          ? (await import('./drivers/firefox')).launchFirefox
          : (await import('./drivers/webkit')).launchWebKit;
      await driver?.close();
      driver = await launch({ ...process.env, TZ: timezoneId, LANG: 'en_US.UTF-8', LC_ALL: undefined });
      tab.page = pageFor(driver, gatherFaults);
    },
    gatherFaults,
    close: () => driver?.close(),
  };
}

/** A browser for the tests of one file. A test fails on any console error or warning, and on any uncaught error. */
export function useBrowser() {
  const faults = [];
  const tab = {
    page: undefined,
    /** Playwright's context, in Chromium alone. */
    context: undefined,
    newProfile: (options) => profiles.open(options),
    run: (fn, argument) => tab.page.evaluate(fn, argument),
    /** The faults so far, which then fail no test. */
    takeFaults: async () => (await profiles.gatherFaults(), faults.splice(0)),
  };
  const profiles = (BROWSER === 'chromium' ? chromiumProfiles : otherProfiles)(tab, faults);
  beforeAll(() => tab.newProfile());
  afterEach(async () => expect(await tab.takeFaults()).toEqual([]));
  afterAll(() => profiles.close());
  return tab;
}

/** The same, with a loopback server for a page that runs `script` under a CSP that forbids eval and other hosts. */
export function usePage(script = LIBRARY, options = {}) {
  const tab = useBrowser();
  const HEAD = '<!doctype html><link rel="icon" href="data:,"><script src="/script.js"></script><body>';
  const files = new Map();
  let server;
  beforeAll(async () => {
    files.set('/script.js', (BROWSER === 'chromium' ? '' : NOTE_FAULTS) + (await bundle(script, options)));
    server = createServer((request, response) => {
      response.writeHead(200, {
        'content-type': `text/${request.url.endsWith('.js') ? 'javascript' : 'html'}; charset=utf-8`,
        'content-security-policy': "default-src 'self' 'unsafe-inline' data: blob:; script-src 'self'",
      });
      response.end(files.get(request.url) ?? HEAD);
    });
    await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
    tab.url = `http://127.0.0.1:${server.address().port}/`;
  });
  afterAll(() => (server?.close(), server?.closeAllConnections()));

  /** Loads the page with `html` in the body or in a shadow root, and with `store` holding `value`. */
  tab.open = async (html = '', value = undefined, inShadow = false) => {
    await tab.page.goto(tab.url);
    await tab.run(
      ([html, value, inShadow, needsTabStop]) => {
        const host = document.body.appendChild(document.createElement('div'));
        window.root = inShadow ? host.attachShadow({ mode: 'open' }) : host;
        root.innerHTML = html;
        // In Firefox and WebKit, a Tab past the last control would take the focus out of the page for good.
        if (needsTabStop) document.body.appendChild(document.createElement('span')).tabIndex = 0;
        window.store = new Bindable(value);
      },
      [html, value, inShadow, BROWSER !== 'chromium'],
    );
  };
  /** Loads `html` as a server sent it, and then `setup` as a script of the page, so that both are there after Back. */
  tab.serve = async (html, setup) => {
    const name = `page${files.size}`;
    files.set(`/${name}`, `${HEAD}${html}<script src="/${name}.js"></script>`);
    files.set(`/${name}.js`, `window.root = document.body; (${setup})();`);
    await tab.page.goto(tab.url + name);
  };
  /** Waits until `fn`, which runs in the page, gives something truthy. */
  tab.until = (fn, argument) => tab.page.waitForFunction(fn, argument, { polling: 10 });
  tab.stored = (path = '') => tab.run((path) => store.get(path), path);
  tab.set = (path, value) => tab.run(([path, value]) => store.set(path, value), [path, value]);
  return tab;
}

export const PLACES = [
  ['the document', false],
  ['a shadow root', true],
];
