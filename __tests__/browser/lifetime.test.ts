import { testWith, usePage } from './harness';

const tab = usePage();
const { run } = tab;
const test = testWith('gc');
const VALUE = { text: 'a', tags: [], rows: [1, 2] };

// Each runs in the page, and binds `element`. The Binding that it returns is kept.
test.each([
  ['bind', '<p>', (element) => store.bind('text', element, 'textContent')],
  ['bindText', '<p>', (element) => bindText(store, 'text', element, { transform: (text) => element.id + text })],
  ['bindAttribute', '<p>', (element) => bindAttribute(store, 'text', element, 'title')],
  ['bindClass', '<p>', (element) => bindClass(store, 'text', element, 'on')],
  ['bindField on an input', '<input>', (element) => bindField(store, 'text', element, { signal })],
  ['bindField on a select', '<select><option>a</select>', (element) => bindField(store, 'text', element)],
  ['bindField on a group', '<input type="checkbox">', (element) => bindField(store, 'tags', [element, $('#kept')])],
  ['bindForm', '<form><input name="text"></form>', (element) => bindForm(store, element, { signal })],
  [
    'bindList',
    '<ul>',
    (element) =>
      bindList(store, 'rows', element, { key: (n) => n, render: () => document.createElement(element.localName) }),
  ],
])('1,000 elements bound by %s are freed once removed', async (_, html, bind) => {
  await tab.open('<form><input id="kept" type="checkbox"></form>', VALUE);
  await tab.page.evaluate(`void (window.bind = ${bind})`);
  await run(async (html) => {
    window.signal = (window.controller = new AbortController()).signal;
    window.bindings = [];
    window.refs = Array.from({ length: 1000 }, () => {
      const element = configure(document.createElement('div'), { innerHTML: html }).firstChild;
      $('form').append(element);
      bindings.push(bind(element));
      return new WeakRef(element);
    });
    await nextTask();
    store.set('text', 'b');
    for (const ref of refs) ref.deref().remove();
  }, html);
  expect(await run(() => survivors(refs))).toBe(0);
});

test('1,000 removed rows are freed while their list lives, and so are controls removed from a bound form', async () => {
  await tab.open('<ul></ul><form></form>', {
    text: '',
    rows: Array.from({ length: 1001 }, (_, id) => ({ id, label: '' })),
  });
  await run(async () => {
    window.refs = [];
    bindForm(store, $('form'));
    $('form').innerHTML = '<input name="text">'.repeat(100);
    bindList(store, 'rows', $('ul'), {
      key: (row) => row.id,
      render(item) {
        const input = document.createElement('input');
        bindField(item, 'label', input);
        store.bind('text', (text) => (input.title = text));
        if (item.get('id')) refs.push(new WeakRef(input));
        return input;
      },
    });
    await nextTask();
    refs.push(...$$('form input').map((input) => new WeakRef(input)));
    $('form').replaceChildren();
    store.modify('rows', (rows) => rows.slice(0, 1));
  });
  expect(await run(async () => [refs.length, await survivors(refs)])).toEqual([1100, 0]);
  await tab.page.fill('ul input', 'still bound');
  expect(await tab.stored('rows.0.label')).toBe('still bound');
});

test('elements in the page that no script refers to stay bound through collection', async () => {
  await tab.open('<p> </p><input>', VALUE);
  await run(() => {
    bindText(store, 'text', $('p').firstChild);
    store.bind('text', $('p').style, 'color');
    bindField(store, 'text', $('input'));
  });
  expect(await run(() => survivors([new WeakRef(window)]))).toBe(1);
  await tab.page.fill('input', 'red');
  expect(await run(() => [$('p').textContent, $('p').style.color])).toEqual(['red', 'red']);
});
