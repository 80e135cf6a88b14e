// Node must be given --conditions=browser, or it loads Solid's server build, which is not reactive.

import { createComputed, createRoot, createSignal } from 'solid-js';
import { createStore, reconcile } from 'solid-js/store';

/** Keeps each target equal to `read(index)`, and returns the function that ends that. */
const bindAll = (targets, read) =>
  createRoot((dispose) => {
    targets.forEach((target, i) => createComputed(() => void (target.text = read(i))));
    return dispose;
  });

export function leaf(value, targets) {
  const [state, setState] = createStore(value);
  bindAll(targets, () => state.a.b.c);
  return (text) => setState('a', 'b', 'c', text);
}

export function table(rows, targets, { onlyReplaced }) {
  // Rows that are only ever replaced whole are fastest in one signal.
  if (onlyReplaced) {
    const [current, replace] = createSignal(rows);
    return { replace, unbind: bindAll(targets, (i) => current()[i].label) };
  }
  const [state, setState] = createStore({ rows });
  return {
    write: (i, text) => setState('rows', i, 'label', text),
    unbind: bindAll(targets, (i) => state.rows[i].label),
  };
}

export function keyed(rows) {
  const [state, setState] = createStore({ rows });
  return { merge: (next) => setState('rows', reconcile(next, { key: 'id' })), rowAt: (i) => state.rows[i] };
}
