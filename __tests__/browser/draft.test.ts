import { usePage } from './harness';

const tab = usePage();
const { run } = tab;

async function openForm() {
  const people = [
    { id: 1, name: 'Ada', age: 36 },
    { id: 2, name: 'Bob', age: 36 },
  ];
  await tab.open('<form><input name="name"><input name="age"></form>', { people, selected: 1 });
  await run(() => {
    window.edited = draft(collection(store, 'people').item(store.at('selected')));
    window.form = bindForm(edited, $('form'));
  });
}

const state = () => run(() => [...$$('input').map((input) => input.value), form.dirty.value, edited.dirty.value]);

test('a change of the source makes a form over a draft neither dirty nor clean', async () => {
  await openForm();
  await tab.set('people.0.age', 37);
  expect(await state()).toEqual(['Ada', '37', false, false]);
  await tab.page.fill('[name=name]', 'Eve');
  await tab.set('people.0.age', 38);
  expect(await state()).toEqual(['Eve', '38', true, true]);
  await tab.page.fill('[name=name]', 'Ada');
  expect(await state()).toEqual(['Ada', '38', false, false]);
});

test.each([
  ['another selection', () => store.set('selected', 2), 'Bob'],
  ['revert', () => edited.revert(), 'Ada'],
])('%s drops edits and text that could not be stored', async (_, action, name) => {
  await openForm();
  await tab.page.fill('[name=name]', 'Eve');
  await tab.page.fill('[name=age]', 'x');
  await run(action);
  expect(await state()).toEqual([name, '36', false, false]);
});

test('a row of a list has a draft that follows it', async () => {
  await tab.open('<ul></ul>', {
    rows: [
      { id: 1, n: 'a' },
      { id: 2, n: 'b' },
    ],
  });
  const rows = await run(() => {
    const drafts = [];
    const render = (row) => (drafts.push(draft(row)), document.createElement('li'));
    bindList(store, 'rows', $('ul'), { key: (row) => row.id, render });
    drafts[0].set('n', 'x');
    store.modify('rows', (rows) => rows.toReversed().map((row) => ({ ...row, seen: true })));
    drafts[0].commit();
    return store.get('rows');
  });
  expect(rows).toEqual([
    { id: 2, n: 'b', seen: true },
    { id: 1, n: 'x', seen: true },
  ]);
});
