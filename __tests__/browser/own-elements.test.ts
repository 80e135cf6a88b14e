// Custom elements that follow only the platform's conventions, and keep their internals to themselves.

import { LIBRARY, usePage } from './harness';

const tab = usePage(`${LIBRARY}
  class Control extends HTMLElement {
    static formAssociated = true;
    #internals = this.attachInternals();
    constructor(role) { super(); this.#internals.role = role; }
    get form() { return this.#internals.form; }
    emit(type) { this.dispatchEvent(new Event(type, { bubbles: true })); }
  }
  class Tickable extends Control {
    checked = this.hasAttribute('checked');
    get value() { return this.getAttribute('value') ?? 'on'; }
  }
  window.classes = {
    'x-a': class extends Tickable {
      constructor() { super('checkbox'); this.onclick = () => { this.checked = !this.checked; this.emit('change'); }; }
    },
    'x-b': class extends Tickable {
      constructor() { super('radio'); this.onclick = () => { this.checked = true; this.emit('change'); }; }
    },
    // Renders a while after it is connected, and throws until then.
    'x-c': class extends Control {
      #input;
      constructor() { super('textbox'); }
      connectedCallback() {
        setTimeout(() => (this.#input ??= this.attachShadow({ mode: 'open', delegatesFocus: true }).appendChild(document.createElement('input'))), 20);
      }
      get value() { return this.#input.value; }
      set value(text) { this.#input.value = text; }
      setCustomValidity(message) { this.#input.setCustomValidity(message); }
    },
    // Starts over each time that it is connected.
    'x-d': class extends HTMLElement { value = ''; connectedCallback() { this.value = ''; } },
    'x-e': class extends HTMLElement { stars = 0; },
    'x-f': class extends HTMLElement { value = null; },
  };
  window.define = () => Object.entries(classes).forEach(([name, type]) => customElements.define(name, type));`);
const { run, stored } = tab;

const CHOICES = `<form><x-a id="on" name="on"></x-a><x-a id="t1" name="tags" value="1"></x-a><x-a id="t2" name="tags" value="2"></x-a>
  <x-b id="s" name="size" value="S"></x-b><x-b id="l" name="size" value="L"></x-b></form>`;
const ticked = () => run(() => $$('[id]').flatMap((element) => (element.checked ? [element.id] : [])));

test.each([
  ['bindForm, after they are defined', () => (define(), void bindForm(store, $('form')))],
  ['bindForm, before they are defined', () => (bindForm(store, $('form')), nextTask().then(define))],
  ['bindField, one by one', () => ($$('[id]').forEach((x) => bindField(store, x.getAttribute('name'), x)), define())],
])('checkboxes and radio buttons work under %s', async (_, bind) => {
  await tab.open(CHOICES, { on: true, tags: [2], size: null });
  await run(bind);
  await tab.until(() => $('#on').checked);
  expect(await ticked()).toEqual(['on', 't2']);
  await run(() => ['on', 't1', 's', 'l'].forEach((id) => $(`#${id}`).click()));
  expect([await stored(), await ticked()]).toEqual([{ on: false, tags: [2, 1], size: 'L' }, ['t1', 't2', 'l']]);
});

test('an element that renders late, or starts over when connected, gets its value and its error then', async () => {
  await tab.open('<form><x-c name="n"></x-c></form>', { n: 5, text: 'Ada' });
  await run(() => {
    define();
    bindForm(store, $('form'), {
      schema: { '~standard': { validate: () => ({ issues: [{ message: 'No', path: ['n'] }] }) } },
    });
    const later = document.createElement('x-d');
    bindField(store, 'text', later);
    setTimeout(() => $('form').after(later), 30);
    window.input = () => $('x-c').shadowRoot?.firstChild;
  });
  await tab.until(() => input()?.value === '5' && input().validationMessage === 'No' && $('x-d')?.value === 'Ada');
  await tab.page.fill('input', '12');
  expect(await stored('n')).toBe(12);
});

test('objects and null pass as they are, and property and event name what the rules cannot know', async () => {
  await tab.open('<x-e></x-e><x-f></x-f><details></details>', { stars: 3, range: { from: 1 }, isOpen: true });
  const result = await run(() => {
    define();
    bindField(store, 'stars', $('x-e'), { property: 'stars', event: 'rate' });
    bindField(store, 'range', $('x-f'));
    bindField(store, 'isOpen', $('details'), { property: 'open', event: 'toggle' });
    const shown = [$('x-e').stars, $('x-f').value === store.get('range'), $('details').open];
    Object.assign($('x-e'), { stars: 4 }).dispatchEvent(new Event('rate'));
    Object.assign($('x-f'), { value: [1, 2] }).dispatchEvent(new Event('input'));
    const written = store.value;
    store.set('range', null);
    return [shown, written, $('x-f').value];
  });
  expect(result).toEqual([[3, true, true], { stars: 4, range: [1, 2], isOpen: true }, null]);
});

test('what cannot be understood is refused: at once, or to onError when it is defined, or else as uncaught', async () => {
  await tab.open('<x-e></x-e><div contenteditable></div>', { v: 1 });
  const result = await run(async () => {
    const errors = [];
    const binding = bindField(new Bindable(1, { onError: (error) => errors.push(error.message) }), $('x-e'));
    bindField(store, 'v', $('x-e'));
    bindField(store, 'v', $('x-e')).unsubscribe();
    define();
    await nextTask();
    const attempts = [
      [$('x-e')],
      [$('x-e'), { property: 'rating' }],
      [$('div')],
      [$('x-e'), { property: 'stars', event: 1 }],
    ];
    return [errors, binding.closed, attempts.map((rest) => codeOf(() => bindField(store, 'v', ...rest)))];
  });
  expect(result).toEqual([
    [expect.stringMatching(/<x-e>.*property, event/)],
    true,
    [...Array(3).fill('INVALID_TARGET'), 'INVALID_ARGUMENT'],
  ]);
  await run(() => nextTask());
  expect(await tab.takeFaults()).toEqual([expect.stringContaining('<x-e>')]);
});
