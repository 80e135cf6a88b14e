import { LIBRARY, PLACES, testWith, usePage } from './harness';

const tab = usePage(`${LIBRARY}
  window.make = (name, text = '') => Object.assign(document.createElement(name), { textContent: text });
  window.greeting = (user) => {
    const element = make('b');
    bindText(user, 'name', element, { transform: (name) => name.toUpperCase() });
    bindAttribute(user, element, 'title', { transform: ({ name }) => name });
    return element;
  };`);
const { run } = tab;

test.each(PLACES)('in %s, a branch is made only when the answer flips, and keeps its place', async (_, inShadow) => {
  await tab.open('<hr>', { user: null }, inShadow);
  const result = await run(() => {
    const calls = [];
    bindWhen(store, 'user', root, {
      render: (user) => (calls.push('render'), greeting(user)),
      otherwise: () => (calls.push('otherwise'), make('i', 'out')),
    });
    root.append(make('br'));
    const pages = [0, { name: 'a' }, { name: 'b' }, undefined].map((user) => (store.set('user', user), root.innerHTML));
    return { calls, pages };
  });
  expect(result).toEqual({
    calls: ['otherwise', 'render', 'otherwise'],
    pages: ['<i>out</i>', '<b title="a">A</b>', '<b title="b">B</b>', '<i>out</i>'].map((html) => `<hr>${html}<br>`),
  });
});

test('slots that show nothing keep their order, and leave no trace', async () => {
  await tab.open('', { a: false, b: false });
  const result = await run(() => {
    const bindings = ['a', 'b'].map((key) => bindWhen(store, key, root, { render: () => make(key) }));
    const pages = [root.innerHTML];
    for (const key of ['b', 'a', 'b', 'b', 'a', 'b'])
      pages.push((store.modify(key, (on) => !on), root.textContent + $$('*').map((e) => e.localName)));
    for (const binding of bindings) binding.unsubscribe();
    return [pages, root.childNodes.length];
  });
  expect(result).toEqual([['', 'b', 'a,b', 'a', 'a,b', 'b', ''], 0]);
});

test('an empty store shows otherwise, and so does a computed that becomes empty', async () => {
  await tab.open('<p></p><div></div>', { isLate: false });
  const pages = await run(() => {
    const late = new Bindable();
    const options = { render: () => make('b', 'yes'), otherwise: () => make('i', 'no') };
    bindWhen(late, '', $('p'), options);
    bindWhen(
      computed(() => !store.get('isLate') || late.value),
      '',
      $('div'),
      options,
    );
    return [root.textContent, (store.set('isLate', true), root.textContent), (late.update(1), root.textContent)];
  });
  expect(pages).toEqual(['noyes', 'nono', 'yesyes']);
});

test('a branch writes through its view, and all that it bound ends when it goes', async () => {
  await tab.open('', { user: { name: 'a' }, tick: 0 });
  await run(() => {
    window.ticks = [];
    bindWhen(store, 'user', root, {
      render(user) {
        const input = make('input');
        bindField(user, 'name', input);
        store.bind('tick', (tick) => ticks.push(tick));
        effect(() => void ticks.push(user.value.name));
        return input;
      },
    });
  });
  await tab.page.fill('input', 'b');
  expect(await tab.stored('user')).toEqual({ name: 'b' });
  expect(await run(() => (store.set('user', null), store.set('tick', 1), ticks))).toEqual([0, 'a', 'b']);
});

test.each(['unsubscribe', 'signal', 'scope'])('ending it by %s ends the branch and leaves its element', async (way) => {
  await tab.open('', { user: { name: 'a' } });
  const result = await run((way) => {
    const controller = new AbortController();
    let binding;
    const outer = scope(() => {
      binding = bindWhen(store, 'user', root, { render: greeting, signal: controller.signal });
    });
    store.set('user', null);
    store.set('user', { name: 'b' });
    if (way === 'signal') controller.abort();
    else (way === 'scope' ? outer : binding).unsubscribe();
    store.set('user.name', 'c');
    store.set('user', null);
    return [binding.closed, root.textContent];
  }, way);
  expect(result).toEqual([true, 'B']);
});

test('a render that throws leaves nothing bound or shown, and the next flip works', async () => {
  await tab.open('', { on: false, tick: 0 });
  const result = await run(() => {
    const ticks = [];
    const results = ['text', make('b', 'yes')];
    const render = () => (store.bind('tick', (tick) => ticks.push(tick)), results.shift());
    bindWhen(store, 'on', root, { render, otherwise: () => make('i', 'no') });
    const failed = [codeOf(() => store.set('on', true)), root.textContent];
    store.set('tick', 1);
    store.set('on', false);
    store.set('on', true);
    return [failed, ticks, root.textContent];
  });
  expect(result).toEqual([['INVALID_ARGUMENT', ''], [0, 1], 'yes']);
});

test('a computed that fails is reported, and keeps its branch', async () => {
  await tab.open('', { n: 1 });
  const result = await run(() => {
    let renders = 0;
    const checked = computed(() => store.get('n').toFixed());
    bindWhen(checked, '', root, { render: () => make('b', ++renders) });
    return [codeOf(() => store.set('n', null)), root.textContent, (store.set('n', 2), root.textContent)];
  });
  expect(result).toEqual([expect.stringContaining('TypeError'), '1', '1']);
});

test('it works on an observed object and in a list row, and a batch that flips twice changes nothing', async () => {
  await tab.open('<p></p><ul></ul>', { rows: [{ id: 1, user: { name: 'a' } }] });
  const result = await run(() => {
    const model = { user: null };
    bindWhen(observe(model), 'user', $('p'), { render: greeting });
    model.user = { name: 'm' };
    bindList(store, 'rows', $('ul'), {
      key: (row) => row.id,
      render(row) {
        const item = make('li');
        bindWhen(row, 'user', item, { render: greeting });
        return item;
      },
    });
    const first = $('li b');
    batch(() => (store.set('rows.0.user', null), store.set('rows.0.user', { name: 'b' })));
    const kept = [$('li b') === first, root.textContent];
    store.set('rows.0.user', null);
    model.user = null;
    return [kept, root.textContent];
  });
  expect(result).toEqual([[true, 'MB'], '']);
});

test('no binding of a branch gets the falsy value, in whatever order a batch writes', async () => {
  await tab.open('', { user: { name: 'a', pet: { name: 'b' } }, tick: 0 });
  const result = await run(() => {
    bindWhen(store, 'user', root, {
      render(user) {
        const element = greeting(user);
        effect(() => void (store.get('tick'), user.value.name));
        bindWhen(user, 'pet', element, { render: greeting, otherwise: () => make('i', user.value.name) });
        return element;
      },
    });
    batch(() => {
      store.set('tick', 1);
      store.set('user.pet.name', 'c');
      store.set('user.pet', null);
      store.set('user', null);
    });
    return root.innerHTML;
  });
  expect(result).toBe('');
});

test('wrong arguments are refused, and change nothing', async () => {
  await tab.open('', { on: true });
  const render = 'not a function';
  const result = await run((render) => {
    const calls = [
      () => bindWhen(store, 'on', null, { render: () => make('b') }),
      () => bindWhen(store, 'on', root),
      () => bindWhen(store, 'on', root, { render }),
      () => bindWhen(store, 'on', root, { render: () => make('b'), otherwise: make('i') }),
      () => bindWhen(store, 'on', root, { render: () => document.createDocumentFragment() }),
    ];
    return [calls.map(codeOf), root.childNodes.length];
  }, render);
  expect(result).toEqual([['INVALID_TARGET', ...Array(4).fill('INVALID_ARGUMENT')], 0]);
});

testWith('gc')('a dropped container is freed while its store lives', async () => {
  await tab.open('', { user: { name: 'a' } });
  await run(() => {
    const bindOne = () => {
      const container = make('div');
      bindWhen(store, 'user', container, {
        render(user) {
          effect(() => void (container.id = user.get('name')));
          return greeting(user);
        },
      });
      return new WeakRef(container);
    };
    window.refs = [bindOne(), bindOne()];
  });
  expect(await run(() => survivors(refs))).toBe(0);
});

test('text, attributes and classes take a store with no path', async () => {
  await tab.open('<p></p><select><option></select>', { n: 1 });
  const result = await run(() => {
    const n = store.at('n');
    bindText(n, $('p'), { transform: (value) => value * 2 });
    bindAttribute(n, $('p'), 'title');
    // A select has a length and indexes, as a path has.
    bindClass(n, $('select'), 'on', { transform: (value) => value > 1 });
    n.update(2);
    const refused = [
      () => bindText(n, null),
      () => bindClass(n, undefined, 'on'),
      () => bindAttribute(n, $('p')),
      () => bindAttribute(n, $('p'), 'onclick'),
      () => bindText(store, null, $('p')),
    ];
    return [$('p').outerHTML, $('select').className, refused.map(codeOf)];
  });
  expect(result).toEqual([
    '<p title="2">4</p>',
    'on',
    ['INVALID_TARGET', 'INVALID_TARGET', 'INVALID_ARGUMENT', 'UNSAFE', 'INVALID_PATH'],
  ]);
});
