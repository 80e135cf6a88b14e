import { PLACES, testWith, usePage } from './harness';

const tab = usePage();
const { run, stored, set } = tab;
const keys = () => tab.page.keyboard;
const text = () => run(() => $('#f').value);
const problem = () => run(() => [$('#f').validationMessage, $('#f').getAttribute('aria-invalid')]);
const checked = () => run(() => $$('input').map((input) => input.checked));

describe.each(PLACES)('in %s', (_, inShadow) => {
  /** Opens `html` with all its controls bound to `v`. `options` runs in the page. */
  async function field(html, v, options = () => ({})) {
    await tab.open(html, { v }, inShadow);
    const handle = await tab.page.evaluateHandle(options);
    await run(
      (options) => void (window.binding = bindField(store, 'v', $$('input, select, textarea'), options)),
      handle,
    );
  }
  async function retype(typed) {
    await tab.page.focus('#f');
    await keys().press('Control+A');
    await (typed ? keys().type(typed) : keys().press('Delete'));
  }

  test.each([
    ['<input id="f">', 'a', 'typed', 'typed'],
    ['<textarea id="f"></textarea>', 'a', 'two\nlines', 'two\nlines'],
    ['<input id="f" type="number">', 1, '2.5', 2.5],
    ['<input id="f" type="range">', 1, '40', 40],
    ['<input id="f" type="date">', '2030-01-02', '2031-12-31', '2031-12-31'],
    ['<input id="f" type="time">', '08:00', '23:59', '23:59'],
    ['<input id="f" type="datetime-local">', '2030-01-02T08:00', '2031-01-02T09:30', '2031-01-02T09:30'],
    ['<input id="f" type="month">', '2030-01', '2031-02', '2031-02'],
    ['<input id="f" type="week">', '2030-W01', '2031-W02', '2031-W02'],
    ['<input id="f" type="color">', '#000000', '#ff8800', '#ff8800'],
    ['<input id="f">', 1, '1,234.5', 1234.5],
  ])('%s works in both directions', async (html, first, typed, value) => {
    await field(html, first);
    expect(await text()).toBe(`${first}`);
    await tab.page.fill('#f', typed);
    expect(await stored('v')).toBe(value);
    await set('v', first);
    expect(await text()).toBe(`${first}`);
  });

  test('a date field over a Date keeps it a Date', async () => {
    await field('<input id="f" type="date">', new Date(2030, 0, 2));
    expect(await text()).toBe('2030-01-02');
    await tab.page.fill('#f', '2031-12-31');
    expect(await stored('v')).toEqual(new Date(2031, 11, 31));
  });

  test('a custom element gets and gives its value as it is', async () => {
    await tab.open('<x-stars id="f"></x-stars>', { v: 3 }, inShadow);
    const result = await run(() => {
      const early = codeOf(() => bindField(store, 'v', $('#f')).unsubscribe());
      customElements.define(
        'x-stars',
        class extends HTMLElement {
          value = 0;
        },
      );
      bindField(store, 'v', $('#f'));
      $('#f').value++;
      $('#f').dispatchEvent(new Event('input'));
      return [early, store.get('v')];
    });
    expect(result).toEqual([undefined, 4]);
  });

  describe('while someone types', () => {
    test.each([
      ['a number field', '<input id="f" type="number" step="any">', () => ({})],
      ['a field with numberCodec', '<input id="f">', () => ({ codec: numberCodec('en') })],
    ])('%s keeps 1.0, 1.00345 and a lone minus', async (_, html, options) => {
      await field(html, 5, options);
      await retype('1.0');
      expect([await text(), await stored('v')]).toEqual(['1.0', 1]);
      await run(() => batch(() => (store.set('v', 2), store.update({ v: 1 }))));
      await keys().type('0345');
      expect([await text(), await stored('v')]).toEqual(['1.00345', 1.00345]);
      await retype('-');
      expect([await stored('v'), await problem()]).toEqual([
        1.00345,
        [expect.stringContaining('Enter a number'), 'true'],
      ]);
      await keys().type('2.50');
      await keys().press('Tab');
      expect([await text(), await stored('v'), await problem()]).toEqual(['-2.5', -2.5, ['', null]]);
    });

    test('the caret stays put', async () => {
      await field('<input id="f">', 'ad');
      await run(() => store.bind('v', (v) => store.set('v', v.toUpperCase()), { immediate: false }).closed);
      await tab.page.focus('#f');
      await run(() => $('#f').setSelectionRange(1, 1));
      await keys().type('bc');
      expect([await text(), await stored('v'), await run(() => $('#f').selectionStart)]).toEqual(['abcd', 'ABCD', 3]);
      await keys().press('Enter');
      expect(await text()).toBe('ABCD');
    });

    test('a clamp waits for the commit, and shows even if it restored the old value', async () => {
      await field('<input id="f" type="number">', 10);
      await run(() => store.bind('v', (v) => store.set('v', Math.max(v, 10))).closed);
      await retype('15');
      expect(await stored('v')).toBe(15);
      await retype('3');
      await keys().press('Tab');
      await retype('4');
      expect(await text()).toBe('4');
      await keys().press('Tab');
      expect([await text(), await stored('v')]).toEqual(['10', 10]);
    });

    testWith('ime')('an IME composition is not disturbed, and the store follows it', async () => {
      await field('<input id="f">', '');
      const session = await tab.context.newCDPSession(tab.page);
      const compose = (text) =>
        session.send('Input.imeSetComposition', { text, selectionStart: text.length, selectionEnd: text.length });
      await tab.page.focus('#f');
      await compose('に');
      expect(await stored('v')).toBe('に');
      await set('v', 'from elsewhere');
      expect(await text()).toBe('に');
      await compose('にほん');
      await session.send('Input.insertText', { text: '日本' });
      expect([await text(), await stored('v')]).toEqual(['日本', '日本']);
      await set('v', 'after');
      expect(await text()).toBe('after');
    });

    testWith('dateKeys')('a half-typed date survives, even against a clamp', async () => {
      await field('<input id="f" type="date">', null);
      await run(() => store.bind('v', (v) => v && v < '2000' && store.set('v', '2000-01-01')).closed);
      await tab.page.focus('#f');
      await keys().type('1231');
      expect(await stored('v')).toBe(null);
      await keys().type('2031');
      expect([await text(), await stored('v')]).toEqual(['2031-12-31', '2031-12-31']);
      await keys().press('Backspace');
      expect([await stored('v'), await problem()]).toEqual(['2031-12-31', ['Complete this field.', 'true']]);
    });
  });

  test.each([
    ['<input id="f" type="number">', 1, () => ({}), null],
    ['<input id="f" type="number">', 1, () => ({ empty: undefined }), undefined],
    ['<input id="f">', 1, () => ({ codec: numberCodec(), empty: 0 }), 0],
    ['<input id="f">', 'a', () => ({}), ''],
    ['<input id="f" type="date">', '2030-01-01', () => ({}), null],
  ])('emptying %s writes the empty value (%#)', async (html, first, options, empty) => {
    await field(html, first, options);
    await tab.page.fill('#f', '');
    expect(await stored('v')).toBe(empty);
  });

  test('bad text stays, marked, until the store changes', async () => {
    await field('<input id="f">', 2, () => ({ codec: numberCodec('de') }));
    await tab.page.fill('#f', '1.5');
    await keys().press('Tab');
    expect([await text(), await stored('v'), await problem()]).toEqual([
      '1.5',
      2,
      [expect.stringContaining('1.234,5'), 'true'],
    ]);
    await set('v', 1.5);
    expect([await text(), await problem()]).toEqual(['1,5', ['', null]]);
  });

  test.each(['change', 'blur'])('updateOn %s holds edits back', async (updateOn) => {
    await tab.open('<input id="f"><button>', { v: '' }, inShadow);
    await run((updateOn) => bindField(store, 'v', $('#f'), { updateOn }).closed, updateOn);
    await retype('ab');
    expect(await stored('v')).toBe('');
    await keys().press('Enter');
    expect(await stored('v')).toBe(updateOn === 'change' ? 'ab' : '');
    await keys().press('Tab');
    expect(await stored('v')).toBe('ab');
  });

  test('passing through a field that shows its value roughly writes nothing', async () => {
    await field('<input id="f"><button>', 3.14159, () => ({ codec: { parse: Number, format: (n) => n.toFixed(1) } }));
    await tab.page.focus('#f');
    await keys().press('Tab');
    expect([await text(), await stored('v')]).toEqual(['3.1', 3.14159]);
  });

  describe('choices', () => {
    const inputs = (type, values) =>
      values.map((value, i) => `<input id="c${i}" type="${type}" name="g" value="${value}">`).join('');

    test('a checkbox is a boolean', async () => {
      await field(inputs('checkbox', ['on']), true);
      await tab.page.focus('#c0');
      await keys().press('Space');
      expect(await stored('v')).toBe(false);
      await set('v', true);
      expect(await checked()).toEqual([true]);
    });

    test('a checkbox of a group changes only its own member, and keeps the type after the array was empty', async () => {
      await field(inputs('checkbox', [1, 2]), [99, 2]);
      expect(await checked()).toEqual([false, true]);
      await tab.page.click('#c0');
      await tab.page.click('#c1');
      expect(await stored('v')).toEqual([99, 1]);
      await set('v', []);
      await tab.page.click('#c1');
      expect(await stored('v')).toEqual([2]);
    });

    test.each([
      [[1, 2], 1, 2],
      [[true, false], true, false],
      [['1', '2'], '1', '2'],
    ])('radio buttons for %j keep the type, after null too', async (values, first, second) => {
      await field(inputs('radio', values), first);
      await tab.page.focus('#c0');
      await keys().press('ArrowDown');
      expect(await stored('v')).toBe(second);
      await set('v', null);
      expect(await checked()).toEqual([false, false]);
      await tab.page.click('#c0');
      expect(await stored('v')).toBe(first);
    });

    test('a choice that an observer refuses is taken back', async () => {
      await tab.open(inputs('radio', ['a', 'b']), { v: 'a' }, inShadow);
      await run(() => (store.bind('v', () => store.set('v', 'a')), bindField(store, 'v', $$('input')).closed));
      await tab.page.click('#c1');
      expect(await checked()).toEqual([true, false]);
    });

    test('a select keeps numbers, and gives strings where it knows no better', async () => {
      await field('<select id="f"><option value=""><option>1<option>2</select>', null);
      await tab.page.selectOption('#f', '1');
      expect(await stored('v')).toBe('1');
      await set('v', 2);
      await tab.page.selectOption('#f', '');
      expect(await stored('v')).toBe(null);
      await tab.page.selectOption('#f', '1');
      expect(await stored('v')).toBe(1);
    });

    test('a codec lets objects be chosen', async () => {
      await field('<select id="f"><option>a<option>b</select>', { id: 'b' }, () => ({
        codec: { parse: (id) => ({ id }), format: ({ id }) => id },
      }));
      expect(await text()).toBe('b');
      await tab.page.selectOption('#f', 'a');
      expect(await stored('v')).toEqual({ id: 'a' });
    });

    test('a multiple select keeps members that it does not offer', async () => {
      await field('<select id="f" multiple><option>1<option>2<option>3</select>', [2, 9]);
      expect(await text()).toBe('2');
      await tab.page.selectOption('#f', ['1', '3']);
      expect(await stored('v')).toEqual([9, 1, 3]);
    });

    test('a select whose option arrives later keeps the value and selects it then', async () => {
      await field('<select id="f"></select><button>', 'late');
      await run(() => $('#f').add(new Option('other')));
      await tab.page.focus('#f');
      await keys().press('Tab');
      expect([await text(), await stored('v')]).toEqual(['', 'late']);
      await run(() => $('#f').add(new Option('late')));
      expect(await text()).toBe('late');
    });
  });

  test.each(['change', 'blur', 'submit'])('a value that arrives only with %s is read', async (type) => {
    await tab.open('<form></form>', { v: '' }, inShadow);
    const result = await run(async (type) => {
      const input = document.createElement('input');
      bindField(store, 'v', input);
      $('form').append(input);
      await nextTask();
      let atSubmit;
      $('form').addEventListener('submit', (event) => (event.preventDefault(), (atSubmit = store.get('v'))));
      input.value = 'autofilled';
      if (type === 'submit') $('form').requestSubmit();
      else input.dispatchEvent(new Event(type));
      return atSubmit ?? store.get('v');
    }, type);
    expect(result).toBe('autofilled');
  });

  test('after a form reset, fields and store agree', async () => {
    const html =
      '<form><input id="f" value="default"><input id="c" type="checkbox"><input type="radio" value="x"><button type="reset"></form>';
    await tab.open(html, { text: 'a', on: true, pick: 'x' }, inShadow);
    await run(() => ['text', 'on', 'pick'].forEach((path, i) => bindField(store, path, $$('input')[i])));
    await tab.page.click('button');
    await tab.page.waitForFunction(() => store.get('text') === 'default');
    expect([await stored(), await checked()]).toEqual([
      { text: 'default', on: false, pick: 'x' },
      [false, false, true],
    ]);
  });

  testWith('listeners').each(['unsubscribe', 'abort'])(
    '%s removes every listener and the invalid mark',
    async (how) => {
      await tab.open('<form><input id="f"></form>', { v: 1 }, inShadow);
      const session = await tab.context.newCDPSession(tab.page);
      async function countListeners() {
        const counts = [`$('#f')`, `$('form')`, 'root'].map(async (expression) => {
          const { result } = await session.send('Runtime.evaluate', { expression });
          return (await session.send('DOMDebugger.getEventListeners', { objectId: result.objectId })).listeners.length;
        });
        return (await Promise.all(counts)).reduce((a, b) => a + b);
      }
      await run(
        () =>
          void (window.binding = bindField(store, 'v', $('#f'), {
            signal: (window.controller = new AbortController()).signal,
          })),
      );
      await retype('x');
      expect(await countListeners()).toBeGreaterThan(0);
      await run((how) => (how === 'abort' ? controller.abort() : binding.unsubscribe()), how);
      await retype('7');
      expect([await countListeners(), await problem(), await stored('v'), await run(() => binding.closed)]).toEqual([
        0,
        ['', null],
        1,
        true,
      ]);
    },
  );
});

test('bad arguments are rejected', async () => {
  await tab.open('<input><input type="file"><p>', { v: 1 });
  const codes = await run(() =>
    [
      () => bindField(store, 'v', null),
      () => bindField(store, 'v', []),
      () => bindField(store, 'v', 'input'),
      () => bindField(store, 'v', $('p')),
      () => bindField(store, 'v', $$('input')),
      () => bindField(store, 'v', $('input'), { updateOn: 'keyup' }),
      () => bindField(store, 'v', $('input'), { codec: numberCodec }),
      () =>
        bindField(
          computed(() => 1),
          '',
          $('input'),
        ),
    ].map(codeOf),
  );
  expect(codes).toEqual([...Array(5).fill('INVALID_TARGET'), ...Array(3).fill('INVALID_ARGUMENT')]);
});

test('a selector, and a codec whose parse is no function, are named in the error', async () => {
  await tab.open('<input>', { v: 1 });
  const messages = await run(() =>
    [['input'], [$('input'), { codec: { parse: 'number', format: String } }]].map((rest) => {
      try {
        return void bindField(store, 'v', ...rest);
      } catch (error) {
        return error.message;
      }
    }),
  );
  expect(messages).toEqual([expect.stringContaining('not a selector'), expect.stringContaining('parse and format')]);
});

test.each([
  ['Pacific/Kiritimati', '2030-01-01'],
  ['Pacific/Pago_Pago', '2030-12-31'],
  ['Europe/Berlin', '2030-03-31'],
  ['America/New_York', '2030-11-03'],
  // The clocks skipped this day's midnight.
  ['America/Sao_Paulo', '2018-11-04'],
])('in %s a date holds the day %s', async (timezoneId, day) => {
  await tab.newProfile({ timezoneId });
  await tab.open('<input id="f" type="date"><input id="g" type="date">', { v: null });
  await run(() => $$('input').forEach((input) => bindField(store, 'v', input, { codec: dateCodec() })));
  await tab.page.fill('#f', day);
  expect(await run(() => [store.get('v').toLocaleDateString('sv'), $('#g').value])).toEqual([day, day]);
  await run(() => store.modify('v', (date) => new Date(new Date(date).setHours(23, 59))));
  expect(await run(() => $('#g').value)).toBe(day);
});
