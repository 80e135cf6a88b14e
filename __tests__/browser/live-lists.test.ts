import { BROWSER, LIBRARY, testWith, usePage } from './harness';

const tab = usePage(`${LIBRARY}
  Object.assign(window, {
    makeRows: (count) => Array.from({ length: count }, (_, id) => ({ id, name: String.fromCharCode(97 + (id % 26)) })),
    byName: (a, b) => (a.name < b.name ? -1 : +(a.name > b.name)),
    texts: (selector = 'li') => $$(selector).map((element) => element.textContent).join(' '),
    renderName(item) {
      const row = document.createElement('li');
      bindText(item, 'name', row);
      return row;
    },
  });`);
const { run } = tab;
beforeEach(async () => {
  await tab.open('<ul></ul>');
  await run(() => {
    window.store = new Bindable({ rows: makeRows(4), offset: 0 });
    window.all = collection(store, 'rows');
  });
});

test('random changes give the rows of a plain copy, and a key keeps its element', async () => {
  const result = await run(() => {
    let seed = 11;
    const random = (below) => (seed = (seed * 48271) % 2147483647) % below;
    const faults = [];
    let checks = 0;

    for (const size of [0, 6, 30, 200]) {
      let ids = 0;
      const make = () => ({ id: ids++, n: random(20) });
      const copy = Array.from({ length: size }, make);
      const store = new Bindable(structuredClone(copy));
      const ui = new Bindable({ floor: 2, sign: 1, offset: 1, limit: size >> 1 });
      const all = collection(store, '');
      const filter = (row) => row.n >= ui.get('floor');
      const sort = (a, b) => (a.n - b.n) * ui.get('sign');
      const page = all.query({ filter, sort, offset: ui.at('offset'), limit: ui.at('limit') });
      const sorted = () => copy.filter(filter).sort(sort);
      const views = [
        [all, () => copy],
        [all.query({ filter, sort }), sorted],
        [page, () => sorted().splice(ui.get('offset'), ui.get('limit')), () => ui.get('offset')],
        [undefined, () => copy],
      ].map(([list, model, offset = () => 0]) => {
        const container = document.createElement('ul');
        const render = (item, index) => {
          const row = document.createElement('li');
          row.id = item.get('id');
          item.bind('n', row, 'title');
          index.bind('', row, 'value');
          return row;
        };
        root.append(container);
        container.append('head');
        if (list) bindList(list, container, render);
        else bindList(store, '', container, { key: (row) => row.id, render });
        return { container, model, offset, elements: new Map() };
      });

      const somewhere = () => random(copy.length);
      const edit = () => {
        const [at, n] = [somewhere(), random(20)];
        copy[at].n = n;
        if (random(2)) store.set([at, 'n'], n);
        else all.item(copy[at].id).set('n', n);
      };
      const move = () => {
        const [row] = copy.splice(somewhere(), 1);
        const to = random(copy.length + 1);
        copy.splice(to, 0, row);
        all.move(row.id, to);
      };
      const spliceBoth = (start, count, added) => {
        const rows = Array.from({ length: added }, make);
        copy.splice(start, count, ...rows);
        splice(store, '', start, count, ...structuredClone(rows));
      };
      const always = [
        () => (copy.push(make()), push(store, '', { ...copy.at(-1) })),
        () => spliceBoth(random(copy.length + 1), random(3), random(3)),
        () => size > 100 && spliceBoth(random(100), 40 * random(2), 40 * random(2)),
        () => (copy.reverse(), store.update(store.value.toReversed())),
        () => (copy.push(...copy.splice(0, random(4)), make()), reconcile(store, '', structuredClone(copy))),
        () => ui.set('floor', random(8)),
        () => ui.modify('sign', (sign) => -sign),
        () => ui.set('offset', random(8)),
        () => ui.set('limit', random(size + 5)),
      ];
      const withRows = [
        edit,
        edit,
        move,
        () => all.remove(copy.splice(somewhere(), 1)[0].id),
        () => batch(() => Array.from({ length: 45 }, random(2) ? edit : move)),
      ];
      const act = () => {
        const actions = copy.length && random(2) ? withRows : always;
        actions[random(actions.length)]();
      };

      for (let step = 0; step < 100 && !faults.length; step++) {
        if (random(3)) act();
        else batch(() => [act(), act(), act()]);
        for (const [nth, view] of views.entries()) {
          const { container, model, offset, elements } = view;
          const rows = [...container.children];
          const shown = [...container.childNodes].map((node) => node.data ?? `${node.id}:${node.title}@${node.value}`);
          // A last child is added after each check that finds rows.
          const expected = [
            'head',
            ...model().map(({ id, n }, i) => `${id}:${n}@${offset() + i}`),
            ...(view.foot ? ['foot'] : []),
          ];
          if (`${shown}` !== `${expected}`) faults.push({ size, step, nth, shown, expected });
          if (rows.some((row) => (elements.get(row.id) ?? row) !== row)) faults.push({ size, step, nth, lost: true });
          view.elements = new Map(rows.map((row) => [row.id, row]));
          view.foot?.remove();
          view.foot = rows.length ? container.appendChild(new Text('foot')) : undefined;
          checks++;
        }
      }
    }
    return { faults, checks };
  });
  expect(result).toEqual({ faults: [], checks: 1600 });
});

test('index counts from the start of the result, also when it is first used late', async () => {
  const result = await run(() => {
    const indexes = new Map();
    bindList(all.query({ offset: store.at('offset'), limit: 3 }), $('ul'), (item, index) => {
      indexes.set(item.get('name'), index);
      return renderName(item);
    });
    store.set('offset', 1);
    all.move(3, 1);
    const late = [...'dbc'].map((name) => indexes.get(name).value);
    const seen = [];
    indexes.get('b').subscribe((index) => seen.push(index));
    store.set('offset', 2);
    all.move(1, 3);
    splice(store, 'rows', 0, 1);
    return [late, seen, texts()];
  });
  expect(result).toEqual([[1, 2, 3], [2, 3, 2], 'b']);
});

test('an edit asks for the key of no other row, and moves only its own element', async () => {
  const result = await run(() => {
    const asked = new Set();
    store.set('rows', makeRows(1000));
    const rows = collection(store, 'rows', { key: ({ id }) => (asked.add(id), id) });
    bindList(rows.query({ sort: byName }), $('ul'), renderName);
    const observer = new MutationObserver(() => {});
    observer.observe($('ul'), { childList: true });
    asked.clear();
    rows.item(500).set('name', 'zz');
    const moved = observer.takeRecords().flatMap(({ addedNodes }) => [...addedNodes]);
    return [[...asked], moved.map((row) => row.textContent), texts('li:last-child')];
  });
  expect(result).toEqual([[500], ['zz'], 'zz']);
});

testWith('moveBefore').each(['a live list', 'a store and a path'])(
  'a row of %s keeps its frame when it moves, and its scroll position if moveBefore does',
  async (form) => {
    const result = await run(async (form) => {
      const render = () => {
        const row = document.createElement('li');
        row.innerHTML =
          '<iframe></iframe><div style="height: 20px; overflow: auto"><p style="height: 200px"></p></div>';
        return row;
      };
      if (form === 'a live list') bindList(all, $('ul'), render);
      else bindList(store, 'rows', $('ul'), { key: (row) => row.id, render });
      const before = $$('iframe').map((frame) => frame.contentWindow);
      $$('li div').forEach((box, i) => (box.scrollTop = 10 * (i + 1)));
      all.move(0, 3);
      store.modify('rows', (rows) => rows.toReversed());
      return [
        $$('iframe').map((frame) => before.indexOf(frame.contentWindow)),
        $$('li div').map((box) => box.scrollTop),
      ];
    }, form);
    const keepsScroll = await run(() => {
      const box = $('li div');
      box.scrollTop = 5;
      $('ul').moveBefore(box.parentNode, null);
      return box.scrollTop === 5;
    });
    expect(result[0]).toEqual([0, 3, 2, 1]);
    // Firefox resets the scroll position in moveBefore itself.
    expect(keepsScroll || BROWSER === 'firefox').toBe(true);
    if (keepsScroll) expect(result[1]).toEqual([10, 40, 30, 20]);
  },
);

describe('typing in a row', () => {
  const names = async () => (await tab.stored('rows')).map(({ name }) => name);
  const show = (updateOn) =>
    run((updateOn) => {
      const shown = all.query({ filter: ({ name }) => !name.includes('!'), sort: byName });
      bindList(shown, $('ul'), (item) => {
        const row = document.createElement('li');
        const input = row.appendChild(document.createElement('input'));
        input.id = `row${item.get('id')}`;
        bindField(item, 'name', input, { updateOn });
        return row;
      });
      $('#row1').focus();
      $('#row1').select();
    }, updateOn);
  const order = () => run(() => [$$('input').map(({ value }) => value), document.activeElement.id]);

  test('loses no keystroke while the row moves', async () => {
    await show('input');
    await tab.page.keyboard.type('zy');
    await tab.page.keyboard.press('Home');
    await tab.page.keyboard.type('12');
    expect(await order()).toEqual([['12zy', 'a', 'c', 'd'], 'row1']);
    expect(await names()).toEqual(['a', '12zy', 'c', 'd']);
  });

  test.each(['input', 'blur'])(
    'keeps the edit that makes it leave, and writes to no other (on %s)',
    async (updateOn) => {
      await show(updateOn);
      await tab.page.keyboard.type('x!');
      if (updateOn === 'blur') await run(() => $('#row2').focus());
      expect((await order())[0]).toEqual(['a', 'c', 'd']);
      expect(await names()).toEqual(['a', 'x!', 'c', 'd']);
    },
  );

  test('is dropped when the list turns to another record’s row with the same key', async () => {
    await run(() => {
      const people = ['a', 'b'].map((id) => ({ id, phones: [{ id: 0, name: 'home' }] }));
      window.store = new Bindable({ people, selected: 'a' });
      const person = collection(store, 'people').item(store.at('selected'));
      bindList(collection(person, 'phones'), $('ul'), (phone) => {
        const input = document.createElement('input');
        bindField(phone, 'name', input, { updateOn: 'blur' });
        return input;
      });
    });
    await tab.page.fill('input', 'typed');
    await tab.set('selected', 'b');
    await run(() => $('input').blur());
    expect((await tab.stored('people')).map(({ phones }) => phones[0].name)).toEqual(['home', 'home']);
    expect(await tab.page.inputValue('input')).toBe('home');
  });
});

test.each([true, false])('a row never sees undefined (over a computed: %p)', async (isComputed) => {
  const result = await run((isComputed) => {
    const seen = new Set();
    const source = isComputed ? computed(() => store.value) : store;
    bindList(collection(source, 'rows'), $('ul'), (item) => {
      item.subscribe((row) => seen.add(typeof row));
      effect(() => void (store.get('offset'), seen.add(typeof item.value)));
      computed(() => item.value.name).subscribe(() => {});
      return renderName(item);
    });
    all.remove(0);
    batch(() => [store.set('offset', 1), all.remove(1)]);
    store.set('rows.0.id', 9);
    const middle = texts();
    store.update({ rows: null, offset: 2 });
    return [[...seen], middle, texts()];
  }, isComputed);
  expect(result).toEqual([['object'], 'c d', '']);
});

test('a nested list follows its row through a move, writes to it, and ends with it', async () => {
  const result = await run(() => {
    const store = new Bindable([0, 1].map((id) => ({ id, members: makeRows(id + 2) })));
    const teams = collection(store, '');
    const inner = [];
    bindList(teams, $('ul'), (team) => {
      const row = document.createElement('ol');
      const members = collection(team, 'members');
      inner.push({ members, binding: bindList(members.query({ sort: byName }), row, renderName) });
      return row;
    });
    teams.move(0, 1);
    inner[0].members.item(0).set('name', 'z');
    inner[1].members.remove(1);
    push(store, '1.members', { id: 5, name: 'm' });
    const shown = texts('ol');
    teams.remove(0);
    return [shown, texts('ol'), inner.map(({ binding }) => binding.closed)];
  });
  expect(result).toEqual(['ac bmz', 'ac', [true, false]]);
});

test('a render that throws leaves the rows as they were and nothing bound, and the list recovers', async () => {
  const result = await run(() => {
    const bindings = [];
    const render = (item) => {
      bindings.push(store.bind('offset', () => {}));
      if (item.get('name') === 'bad') throw new Error('No');
      return renderName(item);
    };
    const open = () => bindings.filter(({ closed }) => !closed).length;
    bindList(all, $('ul'), render);
    const added = [
      { id: 4, name: 'e' },
      { id: 5, name: 'bad' },
    ];
    const failed = [codeOf(() => splice(store, 'rows', 0, 1, ...added)), texts(), open()];
    const atFirst = [codeOf(() => bindList(all, document.createElement('ul'), render)), open()];
    all.item(5).set('name', 'f');
    return [failed, atFirst, [texts(), open()]];
  });
  expect(result).toEqual([
    ['Error: No', 'a b c d', 4],
    ['Error: No', 4],
    ['e f b c d', 5],
  ]);
});

test('what a render writes, to its row or to the list, is shown', async () => {
  const result = await run(() => {
    bindList(all.query({ sort: byName }), $('ul'), (item) => {
      const id = item.get('id');
      if (id === 0) item.set('name', 'z');
      if (id === 1) all.remove(2);
      if (id === 3) all.add({ id: 4, name: 'e' });
      return renderName(item);
    });
    return texts();
  });
  expect(result).toBe('b d e z');
});

test('a signal or a scope ends the list and its rows’ bindings, and leaves the elements', async () => {
  const result = await run(() => {
    root.innerHTML = '<ul></ul><ul></ul><ul></ul>';
    const [first, second, third] = $$('ul');
    const controller = new AbortController();
    bindList(all, first, renderName, { signal: controller.signal });
    const outer = scope(() => void bindList(all, second, renderName));
    bindList(all, third, renderName, { signal: AbortSignal.abort() });
    // The bindings of a row that comes later end too.
    all.add({ id: 4, name: 'e' });
    controller.abort();
    outer.unsubscribe();
    all.item(4).set('name', 'x');
    all.remove(0);
    return texts('ul');
  });
  expect(result).toBe('abcde abcde ');
});

testWith('gc').each(['a live list', 'a store and a path'])(
  'a dropped container of %s is collected, even if the callbacks refer to it',
  async (form) => {
    await run((form) => {
      window.refs = Array.from({ length: 5 }, () => {
        const container = document.createElement('ul');
        const render = (item) => (container.id, renderName(item));
        if (form === 'a live list') bindList(all, container, render);
        else bindList(store, 'rows', container, { key: (row) => container.id + row.id, render });
        return new WeakRef(container);
      });
      all.move(0, 1);
    }, form);
    // Apart, so that no suspended function still refers to a container.
    const result = await run(async () => {
      const left = await survivors(refs);
      all.add({ id: 9, name: 'j' });
      return [left, all.count.value];
    });
    expect(result).toEqual([0, 5]);
  },
);

testWith('gc')('a dropped list’s bindings to other stores end with no further write, however many stores', async () => {
  await run(() => {
    window.stores = Array.from({ length: 12 }, (_, n) => new Bindable(n));
    window.bindings = { dropped: [], kept: [] };
    const show = (container, made) =>
      bindList(all, container, (item) => {
        const row = document.createElement('li');
        made.push(bindClass(matches(store, 'offset', item.get('id')), row, 'chosen'));
        for (const [n, other] of stores.entries()) made.push(bindAttribute(other, row, `data-n${n}`));
        return row;
      });
    const container = document.createElement('ul');
    show(container, bindings.dropped);
    show($('ul'), bindings.kept);
    window.refs = [new WeakRef(container)];
  });
  const result = await run(async () => {
    const open = (made) => made.filter((binding) => !binding.closed).length;
    const left = await survivors(refs);
    // Each call forces a collection, and gives finalizers a turn.
    for (let i = 0; i < 20 && open(bindings.dropped); i++) await survivors([new WeakRef({})]);
    const counts = [left, open(bindings.dropped), open(bindings.kept)];
    store.set('offset', 2);
    return [...counts, $$('li').findIndex((row) => row.matches('.chosen'))];
  });
  expect(result).toEqual([0, 0, 4 * 13, 2]);
});

testWith('gc')('the item and the bindings of a removed row do not keep its element', async () => {
  await run(() => {
    [window.kept, window.refs] = [[], []];
    bindList(all, $('ul'), (item, index) => {
      const row = document.createElement('li');
      kept.push(item, index, bindText(item, 'name', row), bindAttribute(store, 'offset', row, 'data-offset'));
      refs.push(new WeakRef(row));
      return row;
    });
    all.remove(1);
    store.set('rows', []);
  });
  expect(await run(async () => [await survivors(refs), kept.length])).toEqual([0, 16]);
});

test('a row that ends its list on being placed causes no error', async () => {
  const result = await run(() => {
    const controller = new AbortController();
    customElements.define(
      'last-row',
      class extends HTMLElement {
        connectedCallback() {
          controller.abort();
        }
      },
    );
    bindList(all, $('ul'), (item) => (item.get('id') === 7 ? document.createElement('last-row') : renderName(item)), {
      signal: controller.signal,
    });
    all.add({ id: 7, name: 'x' }, { id: 8, name: 'y' });
    return [texts('ul'), $$('last-row').length];
  });
  expect(result).toEqual(['abcd', 1]);
});

test('a list that empties and fills again stays between the container’s other children', async () => {
  const result = await run(() => {
    $('ul').append('(');
    bindList(all, $('ul'), renderName);
    $('ul').append(')');
    store.set('rows', []);
    const empty = texts('ul');
    all.add(...makeRows(2));
    return [empty, texts('ul')];
  });
  expect(result).toEqual(['()', '(ab)']);
});
