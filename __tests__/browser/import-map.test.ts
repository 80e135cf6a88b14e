import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { ROOT } from '../support/shell';
import { useBrowser } from './harness';

const tab = useBrowser();
/** The library's files that the present page has asked for. */
let requests;
let html, server;

beforeAll(async () => {
  server = createServer(async ({ url }, response) => {
    const isFile = url.startsWith('/dist/');
    if (isFile) requests.push(url);
    response.writeHead(200, { 'content-type': isFile ? 'text/javascript' : 'text/html', 'cache-control': 'no-store' });
    response.end(isFile ? await readFile(join(ROOT, url)) : html);
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
});
afterAll(() => (server.close(), server.closeAllConnections()));

/** Opens a page whose import map leads to the entries in `folder`, and waits until `script` has run. */
async function open(folder, body, script) {
  const imports = { 'bindable-ts': `/${folder}/index.js` };
  for (const entry of ['dom', 'form', 'persist', 'sync']) imports[`bindable-ts/${entry}`] = `/${folder}/${entry}.js`;
  requests = [];
  html = `<!doctype html><link rel="icon" href="data:,">${body}
    <script type="importmap">${JSON.stringify({ imports })}</script>
    <script type="module">${script}; window.hasRun = true;</script>`;
  await tab.page.goto(`http://127.0.0.1:${server.address().port}/`);
  await tab.page.waitForFunction(() => window.hasRun);
}

const textOf = (selector) => tab.run((selector) => document.querySelector(selector).textContent, selector);

const EDITOR = `
  import { Bindable, collection, draft } from 'bindable-ts';
  import { bindField, bindForm, bindList } from 'bindable-ts/dom';
  const app = new Bindable({ people: [{ id: 1, name: 'Ada', city: 'London' }] });
  const people = collection(app, 'people');
  bindList(people, document.querySelector('ul'), (person) => {
    const row = document.createElement('li');
    person.bind('', row, 'textContent', { transform: ({ name, city }) => name + ', ' + city });
    return row;
  });
  const edited = draft(people.item(1));
  bindField(edited, 'city', document.querySelector('#city'));
  bindForm(edited, document.querySelector('form'), { onSubmit: () => edited.commit() })`;

async function useEditor(folder) {
  await open(folder, '<ul></ul><input id="city"><form><input name="name"><button>Save</button></form>', EDITOR);
  await tab.page.fill('#city', 'Paris');
  await tab.page.fill('[name=name]', 'Grace');
  expect(await textOf('ul')).toBe('Ada, London');
  await tab.page.click('button');
  await tab.page.waitForFunction(() => document.querySelector('ul').textContent === 'Grace, Paris');
}

test('with no bundler, Bindable takes at most 3 requests', async () => {
  const script = `import { Bindable } from 'bindable-ts';
    new Bindable('Hello').bind('', document.querySelector('p'), 'textContent')`;
  await open('dist/browser', '<p></p>', script);
  expect(await textOf('p')).toBe('Hello');
  expect(requests.length).toBeLessThanOrEqual(3);
});

test('with no bundler, an editable list with a form takes at most 8 requests', async () => {
  await useEditor('dist/browser');
  expect(requests.length).toBeLessThanOrEqual(8);
});

test('an import map that leads to the modules for bundlers works too', () => useEditor('dist/esm'));

test('with no bundler, the entries share one engine', async () => {
  const script = `import { batch, Bindable } from 'bindable-ts';
    import { bindText } from 'bindable-ts/dom';
    import { setting } from 'bindable-ts/persist';
    const label = document.querySelector('p');
    const theme = setting('theme', 'light');
    bindText(theme, label);
    const during = batch(() => (theme.update('dark'), label.textContent));
    window.seen = [theme instanceof Bindable, during, label.textContent]`;
  await open('dist/browser', '<p></p>', script);
  expect(await tab.run(() => window.seen)).toEqual([true, 'light', 'dark']);
});
