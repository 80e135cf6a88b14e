// Real widgets, of different habits: they round, report a value that they were shown, report late, or change it in place.

import { LIBRARY, testWith, usePage } from './harness';

const tab = usePage(
  `${LIBRARY}
  import { EditorView } from '@codemirror/view';
  import { StateEffect } from '@codemirror/state';
  import flatpickr from 'flatpickr';
  import * as L from 'leaflet';
  import noUiSlider from 'nouislider';
  import TomSelect from 'tom-select';
  import sliderStyle from 'nouislider/dist/nouislider.css';
  import { bindSlider } from './examples/recipes/widget';
  Object.assign(window, { EditorView, StateEffect, flatpickr, L, noUiSlider, TomSelect, bindSlider });
  window.addSliderStyle = () => (document.head.appendChild(document.createElement('style')).textContent = sliderStyle);
  window.countWrites = () => ((window.writes = 0), store.onChange(() => writes++));`,
  { loader: { '.css': 'text' } },
);
const { run } = tab;
const SELECT = '<option value="a">A</option><option value="b">B</option><option value="c">C</option></select>';

test('a plain input keeps its caret while it is typed in', async () => {
  await tab.open('<input>', { name: 'ad' });
  await run(() => {
    bindWidget(store, 'name', $('input'), { property: 'value', event: 'input' });
    $('input').focus();
    $('input').setSelectionRange(1, 1);
  });
  await tab.page.keyboard.type('bc');
  expect(await tab.stored('name')).toBe('abcd');
});

describe('noUiSlider, as the recipe binds it,', () => {
  const open = async (bind) => {
    await tab.open('<div id="slider" style="width: 300px"></div>', { volume: 33 });
    await run(() => (addSliderStyle(), countWrites()));
    await run(bind);
  };
  const press = async (key) => (await tab.page.focus('.noUi-handle'), tab.page.keyboard.press(key));
  const state = () => run(() => [store.get('volume'), $('#slider').noUiSlider.get(true), writes]);

  test('rounds what it shows, and writes only what the user chose', async () => {
    await open(() => void bindSlider(store.at('volume'), $('#slider')));
    expect(await state()).toEqual([33, 35, 0]);
    await press('ArrowRight');
    expect(await state()).toEqual([40, 40, 1]);
    await tab.set('volume', 500);
    expect(await state()).toEqual([500, 100, 2]);
  });

  test('shows a clamp', async () => {
    await open(() => {
      const set = (volume) => store.set('volume', Math.min(volume, 40));
      bindSlider(
        computed(() => store.get('volume'), { set }),
        $('#slider'),
      );
    });
    for (let i = 0; i < 3; i++) await press('ArrowRight');
    expect(await state()).toEqual([40, 40, 1]);
  });

  test('is destroyed with its binding', async () => {
    await open(() => bindSlider(store.at('volume'), $('#slider')).unsubscribe());
    expect(await run(() => (store.set('volume', 1), $('#slider').children.length))).toBe(0);
  });

  testWith('gc')('is freed with its element', async () => {
    await tab.open('', 0);
    await run(() => {
      const make = () => {
        const element = document.createElement('div');
        bindSlider(store, element);
        return new WeakRef(element);
      };
      window.refs = Array.from({ length: 20 }, make);
    });
    expect(await run(() => survivors(refs))).toBe(0);
  });
});

test('flatpickr changes its Date in place, and undo still has the old one', async () => {
  await tab.open('<input>');
  await run(() => {
    store.update({ at: new Date(2030, 0, 10, 9, 30, 15) });
    window.picker = flatpickr($('input'), { inline: true, enableTime: true, time_24hr: true, disableMobile: true });
    window.steps = undoable(store, { mergeWithin: 0 });
    bindWidget(store, 'at', picker, {
      get: (picker) => picker.selectedDates[0],
      set: (picker, date) => picker.setDate(date, true),
      listen: (picker, changed) => picker.config.onChange.push(changed),
    });
  });
  const state = () => run(() => [$('input').value, store.get('at').getDate(), store.get('at').getHours()]);
  expect(await run(() => steps.canUndo.value)).toBe(false);
  await run(() => $('[aria-label="January 20, 2030"]').click());
  await run(() => $('.flatpickr-time .arrowUp').click());
  await tab.until(() => store.get('at').getHours() === 10);
  expect(await state()).toEqual(['2030-01-20 10:30', 20, 10]);
  await run(() => steps.undo());
  expect(await state()).toEqual(['2030-01-20 09:30', 20, 9]);
});

test('CodeMirror keeps its caret, and shows a correction that is made while it reports', async () => {
  await tab.open('', { code: 'ad\r\n' });
  await run(() => {
    window.editor = new EditorView({ parent: root });
    countWrites();
    store.bind('code', (code) => code.includes('!') && store.set('code', code.replace('!', '')));
    bindWidget(store, 'code', editor, {
      get: (editor) => editor.state.doc.toString(),
      set: (editor, insert) => editor.dispatch({ changes: { from: 0, to: editor.state.doc.length, insert } }),
      listen: (editor, changed) =>
        editor.dispatch({ effects: StateEffect.appendConfig.of(EditorView.updateListener.of(changed)) }),
    });
    editor.focus();
    editor.dispatch({ selection: { anchor: 1 } });
  });
  expect(await run(() => [store.get('code'), writes])).toEqual(['ad\r\n', 0]);
  await tab.page.keyboard.type('bc');
  await tab.until(() => store.get('code') === 'abcd\n');
  await run(() => editor.dispatch({ changes: { from: 0, insert: 'x!' } }));
  expect(await run(() => [store.get('code'), editor.state.doc.toString()])).toEqual(['xabcd\n', 'xabcd\n']);
});

describe('Leaflet', () => {
  const open = async (animate) => {
    await tab.open('<div id="map" style="width: 400px; height: 300px"></div>', { centre: { lat: 51.5, lng: -0.12 } });
    await run((animate) => {
      window.map = L.map($('#map'));
      window.moves = 0;
      countWrites();
      bindWidget(store, 'centre', map, {
        get: (map) => map.getCenter(),
        set: (map, centre) => map.setView(centre, 10, { animate }),
        listen: (map, changed) => map.on('moveend', changed),
        // An animated move ends on the nearest pixel.
        equals: animate ? (a, b) => map.project(a).distanceTo(map.project(b)) < 2 : undefined,
      });
      map.on('moveend', () => moves++);
    }, animate);
  };

  test.each([false, true])(
    'writes a pan, and not the end of a move to the store’s value (animated: %p)',
    async (animate) => {
      await open(animate);
      await tab.set('centre', { lat: 51.51234567, lng: -0.1 });
      await tab.until(() => moves > 0);
      await run(() => map.fire('moveend') && 0);
      expect(await run(() => [store.get('centre.lat'), writes])).toEqual([51.51234567, 1]);
      await run(() => map.panBy([100, 0], { animate: false }) && 0);
      expect(await run(() => [store.get('centre.lng') === map.getCenter().lng, writes])).toEqual([true, 2]);
    },
  );
});

test('Tom Select pushes to its own array, and each pick is a new value', async () => {
  await tab.open(`<select multiple>${SELECT}`, { tags: ['a'] });
  const seen = await run(() => {
    const select = new TomSelect($('select'), {});
    const seen = [];
    store.bind('tags', (tags) => seen.push(tags));
    bindWidget(store, 'tags', select, {
      get: (select) => select.getValue(),
      set: (select, tags) => select.setValue(tags),
      listen: (select, changed) => select.on('change', changed),
    });
    select.addItem('b');
    select.addItem('c');
    store.set('tags', ['c']);
    return [...seen, $$('.item').map((item) => item.textContent)];
  });
  expect(seen).toEqual([['a'], ['a', 'b'], ['a', 'b', 'c'], ['c'], ['C']]);
});

describe.each([
  ['before', (enhance, bind) => `void ((${enhance})(), (${bind})())`],
  ['after', (enhance, bind) => `void ((${bind})(), (${enhance})())`],
])('bindField on a control that is taken over %s it is bound', (_, inOrder) => {
  const bind = () => (countWrites(), bindField(store, 'value', $('#control')));

  test('flatpickr shows the store’s date in its own input and calendar', async () => {
    await tab.open('<input id="control">', { value: '2030-01-10' });
    await run(inOrder(() => flatpickr($('#control'), { inline: true, altInput: true, altFormat: 'j M' }), bind));
    const state = () =>
      run(() => [store.get('value'), $('#control + input').value, $('.selected')?.textContent, writes]);
    expect(await state()).toEqual(['2030-01-10', '10 Jan', '10', 0]);
    await tab.set('value', '2030-03-05');
    expect(await state()).toEqual(['2030-03-05', '5 Mar', '5', 1]);
    await run(() => $('[aria-label="March 20, 2030"]').click());
    expect(await state()).toEqual(['2030-03-20', '20 Mar', '20', 2]);
    await tab.set('value', '');
    expect(await state()).toEqual(['', '', undefined, 3]);
  });

  test('flatpickr can still pick a range, whose first date is written by itself', async () => {
    await tab.open('<input id="control">', { value: '2030-01-10 to 2030-01-11' });
    await run(inOrder(() => flatpickr($('#control'), { inline: true, mode: 'range' }), bind));
    for (const day of [20, 25]) await run((day) => $(`[aria-label="January ${day}, 2030"]`).click(), day);
    expect(await tab.stored('value')).toBe('2030-01-20 to 2030-01-25');
  });

  test.each([
    ['one', `<select id="control">${SELECT}`, ['b', 'c', 'a'], ['B', 'C', 'A']],
    ['many', `<select id="control" multiple>${SELECT}`, [['b'], ['c'], ['c', 'a']], ['B', 'C', 'CA']],
    ['words', '<input id="control">', ['a', 'c', 'c,a'], ['a', 'c', 'ca']],
  ])('Tom Select of %s shows the store’s choice, and builds the next on it', async (_, html, values, texts) => {
    await tab.open(html, { value: values[0] });
    await run(inOrder(() => new TomSelect($('#control'), {}), bind));
    const state = () =>
      run(async () => {
        await nextTask();
        const shown = $$('.item').map((item) => item.textContent);
        return [store.get('value'), shown.join(''), writes];
      });
    expect(await state()).toEqual([values[0], texts[0], 0]);
    await tab.set('value', values[1]);
    expect(await state()).toEqual([values[1], texts[1], 1]);
    await run(() => $('#control').tomselect.addItem('a'));
    expect(await state()).toEqual([values[2], texts[2], 2]);
  });
});

describe('Tom Select under a field', () => {
  const shown = () => run(() => $$('.item').map((item) => item.textContent));

  test('stays open while several are picked by keys', async () => {
    await tab.open(`<select multiple>${SELECT}`, []);
    await run(() => void (bindField(store, $('select')), new TomSelect($('select'), {})));
    await tab.page.focus('.ts-control input');
    await tab.until(() => $('select').tomselect.isOpen);
    for (const key of ['ArrowDown', 'Enter', 'Enter']) await tab.page.keyboard.press(key);
    expect([await tab.stored(), await run(() => $('select').tomselect.isOpen)]).toEqual([['b', 'c'], true]);
  });

  test('takes back a pick that the store corrects, and shows no choice for null', async () => {
    await tab.open(`<select>${SELECT}`, 'a');
    await run(() => {
      bindField(store, new TomSelect($('select'), {}).input);
      store.subscribe((value) => value === 'c' && store.update('a'));
      $('select').tomselect.addItem('c');
    });
    expect(await shown()).toEqual(['A']);
    await run(() => (store.update(null), nextTask()));
    expect([await shown(), await tab.stored()]).toEqual([[], null]);
  });

  test('follows the reset of a bound form', async () => {
    await tab.open(`<form><select name="tag">${SELECT}</form>`, { tag: 'a' });
    await run(() => {
      new TomSelect($('select'), {});
      bindForm(store, $('form'));
      $('select').tomselect.addItem('c');
      $('form').reset();
    });
    await tab.until(() => store.get('tag') === 'a');
    expect(await shown()).toEqual(['A']);
  });
});
