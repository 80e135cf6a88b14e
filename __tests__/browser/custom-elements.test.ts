import { LIBRARY, usePage } from './harness';

const imports = (pattern, names) => names.map((name) => `import '${pattern.replaceAll('*', name)}';`).join('');
const SHARED = ['input', 'textarea', 'checkbox', 'switch', 'radio', 'radio-group', 'select', 'option', 'button'];

const tab = usePage(
  `${LIBRARY}
  ${imports('@shoelace-style/shoelace/dist/components/*/*.js', [...SHARED, 'range'])}
  ${imports('@awesome.me/webawesome/dist/components/*/*.js', [...SHARED, 'slider', 'number-input'])}
  ${imports('@material/web/*.js', ['checkbox/checkbox', 'switch/switch', 'radio/radio', 'slider/slider', 'button/filled-button'])}
  ${imports('@material/web/*.js', ['textfield/outlined-text-field', 'select/outlined-select', 'select/select-option'])}
  import { registerIconLibrary } from '@awesome.me/webawesome/dist/components/icon/library.js';
  registerIconLibrary('default', { resolver: () => 'data:,' });
  /** Waits until no element has a rendering ahead. */
  window.rendered = async () => {
    do await nextTask();
    while ($$('*').some((element) => element.isUpdatePending));
  };
  /** Picks an option by the events of a mouse, which a real one could hit only after the list's animation. */
  window.pick = async (select, option) => {
    await (select.show ?? select.showPicker).call(select);
    await rendered();
    const target = option.shadowRoot.querySelector('li') ?? option;
    for (const type of ['mouseup', 'click']) target.dispatchEvent(new MouseEvent(type, { bubbles: true, composed: true }));
    await rendered();
    await select.hide?.();
  };
  window.inner = (element) => element.shadowRoot.querySelector('input, textarea');`,
  { minify: true },
);
const { run, stored } = tab;
const keys = () => tab.page.keyboard;
const set = (path, value) => run(([path, value]) => (store.set(path, value), rendered()), [path, value]);
const isStored = (path, value) =>
  tab.until(([path, value]) => JSON.stringify(store.get(path)) === JSON.stringify(value), [path, value]);

/** Makes the elements and binds their form in one tick, so before any has rendered. */
async function form(html, value, options = () => ({})) {
  await tab.open('<form></form>', value);
  await tab.page.evaluate(`void (window.options = (${options})())`);
  await run((html) => {
    $('form').innerHTML = html;
    window.bound = bindForm(store, $('form'), options);
    return rendered();
  }, html);
}

async function retype(selector, text) {
  await run((selector) => $(selector).focus(), selector);
  await keys().press('Control+A');
  await (text ? keys().type(text) : keys().press('Backspace'));
}

const KITS = [
  [
    'Shoelace',
    {
      kit: 'sl',
      input: 'sl-input',
      area: 'sl-textarea',
      select: 'sl-select',
      option: 'sl-option',
      slider: 'sl-range',
      button: 'sl-button',
    },
  ],
  [
    'Web Awesome',
    {
      kit: 'wa',
      input: 'wa-input',
      area: 'wa-textarea',
      select: 'wa-select',
      option: 'wa-option',
      slider: 'wa-slider',
      button: 'wa-button',
    },
  ],
  [
    'Material',
    {
      kit: 'md',
      input: 'md-outlined-text-field',
      area: 'md-outlined-text-field',
      select: 'md-outlined-select',
      option: 'md-select-option',
      slider: 'md-slider',
      button: 'md-filled-button',
    },
  ],
];

describe.each(KITS)('%s', (_, { kit, input, area, select, option, slider, button }) => {
  const tag = (name, attributes = '', content = '') => `<${name} ${attributes}>${content}</${name}>`;
  const options = (...values) => values.map((value) => tag(option, `id="o${value}" value="${value}"`, value)).join('');

  test('text, numbers and dates keep their types, and nothing shows as nothing', async () => {
    const html = [
      tag(input, 'id="t" name="t"'),
      tag(area, 'id="a" name="a"'),
      tag(input, 'id="n" name="n" type="number"'),
    ];
    html.push(tag(input, 'id="p" name="p"'), tag(input, 'id="d" name="d" type="date"'));
    await form(html.join(''), { t: 'Ada', a: null, n: null, p: 1500, d: new Date(2030, 0, 2) });
    const shown = () => run(() => $$('[id]').map((element) => inner(element).value));
    expect(await shown()).toEqual(['Ada', '', '', '1500', '2030-01-02']);
    await retype('#a', 'x');
    await retype('#n', '42');
    await retype('#p', '1.05');
    expect(await stored()).toEqual({ t: 'Ada', a: 'x', n: 42, p: 1.05, d: new Date(2030, 0, 2) });
    await keys().type('x');
    expect(await run(() => [bound.valid.value, $('#p').validationMessage])).toEqual([
      false,
      expect.stringContaining('number'),
    ]);
    await retype('#n', '');
    expect(await stored('n')).toBe(null);
    await set('', { t: undefined, a: null, n: 7, p: null, d: null });
    expect([await shown(), await run(() => bound.valid.value)]).toEqual([['', '', '7', '', ''], true]);
  });

  test('checkboxes, switches and radio buttons write what their native twins would', async () => {
    const radios = (name, values) => {
      const each = values.map((value) =>
        tag(`${kit}-radio`, `id="r${value}" value="${value}" ${kit === 'md' ? `name="${name}"` : ''}`, 'r'),
      );
      return kit === 'md' ? each.join('<p></p><br><br>') : tag(`${kit}-radio-group`, `name="${name}"`, each.join(''));
    };
    const html = [
      '<input type="hidden" name="on" value="0">',
      tag(`${kit}-checkbox`, 'id="c" name="on" value="1"', 'c'),
      tag(`${kit}-switch`, 'id="s" name="lit"', 's'),
      ...[1, 2].map((id) => tag(`${kit}-checkbox`, `id="m${id}" name="ids" value="${id}"`, 'm')),
      radios('size', [3, 4]),
      radios('agree', [true, false]),
    ];
    await form(html.map((part) => `<p>${part}</p>`).join(''), {
      on: true,
      lit: false,
      ids: [9, 2],
      size: 3,
      agree: false,
    });
    const ticked = () =>
      run(() =>
        $$('[id]')
          .flatMap((element) => ((element.checked ?? element.selected) ? [element.id] : []))
          .join(),
      );
    expect(await ticked()).toBe('c,m2,r3,rfalse');
    for (const id of ['c', 's', 'm1', 'm2', 'r4', 'rtrue']) await run((id) => ($(`#${id}`).click(), rendered()), id);
    expect(await stored()).toEqual({ on: false, lit: true, ids: [9, 1], size: 4, agree: true });
    expect(await run(() => ['on', 'size'].map((name) => new FormData($('form')).getAll(name)))).toEqual([['0'], ['4']]);
    await set('', { on: true, lit: false, ids: [], size: null, agree: false });
    expect(await ticked()).toBe('c,rfalse');
    await tab.page.click('#r3');
    await isStored('size', 3);
  });

  test('a select keeps numbers, and keeps a value until its option comes', async () => {
    await form(tag(select, 'id="f" name="v"', options(1, 2)) + '<input id="away">', { v: 2 });
    const shows = (text) => tab.until((text) => ($('#f').value ?? '') === text, text);
    await shows('2');
    await run(() => pick($('#f'), $('#o1')));
    await isStored('v', 1);
    await set('v', 3);
    await shows('');
    await run(() => ($('#f').focus(), $('#away').focus(), bound.validate()));
    expect(await stored('v')).toBe(3);
    await run((html) => $('#f').insertAdjacentHTML('beforeend', html), options(3));
    await shows('3');
    await set('v', null);
    await shows('');
    expect(await stored('v')).toBe(null);
  });

  test('a slider takes a value and a higher max in one write', async () => {
    await form(tag(slider, 'id="f" name="at"'), { at: 50, max: 100 });
    await run(() => (bindAttribute(store, 'max', $('#f'), 'max'), rendered()));
    await set('', { at: 700, max: 1000 });
    await run(() => $('#f').focus());
    await keys().press('ArrowRight');
    await isStored('at', 701);
  });

  test('a form submits by the kit’s button, which it leaves alone, and counts the kit’s constraints', async () => {
    const html =
      tag(input, 'id="t" name="t" required') +
      tag(input, 'id="u" name="u"') +
      tag(button, 'id="go" type="submit" name="t" value="own"', 'Go');
    await form(html, { t: '', u: '' }, () => ({
      schema: {
        '~standard': { validate: (value) => (value.u ? { value } : { issues: [{ message: 'Needed', path: ['u'] }] }) },
      },
      onSubmit: (value) => void (window.sent = value),
    }));
    expect(await run(() => [bound.shownErrors.value, $('#u').validationMessage])).toEqual([{}, 'Needed']);
    await tab.page.click('#go');
    await tab.until(() => document.activeElement.id === 't');
    expect(await run(() => Object.keys(bound.shownErrors.value).sort())).toEqual(['t', 'u']);
    await keys().type('a');
    await tab.until(() => !bound.errors.value.t);
    await run(() => void ($('#u').value = 'filled'));
    await tab.page.click('#go');
    await tab.until(() => window.sent);
    expect(await run(() => [sent, $('#go').value, codeOf(() => bindField(store, 't', $('#go')))])).toEqual([
      { t: 'a', u: 'filled' },
      'own',
      'INVALID_TARGET',
    ]);
  });

  test('elements from a template are bound before they are upgraded, and a reset reaches the store', async () => {
    await tab.open('<form></form><template></template>', { t: 'Ada', on: true });
    await run(
      (html) => {
        $('template').innerHTML = html;
        const copy = $('template').content.cloneNode(true);
        bindField(store, 't', copy.firstChild);
        bindField(store.at('on'), copy.lastChild);
        $('form').append(copy);
      },
      tag(input, 'id="t" value="first"') + tag(`${kit}-checkbox`, 'id="c"'),
    );
    await tab.until(() => inner($('#t'))?.value === 'Ada' && $('#c').checked);
    await run(() => $('form').reset());
    await isStored('', { t: 'first', on: false });
  });
});

test('multiple selects write arrays, and a number input with no type is known by what it renders', async () => {
  const select = (kit) =>
    `<${kit}-select id="${kit}" name="${kit}" multiple>${[1, 2].map((n) => `<${kit}-option value="${n}">${n}</${kit}-option>`).join('')}</${kit}-select>`;
  await form(`${select('sl')}${select('wa')}<wa-number-input id="n" name="n"></wa-number-input>`, {
    sl: [9, 2],
    wa: [9, 2],
    n: null,
  });
  await tab.until(() => `${$('#sl').value}|${$('#wa').value}` === '2|2');
  for (const id of ['#sl', '#wa']) await run((id) => pick($(id), $(id).firstChild), id);
  await retype('#n', '1.5');
  await isStored('', { sl: [9, 2, 1], wa: [9, 2, 1], n: 1.5 });
  await set('', { sl: null, wa: [], n: null });
  expect(await run(() => [$('#sl').value.length, $('#wa').value?.length ?? 0, inner($('#n')).value])).toEqual([
    0,
    0,
    '',
  ]);
});
