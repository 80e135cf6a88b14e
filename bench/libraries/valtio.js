import { proxy, snapshot, subscribe } from 'valtio/vanilla';
import { subscribeKey } from 'valtio/vanilla/utils';
import { assigning } from './mutable.js';

function bind(object, key, target) {
  target.text = object[key];
  return subscribeKey(object, key, (text) => (target.text = text), true);
}

export function leaf(value, targets) {
  const state = proxy(value);
  for (const target of targets) bind(state.a.b, 'c', target);
  return (text) => (state.a.b.c = text);
}

export function table(rows, targets) {
  const state = proxy({ rows });
  const disposers = targets.map((target, i) => bind(state.rows[i], 'label', target));
  return {
    write: (i, text) => (state.rows[i].label = text),
    // subscribeKey stays with the old row if a row is replaced, so a snapshot has to be merged in.
    replace(next) {
      const current = state.rows;
      // Only the bound field is copied: a new array of tags in each row would have to be wrapped in a proxy.
      next.forEach((row, i) => (current[i].label = row.label));
    },
    unbind: () => disposers.forEach((dispose) => dispose()),
  };
}

export function snapshots(items, onSnapshot) {
  const state = proxy(items);
  subscribe(state, () => onSnapshot(snapshot(state)), true);
  return (key, text) => (state[key] = text);
}

export function dictionary(target) {
  const state = proxy({ byKey: {} });
  bind(state.byKey, 'k0', target);
  return assigning(state);
}
