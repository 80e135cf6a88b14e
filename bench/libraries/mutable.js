// The jobs that read alike in every library whose state is changed by assignment.

/** `observable` makes state, `shallow` makes a { value } box, and `watch(fn)` re-runs `fn` and returns its disposer. */
export function mutableJobs({ observable, shallow, watch }) {
  return {
    leaf(value, targets) {
      const state = observable(value);
      for (const target of targets) watch(() => (target.text = state.a.b.c));
      return (text) => (state.a.b.c = text);
    },
    table(rows, targets, { onlyReplaced }) {
      // Rows that are only ever replaced whole are fastest in a shallow box.
      const state = onlyReplaced ? shallow(rows) : observable({ value: rows });
      const disposers = targets.map((target, i) => watch(() => (target.text = state.value[i].label)));
      return {
        write: (i, text) => (state.value[i].label = text),
        replace: (next) => (state.value = next),
        unbind: () => disposers.forEach((dispose) => dispose()),
      };
    },
    dictionary(target) {
      const state = observable({ byKey: {} });
      watch(() => (target.text = state.byKey.k0));
      return assigning(state);
    },
  };
}

export const assigning = (state) => ({
  add: (key, item) => (state.byKey[key] = item),
  remove: (key) => delete state.byKey[key],
});
