// The guard for unsaved changes of examples/forms. __tests__/package/examples.test.ts type-checks it.

import { Bindable, batch, scope } from 'bindable-ts';
import { editProfile } from '../../examples/forms/unsaved';
import { button, control, eventually, fill, open } from './support';

const save = async () => {};
const ada = { id: 1, name: 'Ada', age: 36 };
const isGuarded = () => !window.dispatchEvent(new window.Event('beforeunload', { cancelable: true }));
let page, profile;

/** Leaves the page, if one is open, and opens it anew with the same storage. */
function visit() {
  page?.unsubscribe();
  profile = new Bindable(ada);
  const form = open(`<form>
      <label>Name <input name="name"></label> <label>Age <input name="age"></label>
      <button>Save</button> <button type="reset">Discard</button></form>`);
  page = scope(() => void editProfile(profile, form, save));
}

beforeEach(() => {
  const storage = new Map();
  globalThis.localStorage = {
    getItem: (key) => storage.get(key) ?? null,
    setItem: (key, text) => storage.set(key, text),
    removeItem: (key) => storage.delete(key),
  };
  visit();
});
afterEach(() => page.unsubscribe());

test.each([
  ['an edit', 'Name', 'Grace', 'Ada'],
  ['text that cannot be read', 'Age', '3x', '36'],
])('the guard holds for %s, until that is taken back', (_, label, text, original) => {
  expect(isGuarded()).toBe(false);
  fill(control(label), text);
  expect(isGuarded()).toBe(true);
  fill(control(label), original);
  expect(isGuarded()).toBe(false);
});

test('the guard does not hold for a load', () => {
  batch(() => profile.set('age', 37), { load: true });
  expect([control('Age').value, isGuarded()]).toEqual(['37', false]);
});

test('the guard holds for a restored draft, until that is saved', async () => {
  fill(control('Name'), 'Grace');
  visit();
  expect([control('Name').value, profile.value, isGuarded()]).toEqual(['Grace', ada, true]);
  button('Save').click();
  await eventually(() => expect([profile.get('name'), isGuarded()]).toEqual(['Grace', false]));
});

test('the guard lets go of a restored draft that is discarded, also on the next visit', async () => {
  fill(control('Name'), 'Grace');
  visit();
  fill(control('Age'), '3x');
  button('Discard').click();
  await eventually(() =>
    expect([control('Name').value, control('Age').value, isGuarded()]).toEqual(['Ada', '36', false]),
  );
  visit();
  expect([control('Name').value, isGuarded()]).toEqual(['Ada', false]);
});

test('the guard ends with its scope', () => {
  fill(control('Name'), 'Grace');
  page.unsubscribe();
  expect(isGuarded()).toBe(false);
});
