// What the browser, or another script, does to a control without an event.

import { LIBRARY, usePage } from './harness';

const tab = usePage(`${LIBRARY}
  import IMask from 'imask';
  window.IMask = IMask;`);
const { run, stored, set } = tab;
const keys = () => tab.page.keyboard;
const click = (selector) => tab.page.click(selector);

const CONTROLS = `<form><input id="q" name="q" value="first"><input id="on" name="on" type="checkbox">
  <input name="size" type="radio" value="S" checked><input id="l" name="size" type="radio" value="L">
  <input id="t1" name="tags" type="checkbox" value="1"><input id="t2" name="tags" type="checkbox" value="2">
  <select id="c" name="c"><option>a<option>b</select><input name="at" type="range"><input name="tint" type="color"></form>`;
const shown = () =>
  run(() =>
    [...new FormData($('form'))]
      .slice(0, -2)
      .map((entry) => entry.join('='))
      .join(' '),
  );

async function useControls() {
  await tab.page.focus('#q');
  await keys().press('Control+A');
  await keys().type('shoes');
  for (const id of ['#on', '#l', '#t1', '#t2']) await click(id);
  await tab.page.selectOption('#c', 'b');
}
const USED = { q: 'shoes', on: true, size: 'L', tags: ['1', '2'], c: 'b', at: null, tint: null };
const USED_TEXT = 'q=shoes on=on size=L tags=1 tags=2 c=b';

describe('input from before the script ran', () => {
  const EMPTY = { q: '', on: false, size: null, tags: [], c: null, at: null, tint: null };

  test('is taken where the store is empty, makes the form dirty, and is not taken twice', async () => {
    await tab.open(CONTROLS, EMPTY);
    await useControls();
    await run(() => void (window.bound = bindForm(store, $('form'))));
    expect([await stored(), await shown(), await run(() => bound.dirty.value)]).toEqual([USED, USED_TEXT, true]);
    await run((empty) => (bound.unsubscribe(), void bindForm((window.store = new Bindable(empty)), $('form'))), EMPTY);
    expect([await stored(), await shown()]).toEqual([EMPTY, 'q=']);
  });

  test('gives way to a value, and waits for a store that has none yet', async () => {
    await tab.open(CONTROLS);
    await useControls();
    await run(() => {
      window.store = new Bindable();
      for (const name of ['q', 'c']) bindField(store, name, $(`#${name}`));
    });
    await tab.page.fill('#q', 'boots');
    await set('', { q: '', c: 'a' });
    expect([await stored(), await tab.page.inputValue('#c')]).toEqual([{ q: 'boots', c: 'a' }, 'a']);
  });

  test('is no markup default', async () => {
    await tab.open(CONTROLS, EMPTY);
    await run(() => void bindForm(store, $('form')));
    expect(await stored()).toEqual(EMPTY);
  });
});

describe('after Back', () => {
  async function leaveAndReturn() {
    await run(() => addEventListener('unload', () => {}));
    await tab.page.goto(`${tab.url}elsewhere`);
    await tab.page.goBack();
  }

  test('the store takes what the browser restored', async () => {
    await tab.serve(CONTROLS, () => {
      window.store = new Bindable({ q: 'first', on: false, size: 'S', tags: [], c: 'a' });
      bindForm(store, $('form'));
    });
    await useControls();
    await leaveAndReturn();
    await tab.until(() => store.get('q') === 'shoes');
    expect([{ at: null, tint: null, ...(await stored()) }, await shown()]).toEqual([USED, USED_TEXT]);
  });

  test('the text of one record does not go into another', async () => {
    await tab.serve('<form><input id="q" name="name"></form>', () => {
      window.store = new Bindable({
        people: [
          { id: 1, name: 'Ada' },
          { id: 2, name: 'Bob' },
        ],
        selected: 1,
      });
      bindForm(collection(store, 'people').item(store.at('selected')), $('form'));
    });
    await set('selected', 2);
    await tab.page.focus('#q');
    await keys().type('x');
    await run(() => $('#q').blur());
    await leaveAndReturn();
    await run(() => nextTask().then(nextTask));
    await tab.until(() => $('#q').value === store.get(['people', store.get('selected') - 1, 'name']));
    expect(await stored('people.0.name')).toBe('Ada');
  });
});

test.each([
  ['a click', '<button id="go">Go</button>', () => click('#go')],
  ['Enter', '', () => tab.page.focus('#user').then(() => keys().press('Enter'))],
])('a silent fill is read before the browser checks the form, at %s', async (_, button, submit) => {
  await tab.open(`<form><input id="user" name="user">${button}</form>`, { user: '' });
  await run(() => {
    const validate = (value) => (value.user ? { value } : { issues: [{ message: 'Needed', path: ['user'] }] });
    bindForm(store, $('form'), { schema: { '~standard': { validate } } });
    $('form').onsubmit = (event) => (event.preventDefault(), (window.sent = store.value));
    $('#user').value = 'ann';
  });
  await submit();
  expect(await run(() => window.sent)).toEqual({ user: 'ann' });
});

test('the store has a mask’s text, whether the mask came before or after the binding', async () => {
  await tab.open('<input id="a"><input id="b"><input id="c">', { a: '', b: '', c: '' });
  await run(() => {
    IMask($('#a'), { mask: '000-000' });
    for (const input of $$('input')) bindField(store, input.id, input);
    IMask($('#b'), { mask: '000-000' });
    $('#c').addEventListener('input', (event) => (event.stopPropagation(), (c.value = c.value.replace(/\D/g, ''))));
  });
  for (const id of ['#a', '#b', '#c']) await tab.page.focus(id).then(() => keys().type('1234x'));
  expect(await stored()).toEqual({ a: '123-4', b: '123-4', c: '1234' });
});

test('a cancelled click leaves checkboxes and radio buttons showing the store', async () => {
  await tab.open(CONTROLS, { on: false, size: 'S' });
  await run(() => {
    bindForm(store, $('form'));
    $('form').onclick = (event) => (event.preventDefault(), store.update({ on: true, size: event.target.value }));
  });
  await click('#on');
  await tab.until(() => $('#on').checked);
  await set('size', 'S');
  await click('#l');
  await tab.until(() => $('#l').checked);
  await tab.page.focus('#q');
  expect(await stored()).toEqual({ on: true, size: 'L' });
});

test('a range follows its value through changes of min and max, and writes no clamped one', async () => {
  await tab.open('<input id="f" type="range"><button>', { at: 50, min: 0, max: 100 });
  await run(() => {
    bindField(store, 'at', $('#f'));
    for (const name of ['min', 'max']) bindAttribute(store, name, $('#f'), name);
  });
  for (const value of [
    { at: 700, min: 0, max: 1000 },
    { at: -5, min: -10, max: 10 },
  ]) {
    await set('', value);
    expect(await tab.page.inputValue('#f')).toBe(`${value.at}`);
  }
  await set('min', 0);
  await tab.page.focus('#f');
  await keys().press('Tab');
  await set('min', -10);
  expect([await stored('at'), await tab.page.inputValue('#f')]).toEqual([-5, '-5']);
});

describe('a server’s conventions', () => {
  test('a hidden input keeps its value behind a checkbox, radio buttons or a multiple select', async () => {
    await tab.open(
      `<form><input type="hidden" name="a" value="0"><input id="a" type="checkbox" name="a" value="1">
      <input id="b" type="checkbox" name="b" value="Y"><input type="hidden" name="b" value="N">
      <input type="hidden" name="c" value=""><input id="c" type="radio" name="c" value="x">
      <input type="hidden" name="d" value=""><select name="d" multiple><option>x</select></form>`,
      { a: null, b: 'N', c: null, d: ['x'] },
    );
    await run(() => void bindForm(store, $('form')));
    const sent = () => run(() => `${new URLSearchParams(new FormData($('form')))}`);
    expect(await sent()).toBe('a=0&b=N&c=&d=&d=x');
    for (const id of ['#a', '#b', '#c']) await click(id);
    expect([await stored(), await sent()]).toEqual([
      { a: true, b: 'Y', c: 'x', d: ['x'] },
      'a=0&a=1&b=Y&b=N&c=&c=x&d=&d=x',
    ]);
    for (const id of ['#a', '#b']) await click(id);
    expect(await stored()).toMatchObject({ a: false, b: 'N' });
  });

  test('a codec on a single checkbox converts its value', async () => {
    await tab.open(
      '<input type="checkbox" value="Y"><input type="checkbox" value="1"><input type="checkbox"><input type="checkbox">',
      ['N', 0, true, false],
    );
    const result = await run(() => {
      [
        { codec: { parse: (text) => text || 'N', format: String } },
        { codec: numberCodec(), empty: 0 },
        { codec: { parse: (text) => !text, format: (isOff) => (isOff ? '' : 'on') } },
        { codec: { parse: (text) => text === 'true', format: String } },
      ].forEach((options, i) => bindField(store, [i], $$('input')[i], options));
      const look = () => [$$('input').filter((box) => box.checked).length, ...store.value];
      const clickAll = () => ($$('input').forEach((box) => box.click()), look());
      return [look(), clickAll(), clickAll()];
    });
    expect(result).toEqual([
      [0, 'N', 0, true, false],
      [4, 'Y', 1, false, true],
      [0, 'N', 0, true, false],
    ]);
  });
});
