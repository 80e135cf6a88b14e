// The jobs that read alike in every library that holds one immutable value.

/** `create(value)` returns { get, set, select }, where `select(selector, listener)` returns its disposer. */
export function immutableJobs(create) {
  const bind = (store, selector, target) => store.select(selector, (text) => (target.text = text));
  return {
    leaf(value, targets) {
      const store = create(value);
      for (const target of targets) bind(store, (state) => state.a.b.c, target);
      return (text) => {
        const state = store.get();
        store.set({ ...state, a: { ...state.a, b: { ...state.a.b, c: text } } });
      };
    },
    table(rows, targets) {
      const store = create({ rows });
      const disposers = targets.map((target, i) => bind(store, (state) => state.rows[i].label, target));
      return {
        write(i, text) {
          const next = store.get().rows.slice();
          next[i] = { ...next[i], label: text };
          store.set({ rows: next });
        },
        replace: (next) => store.set({ rows: next }),
        unbind: () => disposers.forEach((dispose) => dispose()),
      };
    },
    snapshots(items, onSnapshot) {
      const store = create(items);
      store.select((state) => state, onSnapshot);
      return (key, text) => {
        const next = Array.isArray(items) ? store.get().slice() : { ...store.get() };
        next[key] = text;
        store.set(next);
      };
    },
  };
}
