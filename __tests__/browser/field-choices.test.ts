// The order of chosen members, choices whose options have gone, and the controls that differ between browsers.

import { LIBRARY, testWith, usePage } from './harness';

const tab = usePage(`${LIBRARY}
  import '@shoelace-style/shoelace/dist/components/select/select.js';
  import '@shoelace-style/shoelace/dist/components/option/option.js';
  window.submit = async () => {
    window.sent = undefined;
    await nextTask();
    $('form').requestSubmit();
    await nextTask();
    return sent;
  };`);
const { run, stored, set } = tab;
const click = (selector) => tab.page.click(selector);
const submit = () => run(() => submit());

const each = (tagFor) => ['a', 'b', 'c'].map(tagFor).join('');
const inputs = (type) => each((id) => `<input type="${type}" name="v" id="${id}" value="${id}">`);
const select = (attributes = '', kit = '') =>
  `<${kit}select name="v" ${attributes}>${each((id) => `<${kit}option id="${id}" value="${id}">${id}</${kit}option>`)}</${kit}select>`;

async function form(html, v) {
  await tab.open(`<form>${html}</form>`, { v });
  await run(() => {
    window.bound = bindForm(store, $('form'), { onSubmit: (value) => void (window.sent = value) });
    return nextTask();
  });
}

describe('a member that is unticked and ticked again', () => {
  test.each(['aa', 'bb', 'abab', 'abba', 'cbaabc', 'acbcab'])('takes its old place (%s)', async (clicks) => {
    await form(inputs('checkbox'), ['b', 'x', 'a', 'c']);
    await run((clicks) => [...clicks].forEach((id) => $(`#${id}`).click()), clicks);
    expect([await stored('v'), await run(() => bound.dirty.value)]).toEqual([['b', 'x', 'a', 'c'], false]);
  });

  test('does so in a multiple select, and follows a new order from elsewhere', async () => {
    await form(select('multiple'), ['b', 'a']);
    const toggle = async () => {
      for (const values of [['a'], ['b'], ['a', 'b', 'c']]) await tab.page.selectOption('select', values);
      return stored('v');
    };
    expect(await toggle()).toEqual(['b', 'a', 'c']);
    await set('v', ['c', 'a', 'b']);
    expect(await toggle()).toEqual(['c', 'a', 'b']);
  });
});

describe('a choice whose option has gone', () => {
  const GONE = { v: expect.stringContaining('no longer available') };
  const errors = () => run(() => bound.errors.value);

  test.each([
    ['a select', select(), 'b'],
    ['a multiple select', select('multiple'), ['a', 'b']],
    ['radio buttons', inputs('radio'), 'b'],
    ['checkboxes', inputs('checkbox'), ['a', 'b']],
    ['a custom select', select('', 'sl-'), 'b'],
    ['a custom multiple select', select('multiple', 'sl-'), ['a', 'b']],
  ])('stops the submit of %s, until the option is back', async (_, html, v) => {
    await form(html, v);
    expect(await submit()).toEqual({ v });
    await run(() => (window.option = $('#b')).remove());
    expect([await submit(), await errors(), await stored('v')]).toEqual([undefined, GONE, v]);
    await run(() => ($('#a').after(option), nextTask()));
    expect([await errors(), await submit()]).toEqual([{}, { v }]);
  });

  test.each([
    ['radio', 'b', 'c'],
    ['checkbox', ['x', 'a', 'b'], ['x', 'a', 'c']],
  ])('is replaced by the next %s that is chosen', async (type, v, next) => {
    await form(inputs(type), v);
    await run(() => $('#b').remove());
    expect(await submit()).toBe(undefined);
    await click('#c');
    expect([await errors(), await submit()]).toEqual([{}, { v: next }]);
  });

  test('stays in its list while boxes are filtered and no submit is tried', async () => {
    await form(inputs('checkbox'), ['b']);
    await run(() => $('#b').remove());
    await click('#c');
    expect([await stored('v'), await errors()]).toEqual([['b', 'c'], {}]);
  });

  test('counts if it was gone from the start, but not before a submit, as options may load late', async () => {
    await form(select(), 'x');
    expect(await run(() => [bound.valid.value, bound.dirty.value])).toEqual([true, false]);
    expect([await submit(), await errors()]).toEqual([undefined, GONE]);
  });

  test('counts for the boxes of a list’s rows that bindField has bound', async () => {
    await form('<div></div>', ['a', 'b']);
    await run(() => {
      window.offers = new Bindable([{ id: 'a' }, { id: 'b' }]);
      bindList(collection(offers, ''), $('div'), (offer) => {
        const box = Object.assign(document.createElement('input'), { type: 'checkbox', value: offer.get('id') });
        bindField(store, 'v', box);
        return box;
      });
    });
    expect(await submit()).toEqual({ v: ['a', 'b'] });
    await run(() => offers.delete('1'));
    expect(await submit()).toBe(undefined);
  });

  test.each([
    ['no answer', inputs('radio'), 0],
    ['nothing', select(), null],
    ['a member that was never offered', inputs('checkbox'), ['x', 'a']],
    ['text beside radio buttons', `${inputs('radio')}<input name="v">`, 'other'],
    ['the value of a disabled select', select('disabled'), 'x'],
  ])('is not %s', async (_, html, v) => {
    await form(html, v);
    expect(await submit()).toEqual({ v });
  });
});

testWith('customizableSelect')('a customizable select keeps the option that is picked', async () => {
  await tab.open(
    `<style>select, ::picker(select) { appearance: base-select }</style>
    <select><button><selectedcontent></selectedcontent></button><option value="a">A<option id="b" value="b"><b>B</b></select>`,
    { v: 'a' },
  );
  await run(() => void bindField(store, 'v', $('select')));
  await click('select');
  await click('#b');
  expect([await tab.page.inputValue('select'), await stored('v')]).toEqual(['b', 'b']);
});

describe.each([
  ['month', '2030-05', '2030-06', new Date(2030, 4, 1), new Date(2030, 5, 1), '2030-13'],
  ['week', '2030-W01', '2032-W53', new Date(2029, 11, 31), new Date(2032, 11, 27), '2030-W53'],
])('a %s input', (type, first, second, firstDate, secondDate, bad) => {
  const enter = (text) =>
    run((text) => void Object.assign($('input'), { value: text }).dispatchEvent(new Event('input')), text);

  test.each([
    ['a string', first, second],
    ['a Date', firstDate, secondDate],
  ])('keeps to its notation over %s, also where it is a text field', async (_, v, next) => {
    await tab.open(`<input type="${type}">`, { v });
    await run(() => void bindField(store, 'v', $('input')));
    expect(await tab.page.inputValue('input')).toBe(first);
    await enter(second);
    expect(await stored('v')).toEqual(next);
    // A real input of this type takes no bad text.
    if (await run(() => $('input').type === 'text')) {
      await enter(bad);
      expect([await stored('v'), await run(() => $('input').validationMessage)]).toEqual([
        next,
        expect.stringContaining(type),
      ]);
    }
    await enter('');
    expect(await stored('v')).toBe(null);
  });
});

test.each([
  ['the first legend', '<fieldset disabled><legend>*</legend></fieldset>', true],
  ['a second legend', '<fieldset disabled><legend></legend><legend>*</legend></fieldset>', false],
  ['a nested legend', '<fieldset disabled><fieldset disabled><legend>*</legend></fieldset></fieldset>', false],
  ['an enabled one in the legend', '<fieldset disabled><legend><fieldset>*</fieldset></legend></fieldset>', true],
])('a custom control in %s of a disabled fieldset is enabled as HTML says', async (_, html, isEnabled) => {
  await form(html.replace('*', '<x-text name="v"></x-text>'), 'old');
  await run(() => {
    customElements.define(
      'x-text',
      class extends HTMLElement {
        value = '';
      },
    );
    return nextTask().then(() => void ($('x-text').value = 'filled'));
  });
  expect(await submit()).toEqual({ v: isEnabled ? 'filled' : 'old' });
});

test('an element that gives a new copy of its object each time writes only when that differs', async () => {
  await tab.open('<x-span></x-span>', { v: { from: 1 } });
  const writes = await run(() => {
    customElements.define(
      'x-span',
      class extends HTMLElement {
        span = {};
        get value() {
          return { ...this.span };
        }
        set value(span) {
          this.span = span;
        }
      },
    );
    const writes = [];
    bindField(store, 'v', $('x-span'));
    store.bind('v', (v) => writes.push(v), { immediate: false });
    for (const from of [1, 2]) Object.assign($('x-span'), { value: { from } }).dispatchEvent(new Event('change'));
    return writes;
  });
  expect(writes).toEqual([{ from: 2 }]);
});

test('the blank message of an element that is still checking is no error, and a submit waits for its verdict', async () => {
  await tab.open('<form><x-slow name="v"></x-slow></form>', { v: 'a' });
  const result = await run(async () => {
    customElements.define(
      'x-slow',
      class extends HTMLElement {
        value = '';
        validity = { valid: false };
        validationMessage = ' ';
      },
    );
    const bound = bindForm(store, $('form'), { onSubmit() {} });
    const isSaved = bound.submit();
    await nextTask().then(nextTask);
    const early = bound.errors.value;
    $('x-slow').validationMessage = 'Too late.';
    return [early, await isSaved, bound.errors.value];
  });
  expect(result).toEqual([{}, false, { v: 'Too late.' }]);
});
