// Times a keystroke in a bound form of 1,000 controls against one of 10. Run it alone, after `npm run build`:
//
//   node bench/dom/keystroke.js [ROUNDS]

import { build } from 'esbuild';
import { fileURLToPath } from 'node:url';
import { launchChromium } from '../../scripts/chromium.cjs';
import { formatTable, pairedRow } from '../report.js';

const CASES = [
  ['Text', {}],
  ['Text, with onSubmit and required', { submits: true }],
  ['Text in rows, with a counter in the form', { inRows: true, hasCounter: true }],
  ['A number that is bad at every other key', { isNumber: true, submits: true }],
];

/** Runs in the page. Gives the nanoseconds of script for one key, with its microtasks and without layout. */
async function timeKeystroke([count, { submits, inRows, hasCounter, isNumber }]) {
  const { Bindable, bindForm, bindText } = window.library;
  const KEYS = 1000;
  const first = isNumber ? 1 : 'a';
  const names = Array.from({ length: count }, (_, i) => (inRows ? `rows.${i}.text` : `field${i}`));
  const store = new Bindable(
    inRows ? { rows: names.map(() => ({ text: first })) } : Object.fromEntries(names.map((name) => [name, first])),
  );
  const inputs = names.map((name) => `<input name="${name}" ${submits ? 'required' : ''}>`);
  document.body.innerHTML = `<form id="form">${inputs.join('')}<output></output></form>`;
  const [form] = document.forms;
  const input = form.elements[count >> 1];
  const { dirty } = bindForm(store, form, submits ? { onSubmit() {} } : {});
  if (hasCounter) bindText(store, input.name, form.querySelector('output'), { transform: (text) => text.length });
  input.focus();

  async function type() {
    const start = performance.now();
    for (let key = 0; key < KEYS; key++) {
      input.value = isNumber && key % 2 === 0 ? `${key}x` : `${key}`;
      input.dispatchEvent(new InputEvent('input', { bubbles: true, inputType: 'insertText', data: '1' }));
      await null;
    }
    return ((performance.now() - start) * 1e6) / KEYS;
  }
  const times = [];
  while (times.length < 3) times.push(await new Promise((resolve) => setTimeout(() => resolve(type()))));
  if (`${store.get(input.name)}` !== `${KEYS - 1}` || !dirty.value)
    throw new Error('The keys did not reach the store.');
  return Math.min(...times);
}

export async function compareKeystrokes(rounds) {
  const contents = `import * as core from 'bindable-ts'; import * as dom from 'bindable-ts/dom';
    window.library = { ...core, ...dom };`;
  const resolveDir = fileURLToPath(new URL('../..', import.meta.url));
  const { outputFiles } = await build({ stdin: { contents, resolveDir }, bundle: true, minify: true, write: false });
  const browser = await launchChromium();

  async function inNewPage(count, settings) {
    const page = await browser.newPage();
    await page.addScriptTag({ content: outputFiles[0].text });
    const time = await page.evaluate(timeKeystroke, [count, settings]);
    await page.close();
    return time;
  }

  try {
    const rows = [];
    for (const [title, settings] of CASES) {
      const pairs = [];
      while (pairs.length < rounds) pairs.push([await inNewPage(10, settings), await inNewPage(1000, settings)]);
      rows.push(pairedRow(title, pairs));
    }
    return formatTable([
      ['A keystroke, with no schema', '10 controls', '1,000 controls', 'Times slower (range)'],
      ...rows,
    ]);
  } finally {
    await browser.close();
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url))
  console.log(await compareKeystrokes(Number(process.argv[2] ?? 5)));
