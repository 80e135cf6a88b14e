// A bound form follows HTML's rules for submitting, and counts the controls that bindField has bound inside it.

import { LIBRARY, usePage } from './harness';

const tab = usePage(`${LIBRARY}
  import * as z from 'zod';
  z.config({ jitless: true });
  window.z = z;
  window.needed = z.string().min(1, 'Needed');
  window.sent = [];
  window.save = (value) => void sent.push(value);
  /** An onSubmit that waits for answer(). */
  window.server = (value) => new Promise((resolve) => {
    sent.push(value);
    window.answer = (result) => (resolve(result), nextTask());
  });`);
const { run } = tab;
const click = async (selector) => (await tab.page.click(selector), run(() => nextTask()));
const fill = (selector, text) => tab.page.fill(selector, text);
const sent = () => run(() => sent);
const shown = () => run(() => bound.shownErrors.value);
const flagged = () => run(() => $$('[aria-invalid=true]').map((control) => control.id));
const focused = () => run(() => document.activeElement.id);

async function form(html, value, options) {
  await tab.open(html, value);
  await tab.page.evaluate(`void (window.bound = bindForm(store, $('form'), (${options})()))`);
}

describe('in a dialog', () => {
  async function dialog(formAttributes, buttonAttributes, options) {
    const html = `<dialog><form ${formAttributes}><input name="a" required><button id="b" value="v" ${buttonAttributes}>Go</button></form></dialog>`;
    await form(html, { a: 'x' }, options);
    await run(() => $('dialog').showModal());
  }
  const look = () => run(() => [$('dialog').open, $('dialog').returnValue, sent.length]);

  test.each([
    ['', 'formmethod="DIALOG"'],
    ['method="dialog"', 'formnovalidate'],
  ])('<form %s> with <button %s> closes it and saves nothing', async (onForm, onButton) => {
    await dialog(onForm, onButton, () => ({ onSubmit: save }));
    await fill('input', '');
    await click('#b');
    expect(await look()).toEqual([false, 'v', 0]);
  });

  test('method="dialog" closes it once a save has succeeded, and not before', async () => {
    await dialog('method="dialog"', '', () => ({ onSubmit: server }));
    await click('#b');
    await run(() => answer({ errors: { '': 'Later' } }));
    await click('#b');
    expect(await look()).toEqual([true, '', 2]);
    await run(() => answer());
    expect(await look()).toEqual([false, 'v', 2]);
  });

  test.each([
    ['was typed in', () => fill('input', 'late')],
    [
      'was closed and opened again',
      () =>
        run(
          () =>
            new Promise(
              (resolve) => (($('dialog').onclose = () => resolve($('dialog').showModal())), $('dialog').close()),
            ),
        ),
    ],
  ])('a save leaves it open if it %s meanwhile', async (_, act) => {
    await dialog('method="dialog"', '', () => ({ onSubmit: server }));
    await click('#b');
    await act();
    await run(() => answer());
    expect(await look()).toEqual([true, '', 1]);
  });

  test.each([
    ['formmethod="dialog"', [false, 'v', 0]],
    ['formnovalidate', [true, '', 1]],
  ])('<button %s> takes the place of a submit that waits for a check', async (onButton, expected) => {
    await dialog('', onButton, () => ({
      onSubmit: save,
      checks: { a: { run: () => new Promise((resolve) => (window.pass = resolve)) } },
    }));
    await run(() => void bound.submit());
    await click('#b');
    await run(() => (pass(), nextTask()));
    expect(await look()).toEqual(expected);
  });

  test('a button of another method saves and leaves it open', async () => {
    await dialog('method="dialog"', 'formmethod="post"', () => ({ onSubmit: save }));
    await click('#b');
    expect(await look()).toEqual([true, '', 1]);
  });
});

test('a submit that was cancelled on its way does not reach onSubmit', async () => {
  await form('<form><input name="a"><button id="b">Go</button></form>', { a: '' }, () => ({ onSubmit: save }));
  await run(() =>
    document.addEventListener('submit', (event) => event.preventDefault(), { capture: true, once: true }),
  );
  await click('#b');
  expect(await sent()).toEqual([]);
  await click('#b');
  expect(await sent()).toEqual([{ a: '' }]);
});

test('formnovalidate skips constraints, the schema and checks, but not text that cannot be read', async () => {
  const html = '<form><input name="a" required><input id="n" name="n"><button id="b" formnovalidate>Go</button></form>';
  await form(html, { a: '', n: 1 }, () => ({
    schema: z.object({ a: needed }),
    checks: { n: { run: () => new Promise(() => {}) } },
    onSubmit: save,
  }));
  await fill('#n', '2');
  await click('#b');
  expect([await sent(), await shown()]).toEqual([[{ a: '', n: 2 }], {}]);
  await fill('#n', '2x');
  await click('#b');
  expect([(await sent()).length, await focused()]).toEqual([1, 'n']);
});

test('an element that is invalid through its internals alone stops a submit until it is mended', async () => {
  await tab.open('<form><x-pick id="p" name="a" tabindex="0"></x-pick><button id="b">Go</button></form>', { a: '' });
  await run(() => {
    const internals = new WeakMap();
    customElements.define(
      'x-pick',
      class extends HTMLElement {
        static get formAssociated() {
          return true;
        }
        get value() {
          return this.title;
        }
        set value(value) {
          if (!internals.has(this)) internals.set(this, this.attachInternals());
          internals.get(this).setValidity({ valueMissing: !(this.title = value) }, 'Pick one.');
        }
      },
    );
    $('#p').value = '';
    window.bound = bindForm(store, $('form'), { onSubmit: save });
  });
  await click('#b');
  expect([await sent(), Object.keys(await shown()), await focused()]).toEqual([[], ['a'], 'p']);
  await tab.set('a', 'x');
  expect(await shown()).toEqual({});
  await click('#b');
  expect(await sent()).toEqual([{ a: 'x' }]);
});

test('a control in the legend of a disabled fieldset still counts', async () => {
  const html = `<form><fieldset disabled><legend><input id="a" name="a" required></legend><input name="b" required></fieldset>
    <button id="b">Go</button></form>`;
  await form(html, { a: '', b: '' }, () => ({ onSubmit: save }));
  await click('#b');
  expect([await sent(), Object.keys(await shown())]).toEqual([[], ['a']]);
});

test('a named control that is not bound is marked and focused, and a change of it ends a server’s message', async () => {
  const html =
    '<form><input id="f" type="file" name="photo"><input id="t" type="checkbox" name="terms"><button id="b">Go</button></form>';
  await form(html, { photo: null }, () => ({ schema: z.object({ photo: z.string('Needed') }), onSubmit: server }));
  await click('#b');
  expect([await flagged(), await focused(), await run(() => $('#f').validationMessage)]).toEqual([
    ['f'],
    'f',
    'Needed',
  ]);
  await tab.set('photo', 'uploaded');
  await click('#b');
  await run(() => answer({ errors: { terms: 'Accept them' } }));
  expect([await flagged(), await focused()]).toEqual([['t'], 't']);
  await click('#t');
  expect([await shown(), await run(() => 'terms' in bound.touched.value)]).toEqual([{}, false]);
});

test('rows[0].t is a name for rows.0.t', async () => {
  await form('<form><input id="t" name="rows[0].t" required></form>', { rows: [{ t: 'x' }] }, () => ({
    onSubmit: save,
  }));
  await fill('#t', '');
  expect(await run(() => [store.get('rows.0.t'), Object.keys(bound.errors.value)])).toEqual(['', ['rows.0.t']]);
});

test.each([
  ['shows', () => ({ onSubmit: save }), ''],
  ['goes', () => ({ schema: z.object({ a: needed }) }), 'x'],
])('a click arrives although a message above it %s as the field is left', async (_, options, text) => {
  const html =
    '<form><input id="a" required><p style="font-size: 60px"></p><button id="b" type="button">Cancel</button></form>';
  await form(html, { a: '' }, options);
  await run(() => {
    bindField(store, 'a', $('#a'), { updateOn: 'change' });
    bindText(bound.errorOf(store, 'a'), $('p'));
    $('#b').onclick = () => (window.isClicked = true);
  });
  await click('#a');
  if (text) await tab.page.keyboard.type(text);
  await click('#b');
  expect(await run(() => [window.isClicked, !$('p').textContent])).toEqual([true, !!text]);
});

test('without onSubmit, the browser sends the form only once its checks have passed', async () => {
  await form('<form><input name="a"><button id="b">Go</button></form>', { a: 'taken' }, () => ({
    checks: { a: { run: async (a) => a === 'taken' && 'Taken' } },
  }));
  await run(() => void ($('form').onsubmit = (event) => (event.preventDefault(), sent.push(event.submitter.id))));
  await click('#b');
  await tab.until(() => bound.errors.get('a') === 'Taken');
  await fill('input', 'free');
  await click('#b');
  await tab.until(() => sent.length);
  expect(await sent()).toEqual(['b']);
});

describe('a control that bindField has bound through a row’s item', () => {
  beforeEach(async () => {
    const lines = [1, 2].map((id) => ({ id, qty: id }));
    await form(
      '<form><div></div><button id="b">Go</button><button id="r" type="reset">Reset</button></form>',
      { lines },
      () => ({
        schema: z.object({ lines: z.array(z.object({ qty: z.number().max(9, 'Too many') })) }),
        onSubmit: server,
      }),
    );
    await run(() => {
      bindList((window.lines = collection(store, 'lines')), $('div'), (line) => {
        const row = Object.assign(document.createElement('p'), { innerHTML: `<input id="q${line.get('id')}"><b></b>` });
        bindField(line, 'qty', row.firstChild);
        bindText(bound.errorOf(line, 'qty'), row.lastChild);
        return row;
      });
      return nextTask();
    });
  });
  const notes = () => run(() => $$('b').map((note) => note.textContent));

  test('counts as its path, and keeps its error and touch when its row moves', async () => {
    await fill('#q2', '10');
    expect(await notes()).toEqual(['', '']);
    await tab.page.focus('#q1');
    await run(() => (lines.move(2, 0), nextTask()));
    expect([await notes(), await flagged(), await shown()]).toEqual([
      ['Too many', ''],
      ['q2'],
      { 'lines.0.qty': 'Too many' },
    ]);
    await fill('#q2', 'x');
    await click('#b');
    expect([await notes(), await focused()]).toEqual([[expect.stringContaining('number'), ''], 'q2']);
  });

  test('gets a server’s message and the focus', async () => {
    await click('#b');
    await run(() => answer({ errors: { lines: [null, { qty: 'Sold out' }] } }));
    expect([await notes(), await focused()]).toEqual([['', 'Sold out'], 'q2']);
  });

  test('leaves the form dirty if it is typed in as the save ends', async () => {
    await click('#b');
    await run(() => (($('#q1').value = '5'), $('#q1').dispatchEvent(new Event('input')), answer()));
    expect(await run(() => bound.dirty.value)).toBe(true);
  });

  test('goes back to the clean value at a reset, by no other value', async () => {
    await fill('#q1', '5');
    await run(() => void store.bind('lines.0.qty', (qty) => sent.push(qty)));
    await click('#r');
    await tab.until(() => !bound.dirty.value);
    expect([await sent(), await tab.page.inputValue('#q1')]).toEqual([[5, 1], '1']);
  });

  test('a row that comes, or a value that is written, while the save waits stays dirty', async () => {
    await click('#b');
    await run(() => (store.set('lines.0.qty', 7), nextTask()));
    await run(() => (lines.add({ id: 3, qty: 3 }), answer()));
    expect(await run(() => [bound.dirty.value, (bound.reset(), store.value)])).toEqual([
      true,
      { lines: [1, 2].map((id) => ({ id, qty: id })) },
    ]);
  });
});

test('a field that loses the focus because its row is removed touches no other row', async () => {
  const html = '<form><input id="a" name="rows.0.t"><input id="b" name="rows.1.t"></form>';
  await form(html, { rows: [1, 2].map((id) => ({ id, t: '' })) }, () => ({ onSubmit: save }));
  await tab.page.focus('#a');
  await run(() => (store.delete('rows.0'), $('#a').blur(), $('#a').remove(), ($('#b').name = 'rows.0.t'), nextTask()));
  expect(await run(() => bound.touched.value)).toEqual({});
});

test('codecs that are not given by path are refused', async () => {
  await tab.open('<form></form>', { n: 1 });
  const codes = await run(() =>
    [null, numberCodec].map((codecs) => codeOf(() => bindForm(store, $('form'), { codecs }))),
  );
  expect(codes).toEqual(['INVALID_ARGUMENT', 'INVALID_ARGUMENT']);
});
