// The clean value of a form over a draft follows the draft's source, also where an edit hides it.

import { usePage } from './harness';

const tab = usePage();
const { run } = tab;

beforeEach(async () => {
  await tab.open('<form><input name="title"></form>', { id: 1, title: 'first' });
  await run(() => {
    window.edited = draft(store);
    window.bound = bindForm(edited, $('form'));
  });
  await tab.page.fill('input', 'typed');
});

test.each([
  ['a load of another title', () => reconcile(store, '', { id: 1, title: 'loaded' }, { load: true }), true, 'loaded'],
  ['a load of the same title', () => reconcile(store, '', { id: 1, title: 'typed' }, { load: true }), false, 'typed'],
  ['a commit outside a submit', () => edited.commit(), false, 'typed'],
])('after %s, a reset goes back to what the source holds', async (_, change, isDirty, title) => {
  await run(change);
  expect(await run(() => bound.dirty.value)).toBe(isDirty);
  const after = await run(() => (bound.reset(), [$('input').value, bound.dirty.value, edited.dirty.value]));
  expect(after).toEqual([title, false, false]);
});
