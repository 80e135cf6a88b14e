import { LIBRARY, usePage } from './harness';

const tab = usePage(`${LIBRARY}
  import * as z from 'zod';
  z.config({ jitless: true });
  window.z = z;
  window.person = z.object({ name: z.string().trim().min(1, 'Needed'), age: z.number().min(18, 'Too young') });
  /** An onSubmit that notes its values in 'sent', and waits for answer() or refuse(). */
  window.sent = [];
  window.server = (value, context) => new Promise((resolve, reject) => {
    sent.push(value);
    window.context = context;
    window.answer = (result) => (resolve(result), nextTask());
    window.refuse = (error) => (reject(error), nextTask());
  });
  window.submit = () => ($('form').requestSubmit(), nextTask());`);
const { run, stored, set } = tab;
const fill = (selector, text) => tab.page.fill(selector, text);
const status = (...names) => run((names) => Object.fromEntries(names.map((name) => [name, bound[name].value])), names);
const flagged = () => run(() => $$('[aria-invalid=true]').map((control) => control.id));
const focused = () => run(() => document.activeElement.id);
const submit = () => run(() => window.submit());

const HTML = '<form><input id="name" name="name"><input id="age" name="age"><button id="go">Go</button></form>';

async function form(html, value, setup) {
  await tab.open(html, value);
  await tab.page.evaluate(`void (window.bound = bindForm(store, $('form'), (${setup})()))`);
}

describe('submitting', () => {
  test('errors wait for a touch, a submit shows all and focuses the first, and a good one sends the output once', async () => {
    await form(HTML, { name: '', age: 1 }, () => ({ schema: person, onSubmit: server }));
    const errors = { name: 'Needed', age: 'Too young' };
    expect(await status('errors', 'shownErrors', 'touched')).toEqual({ errors, shownErrors: {}, touched: {} });
    expect([await flagged(), await run(() => $('form').noValidate)]).toEqual([[], true]);

    await tab.page.focus('#age');
    await tab.page.keyboard.press('Tab');
    expect(await status('shownErrors', 'touched')).toEqual({
      shownErrors: { age: 'Too young' },
      touched: { age: true },
    });
    expect(await flagged()).toEqual(['age']);

    await tab.page.click('#go');
    expect(await status('shownErrors', 'submitting')).toEqual({ shownErrors: errors, submitting: false });
    expect([await flagged(), await focused(), await run(() => sent)]).toEqual([['name', 'age'], 'name', []]);

    await fill('#age', '36');
    await fill('#name', ' Ada ');
    await tab.page.keyboard.press('Enter');
    await submit();
    expect(await run(() => [sent, context.submitter.id, bound.submitting.value, location.search])).toEqual([
      [{ name: 'Ada', age: 36 }],
      'go',
      true,
      '',
    ]);
    await run(() => answer());
    expect(await status('dirty', 'touched', 'submitting')).toEqual({ dirty: false, touched: {}, submitting: false });
    await fill('#age', '40');
    expect(await run(() => (bound.reset(), store.value))).toEqual({ name: ' Ada ', age: 36 });
  });

  test('showErrors "submit" ignores touches, and "touched" works without onSubmit', async () => {
    await form(HTML, { name: '', age: 1 }, () => ({ schema: person, onSubmit: server, showErrors: 'submit' }));
    await fill('#age', 'x');
    await tab.page.focus('#go');
    expect([await status('shownErrors'), await flagged()]).toEqual([{ shownErrors: {} }, []]);
    expect([await run(() => bound.validate()), await flagged(), await focused()]).toEqual([
      false,
      ['name', 'age'],
      'go',
    ]);

    await form(HTML, { name: '', age: 1 }, () => ({ schema: person, showErrors: 'touched' }));
    expect([await flagged(), await run(() => $('form').noValidate)]).toEqual([[], false]);
    await submit();
    expect(await flagged()).toEqual(['name', 'age']);
  });

  test('HTML constraints count, on unbound controls too, and never on disabled ones', async () => {
    const html = `<form><fieldset><input id="mail" name="mail" type="email" required><input id="age" name="age"></fieldset>
      <input id="s" type="radio" name="size" value="S" required><input id="l" type="radio" name="size" value="L">
      <input id="terms" type="checkbox" name="terms" required></form>`;
    await form(html, { mail: '', age: 1, size: null }, () => ({ onSubmit: (value) => void sent.push(value) }));
    const wrong = () => run(() => Object.keys(bound.shownErrors.value).sort());
    await submit();
    expect([await wrong(), await focused()]).toEqual([['mail', 'size', 'terms'], 'mail']);
    await fill('#mail', 'a@b.example');
    await tab.page.click('#l');
    await tab.page.click('#terms');
    expect([await wrong(), await flagged(), await status('valid')]).toEqual([[], [], { valid: true }]);
    await run(() => ($('#mail').setAttribute('pattern', 'x.*'), nextTask()));
    await fill('#age', 'x');
    expect(await wrong()).toEqual(['age', 'mail']);
    await run(() => void ($('fieldset').disabled = true));
    await submit();
    expect([await run(() => sent), await flagged()]).toEqual([[{ mail: 'a@b.example', age: 1, size: 'L' }], []]);
    await run(() => (($('fieldset').disabled = false), nextTask()));
    expect(await status('valid')).toEqual({ valid: false });
  });

  test('a slow schema is awaited, and what is typed meanwhile is what gets checked and sent', async () => {
    await form(HTML, { name: 'first', age: 1 }, () => {
      const slowly = (name) => new Promise((resolve) => ((window.checks ??= {})[name] = () => resolve(true)));
      return { schema: z.object({ name: z.string().refine(slowly) }), onSubmit: server };
    });
    await submit();
    await submit();
    await fill('#name', 'second');
    await run(() => (checks.first(), nextTask()));
    expect(await run(() => [sent, bound.submitting.value])).toEqual([[], true]);
    await run(() => (checks.second(), nextTask()));
    expect(await run(() => sent)).toEqual([{ name: 'second' }]);
  });

  test('a server’s message lasts until its field changes, and one for the whole form allows another try', async () => {
    await form(HTML, { name: 'Ada', age: 36 }, () => ({ onSubmit: server }));
    // The controls are disabled while the form is sent, and the focus must still find them.
    await run(() => $$('input').forEach((input) => bound.submitting.bind('', input, 'disabled')));
    await submit();
    await run(() => answer({ errors: { age: ['Too old', 'Second'], '': 'Try later' } }));
    expect(await status('shownErrors', 'valid')).toEqual({
      shownErrors: { age: 'Too old', '': 'Try later' },
      valid: false,
    });
    expect([await focused(), await flagged()]).toEqual(['age', ['age']]);
    await submit();
    await fill('#name', 'Grace');
    expect(await run(() => [bound.errors.value, sent.length])).toEqual([{ age: 'Too old' }, 1]);
    await fill('#age', '37');
    await fill('#age', '36');
    await submit();
    await run(() => answer({ errors: { '': 'Try later' } }));
    await submit();
    await run(() => answer({ errors: {} }));
    expect(await run(() => [sent.length, bound.errors.value, bound.dirty.value])).toEqual([3, {}, false]);
  });

  test('what is typed while the form is on its way stays dirty, and gets no message about its old value', async () => {
    await form(HTML, { name: 'Ada', age: 36 }, () => ({ onSubmit: server }));
    await submit();
    await fill('#name', 'Grace');
    await run(() => answer({ errors: { name: 'Taken' } }));
    expect(await status('errors')).toEqual({ errors: {} });
    await submit();
    await fill('#age', '37');
    await run(() => (store.set('id', 7), answer()));
    expect(await status('dirty')).toEqual({ dirty: true });
    expect(await run(() => (bound.reset(), store.value))).toEqual({ name: 'Grace', age: 36, id: 7 });
  });

  test('an error goes to onError, the form can be sent again, and unbinding aborts the signal', async () => {
    await form(HTML, { name: 'Ada', age: 36 }, () => ({
      onSubmit: server,
      onError: (error) => (window.error = error),
    }));
    await fill('#name', 'Grace');
    await submit();
    await run(() => refuse('offline'));
    expect([await run(() => error), await status('dirty', 'submitting')]).toEqual([
      'offline',
      { dirty: true, submitting: false },
    ]);
    await submit();
    await run(() => (bound.unsubscribe(), refuse(context.signal.reason)));
    expect(await run(() => [sent.length, context.signal.aborted, error, $('form').noValidate])).toEqual([
      2,
      true,
      'offline',
      false,
    ]);
  });

  test('without onError, an error goes to the store’s, or is uncaught', async () => {
    await form(HTML, { name: 'Ada' }, () => ({ onSubmit: () => Promise.reject(new Error('offline')) }));
    await submit();
    await run(() => nextTask());
    expect(await tab.takeFaults()).toEqual([expect.stringContaining('offline')]);
    const caught = await run(async () => {
      const caught = [];
      bound.unsubscribe();
      bindForm(new Bindable({}, { onError: (error) => caught.push(error) }), $('form'), {
        onSubmit: () => Promise.reject('no'),
      });
      await submit();
      return caught;
    });
    expect(caught).toEqual(['no']);
  });

  test('bad text in a field of bindField stops the submit, and gets the focus', async () => {
    await form('<form><input id="n"></form>', { n: 1 }, () => ({ onSubmit: server }));
    await run(() => void bindField(store, 'n', $('#n')));
    await fill('#n', 'x');
    await run(() => $('#n').blur());
    await submit();
    expect([await run(() => sent), await focused()]).toEqual([[], 'n']);
  });
});

describe('the value to go back to', () => {
  test('reset(next) drops typed text and starts afresh, and reset still works as a listener', async () => {
    await form(HTML, { name: '', age: 36 }, () => ({ schema: person, onSubmit: server }));
    await fill('#age', 'x');
    await submit();
    await run(() => bound.reset({ name: '', age: 36, id: 2 }));
    expect(await status('dirty', 'touched', 'shownErrors', 'errors')).toEqual({
      dirty: false,
      touched: {},
      shownErrors: {},
      errors: { name: 'Needed' },
    });
    expect([await tab.page.inputValue('#age'), await flagged()]).toEqual(['36', []]);
    await fill('#name', 'Ada');
    await run(() => (document.addEventListener('undo', bound.reset), document.dispatchEvent(new Event('undo'))));
    expect(await stored()).toEqual({ name: '', age: 36, id: 2 });
  });

  test('what persist loads makes no form dirty, and leaves an edit an edit', async () => {
    await form(HTML, { name: '', age: 0 }, () => ({}));
    const afterLoad = await run(async () => {
      let text = '{"name":"Ada","age":36}';
      const storage = { getItem: async () => text, setItem: (_, saved) => void (text = saved), removeItem() {} };
      await persist(store, { key: 'k', storage }).ready;
      return [store.value, bound.dirty.value];
    });
    expect(afterLoad).toEqual([{ name: 'Ada', age: 36 }, false]);
    await fill('#name', 'Eve');
    await run(() => reconcile(store, '', { name: 'Eve', age: 37 }, { load: true }));
    expect(await status('dirty')).toEqual({ dirty: true });
    expect(await run(() => (bound.reset(), store.value))).toEqual({ name: 'Ada', age: 37 });
  });

  test('dirty agrees with a comparison of the whole value, after any writes', async () => {
    await form(
      '<form><input name="a"><input name="rows.0.n"></form>',
      { a: 0, o: { b: 0 }, rows: [{ n: 0 }] },
      () => ({}),
    );
    const seen = await run(() => {
      let seed = 7;
      const pick = (count) => (seed = (seed * 48271) % 2147483647) % count;
      const spell = ({ a, o, rows }) => JSON.stringify([a, o?.b, rows]);
      const first = spell(store.value);
      const writes = [
        () => store.set('a', pick(2)),
        () => store.set('o', { b: pick(2) }),
        () => store.get('o') && store.set('o.b', pick(2)),
        () => store.delete('o'),
        () => store.delete('rows.0'),
        () => store.get('rows').length < 2 && splice(store, 'rows', 0, 0, { n: pick(2) }),
        () => store.get('rows.0') && store.set('rows.0.n', pick(2)),
        () => store.update(structuredClone(store.value)),
        () => bound.reset(),
      ];
      const seen = new Set();
      for (let i = 0; i < 1500; i++) {
        batch(() => Array.from({ length: 1 + pick(2) }, () => writes[pick(writes.length)]()));
        seen.add(`${bound.dirty.value} ${spell(store.value) !== first}`);
      }
      return [...seen].sort();
    });
    expect(seen).toEqual(['false false', 'true true']);
  });

  test('a key looks at no other control, in a form with no schema', async () => {
    await form(HTML, { name: '', age: 1 }, () => ({ onSubmit: server }));
    await fill('#name', 'A');
    await run(() => {
      window.looks = 0;
      const watch = (object, key) => {
        const original = object[key];
        object[key] = function (...parameters) {
          return (looks++, original.apply(this, parameters));
        };
      };
      watch($('#age'), 'getAttribute');
      watch(Element.prototype, 'querySelectorAll');
      bindText(store, 'name', $('form').appendChild(document.createElement('output')));
    });
    await run(() => nextTask().then(() => (looks = 0)));
    await tab.page.keyboard.type('da');
    expect(await run(() => [store.get('name'), looks])).toEqual(['Ada', 0]);
  });
});

test('codecs and empty take wildcards, and the closest entry wins', async () => {
  const html = `<form><input id="a" name="rows.0.price"><input id="b" name="rows.1.price"><input id="site" name="site">
    <input id="c" type="checkbox" name="ids" value="7"></form>`;
  await form(html, { rows: [{ price: null }, { price: null }], ids: [] }, () => ({
    codecs: {
      '*.*.price': dateCodec(),
      'rows.*.price': numberCodec('de'),
      'rows.1.price': numberCodec('en'),
      'ids.*': numberCodec(),
    },
    empty: { 'rows.*.price': 0, site: undefined },
  }));
  await fill('#site', 'h');
  expect(await stored('site')).toBe('h');
  await fill('#site', '');
  expect([await stored('site'), await status('dirty')]).toEqual([undefined, { dirty: false }]);
  await fill('#a', '1,5');
  await fill('#b', '1.5');
  await tab.page.click('#c');
  expect(await stored()).toEqual({ rows: [{ price: 1.5 }, { price: 1.5 }], ids: [7] });
  await fill('#a', '');
  expect(await stored('rows.0.price')).toBe(0);
  await set('rows.0.price', 1234.5);
  expect(await tab.page.inputValue('#a')).toBe('1.234,5');
});

test('bad options are refused, and leave the form as it was', async () => {
  await tab.open(HTML, { name: 'Ada' });
  const result = await run(() => [
    [
      { onSubmit: 'save' },
      { onError: 1 },
      { showErrors: 'blur' },
      { empty: '' },
      { codecs: { 'a..*': dateCodec() } },
    ].map((options) => codeOf(() => bindForm(store, $('form'), { onSubmit() {}, ...options }))),
    $('form').noValidate,
    $('#name').value,
  ]);
  expect(result).toEqual([[...Array(4).fill('INVALID_ARGUMENT'), 'INVALID_PATH'], false, '']);
});
