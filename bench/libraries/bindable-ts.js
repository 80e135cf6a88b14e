// What Node loads for `import 'bindable-ts'`, or else the modules that are meant for bundlers, as they are.
const load = (entry) => import(process.env.UNBUNDLED ? `../../dist/esm/${entry}.js` : `../../dist/cjs/${entry}.mjs`);
const { Bindable, computed } = await load('index');
const { persist } = await load('persist');

export function leaf(value, targets) {
  const store = new Bindable(value);
  for (const target of targets) store.bind('a.b.c', target, 'text');
  return (text) => store.set('a.b.c', text);
}

/** The ways to name a cell. Each returns the function that writes one. */
const writers = {
  kept(store, rows) {
    const paths = rows.map((_, i) => `rows.${i}.label`);
    return (i, text) => store.set(paths[i], text);
  },
  fresh: (store) => (i, text) => store.set(`rows.${i}.label`, text),
  tuple: (store) => (i, text) => store.set(['rows', i, 'label'], text),
  view(store, rows) {
    const views = rows.map((_, i) => store.at(['rows', i]));
    return (i, text) => views[i].set('label', text);
  },
};

export function table(rows, targets, { paths = 'tuple', isPersisted }) {
  const store = new Bindable({ rows });
  // The timed loops end long before a save is due.
  if (isPersisted) persist(store, { key: 'rows', debounce: 600_000 });
  const bindings = targets.map((target, i) => store.bind(['rows', i, 'label'], target, 'text'));
  return {
    write: writers[paths](store, rows),
    replace: (next) => store.set('rows', next),
    unbind: () => bindings.forEach((binding) => binding.unsubscribe()),
  };
}

export function snapshots(items, onSnapshot) {
  const store = new Bindable(items);
  store.subscribe(onSnapshot);
  return (key, text) => store.set([key], text);
}

export function collections(lengthTarget, keyTarget) {
  const store = new Bindable({ list: [], byKey: {} });
  store.bind('list.length', lengthTarget, 'text');
  store.bind('byKey.k0', keyTarget, 'text');
  return {
    append: (item) => store.set(['list', store.get('list.length')], item),
    add: (key, item) => store.set(['byKey', key], item),
    remove: (key) => store.delete(['byKey', key]),
  };
}

export const graph = {
  source: (value) => new Bindable(value),
  derive: computed,
  read: (node) => node.value,
  write: (node, value) => node.update(value),
  bind: (node, target) => node.bind('', target, 'text'),
};

/** Uses other stores, keys and kinds of binding first, as a real program would have, so the JIT cannot specialise. */
export function diversify() {
  for (let round = 0; round < 20; round++) {
    const [key, property] = [`key${round}`, `property${round}`];
    const store = new Bindable({ [key]: { [property]: 0 }, list: [0] });
    store.bind(`${key}.${property}`, { [property]: 0 }, property);
    store.bind('list.0', () => {});
    computed(() => store.get('list.0')).subscribe(() => {});
    for (let n = 0; n < 2000; n++) store.set(n % 2 ? `${key}.${property}` : 'list.0', n);
  }
}
