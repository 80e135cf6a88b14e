import { testWith, usePage } from './harness';

const tab = usePage();
const { run, stored, set } = tab;
const keys = () => tab.page.keyboard;
const fill = (selector, text) => tab.page.fill(selector, text);
const text = (selector = '#f') => tab.page.inputValue(selector);
const problem = (selector = '#f') => run((selector) => $(selector).validationMessage, selector);
const caretAt = (at) => run((at) => ($('#f').focus(), $('#f').setSelectionRange(at, at)), at);

describe('numbers', () => {
  test('with no codec a field shows and submits no group marks, and a number input ignores the locale', async () => {
    await tab.open(
      '<form><input id="f" name="a"><input name="b" type="hidden"><input name="c" type="number"><input id="big" name="d" type="number"></form>',
      { a: 1234567.5, b: 1500, c: 1500.5, d: 1n },
    );
    await run(() => void bindForm(store, $('form'), { codecs: { c: numberCodec('de') } }));
    expect(await run(() => [...new FormData($('form')).values()])).toEqual(['1234567.5', '1500', '1500.5', '1']);
    await fill('[name=c]', '1.5');
    await fill('#big', '9007199254740993');
    expect([await stored('c'), `${await stored('d')}`]).toEqual([1.5, '9007199254740993']);
  });

  describe.each([
    ["numberCodec('en')", 'en', '1000'],
    ["numberCodec('de')", 'de', '01000'],
    ['no codec', undefined, '1000.0'],
  ])('with %s, a choice stands for its number however that is written', (_, locale, written) => {
    const options = `<option value="7">a</option><option value="${written}">b</option>`;
    const inputs = (type) =>
      `<input name="v" type="${type}" value="7"><input id="f" name="v" type="${type}" value="${written}">`;
    async function bind(html, v) {
      await tab.open(`<form>${html}</form>`, { v });
      await run((locale) => {
        customElements.define(
          'a-picker',
          class extends HTMLElement {
            value = '';
            multiple = false;
          },
        );
        bindForm(store, $('form'), locale ? { codecs: { v: numberCodec(locale) } } : {});
      }, locale);
    }
    const ticked = () => run(() => $$(':checked').map((choice) => choice.value));

    test('in a select', async () => {
      await bind(`<select name="v">${options}</select>`, 7);
      await tab.page.selectOption('select', written);
      expect([await stored('v'), await ticked()]).toEqual([1000, [written]]);
    });

    test('in a multiple select', async () => {
      await bind(`<select name="v" multiple>${options}</select>`, [1000]);
      expect(await ticked()).toEqual([written]);
      await tab.page.selectOption('select', '7');
      expect(await stored('v')).toEqual([7]);
    });

    test('among radio buttons', async () => {
      await bind(inputs('radio'), 7);
      await tab.page.click('#f');
      expect([await stored('v'), await ticked()]).toEqual([1000, [written]]);
    });

    test('among checkboxes', async () => {
      await bind(inputs('checkbox'), [7]);
      await tab.page.click('#f');
      expect([await stored('v'), await ticked()]).toEqual([
        [7, 1000],
        ['7', written],
      ]);
      await tab.page.click('#f');
      expect(await stored('v')).toEqual([7]);
    });

    test('in a custom picker', async () => {
      await bind(`<a-picker name="v">${options}</a-picker>`, 1000);
      expect(await run(() => $('a-picker').value)).toBe(written);
    });
  });

  test('text that a list holds beside numbers matches its checkbox', async () => {
    await tab.open('<input id="f" type="checkbox" value="01">', { v: ['01', 2] });
    expect(await run(() => (bindField(store, 'v', $('#f')), $('#f').checked))).toBe(true);
    await tab.page.click('#f');
    expect(await stored('v')).toEqual([2]);
  });

  test('a custom element whose value is a number gets and gives numbers under numberCodec', async () => {
    await tab.open('<a-dial></a-dial>', { v: 1500.5 });
    const shown = await run(() => {
      customElements.define(
        'a-dial',
        class extends HTMLElement {
          value = 0;
        },
      );
      const dial = $('a-dial');
      bindField(store, 'v', dial, { codec: numberCodec('de') });
      const { value } = dial;
      dial.value = 1.125;
      for (const type of ['input', 'change']) dial.dispatchEvent(new Event(type, { bubbles: true }));
      return value;
    });
    expect([shown, await stored('v')]).toEqual([1500.5, 1.125]);
  });

  test.each([
    ['en', '1,500', '.'],
    ['de', '1.500', ','],
    ['fr', '1\u202f500', ','],
  ])('in %s, digits can be added to and taken from %s', async (locale, shown, decimal) => {
    await tab.open('<input id="f"><button>', { v: 1500 });
    await run((locale) => void bindField(store, 'v', $('#f'), { codec: numberCodec(locale) }), locale);
    expect(await text()).toBe(shown);
    await caretAt(5);
    await keys().type('07');
    expect(await stored('v')).toBe(150007);
    await keys().type(`${decimal}5`);
    await caretAt(1);
    await keys().press('Backspace');
    expect([await stored('v'), await problem()]).toEqual([50007.5, '']);
    await keys().press('Tab');
    expect(await text()).toBe(new Intl.NumberFormat(locale).format(50007.5));
  });

  test('a mark that is typed or pasted is judged strictly, also by a codec of one’s own and with updateOn', async () => {
    await tab.open('<input id="f"><button>', { v: 1500 });
    await run(() => {
      const { parse, format } = numberCodec('en');
      const codec = { parse: (text) => parse(text.replace('$', '')), format: (value) => `$${format(value)}` };
      bindField(store, 'v', $('#f'), { codec, updateOn: 'blur' });
    });
    const leave = async () => (await keys().press('Tab'), [await stored('v'), !!(await problem())]);
    await fill('#f', '$1,5');
    expect(await leave()).toEqual([1500, true]);
    await set('v', 2500);
    await caretAt(6);
    await keys().type('0,1');
    expect(await leave()).toEqual([2500, true]);
    await caretAt(9);
    for (const key of ['Backspace', 'Backspace', '3']) await keys().press(key);
    expect(await leave()).toEqual([250003, false]);
    await run(() => Object.assign($('#f'), { value: '$250,0' }).dispatchEvent(new Event('change')));
    expect([await stored('v'), !!(await problem())]).toEqual([250003, true]);
  });

  test('every edit of one digit in a field’s own text gives the number that the digits spell', async () => {
    await tab.open('<input id="f">');
    const wrong = await run(() => {
      const wrong = [];
      const input = $('#f');
      for (const locale of ['en', 'de', 'fr', 'de-CH', 'en-IN', 'es', 'sv', 'pt-BR', 'ru', 'ja']) {
        const codec = numberCodec(locale);
        const store = new Bindable(0);
        const binding = bindField(store, input, { codec });
        for (const value of [1000, 10050, -1234567.25, 0.125, 1000.125]) {
          const shown = codec.format(value);
          const spelt = (text) =>
            +text
              .replace(codec.format(0.5)[1], 'd')
              .replace('−', '-')
              .replace(/[^\dd-]/g, '')
              .replace('d', '.');
          for (let at = value < 0 ? 1 : 0; at <= shown.length; at++) {
            for (const edited of [
              `${shown.slice(0, at)}7${shown.slice(at)}`,
              shown.slice(0, at) + shown.slice(at + 1),
            ]) {
              store.update(3);
              store.update(value);
              Object.assign(input, { value: edited }).dispatchEvent(new Event('input'));
              if (store.value !== spelt(edited) || input.validationMessage) wrong.push([locale, edited, store.value]);
            }
          }
        }
        binding.unsubscribe();
      }
      return wrong;
    });
    expect(wrong).toEqual([]);
  });
});

describe('dates', () => {
  test('a Date stays a Date in each kind of input, and dateCodec() serves one that starts as null', async () => {
    const inputs = [
      ['type="datetime-local"', '2030-01-02T09:30', '2031-02-03T04:05', [2031, 1, 3, 4, 5]],
      ['type="datetime-local" step="1"', '2030-01-02T09:30:15', '2031-02-03T04:05:06', [2031, 1, 3, 4, 5, 6]],
      ['type="time"', '09:30', '23:59', [2030, 0, 2, 23, 59]],
      ['type="text"', '2030-01-02', '2031-02-03', [2031, 1, 3]],
    ];
    await tab.open(
      inputs.map(([type], i) => `<input id="f${i}" ${type}>`).join('') + '<input id="f" type="datetime-local">',
    );
    await run(() => {
      store.update({ dates: Array(4).fill(new Date(2030, 0, 2, 9, 30, 15, 500)), late: null });
      $$('input')
        .slice(0, 4)
        .forEach((input, i) => bindField(store, ['dates', i], input));
      bindField(store, 'late', $('#f'), { codec: dateCodec() });
    });
    for (const [i, [, shown, typed, parts]] of inputs.entries()) {
      expect([await text(`#f${i}`), await problem(`#f${i}`)]).toEqual([shown, '']);
      await fill(`#f${i}`, typed);
      expect(await stored(`dates.${i}`)).toEqual(new Date(...parts));
    }
    await fill('#f', '2031-02-03T04:05');
    expect(await stored('late')).toEqual(new Date(2031, 1, 3, 4, 5));
    await fill('#f', '');
    expect(await stored('late')).toBe(null);
  });

  testWith('monthInputs')('a month or a week is its first day', async () => {
    await tab.open('<input id="m" type="month"><input id="w" type="week">', {
      m: new Date(2030, 0, 9),
      w: new Date(2027, 0, 3),
    });
    await run(() => $$('input').forEach((input) => bindField(store, input.id, input)));
    expect([await text('#m'), await text('#w')]).toEqual(['2030-01', '2026-W53']);
    await fill('#m', '2031-02');
    await fill('#w', '2030-W01');
    expect(await stored()).toEqual({ m: new Date(2031, 1, 1), w: new Date(2029, 11, 31) });
  });

  test('an equal value keeps half-typed text, and another value or a change in place replaces it', async () => {
    await tab.open('<input id="f">', { v: new Date(2000, 0, 1) });
    await run(() => void bindField(store, 'v', $('#f'), { codec: dateCodec() }));
    await fill('#f', '2001-0');
    await set('', { v: new Date(2000, 0, 1) });
    expect([await text(), !!(await problem())]).toEqual(['2001-0', true]);
    await run(() => (store.get('v').setFullYear(2005), store.notify('v')));
    expect([await text(), await problem()]).toEqual(['2005-01-01', '']);
    await run(() => (store.get('v').setFullYear(2006), store.notify('v')));
    expect(await text()).toBe('2006-01-01');
  });
});

test('contenteditable="plaintext-only" binds as text, line breaks and spaces included', async () => {
  await tab.open('<form><div id="f" name="v" contenteditable="plaintext-only"></div></form>', { v: '<b>a</b>' });
  await run(() => void bindForm(store, $('form')));
  expect(await tab.page.textContent('#f')).toBe('<b>a</b>');
  await tab.page.focus('#f');
  await keys().press('Control+A');
  await keys().type('a  b \n');
  expect(await stored('v')).toBe('a  b \n');
  await keys().type('\nc');
  expect(await stored('v')).toBe('a  b \n\nc');
  await keys().press('Control+A');
  await keys().press('Backspace');
  expect(await stored('v')).toBe('');
  await set('v', 'x\n');
  await run(() => $('#f').dispatchEvent(new Event('blur')));
  expect([await tab.page.textContent('#f'), await stored('v')]).toEqual(['x\n', 'x\n']);
});

test('a file input writes its Files and is cleared by null or [], and bindForm leaves it alone', async () => {
  await tab.open(
    '<form><input id="one" type="file"><input id="many" type="file" multiple><input name="other" type="file"></form>',
    { one: null, many: null, other: null },
  );
  const result = await run(() => {
    bindForm(store, $('form'));
    for (const id of ['one', 'many']) bindField(store, id, $(`#${id}`));
    for (const input of $$('input')) {
      const transfer = new DataTransfer();
      for (const name of input.multiple ? ['a', 'b'] : ['a']) transfer.items.add(new File([''], name));
      Object.assign(input, { files: transfer.files }).dispatchEvent(new Event('change'));
    }
    const counts = () => $$('input').map((input) => input.files.length);
    const written = [store.get('one').name, store.get('many').map((file) => file.name), store.get('other')];
    store.modify('many', (files) => files.slice(1));
    const afterRemoval = counts();
    store.update({ one: null, many: [], other: null });
    return [written, afterRemoval, counts()];
  });
  expect(result).toEqual([
    ['a', ['a', 'b'], null],
    [1, 1, 1],
    [0, 0, 1],
  ]);
});

test('what a writable computed refuses is the field’s own error, and an observer’s error is not', async () => {
  await tab.open('<input id="f"><input id="c" type="checkbox"><button>', { v: 1 });
  await run(() => {
    const refuse = (reason) => {
      throw new Error(reason);
    };
    bindField(
      computed(() => store.get('v'), { set: (v) => (v > 9 ? refuse('At most 9') : store.set('v', v)) }),
      $('#f'),
    );
    bindField(
      computed(() => false, { set: () => refuse('Locked') }),
      $('#c'),
    );
    store.bind('v', (v) => v === 7 && refuse('observer'));
  });
  await fill('#f', '12');
  await tab.page.click('#c');
  expect([await text(), await problem(), await stored('v')]).toEqual(['12', 'At most 9', 1]);
  expect(await run(() => [$('#c').checked, $('#c').validationMessage])).toEqual([false, 'Locked']);
  await run(() => $('#c').focus());
  await fill('#f', '7');
  expect([await problem(), await problem('#c'), await stored('v')]).toEqual(['', '', 7]);
  expect(await tab.takeFaults()).toEqual([expect.stringContaining('observer')]);
});
