// The part of Playwright's Page that the DOM tests use, for the browsers that Playwright cannot drive here.

import { uneval } from 'devalue';

/** Repeats `attempt` until it gives something truthy. */
export async function poll(attempt, awaited) {
  const deadline = Date.now() + 30_000;
  for (;;) {
    const result = await attempt();
    if (result) return result;
    if (Date.now() > deadline) throw new Error(`Timed out waiting for ${awaited}`);
    await new Promise((resolve) => setTimeout(resolve, 20));
  }
}

/** Runs in the page. Gives source code for a result, since JSON would lose dates, `undefined` and `NaN`. */
function toSource(value, parents = []) {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'function' || typeof value === 'symbol' || parents.includes(value)) return 'undefined';
  if (typeof value !== 'object' || !value) return Object.is(value, -0) ? '-0' : `${value}`;
  if (value instanceof Date) return `new Date(${+value})`;
  const inner = (part) => toSource(part, [...parents, value]);
  if (Array.isArray(value)) return `[${value.map(inner)}]`;
  // A Binding that a test returns in passing leads to the whole engine.
  if (Object.getPrototypeOf(value) !== Object.prototype && Object.getPrototypeOf(value)) return '{}';
  return `{${Object.entries(value).map(([key, part]) => `[${JSON.stringify(key)}]:${inner(part)}`)}}`;
}

/** Runs in the page. Looks into open shadow roots too, as Playwright's selectors do. */
function find(selector, root = document) {
  let found = root.querySelector(selector);
  for (const { shadowRoot } of root.querySelectorAll('*')) found ??= shadowRoot && find(selector, shadowRoot);
  return found;
}

/** Runs in the page. */
function fill(element, text) {
  element.focus();
  if (/^(color|date|datetime-local|month|range|time|week)$/.test(element.type)) {
    element.value = text;
    for (const type of ['input', 'change']) element.dispatchEvent(new Event(type, { bubbles: true, composed: true }));
  } else {
    if (element.select) element.select();
    else getSelection().selectAllChildren(element);
    document.execCommand(text ? 'insertText' : 'delete', false, text);
  }
}

/** Runs in the page. */
function selectOption(select, values) {
  for (const option of select.options) option.selected = values.includes(option.value);
  for (const type of ['input', 'change']) select.dispatchEvent(new Event(type, { bubbles: true }));
}

/** Runs in the page. */
function centreOf(element) {
  element.scrollIntoView({ block: 'nearest' });
  const { x, y, width, height } = element.getBoundingClientRect();
  return width && height && [Math.round(x + width / 2), Math.round(y + height / 2)];
}

class Handle {
  constructor(readonly source) {}
}

const sourceOf = (argument) => (argument instanceof Handle ? argument.source : uneval(argument));
const callOf = (code, argument) => (typeof code === 'string' ? code : `(${code})(${sourceOf(argument)})`);

/** `beforeLeaving` is awaited before each navigation. */
export function pageFor(driver, beforeLeaving) {
  let handles = 0;

  async function evaluate(code, argument) {
    const { result, error } = await driver
      .evaluate(
        `(async () => ${callOf(code, argument)})().then(
      (value) => ({ result: (${toSource})(value) }),
      (error) => ({ error: { text: error + '\\n' + error?.stack } })).then(JSON.stringify)`,
      )
      .then(JSON.parse);
    if (error) throw new Error(error.text);
    return new Function(`return ${result}`)();
  }

  async function on(selector, action, argument) {
    const element = `(${find})(${uneval(selector)})`;
    const attempt = `((element) => element && [(${action})(element, ${uneval(argument)})])(${element})`;
    return (await poll(() => evaluate(attempt), selector))[0];
  }

  async function navigate(action) {
    await beforeLeaving();
    await evaluate(
      `void (window.isLeft = true, addEventListener('pageshow', () => (isLeft = false)), setTimeout(${action}))`,
    );
    // A script cannot run while the page is being replaced.
    const hasArrived = () => evaluate(`!window.isLeft && document.readyState === 'complete'`).catch(() => false);
    await poll(hasArrived, 'the navigation');
  }

  const stroke = (keys) => [...keys.map((key) => ['down', key]), ...keys.toReversed().map((key) => ['up', key])];
  return {
    goto: async (url) => (await beforeLeaving(), driver.goto(url)),
    goBack: () => navigate(() => history.back()),
    reload: () => navigate(() => location.reload()),
    evaluate,
    async evaluateHandle(code, argument) {
      const handle = new Handle(`window.handle${handles++}`);
      await evaluate(`void (${handle.source} = await ${callOf(code, argument)})`);
      return handle;
    },
    waitForFunction: (code, argument) => poll(() => evaluate(`!!(await ${callOf(code, argument)})`), code),
    focus: (selector) => on(selector, (element) => element.focus()),
    fill: (selector, text) => on(selector, fill, text),
    selectOption: (selector, values) => on(selector, selectOption, [values].flat()),
    inputValue: (selector) => on(selector, (element) => element.value),
    textContent: (selector) => on(selector, (element) => element.textContent),
    getAttribute: (selector, name) => on(selector, (element, name) => element.getAttribute(name), name),
    click: async (selector) => driver.click(...(await poll(() => on(selector, centreOf), `${selector} to show`))),
    keyboard: {
      type: (text) => driver.keys([...text].flatMap((char) => stroke([char === '\n' ? 'Enter' : char]))),
      // A capital letter would bring Shift with it.
      press: (chord) => driver.keys(stroke(chord.replace(/\+[A-Z]$/, (end) => end.toLowerCase()).split('+'))),
    },
  };
}
