import { runInThisContext } from 'node:vm';

// jsdom depends on ES modules, which Node's own `require` can load and Jest's cannot.
const { JSDOM } = runInThisContext('process').getBuiltinModule('module').createRequire(__filename)('jsdom');

/** Opens a page, and makes it the global `window`, `document` and `navigator`. Returns its first element. */
export function open(html = '<form></form>') {
  const { window } = new JSDOM(html);
  Object.assign(globalThis, { window, document: window.document, navigator: window.navigator });
  return document.body.firstElementChild;
}

const all = (selector, within = document) => [...within.querySelectorAll(selector)];

/** The first control whose label starts with `text`. */
export const control = (text, within) =>
  all('label', within).find((label) => label.textContent.startsWith(text)).control;

export const button = (text, within) => all('button', within).find((button) => button.textContent === text);

export const texts = (selector) => all(selector).map((element) => element.textContent);

/** Enters a control, replaces its value, and leaves it. */
export function fill(control, value) {
  control.focus();
  // React takes an assignment to the element's own `value` for its own write, and would ignore the event.
  Reflect.set(Object.getPrototypeOf(control), 'value', value, control);
  for (const type of ['input', 'change']) control.dispatchEvent(new window.Event(type, { bubbles: true }));
  control.blur();
}

/** Waits until `assert` passes. Throws its error if it never does. */
export async function eventually(assert) {
  for (let turns = 200; ; turns--) {
    await new Promise((resolve) => setTimeout(resolve));
    try {
      return assert();
    } catch (error) {
      if (turns === 0) throw error;
    }
  }
}
