import { batch, Bindable, observe, reconcile } from 'bindable-ts';

export const STORES = [
  ['a store', (value, options) => new Bindable(value, options)],
  ['an observed object', (value, options) => observe(value, options)],
];

/** Rows from a text such as `'a bx'`: a letter for the key, and what follows it for `t`. */
export const rows = (text, key = 'id') =>
  (text ? text.split(' ') : []).map((word) => ({ [key]: word[0], t: word.slice(1) }));
export const textOf = (list, key = 'id') => list.map((row) => row[key] + row.t).join(' ');

export const load = (store, path, next) => reconcile(store, path, next, { load: true });
export const loading = (write) => batch(write, { load: true });
export const flags = ({ canUndo, canRedo }) => [canUndo.value, canRedo.value];

/** Starts a commit, and gives the means to end its save. */
export function startSave(edited) {
  let resolve;
  const done = edited.commit(() => new Promise((settle) => (resolve = settle)));
  return (result) => (resolve(result), done);
}
