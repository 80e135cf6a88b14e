// Typing is never lost: not to a value from elsewhere, to a row that leaves, or to a render.

import { LIBRARY, usePage } from './harness';

const tab = usePage(`${LIBRARY}
  import { html, LitElement } from 'lit';
  import { each, field, Tracked } from 'bindable-ts/lit';
  import { bindVirtualList } from 'bindable-ts/virtual';
  import '@shoelace-style/shoelace/dist/components/input/input.js';
  customElements.define('x-view', class extends Tracked(LitElement) { render() { return this.template(); } });
  Object.assign(window, { html, each, field, bindVirtualList });
  window.mount = (template) => root.appendChild(Object.assign(document.createElement('x-view'), { template })).updateComplete;
  window.editor = (row, path = 't') => {
    const input = document.createElement('input');
    bindField(row, path, input, { updateOn: 'blur' });
    return input;
  };`);
const { run, stored } = tab;
const keys = () => tab.page.keyboard;
const set = (path, value) => run(([path, value]) => (store.set(path, value), nextTask()), [path, value]);
const text = () => tab.page.inputValue('input');

async function selectAll() {
  await tab.page.focus('input');
  await keys().press('Control+A');
}
const retype = async (typed) => (await selectAll(), keys().type(typed));

describe('a value from elsewhere', () => {
  test.each([
    ['<input id="f">', 105, 104, 5],
    ['<input id="f" type="number">', 105, 104, 5],
    ['<input id="f" type="email">', 'a@b.c', 'd@e.f', '5'],
    ['<textarea id="f"></textarea>', 'a\nb', 'c\nd', '5'],
    ['<div id="f" contenteditable="plaintext-only"></div>', 'a  b\nc', 'd', '5'],
    ['<sl-input id="f"></sl-input>', 105, 104, 5],
    ['<sl-input id="f" type="number"></sl-input>', 105, 104, 5],
  ])('keeps all the text of %s selected', async (html, first, polled, typed) => {
    await tab.open(html, { v: first });
    await run(() => (bindField(store, 'v', $('#f')), nextTask()));
    await run(() => $('#f').focus());
    await keys().press('Control+A');
    for (const value of [polled, first, polled]) await set('v', value);
    await keys().type('5');
    expect(await stored('v')).toBe(typed);
  });

  test.each([
    ['leaves half a number in a bound form alone if it is a load', true, -5],
    ['is selected where it replaces half a number', false, 5],
  ])('%s', async (_, load, expected) => {
    await tab.open('<form><input name="v"></form>', { v: 1 });
    await run(() => void bindForm((window.edited = draft(store)), $('form')));
    await retype('-');
    await run((load) => batch(() => store.set('v', 7), { load }), load);
    await keys().type('5');
    expect(await run(() => edited.get('v'))).toBe(expected);
  });

  test.each(['text', 'number'])('selects nothing in a %s input that had a caret, and takes no focus', async (type) => {
    await tab.open(`<input type="${type}"><textarea></textarea>`, { v: 105 });
    await run(() => void bindField(store, 'v', $('input')));
    await selectAll();
    await keys().press('End');
    await set('v', 104);
    await keys().type('5');
    expect(`${await stored('v')}`).toHaveLength(4);
    await selectAll();
    await tab.page.focus('textarea');
    await set('v', 7);
    expect(await run(() => document.activeElement.localName)).toBe('textarea');
  });
});

describe('text that updateOn holds back', () => {
  const APP = { rows: [1, 2].map((id) => ({ id, t: '', isOpen: true })), offset: 0, isShown: true };
  const texts = async () => (await stored('rows')).map((row) => row.t);
  async function typeInto(bind, value = APP) {
    await tab.open('<div style="height: 99px; overflow: auto"></div>', value);
    await run(() => {
      window.rows = collection(store, 'rows');
      window.open = rows.query({ filter: (row) => row.isOpen });
    });
    await run(bind);
    await retype('typed');
  }
  const close = () => store.set('rows.0.isOpen', false);
  const hide = () => store.set('isShown', false);
  const filtered = () => void bindList(open, $('div'), (row) => editor(row));

  test.each([
    [
      'a window moves',
      () => void bindList(rows.query({ offset: store.at('offset'), limit: 1 }), $('div'), (row) => editor(row)),
      () => store.set('offset', 1),
    ],
    ['a filter drops its row', filtered, close],
    [
      'a virtual list drops its row',
      () => void bindVirtualList(open, $('div'), (row) => editor(row), { rowHeight: 20 }),
      close,
    ],
    [
      'Lit’s each drops its row',
      () => mount(() => each(open, (row) => () => html`<input ${field(row, 't', { updateOn: 'change' })} />`)),
      close,
    ],
    [
      'Lit gives its input to another row',
      () => mount(() => html`<input ${field(rows.item(store.get('offset') + 1), 't', { updateOn: 'blur' })} />`),
      () => store.set('offset', 1),
    ],
  ])('is written when %s', async (_, bind, leave) => {
    await typeInto(bind);
    expect(await texts()).toEqual(['', '']);
    await run(leave);
    await run(() => nextTask().then(() => document.activeElement.blur()));
    expect(await texts()).toEqual(['typed', '']);
  });

  // A program cancels an edit in these ways.
  test.each([
    [
      'its branch goes',
      () => void bindWhen(store.at('isShown'), $('div'), { render: () => editor(store, 'rows.0.t') }),
      hide,
    ],
    [
      'the branch around its list goes',
      () =>
        void bindWhen(store, 'isShown', root, {
          render: () => (bindList(store, 'rows', $('div'), { render: (row) => editor(row) }), $('div')),
        }),
      hide,
    ],
    [
      'its scope ends',
      () => void (window.view = scope(() => $('div').append(editor(store, 'rows.0.t')))),
      () => view.unsubscribe(),
    ],
    [
      'Lit renders something else',
      () => mount(() => store.get('isShown') && html`<input ${field(store.at('rows.0.t'), { updateOn: 'blur' })} />`),
      hide,
    ],
  ])('is dropped when %s', async (_, bind, leave) => {
    await typeInto(bind);
    await run(leave);
    await run(() => nextTask().then(() => document.activeElement.blur()));
    expect(await texts()).toEqual(['', '']);
  });

  test('is an edit, and no part of the load that takes its row away', async () => {
    await typeInto(filtered);
    await run(() => {
      window.steps = undoable(store);
      batch(() => store.set('rows.0.isOpen', false), { load: true });
    });
    expect(await texts()).toEqual(['typed', '']);
    await run(() => void steps.undo());
    expect(await stored('rows.0')).toEqual({ id: 1, t: '', isOpen: false });
  });

  test.each([
    ['its row is removed', () => store.delete('rows.0'), ['']],
    ['its row leaves with other text', () => store.set('rows.0', { id: 1, t: 'new', isOpen: false }), ['new', '']],
    ['another row takes its place', () => store.set('rows.0.id', 3), ['', '']],
  ])('is dropped when %s', async (_, change, expected) => {
    await typeInto(() => void bindList(open, $('div'), (row) => editor(row)));
    await run(change);
    expect(await texts()).toEqual(expected);
  });

  test('is dropped if it does not parse', async () => {
    await typeInto(filtered, { rows: [{ id: 1, t: 1, isOpen: true }] });
    await run(close);
    expect(await texts()).toEqual([1]);
  });

  test.each([
    ['a selection', () => collection(store, 'people').item(store.at('selected')), () => store.set('selected', 1)],
    ['a path', () => store.at('people.0'), () => store.modify('people', (people) => people.toReversed())],
  ])('never goes to the record that %s has turned to', async (_, personOf, turn) => {
    const people = [0, 1].map((id) => ({ id, t: '', phones: [{ id: 1, t: '' }] }));
    for (const isInRow of [false, true]) {
      await tab.open('<div></div>', { people, selected: 0 });
      await tab.page.evaluate(`void (window.person = (${personOf})(), window.turn = ${turn})`);
      await run((isInRow) => {
        const showPhones = () => bindList(collection(person, 'phones'), $('div'), (phone) => editor(phone));
        window.view = scope(isInRow ? showPhones : () => $('div').append(editor(person)));
      }, isInRow);
      await retype('typed');
      await run(() => batch(() => (turn(), view.unsubscribe())));
      expect(JSON.stringify(await stored('people'))).not.toContain('typed');
    }
  });

  test('a choice that is held back outlasts a new option', async () => {
    await tab.open('<select><option>a<option>b</select>', { v: 'a' });
    await run(() => void bindField(store, 'v', $('select'), { updateOn: 'blur' }));
    await tab.page.focus('select');
    await tab.page.selectOption('select', 'b');
    await run(() => $('select').add(new Option('c')));
    expect(await stored('v')).toBe('a');
    await run(() => $('select').blur());
    expect(await stored('v')).toBe('b');
  });
});

test('a word can be typed into a list of strings', async () => {
  await tab.open('', { tags: ['', ''] });
  await run(() => {
    bindList(store, 'tags', root, {
      render(tag) {
        const input = document.createElement('input');
        bindField(tag, input);
        return input;
      },
    });
  });
  await retype('xyz');
  expect(await stored('tags')).toEqual(['xyz', '']);
});

describe('under Lit, a render that makes its view anew', () => {
  async function open(value, updateOn) {
    await tab.open('', { a: value, b: value, key: 'a', tick: 0 });
    await run((updateOn) => {
      const viewOf = (key) => computed(() => store.get(key), { set: (next) => store.set(key, next) });
      return mount(() => html`${store.get('tick')}<input ${field(viewOf(store.get('key')), { updateOn })} />`);
    }, updateOn);
  }

  test('keeps text that is held back', async () => {
    await open('', 'change');
    await retype('x');
    await set('tick', 1);
    await keys().type('y');
    expect([await text(), await stored('a')]).toEqual(['xy', '']);
    await keys().press('Tab');
    expect(await stored('a')).toBe('xy');
  });

  test('keeps the spelling of a number, and bad text also after the focus has left', async () => {
    await open(1);
    await retype('2.0');
    await set('tick', 1);
    await keys().type('5x');
    await keys().press('Tab');
    await set('tick', 2);
    expect([await text(), await stored('a')]).toEqual(['2.05x', 2.05]);
  });

  test('follows a computed of another path at once, although the two values are equal', async () => {
    await open('', 'blur');
    await retype('x');
    await set('key', 'b');
    await keys().type('y');
    await keys().press('Tab');
    expect(await stored()).toMatchObject({ a: 'x', b: 'y' });
  });

  test('takes the codec that it put off once the focus leaves', async () => {
    await tab.open('', { n: 1.5, locale: 'en' });
    await run(() => mount(() => html`<input ${field(store.at('n'), { codec: numberCodec(store.get('locale')) })} />`));
    await tab.page.focus('input');
    await set('locale', 'de');
    expect(await text()).toBe('1.5');
    await keys().press('Tab');
    await tab.until(() => $('x-view').shadowRoot.querySelector('input').value === '1,5');
  });
});

test('a select shows the store after Lit has rewritten the text of its options, and field needs no path', async () => {
  await tab.open('', { pick: 'b', all: ['a', 'b'] });
  await run(() => {
    const options = () => store.get('all').map((name) => html`<option>${name}</option>`);
    return mount(
      () =>
        html`<select ${field(store.at('pick'))}>
          ${options()}
        </select>`,
    );
  });
  await set('all', ['b', 'c']);
  await tab.page.focus('select');
  await keys().press('Tab');
  expect([await tab.page.inputValue('select'), await stored('pick')]).toEqual(['b', 'b']);
});
