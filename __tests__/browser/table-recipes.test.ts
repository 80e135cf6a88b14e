import { LIBRARY, testWith, usePage } from './harness';

const tab = usePage(`${LIBRARY}
  import { board } from './examples/recipes/board';
  import { paged } from './examples/recipes/paging';
  import { selectMany } from './examples/recipes/select-many';
  Object.assign(window, { board, paged, selectMany });`);
const { run } = tab;

describe('the board', () => {
  beforeEach(async () => {
    const cards = [...'abc'].map((id, rank) => ({ id, title: id, status: 'todo', rank }));
    await tab.open('<style>ul { min-height: 100px }</style><ul id="todo"></ul><ul id="done"></ul>', { cards });
    await run(() => {
      board(store, { todo: $('#todo'), done: $('#done') });
      window.undoing = undoable(store);
      window.columns = () =>
        $$('ul')
          .map((column) => column.textContent)
          .join('|');
      /** Drops a card on the top edge of another, or else on the bottom of the column. */
      window.drag = (title, status, before) => {
        const cardOf = (title) => $$('li').find((card) => card.textContent === title);
        const dataTransfer = new DataTransfer();
        const { top, bottom } = (cardOf(before) ?? $(`#${status}`)).getBoundingClientRect();
        const send = (element, type) =>
          element.dispatchEvent(Object.assign(new Event(type), { dataTransfer, clientY: before ? top : bottom }));
        send(cardOf(title), 'dragstart');
        send($(`#${status}`), 'drop');
        return columns();
      };
    });
  });

  test('moves a card within and between columns, in one undo step', async () => {
    const states = await run(() => [
      drag('a', 'todo', 'c'),
      drag('b', 'done'),
      drag('c', 'done', 'b'),
      drag('a', 'done'),
      (undoing.undo(), columns()),
    ]);
    expect(states).toEqual(['bac|', 'ac|b', 'a|cb', '|cba', 'a|cb']);
  });

  test('keeps its order when the numbers between two ranks run out', async () => {
    const states = await run(() => {
      store.set('cards.0.rank', 0.5);
      return Array.from({ length: 120 }, (_, i) => (i % 2 ? drag('b', 'todo', 'c') : drag('c', 'todo', 'b')));
    });
    expect(states).toEqual(Array(60).fill(['acb|', 'abc|']).flat());
  });

  testWith('playwright')('takes a drag with the mouse', async () => {
    await tab.page.dragAndDrop('#todo li', '#done');
    expect(await run(() => columns())).toBe('bc|a');
  });
});

test('many rows are selected by a click, a range or all at once, and a row that leaves no longer counts', async () => {
  await tab.open(
    '<input type="checkbox" id="all"><ul></ul>',
    [...'abcde'].map((id) => ({ id, name: id })),
  );
  const states = await run(() => {
    const files = collection(store, '');
    const selected = selectMany(files, $('ul'), $('#all'));
    const click = (index, shiftKey) => $$('li input')[index].dispatchEvent(new MouseEvent('click', { shiftKey }));
    const steps = [
      () => click(3),
      () => click(1, true),
      () => files.remove('c'),
      () => $('#all').click(),
      () => $('#all').click(),
    ];
    return steps.map((step) => {
      step();
      const ticked = $$('li:has(:checked)').map((row) => row.textContent);
      return [selected.value.join(''), ticked.join(''), $('#all').indeterminate ? 'some' : $('#all').checked];
    });
  });
  expect(states).toEqual([
    ['d', 'd', 'some'],
    ['bcd', 'bcd', 'some'],
    ['bd', 'bd', 'some'],
    ['abde', 'abde', true],
    ['', '', false],
  ]);
});

test('on a later page, a range and the box for all rows go by the rows of that page', async () => {
  await tab.open(
    '<input type="checkbox" id="all"><ul></ul>',
    [...'abcdefghij'].map((id) => ({ id, name: id })),
  );
  const states = await run(() => {
    const selected = selectMany(collection(store, '').query({ offset: 4, limit: 4 }), $('ul'), $('#all'));
    const click = (index, shiftKey) => $$('li input')[index].dispatchEvent(new MouseEvent('click', { shiftKey }));
    return [() => (click(0), click(2, true)), () => $('#all').click(), () => $('#all').click()].map((step) => {
      step();
      return [selected.value.join(''), $('#all').indeterminate ? 'some' : $('#all').checked];
    });
  });
  expect(states).toEqual([
    ['efg', 'some'],
    ['efgh', true],
    ['', false],
  ]);
});

test('a page number that a filter has lowered stays there when the filter is cleared', async () => {
  await tab.open('', 50);
  const pages = await run(() => {
    const all = collection(new Bindable(Array.from({ length: 50 }, (_, id) => ({ id }))), '');
    const { page } = paged(all.query({ filter: ({ id }) => id < store.value }), 10);
    return [() => page.update(5), () => store.update(5), () => store.update(50)].map((step) => (step(), page.value));
  });
  expect(pages).toEqual([5, 1, 1]);
});

test('a page number stays in range as it is written and as the list shrinks, and no empty page shows', async () => {
  await tab.open(
    '',
    [1, 2, 3, 4, 5].map((id) => ({ id })),
  );
  const states = await run(() => {
    const all = collection(store, '');
    const { page, pageCount, rows } = paged(all, 2);
    const states = [];
    effect(() => void states.push(`${page.value}/${pageCount.value}: ${rows.keys.value}`));
    page.update(9);
    all.remove(5);
    page.modify((page) => page - 1);
    page.update(NaN);
    all.remove(1, 2, 3, 4);
    return states;
  });
  expect(states).toEqual(['1/3: 1,2', '3/3: 5', '2/2: 3,4', '1/2: 1,2', '1/1: ']);
});
