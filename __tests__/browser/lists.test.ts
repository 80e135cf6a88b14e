import fc from 'fast-check';
import { LIBRARY, PLACES, usePage } from './harness';

const tab = usePage(`${LIBRARY}
  window.items = {};
  window.renders = 0;
  window.rowsOf = (ids) => ids.map((id) => ({ id, label: 'row ' + id }));
  window.shown = () => $$('li').map((row) => row.dataset.index + ' ' + row.firstChild.value);
  window.bindRows = (source = store, path = 'rows') => bindList(source, path, $('ul'), {
    key: (item) => item.id,
    render(item, index) {
      const row = document.createElement('li');
      const input = row.appendChild(document.createElement('input'));
      renders++;
      items[row.id = 'r' + item.get('id')] = item;
      if (source === store) bindField(item, 'label', input);
      else item.bind('label', input, 'value');
      bindAttribute(index, '', row, 'data-index');
      return row;
    },
  });`);
const { run, stored } = tab;

describe.each(PLACES)('in %s', (_, inShadow) => {
  beforeEach(async () => {
    await tab.open('<ul></ul>', {}, inShadow);
    await run(() => (store.set('rows', rowsOf([1, 2, 3])), void (window.list = bindRows())));
  });

  test.each([true, false])(
    'a moved row keeps its focus, caret and text, and its edits reach it (moveBefore: %p)',
    async (hasMoveBefore) => {
      if (!hasMoveBefore) await run(() => delete Element.prototype.moveBefore);
      await tab.page.focus('#r1 input');
      await tab.page.keyboard.press('Home');
      await tab.page.keyboard.type('ab');
      await run(() => store.modify('rows', ([first, ...rest]) => [...rest, first]));
      await tab.page.keyboard.type('c');
      expect(await run(() => [shown(), renders])).toEqual([['0 row 2', '1 row 3', '2 abcrow 1'], 3]);
      expect(await stored('rows.2')).toEqual({ id: 1, label: 'abcrow 1' });
    },
  );

  test('no key is lost when each key moves the row that it is typed in', async () => {
    await tab.page.focus('#r1 input');
    await tab.page.keyboard.press('End');
    const text = 'abcdefghijklmnopqrstuvwxyz';
    for (const key of text) {
      await run(() => store.modify('rows', ([a, b, c]) => (a.id === 1 ? [b, c, a] : [c, a, b])));
      await tab.page.keyboard.type(key);
    }
    expect(await stored('rows.0')).toEqual({ id: 1, label: `row 1${text}` });
  });

  test('a row that is a form moves with the focus, whatever its controls are named', async () => {
    const seen = await run(async () => {
      const [forms, box] = [new Bindable([1, 2, 3]), root.appendChild(document.createElement('div'))];
      const innerHTML = ['matches', 'getBoundingClientRect', 'getRootNode', 'contains']
        .map((name) => `<input name=${name}>`)
        .join('');
      bindList(forms, '', box, {
        key: (n) => n,
        render: (n) => configure(document.createElement('form'), { id: `f${n.value}`, innerHTML }),
      });
      $('#f1 input').focus();
      forms.update([2, 3, 1]);
      await nextTask();
      return [$$('form').map((form) => form.id), root.getRootNode().activeElement === $('#f1 input')];
    });
    expect(seen).toEqual([['f2', 'f3', 'f1'], true]);
  });

  test('rows follow cell writes, appends, deletes and an absent array', async () => {
    const states = await run(() =>
      [
        () => store.set('rows.1.label', 'edited'),
        () => store.set('rows.3', { id: 4, label: 'new' }),
        () => items.r1.delete(''),
        () => store.set('rows.0.id', 9),
        () => store.set('rows', null),
      ].map((action) => (action(), shown().join())),
    );
    expect(states).toEqual([
      '0 row 1,1 edited,2 row 3',
      '0 row 1,1 edited,2 row 3,3 new',
      '0 edited,1 row 3,2 new',
      '0 edited,1 row 3,2 new',
      '',
    ]);
  });

  test('inside a batch an item reads and writes the right row after a reorder', async () => {
    const result = await run(() =>
      batch(() => {
        store.modify('rows', (rows) => rows.toReversed());
        store.set('rows.0.label', 'third');
        items.r1.set('label', `after ${items.r3.get('label')}`);
        return store.get('rows').map((row) => row.label);
      }),
    );
    expect([result, await run(() => shown())]).toEqual([
      ['third', 'row 2', 'after third'],
      ['0 third', '1 row 2', '2 after third'],
    ]);
  });

  test('removing a row that is being edited writes to no other', async () => {
    await tab.page.focus('#r1 input');
    await run(() => void ($('#r1 input').value = 'uncommitted'));
    await run(() => store.delete('rows.0'));
    expect([await run(() => shown()), await run(() => codeOf(() => items.r1.set('label', 'late')))]).toEqual([
      ['0 row 2', '1 row 3'],
      'MISSING_PARENT',
    ]);
  });

  test('duplicate keys throw, leave the rows alone, and can be mended', async () => {
    const result = await run(() => [
      codeOf(() => store.set('rows', rowsOf([5, 1, 1]))),
      shown().length,
      (store.set('rows.2.id', 6), $$('li').map((row) => row.id)),
      codeOf(() => store.set('rows.3', { id: 5 })),
    ]);
    expect(result).toEqual(['DUPLICATE_KEY', 3, ['r5', 'r1', 'r6'], 'DUPLICATE_KEY']);
  });
});

test('a removed row’s bindings end, those on other stores too, and all end with the list', async () => {
  await tab.open('<ul><li>heading</li></ul>', { rows: [1, 2] });
  const result = await run(() => {
    const other = new Bindable(0);
    const bindings = [];
    const list = bindList(store, 'rows', $('ul'), {
      key: (n) => n,
      render(item) {
        const row = document.createElement('li');
        bindings.push(
          bindText(item, '', row),
          other.subscribe(() => {}),
          effect(() => void other.value),
        );
        items[item.value] = item;
        return row;
      },
    });
    bindings.push(items[1].subscribe(() => {}));
    $('ul').append('footer');
    store.set('rows', [2, 3]);
    const closed = bindings.map((binding) => binding.closed);
    list.unsubscribe();
    store.set('rows', []);
    return [closed.map(Number).join(''), bindings.every((binding) => binding.closed), $('ul').textContent];
  });
  expect(result).toEqual(['1110001000', true, 'heading23footer']);
});

test('rows follow class instances, changes made in place, and a computed', async () => {
  await tab.open('<ul></ul>', {});
  const result = await run(() => {
    class Item {
      constructor(id) {
        this.id = id;
        this.label = `item ${id}`;
      }
    }
    store.set('rows', [new Item(1), { id: 2, label: 'plain' }]);
    return [
      () => bindRows(),
      () =>
        bindRows(
          computed(() => store.get('rows').slice()),
          '',
        ),
    ].map((bind, turn) => {
      $('ul').replaceChildren();
      const list = bind();
      store.set('rows.0.label', `set ${turn}`);
      const afterSet = shown()[0];
      store.get('rows.1').label = `mutated ${turn}`;
      store.notify();
      const states = [afterSet, shown()[1], codeOf(() => items.r2.set('label', 'x'))];
      list.unsubscribe();
      return states;
    });
  });
  expect(result).toEqual([
    ['0 set 0', '1 mutated 0', undefined],
    ['0 set 1', '1 mutated 1', 'READ_ONLY'],
  ]);
});

test('a write to one cell reads a few keys and copies the array at most once, in 10,000 rows', async () => {
  await tab.open('<ul></ul>', {});
  const result = await run(() => {
    let [keys, copies] = [0, 0];
    store.set('rows', rowsOf([...Array(10_000).keys()]));
    bindList(store, 'rows', $('ul'), {
      key: (item) => (keys++, item.id),
      render: (item) =>
        configure(document.createElement('li'), (row) => bindText((items[item.get('id')] = item), 'label', row)),
    });
    const { slice } = Array.prototype;
    Array.prototype.slice = function (...range) {
      copies += this.length === 10_000;
      return slice.apply(this, range);
    };
    keys = 0;
    for (let i = 0; i < 50; i++) {
      store.set(['rows', i * 99, 'label'], 'x');
      items[i * 99 + 1].set('label', 'y');
    }
    return [keys < 500, copies, $$('li').filter((row) => row.textContent.length === 1).length];
  });
  expect(result).toEqual([true, 1, 100]);
});

test('bad arguments, and a render that throws, leave nothing behind', async () => {
  await tab.open('<ul></ul>', { rows: [1, 2], n: 1 });
  const result = await run(() => {
    const [key, render] = [(n) => n, () => document.createElement('li')];
    const codes = [
      () => bindList(store, 'rows', null, { key, render }),
      () => bindList(store, 'rows', $('ul'), { key, render: () => 'text' }),
      () => bindList(store, 'rows', $('ul'), { key }),
      () => bindList(store, 'rows', $('ul'), { key: () => undefined, render }),
      () => bindList(store, 'n', $('ul'), { key, render }),
      () =>
        bindList(store, 'rows', $('ul'), { key, render: (item) => (item.value === 2 ? item.set('a.b', 1) : render()) }),
    ].map(codeOf);
    store.set('rows', [3]);
    return [codes.slice(0, 5), codes[5] !== undefined, $$('li').length];
  });
  expect(result).toEqual([
    ['INVALID_TARGET', 'INVALID_ARGUMENT', 'INVALID_ARGUMENT', 'INVALID_ARGUMENT', 'INVALID_PATH'],
    true,
    0,
  ]);
});

/** The fewest moves that turn one order into another, by the quadratic textbook method. */
function fewestMoves(before, after) {
  const ranks = after.map((id) => before.indexOf(id)).filter((rank) => rank >= 0);
  const runs = [];
  ranks.forEach((rank, i) => (runs[i] = 1 + Math.max(0, ...runs.filter((_, j) => ranks[j] < rank))));
  return ranks.length - Math.max(0, ...runs);
}

test('random reorders, inserts and removals give the expected DOM with the fewest moves', async () => {
  const orders = fc.sample(fc.shuffledSubarray([...Array(14).keys()]), { seed: 4, numRuns: 500 });
  await tab.open('<ul></ul>', { rows: [] });
  const results = await run((orders) => {
    bindRows();
    const observer = new MutationObserver(() => {});
    observer.observe($('ul'), { childList: true });
    return orders.map((order) => {
      const [before, rendersBefore] = [new Set($$('li')), renders];
      store.set('rows', rowsOf(order));
      const moves = observer
        .takeRecords()
        .flatMap((record) => [...record.addedNodes])
        .filter((row) => before.has(row));
      return { shown: shown(), moves: moves.length, rendered: renders - rendersBefore };
    });
  }, orders);
  expect(results).toEqual(
    orders.map((order, i) => ({
      shown: order.map((id, index) => `${index} row ${id}`),
      moves: fewestMoves(orders[i - 1] ?? [], order),
      rendered: order.filter((id) => !orders[i - 1]?.includes(id)).length,
    })),
  );
});
