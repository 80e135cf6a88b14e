import { setting } from 'bindable-ts/persist';

/** A synchronous storage. `fails(method, key)` makes a call throw. */
export function memoryStorage(initial = {}) {
  const storage = { texts: new Map(Object.entries(initial)), writes: 0, fails: () => false };
  const guarded = (method, action) => (key, text) => {
    if (storage.fails(method, key)) throw new Error(`${method} failed`);
    return action(key, text);
  };
  return Object.assign(storage, {
    getItem: guarded('getItem', (key) => storage.texts.get(key) ?? null),
    setItem: guarded('setItem', (key, text) => void (storage.writes++, storage.texts.set(key, text))),
    removeItem: guarded('removeItem', (key) => void storage.texts.delete(key)),
  });
}

/** The same storage, where each call takes effect only after `delay()`. */
export function slow(storage, delay) {
  const later =
    (method) =>
    async (...args) => (await delay(), storage[method](...args));
  return { getItem: later('getItem'), setItem: later('setItem'), removeItem: later('removeItem') };
}

export async function turns(count) {
  for (let turn = 0; turn < count; turn++) await null;
}

const opened = [];
afterEach(() => opened.splice(0).forEach((store) => store.unsubscribe()));

/** A setting under the key `k` that saves only when flushed, and lists the codes of its faults in `faults`. */
export function openSetting(storage, defaults, options = {}) {
  const faults = [];
  const store = setting('k', defaults, {
    storage,
    debounce: 600_000,
    onError: (error) => faults.push(error.code ?? error),
    ...options,
  });
  opened.push(store);
  return Object.assign(store, { faults });
}

export async function save(storage, defaults, edit, options) {
  const store = openSetting(storage, defaults, options);
  edit(store);
  await store.flush();
  return store;
}
