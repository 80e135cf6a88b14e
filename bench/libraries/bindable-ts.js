// Each file of this folder does the jobs in one library's own idiom, and leaves out those that it is not measured on.
//
//   leaf(value, targets)            Every target shows a.b.c. Returns the function that writes it.
//   table(rows, targets, options)   Each target shows the label of its row. Returns { write, replace, unbind }.
//   keyed(rows)                     Returns { merge, rowAt }. A merge keeps the rows that are equal, by their IDs.
//   ranking(rows, show)             Shows the IDs of the largest open orders. Returns { setTotal }.
//   queue(rows)                     The same query on rows that come and go. Returns { append, removeFirst, shown }.
//   snapshots(items, onSnapshot)    Reports the whole array after each write. Returns the function that writes.
//   dictionary(target)              The target shows the key k0. Returns { add, remove }.
//   deepModel(model)                Makes all of a model observable. Returns { model, listen }.
//   boundLength(model, target)      The target shows rows.length. Returns the model to push to.
//   graph                           Sources and computeds.

import { pathToFileURL } from 'node:url';
import { isOpen, largestFirst, WINDOW } from '../jobs/data.js';

const { BINDABLE_ENTRY } = process.env;
const { Bindable, collection, computed, observe, push, reconcile, splice } = await import(
  BINDABLE_ENTRY ? pathToFileURL(BINDABLE_ENTRY) : '../../dist/cjs/index.mjs'
);

export function leaf(value, targets) {
  const store = new Bindable(value);
  for (const target of targets) store.bind('a.b.c', target, 'text');
  return (text) => store.set('a.b.c', text);
}

export function table(rows, targets, { keepsPaths }) {
  const store = new Bindable({ rows });
  const bindings = targets.map((target, i) => store.bind(['rows', i, 'label'], target, 'text'));
  const paths = keepsPaths && rows.map((_, i) => `rows.${i}.label`);
  return {
    write: paths ? (i, text) => store.set(paths[i], text) : (i, text) => store.set(['rows', i, 'label'], text),
    replace: (next) => store.set('rows', next),
    unbind: () => bindings.forEach((binding) => binding.unsubscribe()),
  };
}

export function keyed(rows) {
  const store = new Bindable({ rows });
  return { merge: (next) => reconcile(store, 'rows', next), rowAt: (i) => store.get(['rows', i]) };
}

export function ranking(rows, show) {
  const store = new Bindable({ rows });
  const orders = collection(store, 'rows');
  const addQuery = (show) => orders.query({ filter: isOpen, sort: largestFirst, limit: WINDOW }).keys.subscribe(show);
  addQuery(show);
  return { store, addQuery, setTotal: (i, total) => store.set(['rows', i, 'total'], total) };
}

export function queue(rows) {
  let shown;
  const { store } = ranking(rows, (ids) => (shown = ids));
  return {
    append: (row) => push(store, 'rows', row),
    removeFirst: () => splice(store, 'rows', 0, 1),
    shown: () => shown,
  };
}

export function snapshots(items, onSnapshot) {
  const store = new Bindable(items);
  store.subscribe(onSnapshot);
  return (key, text) => store.set([key], text);
}

export function dictionary(target) {
  const store = new Bindable({ byKey: {} });
  store.bind('byKey.k0', target, 'text');
  return { add: (key, item) => store.set(['byKey', key], item), remove: (key) => store.delete(['byKey', key]) };
}

export function deepModel(model) {
  let onChange;
  observe(model).bind('rows', () => onChange?.());
  return { model, listen: (callback) => (onChange = callback) };
}

export function boundLength(model, target) {
  observe(model).bind('rows.length', target, 'text');
  return model;
}

export const graph = {
  source: (value) => new Bindable(value),
  derive: computed,
  read: (node) => node.value,
  write: (node, value) => node.update(value),
  bind: (node, target) => node.bind('', target, 'text'),
};

export * from './screens/bindable-ts.js';
