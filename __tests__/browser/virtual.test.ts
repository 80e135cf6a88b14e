import { LIBRARY, PLACES, testWith, usePage } from './harness';

const tab = usePage(`${LIBRARY}
  import { bindVirtualList } from 'bindable-ts/virtual';
  Object.assign(window, {
    bindVirtualList,
    makeRows: (count, heightOf = () => 20) => Array.from({ length: count }, (_, id) => ({ id, n: id, height: heightOf(id) })),
    uneven: (id) => 15 + ((id * 7) % 50),
    renderRow(item, index) {
      const row = document.createElement('li');
      bindAttribute(item, 'id', row, 'data-id');
      bindAttribute(index, row, 'data-index');
      item.bind('height', row, 'style.height', { transform: (height) => height + 'px' });
      row.append(document.createElement('input'), document.createElement('input'));
      bindField(item, 'n', Object.assign(row.firstChild, { type: 'number' }));
      return row;
    },
    show(rows, query = {}, options = {}) {
      window.store = new Bindable({ rows, floor: 0 });
      window.all = collection(store, 'rows');
      window.scroller = $('#scroller');
      window.table = bindVirtualList(all.query(query), scroller, renderRow, { rowHeight: 20, overscan: 2, ...options });
    },
    ids: () => $$('[data-id]').map((row) => +row.dataset.id),
    rowOf: (id) => $('[data-id="' + id + '"]'),
    topOf: (id) => Math.round(rowOf(id).getBoundingClientRect().top - scroller.getBoundingClientRect().top),
    bottomOf: (id) => Math.round(rowOf(id).getBoundingClientRect().bottom - scroller.getBoundingClientRect().top),
    /** Whether consecutive rows cover the whole view. */
    isCovered() {
      const seen = ids().filter((id) => bottomOf(id) > 0 && topOf(id) < scroller.clientHeight);
      const hasNoGap = seen.every((id, i) => !i || topOf(id) === bottomOf(seen[i - 1]));
      return seen.length > 0 && hasNoGap && topOf(seen[0]) <= 0 && bottomOf(seen.at(-1)) >= scroller.clientHeight;
    },
    /** Resolves once the list has heard of the new position. */
    scrollAt: (top) => new Promise((resolve) => {
      scroller.addEventListener('scroll', resolve, { once: true });
      scroller.scrollTop = top;
    }),
  });`);
const { run, until } = tab;

const STYLE = `<style>
  #scroller { height: 200px; overflow: auto; margin: 0; padding: 0 }
  li { display: block; overflow: hidden }
  li input { height: 8px; padding: 0; vertical-align: top }
</style>`;
const LIST = `${STYLE}<ul id="scroller"></ul>`;
const range = (from, to) => Array.from({ length: to - from }, (_, i) => from + i);

test('only the rows near the view are in the DOM, each in its place and with its index', async () => {
  await tab.open(LIST);
  expect(await run(() => (show(makeRows(10_000)), [ids(), scroller.scrollHeight]))).toEqual([range(0, 13), 200_000]);
  const after = await run(async () => {
    await scrollAt(100_010);
    return [ids(), topOf(5000), rowOf(5000).dataset.index, scroller.scrollHeight];
  });
  expect(after).toEqual([range(4998, 5013), -10, '5000', 200_000]);
});

test('rows follow edits and a new order at once, keep their elements, and end their bindings when they go', async () => {
  await tab.open(LIST);
  const result = await run(async () => {
    show(makeRows(10_000), { sort: compareBy('n') });
    const [second, third] = [rowOf(1), rowOf(2)];
    all.item(9000).set('n', -1);
    const moved = [ids().slice(0, 3), rowOf(1) === second, second.dataset.index];
    await scrollAt(5000);
    all.item(2).set('height', 99);
    return [...moved, third.isConnected, third.style.height];
  });
  expect(result).toEqual([[9000, 0, 1], true, '2', false, '20px']);
});

describe('rows of unequal height', () => {
  beforeEach(async () => {
    await tab.open(LIST);
    await run(() => show(makeRows(5000, uneven)));
  });

  test('cover the view wherever it is, and the end can be reached in one go', async () => {
    const result = await run(async () => {
      const covered = [isCovered()];
      for (const top of [300, 50_000, 49_000, 1e7]) covered.push((await scrollAt(top), isCovered()));
      return [covered, bottomOf(4999)];
    });
    expect(result).toEqual([Array(5).fill(true), 200]);
  });

  test('do not jump when the user scrolls up into rows that were never measured', async () => {
    const shifts = await run(async () => {
      await scrollAt(50_000);
      const shifts = [];
      for (const step of [30, 30, 90, 150, 30, 150]) {
        await new Promise(requestAnimationFrame);
        const id = ids().find((id) => bottomOf(id) > 0);
        const before = topOf(id);
        await scrollAt(scroller.scrollTop - step);
        shifts.push(topOf(id) - before - step);
      }
      return shifts;
    });
    expect(shifts).toEqual(Array(6).fill(0));
  });

  test('are measured again when they change', async () => {
    await run(() => ids().forEach((id) => all.item(id).set('height', 10)));
    await until(() => isCovered());
    expect(await run(() => ids().length)).toBeGreaterThan(10);
  });

  test('scrollTo brings a row into view at once, by the shortest way', async () => {
    const result = await run(() => {
      const far = [table.scrollTo(3000), bottomOf(3000), isCovered()];
      const { scrollTop } = scroller;
      const near = [table.scrollTo(2999), scroller.scrollTop === scrollTop];
      return [far, near, [table.scrollTo(1000), topOf(1000), isCovered()], table.scrollTo('absent')];
    });
    expect(result).toEqual([[true, 200, true], [true, true], [true, 0, true], false]);
  });

  test('scrollTo inside a batch finds a row that the batch has added', async () => {
    const bottom = await run(async () => {
      batch(() => (all.add({ id: 'new', height: 70 }), table.scrollTo('new')));
      await null;
      return bottomOf('new');
    });
    expect(bottom).toBe(200);
  });
});

test('margins and gaps between rows count', async () => {
  await tab.open(
    `${LIST}<style>#scroller { display: flex; flex-direction: column; gap: 4px } li { flex: none; margin: 3px }</style>`,
  );
  const result = await run(async () => {
    show(makeRows(1000), {}, { rowHeight: 30 });
    const tops = [topOf(1) - topOf(0), topOf(0)];
    await scrollAt(15_000);
    return [tops[0], topOf(500) - tops[1]];
  });
  expect(result).toEqual([30, 0]);
});

describe.each(PLACES)('in %s, the row with the focus', (_, inShadow) => {
  beforeEach(async () => {
    await tab.open(`${LIST}<button>Out</button>`, undefined, inShadow);
    await run(() => {
      show(makeRows(10_000), { sort: compareBy('n') });
      window.field = rowOf(3).firstChild;
      // WebKit would scroll to the field a moment later, and so undo a test's own scroll.
      field.focus({ preventScroll: true });
      window.focused = () => root.getRootNode().activeElement;
    });
  });

  test('stays in the DOM and in its place however far it scrolls, and goes once the focus has', async () => {
    const away = await run(async () => {
      await scrollAt(100_000);
      return [ids(), focused() === field, topOf(3), rowOf(3).dataset.index, isCovered(), scroller.scrollHeight];
    });
    expect(away).toEqual([[2, 3, 4, ...range(4998, 5013)], true, 60 - 100_000, '3', true, 200_000]);
    const isKept = await run(async () => {
      field.nextSibling.focus({ preventScroll: true });
      await nextTask();
      return focused() === field.nextSibling;
    });
    expect(isKept).toBe(true);
    await run(() => $('button').focus());
    await until(() => !rowOf(3));
    expect(await run(() => topOf(5000))).toBe(0);
  });

  test('stays when an edit sorts it far away, and leaves when it is removed', async () => {
    const result = await run(async () => {
      all.item(3).set('n', 7000.5);
      await null;
      const moved = [ids().slice(-3), focused() === field, rowOf(3).dataset.index, topOf(3) + scroller.scrollTop];
      all.remove(3);
      return [moved, ids().includes(3)];
    });
    expect(result).toEqual([[[7000, 3, 7001], true, '7000', 140_000], false]);
  });

  test('stays through rekey, upsert and undo, and scrollTo finds it by its old key', async () => {
    const result = await run(async () => {
      const history = undoable(store);
      await scrollAt(100_000);
      all.item(3).set('n', 9000.5);
      rekey(all, 3, -3);
      batch(() => upsert(all, [{ id: 'new', n: -1, height: 20 }]), { load: true });
      const indexes = [rowOf(-3).dataset.index, (history.undo(), rowOf(-3).dataset.index)];
      // Chromium scrolls to a focused field that has moved.
      await new Promise(requestAnimationFrame);
      await scrollAt(150_000);
      return [indexes, focused() === field, table.scrollTo(3), topOf(-3), rowOf(-3).firstChild === field];
    });
    expect(result).toEqual([['9001', '4'], true, true, 0, true]);
  });

  test.each([
    ['Tab', 'lastChild', 11],
    ['Shift+Tab', 'firstChild', 9],
  ])('passes it to its neighbour at %s, however far it has scrolled', async (key, control, id) => {
    await run((control) => (rowOf(10)[control].focus({ preventScroll: true }), nextTask()), control);
    await run(() => scrollAt(100_000).then(() => {}));
    await tab.page.keyboard.press(key);
    expect(await run(() => +focused().parentNode.dataset.id)).toBe(id);
    await until((id) => bottomOf(id) > 0 && topOf(id) < 200 && isCovered(), id);
  });

  test('takes the keys that are typed while it is out of view', async () => {
    await run(() => (field.select(), scrollAt(100_000)).then(() => {}));
    await tab.page.keyboard.type('4');
    await until(() => all.item(3).get('n') === 4);
    expect(await run(() => focused() === field)).toBe(true);
  });
});

test('a list that shrinks under the scroll position shows its end, and can empty and fill again', async () => {
  await tab.open(LIST);
  const result = await run(async () => {
    show(makeRows(10_000, uneven), { filter: (row) => row.n >= store.get('floor') });
    await scrollAt(150_000);
    const states = [];
    for (const floor of [9900, 9998, 10_000, 0]) {
      store.set('floor', floor);
      const atOnce = ids().length > 0;
      await null;
      states.push([atOnce, isCovered(), scroller.scrollTop ? bottomOf(9999) : ids().slice(0, 2)]);
    }
    return states;
  });
  expect(result).toEqual([
    [true, true, 200],
    [true, false, [9998, 9999]],
    [false, false, []],
    [true, true, [0, 1]],
  ]);
});

test('table markup keeps its columns, and scrollTo stays clear of a sticky heading', async () => {
  await tab.open(`${STYLE}<style>
      #scroller { scroll-padding-top: 30px } table { border-spacing: 0 } td, th { padding: 0 }
      thead { position: sticky; top: 0 } th { height: 30px } td { height: 25px }
    </style>
    <div id="scroller"><p>Above</p><table><thead><tr><th>ID<th>Number</thead><tbody></tbody><tfoot><tr><td>End</tfoot></table></div>`);
  const result = await run(async () => {
    window.scroller = $('#scroller');
    const render = (item) => {
      const row = document.createElement('tr');
      row.dataset.id = item.get('id');
      for (const name of ['id', 'n']) bindText(item, name, row.insertCell());
      return row;
    };
    const rows = collection(new Bindable(makeRows(2000)), '');
    const table = bindVirtualList(rows, scroller, render, { rowHeight: 40, container: $('tbody') });
    const leftOf = (cell) => cell.getBoundingClientRect().left;
    await scrollAt(30_000);
    const middle = [isCovered(), $('tbody').rows.length === ids().length, ids().length < 20];
    const isAligned = leftOf($('tbody').rows[0].cells[1]) === leftOf($$('th')[1]);
    table.scrollTo(100);
    const top = topOf(100);
    await scrollAt(1e7);
    return [middle, isAligned, top, bottomOf(1999)];
  });
  expect(result).toEqual([[true, true, true], true, 30, 175]);
});

test('a scroller that is hidden at first, or grows, gets its rows', async () => {
  await tab.open(`${STYLE}<ul id="scroller" hidden></ul>`);
  expect(await run(() => (show(makeRows(10_000)), table.scrollTo(700), ids().length))).toBeLessThan(5);
  await run(() => void (scroller.hidden = false));
  await until(() => !!rowOf(700) && bottomOf(700) === 200);
  await run(() => void (scroller.style.height = '500px'));
  await until(() => isCovered());
});

test('rows are measured at their own size while a transform scales the scroller', async () => {
  await tab.open(`${STYLE}<ul id="scroller" style="transform: scale(0.5)"></ul>`);
  expect(await run(() => (show(makeRows(1000)), [ids(), scroller.scrollHeight]))).toEqual([range(0, 13), 20_000]);
});

test('a list that is higher than a browser can lay out still scrolls to each row, and to its end', async () => {
  await tab.open(LIST);
  const result = await run(async () => {
    show(
      makeRows(200_000, () => 200),
      {},
      { rowHeight: 200 },
    );
    table.scrollTo(150_000);
    const top = topOf(150_000);
    await scrollAt(scroller.scrollHeight);
    return [top, bottomOf(199_999) - 200];
  });
  // So far down, browsers keep a position only to the nearest pixel or two.
  for (const distance of result) expect(Math.abs(distance)).toBeLessThanOrEqual(2);
});

test('a sorted list that bindList shows whole stays whole beside a window onto it', async () => {
  await tab.open(`${LIST}<ol hidden></ol>`);
  const result = await run(() => {
    const sign = new Bindable(1);
    const sorted = collection(new Bindable(makeRows(6000)), '').query({ sort: (a, b) => (a.n - b.n) * sign.value });
    bindVirtualList(sorted, $('ul'), renderRow, { rowHeight: 20 });
    bindList(sorted, $('ol'), (item) => Object.assign(document.createElement('li'), { id: item.get('id') }));
    sign.update(-1);
    return [ids()[0], $$('ol li').map((row) => +row.id)];
  });
  expect(result).toEqual([5999, range(0, 6000).reverse()]);
});

test('the page itself can be the scroller', async () => {
  await tab.open(`${STYLE}<h1>Above</h1><ul></ul>`);
  await run(() => {
    const rows = collection(new Bindable(makeRows(10_000)), '');
    bindVirtualList(rows, document.documentElement, renderRow, { rowHeight: 20, container: $('ul') });
    scrollTo(0, 100_000 + rowOf(0).getBoundingClientRect().top);
  });
  await until(() => !!rowOf(5000));
  expect(await run(() => Math.abs(rowOf(5000).getBoundingClientRect().top))).toBeLessThanOrEqual(1);
  expect(await run(() => ids().length)).toBeLessThan(100);
});

test("a group's rows can be shown, and a row that changes its group goes from one list to the other", async () => {
  await tab.open(`${LIST}<ol style="height: 200px; overflow: auto"></ol>`);
  const result = await run(() => {
    const all = collection(new Bindable(makeRows(1000)), '');
    const groups = groupBy(all, (row) => row.n < 0);
    bindVirtualList(groups.rowsOf(false), $('ul'), renderRow, { rowHeight: 20 });
    bindVirtualList(groups.rowsOf(true), $('ol'), renderRow, { rowHeight: 20 });
    for (const id of [900, 0]) all.item(id).set('n', -1);
    return [$('ul li').dataset.id, $$('ol li').map((row) => row.dataset.id)];
  });
  expect(result).toEqual(['1', ['0', '900']]);
});

test.each(['unsubscribe', 'a signal', 'a scope'])('%s ends it, and leaves only the rows', async (how) => {
  await tab.open(LIST);
  const result = await run(async (how) => {
    const controller = new AbortController();
    const outer = scope(() => show(makeRows(1000), {}, { signal: controller.signal }));
    if (how === 'a signal') controller.abort();
    else (how === 'a scope' ? outer : table).unsubscribe();
    all.remove(0);
    all.item(1).set('height', 50);
    await scrollAt(40);
    return [
      table.closed,
      table.scrollTo(500),
      ids(),
      scroller.children.length,
      rowOf(1).style.height,
      scroller.style.cssText,
    ];
  }, how);
  expect(result).toEqual([true, false, range(0, 13), 13, '20px', '']);
});

test('a list that is bound again takes out the rows that the ended one left', async () => {
  await tab.open(LIST);
  const result = await run(() => {
    show(makeRows(1000));
    table.unsubscribe();
    bindVirtualList(all, scroller, renderRow, { rowHeight: 20, overscan: 2 });
    return [ids(), scroller.scrollHeight];
  });
  expect(result).toEqual([range(0, 13), 20_000]);
});

testWith('gc')('a scroller that is dropped is collected while its store lives on', async () => {
  await tab.open(STYLE);
  await run(() => {
    window.all = collection(new Bindable(makeRows(1000)), '');
    window.refs = Array.from({ length: 5 }, () => {
      const scroller = root.appendChild(Object.assign(document.createElement('ul'), { id: 'scroller' }));
      bindVirtualList(all, scroller, renderRow, { rowHeight: 20 }).scrollTo(500);
      scroller.remove();
      return new WeakRef(scroller);
    });
  });
  expect(await run(() => survivors(refs))).toBe(0);
});

test('wrong arguments are refused, and leave the scroller as it was', async () => {
  await tab.open(LIST);
  const result = await run(() => {
    const [all, ul, options] = [collection(new Bindable(makeRows(3)), ''), $('ul'), { rowHeight: 20 }];
    const codes = [
      [all.items, ul, renderRow, options],
      [all, ul, undefined, options],
      [all, ul, () => 'text', options],
      [all, ul, renderRow],
      ...[{ rowHeight: '20px' }, { rowHeight: 0 }, { overscan: -1 }, { height: 20 }].map((wrong) => [
        all,
        ul,
        renderRow,
        { ...options, ...wrong },
      ]),
      [all, null, renderRow, options],
      [all, ul, renderRow, { ...options, container: document.body }],
    ].map((parameters) => codeOf(() => bindVirtualList(...parameters)));
    return [codes, ul.outerHTML];
  });
  const codes = [...Array(8).fill('INVALID_ARGUMENT'), 'INVALID_TARGET', 'INVALID_TARGET'];
  expect(result).toEqual([codes, '<ul id="scroller"></ul>']);
});
