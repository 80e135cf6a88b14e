// Typed text, errors, carets and ticks belong to their row or record.

import { LIBRARY, usePage } from './harness';

const tab = usePage(`${LIBRARY}
  window.make = (html) => Object.assign(document.createElement('p'), { innerHTML: html });
  /** Rows of controls that are named after their index. 'later' delays each rename, as a framework would. */
  window.namedRows = (later = (rename) => rename()) => bindList(store, 'rows', $('div'), {
    key: (row) => row.id,
    render(item, index) {
      const id = item.get('id');
      const row = make('<input id="n' + id + '"><input type="radio" value="y" id="y' + id + '"><input type="radio" value="n" id="no' + id + '">');
      index.bind('', (at) => later(() => [...row.children].forEach((input, i) => (input.name = 'rows.' + at + (i ? '.pick' : '.n')))));
      return row;
    },
  });`);
const { run, stored, set } = tab;
const keys = () => tab.page.keyboard;
const fill = (selector, text) => tab.page.fill(selector, text);
const text = (selector) => tab.page.inputValue(selector);
const status = (...names) => run((names) => Object.fromEntries(names.map((name) => [name, bound[name].value])), names);
const settle = () => run(() => nextTask().then(nextTask));

const rows = (...ids) => ({ rows: ids.map((id) => ({ id, n: id, pick: null })) });

describe.each([
  ['bound before the list', () => ((window.bound = bindForm(store, $('form'), options)), void namedRows())],
  ['bound after the list', () => (namedRows(), void (window.bound = bindForm(store, $('form'), options)))],
  [
    'whose rows are renamed late',
    () => (namedRows(queueMicrotask.bind(window)), void (window.bound = bindForm(store, $('form'), options))),
  ],
])('in a form %s', (_, bind) => {
  async function open(value) {
    await tab.open('<form><div></div></form>', value);
    await run(() => void (window.options = { onSubmit: () => new Promise((resolve) => (window.answer = resolve)) }));
    await run(bind);
    await settle();
  }

  test('bad text, its error, its touch, the caret and ticks follow their rows', async () => {
    await open(rows(1, 2, 3));
    for (const id of ['#y2', '#no3']) await tab.page.click(id);
    await fill('#n2', '12,50');
    await fill('#n3', '1.50');
    await run(() => $('#n3').setSelectionRange(1, 1));
    const look = async () => ({
      controls: await run(() =>
        $$('input').flatMap((input) => (input.type === 'text' || input.checked ? [input.value] : [])),
      ),
      errors: Object.keys(await run(() => bound.shownErrors.value)),
    });
    await run(() => store.delete('rows.0'));
    await settle();
    expect(await look()).toEqual({ controls: ['12,50', 'y', '1.50', 'n'], errors: ['rows.0.n'] });
    await run(() => store.modify('rows', (rows) => structuredClone(rows).reverse()));
    await settle();
    expect(await look()).toMatchObject({
      controls: [expect.stringMatching(/^1\.50?$/), 'n', '12,50', 'y'],
      errors: ['rows.1.n'],
    });
    await keys().type('7');
    expect(await stored('rows')).toEqual([
      { id: 3, n: 17.5, pick: 'n' },
      { id: 2, n: 2, pick: 'y' },
    ]);
    await run(() => store.delete('rows.1'));
    await settle();
    expect(await status('errors', 'valid')).toEqual({ errors: {}, valid: true });
  });

  test('a server’s message follows its row, also if that moved before the answer came', async () => {
    await open(rows(1, 2, 3));
    await run(() => ($('form').requestSubmit(), store.delete('rows.0')));
    await settle();
    await run(() => answer({ errors: { rows: { 0: { n: 'Gone' }, 2: { n: 'Too high' } } } }));
    expect(await status('errors')).toEqual({ errors: { 'rows.1.n': 'Too high' } });
    await run(() => store.delete('rows.0'));
    await settle();
    expect([await status('errors'), await run(() => $('#n3').validationMessage)]).toEqual([
      { errors: { 'rows.0.n': 'Too high' } },
      'Too high',
    ]);
  });
});

test('radio buttons of bindField keep their ticks when their rows swap names', async () => {
  await tab.open('<form><div></div></form>', rows(1, 2));
  await run(() => {
    bindList(store, 'rows', $('div'), {
      key: (row) => row.id,
      render(item, index) {
        const row = make('<input type="radio" value="y"><input type="radio" value="n">');
        for (const radio of row.children) bindAttribute(index, radio, 'name', { transform: (at) => `rows.${at}.pick` });
        bindField(item, 'pick', row.children);
        return row;
      },
    });
    for (const at of [0, 3]) $$('input')[at].click();
    store.modify('rows', (rows) => rows.toReversed());
  });
  expect(await run(() => [...new FormData($('form')).values()])).toEqual(['n', 'y']);
});

test('a row that its own edit moves loses no key, one that leaves keeps the edit, and neither writes to another', async () => {
  await tab.open('<div></div>', {
    rows: [
      { id: 1, n: 1 },
      { id: 2, n: 5 },
      { id: 3, n: 50 },
    ],
  });
  await run(() => {
    const shown = collection(store, 'rows').query({ filter: (row) => row.n < 1000, sort: (a, b) => a.n - b.n });
    bindList(shown, $('div'), (item) => {
      const row = make(`<input id="n${item.get('id')}">`);
      bindField(item, 'n', row.firstChild);
      return row;
    });
  });
  await tab.page.focus('#n1');
  await keys().press('End');
  await keys().type('07.0');
  expect(await run(() => [$$('input').map((input) => input.value), document.activeElement.id])).toEqual([
    ['5', '50', '107.0'],
    'n1',
  ]);
  await keys().press('Home');
  await keys().type('99');
  expect([await stored('rows'), await run(() => $$('input').length)]).toEqual([
    [
      { id: 1, n: 9107 },
      { id: 2, n: 5 },
      { id: 3, n: 50 },
    ],
    2,
  ]);
});

describe('over an item that follows a selection', () => {
  const HTML = '<form><input id="name" name="name" required><input id="age" name="age"></form>';
  const PEOPLE = [
    { id: 1, name: 'Ada', age: 36 },
    { id: 2, name: 'Bob', age: 36 },
  ];
  async function open(selected, bind) {
    await tab.open(HTML, { people: PEOPLE, selected });
    await run(() => void (window.person = collection(store, 'people').item(store.at('selected'))));
    await run(bind);
  }

  test('a field drops text that it has not written, even if the next record has the same value', async () => {
    await open(1, () => void bindField(person, 'age', $('#age'), { updateOn: 'blur' }));
    await fill('#age', '99');
    await set('selected', 2);
    expect(await text('#age')).toBe('36');
    await fill('#age', '77');
    await run(() => batch(() => (store.set('selected', 1), $('#age').blur())));
    expect([await text('#age'), await stored('people')]).toEqual(['36', PEOPLE]);
  });

  test('a form starts afresh with each record, and is inert with none', async () => {
    await open(
      null,
      () => void (window.bound = bindForm(person, $('form'), { onSubmit: () => void (window.isSent = true) })),
    );
    const useWithNoRecord = async () => {
      await fill('#name', 'Nobody');
      await run(() => ($('form').requestSubmit(), bound.reset()));
      expect(await status('errors', 'valid', 'dirty')).toEqual({ errors: {}, valid: false, dirty: false });
    };
    await useWithNoRecord();
    await set('selected', 1);
    await fill('#name', 'Eve');
    await fill('#age', 'x');
    await set('selected', 2);
    expect(await status('errors', 'dirty', 'touched')).toEqual({ errors: {}, dirty: false, touched: {} });
    expect([await text('#name'), await text('#age')]).toEqual(['Bob', '36']);
    await fill('#name', 'Cy');
    await run(() => bound.reset());
    await set('selected', null);
    expect(await text('#name')).toBe('');
    await useWithNoRecord();
    expect([await stored('people'), await run(() => window.isSent)]).toEqual([
      [{ ...PEOPLE[0], name: 'Eve' }, PEOPLE[1]],
      undefined,
    ]);
  });

  test('a form over a draft follows polls, saves to the record that was edited, and ignores a late answer', async () => {
    await open(1, () => {
      window.edited = draft(person);
      const save = () => new Promise((resolve) => (window.answer = (result) => (resolve(result), nextTask())));
      window.bound = bindForm(edited, $('form'), { onSubmit: () => edited.commit(save) });
    });
    await set('people.0.age', 37);
    expect([await text('#age'), await status('dirty')]).toEqual(['37', { dirty: false }]);
    await fill('#name', 'Eve');
    await set('people.0.age', 38);
    expect([await text('#name'), await status('dirty')]).toEqual(['Eve', { dirty: true }]);
    await run(() => bound.reset());
    expect([await text('#name'), await text('#age'), await run(() => edited.dirty.value)]).toEqual([
      'Ada',
      '38',
      false,
    ]);

    await fill('#name', 'Eve');
    await run(() => ($('form').requestSubmit(), answer({ errors: { name: 'Taken' } })));
    expect([await status('errors', 'dirty'), await stored('people.0.name')]).toEqual([
      { errors: { name: 'Taken' }, dirty: true },
      'Ada',
    ]);
    await fill('#name', 'Eva');
    await run(() => ($('form').requestSubmit(), answer()));
    expect([await status('dirty'), await stored('people.0.name')]).toEqual([{ dirty: false }, 'Eva']);

    await fill('#name', 'Eden');
    await run(() => ($('form').requestSubmit(), store.set('selected', 2)));
    await fill('#name', 'Bo');
    expect(await status('submitting')).toEqual({ submitting: false });
    await run(() => answer());
    expect([await status('dirty'), await stored('people')]).toEqual([
      { dirty: true },
      [{ id: 1, name: 'Eden', age: 38 }, PEOPLE[1]],
    ]);
    await fill('#age', 'x');
    await run(() => edited.revert());
    expect([await text('#name'), await text('#age'), await status('dirty')]).toEqual(['Bob', '36', { dirty: false }]);
  });
});
