// Vaadin, Ionic and UI5. custom-elements.test.ts has three more kits.

import { LIBRARY, usePage } from './harness';
import { IONIC, KIT_OPTIONS, UI5, VAADIN } from './kits';

const HELPERS = `
  window.rendered = async () => { for (let i = 0; i < 3; i++) await new Promise(requestAnimationFrame); };
  /** The first match in an element's children or in any shadow tree below it. */
  window.part = (at, selector) =>
    at.querySelector(selector) ?? at.shadowRoot?.querySelector(selector) ??
    [...(at.shadowRoot?.querySelectorAll('*') ?? [])].map((child) => part(child, selector)).find(Boolean);
  window.textOf = (selector) => part($(selector), 'input, textarea')?.value;`;

/** Defines the tests of one kit, under each way to bind. */
function describeKit(name, script, defineTests) {
  describe(name, () => {
    const tab = usePage(LIBRARY + HELPERS + script, KIT_OPTIONS);
    describe.each(['bindForm', 'bindField'])('under %s', (how) => defineTests(toolsFor(tab, how), tab));
  });
}

function toolsFor(tab, how) {
  const keys = () => tab.page.keyboard;
  /** Waits until `read`, which runs in the page, gives `expected`. */
  async function holds(read, expected, argument) {
    const deadline = Date.now() + 3_000;
    const look = () => tab.run(read, argument);
    while (JSON.stringify(await look()) !== JSON.stringify(expected) && Date.now() < deadline)
      await tab.run(() => rendered());
    expect(await look()).toEqual(expected);
  }
  const selectAll = async (selector) => {
    await tab.run((selector) => (part($(selector), 'input, textarea').focus(), rendered()), selector);
    await keys().press('Control+A');
  };
  return {
    /** bindForm binds before anything has rendered. bindField binds afterwards, to all that has the name by then. */
    async open(html, value, prepare = () => {}) {
      await tab.open('', value);
      await tab.page.evaluate(`void (window.prepare = ${prepare})`);
      await tab.run(
        async ([html, how]) => {
          root.innerHTML = `<form>${html}<input id="away"></form>`;
          prepare();
          const onSubmit = () => void (window.sent = store.value);
          if (how === 'bindField') {
            await rendered();
            for (const name in store.value) bindField(store, name, $$(`[name=${name}]`));
          }
          // With no value of its own, a form only waits for the fields in it.
          window.bound = bindForm(how === 'bindForm' ? store : new Bindable({}), $('form'), { onSubmit });
          await rendered();
        },
        [html, how],
      );
    },
    selectAll,
    async retype(selector, text) {
      await selectAll(selector);
      await (text ? keys().type(text) : keys().press('Backspace'));
    },
    keys,
    holds,
    leave: () => tab.run(() => ($('#away').focus(), rendered())),
    set: (path, value) => tab.run(([path, value]) => (store.set(path, value), rendered()), [path, value]),
    isStored: (path, value) => holds((path) => store.get(path), value, path),
    shows: (selector, text) => holds((selector) => textOf(selector), text, selector),
    submit: () => tab.run(async () => ((window.sent = null), $('form').requestSubmit(), await rendered(), sent)),
  };
}

function testTextFields({ open, holds, shows, retype, isStored, selectAll, set, keys, leave, submit }, text, number) {
  test('text and numbers keep their types and their selection, and bad text stops a submit', async () => {
    await open(`<${text} id="t" name="t"></${text}><${number} id="n" name="n"></${number.split(' ')[0]}>`, {
      t: 105,
      n: null,
    });
    await shows('#t', '105');
    await selectAll('#t');
    await set('t', 104);
    await keys().type('5');
    await retype('#n', '15');
    await leave();
    await isStored('', { t: 5, n: 15 });
    await holds(() => bound.errors.value, {});
    await retype('#t', 'x');
    await leave();
    expect(await submit()).toBe(null);
    await set('', { t: 1, n: null });
    await shows('#n', '');
    expect(await submit()).toEqual({ t: 1, n: null });
  });
}

function testDatePicker({ open, shows, retype, isStored, set, leave, submit }, html, typed, isTextItsValue) {
  test.each(['2024-03-05', ''])('text that a date picker over "%s" cannot read stops a submit', async (day) => {
    await open(html, { day });
    await retype('#f', 'soon');
    await leave();
    expect(await submit()).toBe(null);
    await shows('#f', 'soon');
    await isStored('day', isTextItsValue ? 'soon' : day);
    await retype('#f', typed);
    await leave();
    await isStored('day', '2030-01-02');
    expect(await submit()).toEqual({ day: '2030-01-02' });
    await retype('#f', 'soon');
    await leave();
    await set('day', '');
    await shows('#f', '');
    expect(await submit()).toEqual({ day: '' });
  });

  test('a date picker over a Date writes a Date, and stops a submit until it has taken its text', async () => {
    await open(html, { day: new Date(2024, 2, 5) });
    await retype('#f', typed);
    expect(await submit()).toBe(null);
    await leave();
    await isStored('day', new Date(2030, 0, 2));
    expect(await submit()).toEqual({ day: new Date(2030, 0, 2) });
  });
}

function testTicks({ open, isStored, set, holds }, tab, box, toggle, radios) {
  test('checkboxes, switches and radio buttons write what their native twins would', async () => {
    const boxes = [1, 2].map((n) => `<${box} id="b${n}" name="ids" value="${n}">b</${box}>`).join('');
    await open(`${boxes}<${box} id="on" name="on">b</${box}><${toggle} id="lit" name="lit"></${toggle}>${radios}`, {
      ids: [2],
      on: false,
      lit: true,
      size: 3,
    });
    const ticked = () => $$('[id]').flatMap(({ checked, id }) => (checked ? [id] : []));
    await holds(ticked, ['b2', 'lit', 'r3']);
    for (const id of ['#b1', '#on', '#lit', '#r4']) await tab.page.click(id);
    await isStored('', { ids: [2, 1], on: true, lit: false, size: 4 });
    await set('', { ids: [], on: false, lit: true, size: null });
    await holds(ticked, ['lit']);
  });
}

describeKit('Vaadin', VAADIN, (tools, tab) => {
  const { open, shows, retype, isStored, keys, leave, set, submit } = tools;
  testTextFields(tools, 'vaadin-text-field', 'vaadin-number-field');
  testDatePicker(tools, '<vaadin-date-picker id="f" name="day" auto-open-disabled></vaadin-date-picker>', '1/2/2030');

  test('text that a number field cannot read stops a submit, and leaves the store alone', async () => {
    await open('<vaadin-number-field id="f" name="n"></vaadin-number-field>', { n: 7 });
    await retype('#f', '-');
    await leave();
    expect([await submit(), await tab.stored('n')]).toEqual([null, 7]);
  });

  test.each([
    ['text', 'no', 'se', ['no', 'se']],
    ['numbers', 47, 46, [47, 46]],
    ['numbers as text', 47, 46, ['47', '46']],
  ])('a combo box of %s can be searched, and writes its item’s value', async (_, first, second, [no, se]) => {
    const items = [
      { value: no, label: 'Norway' },
      { value: se, label: 'Sweden' },
    ];
    const prepare = `() => ($('#f').items = ${JSON.stringify(items)})`;
    await open('<vaadin-combo-box id="f" name="land"></vaadin-combo-box>', { land: first }, prepare);
    await shows('#f', 'Norway');
    await retype('#f', 'Swe');
    await tab.until(() => $('#f').opened && $('#f').filteredItems.length === 1);
    expect(await tab.stored('land')).toBe(first);
    for (const key of ['ArrowDown', 'Enter']) await keys().press(key);
    await leave();
    await isStored('land', second);
    await shows('#f', 'Sweden');
    expect(await submit()).toEqual({ land: second });
    await set('land', 99);
    expect(await submit()).toBe(null);
  });
});

describeKit('Ionic', IONIC, (tools, tab) => {
  const { open, isStored, keys, set, submit, holds } = tools;
  testTextFields(tools, 'ion-input', 'ion-input type="number"');
  const radios = [3, 4].map((n) => `<ion-radio id="r${n}" value="${n}">r</ion-radio>`).join('');
  testTicks(tools, tab, 'ion-checkbox', 'ion-toggle', `<ion-radio-group name="size">${radios}</ion-radio-group>`);

  test('a range with two knobs keeps and writes an object', async () => {
    await open('<ion-range id="f" name="span" dual-knobs></ion-range>', { span: { lower: 20, upper: 80 } });
    expect(await submit()).toEqual({ span: { lower: 20, upper: 80 } });
    await tab.run(() => part($('#f'), '[role=slider]').focus());
    await keys().press('ArrowRight');
    await isStored('span', { lower: 21, upper: 80 });
  });

  const OPTIONS = '<ion-select-option> one </ion-select-option><ion-select-option> two </ion-select-option>';
  const label = () => part($('#f'), '.select-text').textContent;
  // The dialog of a select ends by calling this.
  const pick = (...places) =>
    tab.run((places) => {
      const values = places.map((at) => $$('ion-select-option')[at]).map((one) => one.value ?? one.textContent);
      $('#f').setValue($('#f').multiple ? values : values[0]);
    }, places);
  const give = (values) =>
    `() => ${JSON.stringify(values)}.forEach((value, at) => ($$('ion-select-option')[at].value = value))`;

  test.each([
    ['numbers', [1, 2], 1, 2],
    ['numbers as text', ['1', '2'], 1, 2],
    ['objects', [{ id: 1 }, { id: 2 }], { id: 1 }, { id: 2 }],
    ['only text', [], 'one', 'two'],
  ])('a select whose options hold %s shows, writes and misses them', async (_, values, first, second) => {
    await open(`<ion-select id="f" name="v">${OPTIONS}</ion-select>`, { v: first }, give(values));
    await holds(label, 'one');
    expect(await submit()).toEqual({ v: first });
    await pick(1);
    await isStored('v', second);
    await tab.run(() => ($$('ion-select-option')[1].remove(), rendered()));
    expect(await submit()).toBe(null);
    await set('v', first);
    await holds(label, 'one');
  });

  test('a multiple select of numbers keeps the members that it does not offer', async () => {
    await open(`<ion-select id="f" name="v" multiple>${OPTIONS}</ion-select>`, { v: [9, 2] }, give([1, 2]));
    await holds(label, 'two');
    await pick(0, 1);
    await isStored('v', [9, 2, 1]);
  });

  test('a segment is a group of choices', async () => {
    const buttons = [1, 2].map((n) => `<ion-segment-button id="s${n}" value="${n}">s</ion-segment-button>`).join('');
    await open(`<ion-segment id="f" name="v">${buttons}</ion-segment>`, { v: 2 });
    await holds(() => $('#f').value, '2');
    await tab.page.click('#s1');
    await isStored('v', 1);
  });
});

describeKit('UI5', UI5, (tools, tab) => {
  const { open, isStored, keys, set, submit, holds, leave } = tools;
  testTextFields(tools, 'ui5-input', 'ui5-input type="Number"');
  testDatePicker(
    tools,
    '<ui5-date-picker id="f" name="day" value-format="yyyy-MM-dd"></ui5-date-picker>',
    'Jan 2, 2030',
    true,
  );
  const radios = [3, 4].map((n) => `<ui5-radio-button id="r${n}" name="size" value="${n}"></ui5-radio-button>`);
  testTicks(tools, tab, 'ui5-checkbox', 'ui5-switch', radios.join(''));

  test.each([
    ['numbers', ['value="1"', 'value="2"'], 2, 1],
    ['only text', ['', ''], 'two', 'one'],
  ])('a select whose options hold %s shows, writes and misses them', async (_, [one, two], first, second) => {
    const options = `<ui5-option ${one}>one</ui5-option><ui5-option ${two}>two</ui5-option>`;
    await open(`<ui5-select id="f" name="v">${options}</ui5-select>`, { v: first });
    await holds(() => $('#f').text, 'two');
    await tab.run(() => $('#f').focus());
    await keys().press('ArrowUp');
    await isStored('v', second);
    await tab.run(() => ($('ui5-option').remove(), rendered()));
    expect(await submit()).toBe(null);
    await set('v', first);
    expect(await submit()).toEqual({ v: first });
  });

  test('a step input and a slider write numbers', async () => {
    await open('<ui5-step-input id="n" name="n"></ui5-step-input><ui5-slider id="s" name="s"></ui5-slider>', {
      n: 1,
      s: 50,
    });
    // It takes no Control+A.
    await tab.run(() => (part($('#n'), 'input').focus(), rendered().then(() => part($('#n'), 'input').select())));
    await keys().type('72');
    await leave();
    await tab.run(() => $('#s').focus());
    await keys().press('ArrowRight');
    await isStored('', { n: 72, s: 51 });
  });
});
