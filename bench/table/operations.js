// The nine operations on a keyed table, and what each must do to its rows. This file runs in the page.
//
// `start` is the button that makes the table to begin with, and `clicks(rows)` gives what is clicked while the clock
// runs. `expect(rows)` gives the rows that must result, where NEW stands for one whose ID has not been shown before.

const NEW = Symbol('a new row');
const newRows = (count) => Array(count).fill(NEW);
const pressing = (id, count = 1) => ({ clicks: () => Array(count).fill(document.getElementById(id)) });

export const operations = {
  create: { title: 'Create 1,000 rows', start: 'clear', ...pressing('run'), expect: () => newRows(1000) },
  replace: { title: 'Replace 1,000 rows', start: 'run', ...pressing('run'), expect: () => newRows(1000) },
  update: {
    title: 'Update every tenth row',
    start: 'run',
    ...pressing('update', 5),
    expect: (rows) => rows.map((row, i) => (i % 10 ? row : { ...row, label: row.label + ' !!!'.repeat(5) })),
  },
  select: {
    title: 'Select a row',
    start: 'run',
    clicks: (rows) => rows.slice(0, 20).map(({ element }) => element.cells[1].querySelector('a')),
    expect: (rows) => rows.with(19, { ...rows[19], isSelected: true }),
  },
  swap: {
    title: 'Swap two rows',
    start: 'run',
    // An even number of swaps would look like none.
    ...pressing('swaprows', 11),
    expect: (rows) => rows.with(1, rows[998]).with(998, rows[1]),
  },
  remove: {
    title: 'Remove a row',
    start: 'run',
    clicks: (rows) => rows.slice(3, 13).map(({ element }) => element.cells[2].querySelector('span')),
    expect: (rows) => rows.toSpliced(3, 10),
  },
  append: {
    title: 'Append 1,000 rows',
    start: 'run',
    ...pressing('add'),
    expect: (rows) => rows.concat(newRows(1000)),
  },
  clear: { title: 'Clear 1,000 rows', start: 'run', ...pressing('clear'), expect: () => [] },
  large: { title: 'Create 10,000 rows', start: 'clear', ...pressing('runlots'), expect: () => newRows(10_000) },
};

/** Throws unless `after` is what the operation makes of `before`. A row that stays must keep its element. */
export function checkRows({ title, expect }, before, after) {
  const expected = expect(before);
  const [ids, elements] = [new Set(before.map((row) => row.id)), new Set(before.map((row) => row.element))];
  const isNew = ({ id, element, label, isSelected }) =>
    !ids.has(id) && ids.add(id) && !elements.has(element) && label !== '' && !isSelected;
  const isRight = (row, wanted) =>
    wanted === NEW ? isNew(row) : Object.keys(wanted).every((key) => row[key] === wanted[key]);
  if (after.length !== expected.length) throw new Error(`${title}: ${after.length} rows, and not ${expected.length}.`);
  const wrong = after.findIndex((row, i) => !isRight(row, expected[i]));
  if (wrong >= 0) throw new Error(`${title}: the row at ${wrong} is wrong.`);
}
