import { subscribeWithSelector } from 'zustand/middleware';
import { createStore } from 'zustand/vanilla';

const create = (value) => createStore(subscribeWithSelector(() => value));
const bind = (store, selector, target) =>
  store.subscribe(selector, (text) => (target.text = text), { fireImmediately: true });

export function leaf(value, targets) {
  const store = create(value);
  for (const target of targets) bind(store, (state) => state.a.b.c, target);
  return (text) => {
    const state = store.getState();
    store.setState({ ...state, a: { ...state.a, b: { ...state.a.b, c: text } } }, true);
  };
}

export function table(rows, targets) {
  const store = create({ rows });
  const disposers = targets.map((target, i) => bind(store, (state) => state.rows[i].label, target));
  return {
    write(i, text) {
      const next = store.getState().rows.slice();
      next[i] = { ...next[i], label: text };
      store.setState({ rows: next }, true);
    },
    replace: (next) => store.setState({ rows: next }, true),
    unbind: () => disposers.forEach((dispose) => dispose()),
  };
}

export function snapshots(items, onSnapshot) {
  const store = createStore(() => items);
  store.subscribe(onSnapshot);
  return (i, text) => {
    const next = store.getState().slice();
    next[i] = text;
    store.setState(next, true);
  };
}
