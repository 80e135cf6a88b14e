import { LIBRARY, testWith, usePage } from './harness';

const tab = usePage(`${LIBRARY}
  import { html, LitElement, nothing, render } from 'lit';
  import { repeat } from 'lit/directives/repeat.js';
  import { field, Tracked } from 'bindable-ts/lit';
  customElements.define('x-view', class extends Tracked(LitElement) {
    renders = 0;
    render() {
      this.renders++;
      return this.template();
    }
  });
  Object.assign(window, { html, nothing, render, repeat, field, Tracked });
  window.mount = async (template) => {
    window.view = root.appendChild(Object.assign(document.createElement('x-view'), { template }));
    await view.updateComplete;
    window.inside = (selector) => view.shadowRoot.querySelector(selector);
  };
  window.shown = async () => (await view.updateComplete, [view.shadowRoot.textContent, view.renders]);`);
const { run } = tab;

describe('Tracked', () => {
  test('it renders again, once, when what render read has changed', async () => {
    await tab.open('', { useA: true, a: 1, b: 1 });
    const steps = await run(async () => {
      const sign = computed(() => Math.sign(store.get('b')));
      await mount(() => html`${store.get('useA') ? store.get('a') : sign.value}`);
      const steps = [];
      for (const writes of [{ b: 2 }, { a: 2, b: 3 }, { useA: false }, { a: 3, b: 4 }, { b: -1 }]) {
        for (const [path, value] of Object.entries(writes)) store.set(path, value);
        steps.push((await shown()).join());
      }
      return steps;
    });
    expect(steps).toEqual(['1,1', '2,2', '1,3', '1,3', '-1,4']);
  });

  test('it lets go when disconnected, and catches up when connected', async () => {
    await tab.open();
    const result = await run(async () => {
      const model = { n: 1 };
      await mount(() => html`${repeat([0], () => observe(model).get('n'))}`);
      const isTrapped = () => !!Object.getOwnPropertyDescriptor(model, 'n').get;
      const steps = [isTrapped(), (view.remove(), isTrapped())];
      for (const step of [() => (model.n = 2), () => root.append(view), () => (model.n = 3), () => root.append(view)]) {
        step();
        steps.push((await shown()).join());
      }
      return steps;
    });
    expect(result).toEqual([true, false, '1,1', '2,2', '3,3', '3,3']);
  });

  test('a render that throws on an empty store runs again when that has a value', async () => {
    await tab.open();
    const result = await run(async () => {
      const late = new Bindable();
      const code = await mount(() => html`${late.value}`).catch((error) => error.code);
      late.update('here');
      const result = [code, await shown()];
      await nextTask();
      return result;
    });
    expect(result).toEqual(['EMPTY', ['here', 2]]);
    // Lit rejects once more with the error of the last update, when it starts the next one.
    const faults = [];
    while (!faults.length) faults.push(...(await tab.takeFaults()));
    expect(faults).toEqual([expect.stringContaining('the store is empty')]);
  });

  testWith('gc')('a removed element is freed while its store lives', async () => {
    await tab.open('', { name: 'a' });
    await run(async () => {
      await mount(() => html`${store.get('name')}<input ${field(store, 'name')} />`);
      window.refs = [new WeakRef(view)];
      view.remove();
      // Lit's shared tree walker may rest in the last template that it made.
      await mount(() => html`<p>${1}</p>`);
    });
    expect(await run(() => survivors(refs))).toBe(0);
  });
});

describe('field', () => {
  test('it binds both ways, and a render with a new view and codec wipes no typing', async () => {
    await tab.open('', { item: { price: 1 } });
    await run(async () => {
      await mount(
        () =>
          html`${store.get('item.price')}<input ${field(store.at('item'), 'price', { codec: numberCodec('en') })} />`,
      );
      inside('input').focus();
      inside('input').select();
    });
    await tab.page.keyboard.type('2.50');
    expect(await run(async () => [(await shown())[0], inside('input').value])).toEqual(['2.5', '2.50']);
    expect(await run(() => (store.set('item.price', 7), inside('input').value))).toBe('7');
  });

  test('it follows another path and other options', async () => {
    await tab.open('', { path: 'a', locale: 'en', a: 1.5, b: 2.5 });
    const texts = await run(async () => {
      await mount(
        () => html`<input ${field(store, store.get('path'), { codec: numberCodec(store.get('locale')) })} />`,
      );
      const texts = [];
      for (const write of [
        ['path', 'b'],
        ['a', 9],
        ['locale', 'de'],
      ]) {
        store.set(...write);
        texts.push((await shown(), inside('input').value));
      }
      return texts;
    });
    expect(texts).toEqual(['2.5', '2.5', '2,5']);
  });

  test('it sees the options and attributes that Lit renders after it', async () => {
    await tab.open('', { size: 'M' });
    const result = await run(async () => {
      await mount(
        () => html`
          <select ${field(store, 'size')}>
            ${['S', 'M'].map((size) => html`<option>${size}</option>`)}
          </select>
          ${['S', 'M'].map((size) => html`<input type="radio" name="size" ${field(store, 'size')} value=${size} />`)}
        `,
      );
      const first = [inside('select').value, inside('input:checked').value];
      inside('input').click();
      return [first, store.get('size'), inside('select').value];
    });
    expect(result).toEqual([['M', 'M'], 'S', 'S']);
  });

  test('it is bound only while Lit keeps the element connected, whatever scope rendered it', async () => {
    await tab.open('', { name: 'a' });
    const texts = await run(async () => {
      let part;
      scope(() => void (part = render(html`<input ${field(store, 'name')} />`, root))).unsubscribe();
      const input = $('input');
      const steps = [
        () => {},
        () => part.setConnected(false),
        () => part.setConnected(true),
        () => render(nothing, root),
      ];
      const texts = steps.map((step, index) => (step(), store.set('name', `${index}`), input.value));
      await nextTask();
      return [...texts, input.value];
    });
    expect(texts).toEqual(['0', '0', '2', '2', '2']);
  });

  test('wrong uses are refused', async () => {
    await tab.open('', { name: 'a' });
    const codes = await run(() =>
      [
        () => html`<input value=${field(store, 'name')} />`,
        () => html`<input ${field({}, 'name')} />`,
        () => html`<hr ${field(store, 'name')} />`,
        () => Tracked(HTMLElement),
      ].map((template) => codeOf(() => render(template(), document.createElement('div')))),
    );
    expect(codes).toEqual(['INVALID_ARGUMENT', 'INVALID_ARGUMENT', 'INVALID_TARGET', 'INVALID_ARGUMENT']);
  });
});
