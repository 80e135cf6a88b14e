import { LIBRARY, testWith, usePage } from './harness';

const tab = usePage(`${LIBRARY}
  import { html, LitElement, render } from 'lit';
  import { repeat } from 'lit/directives/repeat.js';
  import { each, field, Tracked } from 'bindable-ts/lit';
  Object.assign(window, { html, LitElement, render, repeat, each, field, Tracked, log: [] });
  window.logged = (item) => {
    const id = item.get('id');
    log.push('setup ' + id);
    effect(() => () => log.push('end ' + id));
    return () => (log.push('render ' + id), html\`<li>\${item.get('name')}</li>\`);
  };
  window.after = (action) => ((log.length = 0), action(), [root.textContent, ...log]);`);
const { run } = tab;

beforeEach(async () => {
  await tab.open('', { rows: [...'abc'].map((name, id) => ({ id, name })), mark: '' });
  await run(() => void (window.list = collection(store, 'rows')));
});

test('setup runs once for each key, and an edit renders its row alone', async () => {
  const steps = await run(() => {
    const show = () => render(html`[${each(list, (item) => logged(item))}]`, root);
    return [
      show,
      show,
      () => list.item(1).set('name', 'B'),
      () => store.modify('rows', (rows) => rows.toReversed()),
      () => list.add({ id: 3, name: 'd' }),
      () => list.remove(1),
    ].map(after);
  });
  expect(steps).toEqual([
    ['[abc]', 'setup 0', 'setup 1', 'setup 2', 'render 0', 'render 1', 'render 2'],
    ['[abc]'],
    ['[aBc]', 'render 1'],
    ['[cBa]'],
    ['[cBad]', 'setup 3', 'render 3'],
    ['[cad]', 'end 1'],
  ]);
});

test('a Tracked element does not render for what its rows read, in a nested directive too', async () => {
  const result = await run(async () => {
    const row = (item, index) => () => repeat([0], () => `${index.value}${item.get('name')}${store.get('mark')}`);
    class Rows extends Tracked(LitElement) {
      render() {
        log.push('host');
        return each(list, row);
      }
    }
    customElements.define('x-rows', Rows);
    const view = root.appendChild(new Rows());
    await view.updateComplete;
    store.set('mark', '!');
    list.remove(0);
    await view.updateComplete;
    return [view.shadowRoot.textContent, log];
  });
  expect(result).toEqual(['0b!1c!', ['host']]);
});

test('rows keep their elements through random changes, and leave no node behind', async () => {
  const result = await run(() => {
    let seed = 1;
    const random = () => (seed = (seed * 16807) % 2147483647) / 2147483647;
    store.set('rows', []);
    render(
      each(list, (item) => () => html`<b>${item.get('id')}</b>,`),
      root,
    );
    const [nodes, wrong] = [root.childNodes.length, []];
    for (let step = 0; step < 300; step++) {
      const before = new Map($$('b').map((element) => [element.textContent, element]));
      const ids = [...Array(12).keys()].filter(() => random() < 0.7).sort(() => random() - 0.5);
      if (step % 2)
        reconcile(
          store,
          'rows',
          ids.map((id) => ({ id })),
        );
      else if (list.count.value) list.move(list.keys.value[0], Math.floor(random() * list.count.value));
      const isKept = $$('b').every((element) => (before.get(element.textContent) ?? element) === element);
      if (!isKept || root.textContent !== list.keys.value.map((id) => `${id},`).join('')) wrong.push(step);
    }
    store.set('rows', []);
    return [wrong, root.childNodes.length - nodes];
  });
  expect(result).toEqual([[], 0]);
});

test('a row that moves while it is typed in keeps the focus', async () => {
  await run(() => {
    const sorted = list.query({ sort: (a, b) => a.name.localeCompare(b.name) });
    render(
      each(sorted, (item) => () => html`<input ${field(item, 'name')} />`),
      root,
    );
  });
  await run(() => ($('input').focus(), $('input').setSelectionRange(0, 0)));
  await tab.page.keyboard.type('xy');
  expect(await run(() => $$('input').map((input) => input.value))).toEqual(['b', 'c', 'xya']);
});

test('the scopes end while the template is disconnected, and the rows come back once', async () => {
  const steps = await run(() => {
    const part = render(each(list.query({ limit: 1 }), logged), root);
    return [() => part.setConnected(false), () => list.item(0).set('name', 'A'), () => part.setConnected(true)].map(
      after,
    );
  });
  expect(steps).toEqual([['a', 'end 0'], ['a'], ['A', 'setup 0', 'render 0']]);
});

test('another list, or any other value, takes its place and ends all that the rows bound', async () => {
  const result = await run(async () => {
    const show = (value) => (render(html`[${value}]`, root), root.textContent);
    const others = ['text', ['x', 'y'], html`<i>t</i>`, each(list.query({ offset: 2 }), logged)];
    const texts = [];
    for (const other of others) {
      show(each(list, () => () => html`<input ${field(store, 'mark')} />.`));
      const input = $('input');
      await nextTask();
      texts.push(root.textContent, show(other));
      store.modify('mark', (mark) => `${mark}!`);
      texts.push(input.value === store.get('mark'));
    }
    return texts;
  });
  expect(result).toEqual(['[text]', '[xy]', '[t]', '[c]'].flatMap((text) => ['[...]', text, false]));
});

test('lists nest, and a removed row ends the list in it', async () => {
  const steps = await run(() => {
    const inner = list.query({ offset: 2 });
    render(
      each(list.query({ limit: 2 }), (item) => () => html`${item.get('name')}(${each(inner, logged)})`),
      root,
    );
    return [() => list.item(0).set('name', 'A'), () => store.set('rows', [])].map(after);
  });
  expect(steps).toEqual([['A(c)b(c)'], ['', 'end 2', 'end 2']]);
});

test('a row that throws is reported, leaves the others alone, and recovers', async () => {
  const result = await run(() => {
    const row = (item) => () => item.get('name').toUpperCase();
    render(each(list, row), root);
    const error = codeOf(() => list.add({ id: 3, name: null }, { id: 4, name: 'e' }));
    return [error.split(':')[0], root.textContent, after(() => list.item(3).set('name', 'd'))];
  });
  expect(result).toEqual(['TypeError', 'ABCE', ['ABCDE']]);
});

test('a setup that throws at the start is tried again at the next render', async () => {
  const result = await run(() => {
    const show = (setup) => render(each(list, setup), root);
    return [codeOf(() => show(() => null)), after(() => show(logged))[0]];
  });
  expect(result).toEqual(['INVALID_ARGUMENT', 'abc']);
});

test('a row that gets another key stays as it is', async () => {
  const result = await run(() => {
    render(each(list, logged), root);
    const row = $('li');
    return [after(() => (rekey(list, 0, 9), list.item(9).set('name', 'A'))), $('li') === row];
  });
  expect(result).toEqual([['Abc', 'render 0'], true]);
});

test('wrong arguments and places are rejected', async () => {
  const codes = await run(() =>
    [
      () => each(store.at('rows'), logged),
      () => each(list),
      () => render(html`<p title=${each(list, logged)}></p>`, root),
      () =>
        render(
          each(list, () => html`<li></li>`),
          document.createElement('ul'),
        ),
    ].map(codeOf),
  );
  expect(codes).toEqual(Array(4).fill('INVALID_ARGUMENT'));
});

testWith('gc')('a removed row is freed, though it read a store that lives on', async () => {
  await run(() => {
    render(
      each(list, () => () => html`<li>${store.get('mark')}</li>`),
      root,
    );
    window.refs = $$('li').map((row) => new WeakRef(row));
    store.set('rows', []);
  });
  expect(await run(() => survivors(refs))).toBe(0);
});
