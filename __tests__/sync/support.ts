import { Bindable, collection, scope } from 'bindable-ts';
import { setting } from 'bindable-ts/persist';
import { outbox } from 'bindable-ts/sync';

const opened = [];
beforeEach(() => jest.useFakeTimers());
afterEach(() => {
  for (const binding of opened.splice(0)) binding.unsubscribe();
  jest.useRealTimers();
  setLocks(undefined);
});

/** Lets this many milliseconds of the fake clock pass. */
export const pass = (ms = 0) => jest.advanceTimersByTimeAsync(ms);

export const ADA = { id: 1, name: 'Ada', age: 36 };
export const BO = { id: 2, name: 'Bo', age: 20 };

/** An outbox whose calls of `save` wait in `saves`, and with `hasLoad` those of `load` in `loads`, for the test to answer. */
export function open({ rows = [ADA, BO], app = new Bindable({ rows }), key, hasLoad, ...options } = {}) {
  const list = collection(app, 'rows', { key });
  const [saves, loads] = [[], []];
  const call = (calls, details) =>
    new Promise((resolve, reject) =>
      calls.push({ ...details, answer: (value) => (resolve(value), pass()), fail: (error) => (reject(error), pass()) }),
    );
  const server = outbox(list, {
    save: (edits, { signal }) => call(saves, { edits, signal }),
    load: hasLoad ? ({ signal }) => call(loads, { signal }) : undefined,
    ...options,
  });
  opened.push(server);
  const status = (key) => server.stateOf(key).value.status;
  return { app, list, server, saves, loads, status, shown: () => list.items.value };
}

/** Runs `make` in a scope that `close()` of the result ends. */
export function inTab(make) {
  let made;
  const binding = scope(() => void (made = make()));
  opened.push(binding);
  return Object.assign(made, { close: () => binding.unsubscribe() });
}

export function setLocks(locks) {
  Object.defineProperty(globalThis, 'navigator', { value: { locks }, configurable: true });
}

/** Exclusive Web Locks, granted in the order of asking. */
export function webLocks() {
  const last = new Map();
  const held = new Set();
  function request(name, { signal }, work) {
    const result = (last.get(name) ?? Promise.resolve()).then(async () => {
      signal.throwIfAborted();
      held.add(name);
      try {
        return await work();
      } finally {
        held.delete(name);
      }
    });
    last.set(name, Promise.allSettled([result]));
    return result;
  }
  return { request, held };
}

/** The `setting`s of one storage hear of each other's saves by reading. This stands for the browser's news. */
export async function spread(...keeps) {
  for (const keep of [...keeps, ...keeps]) await keep.flush();
  await pass();
}

/** A tab whose outbox keeps its unsent edits in `storage`. */
export const tabOn = (storage, options, keepOptions) =>
  inTab(() => {
    const keep = setting('unsent', [], { storage: { ...storage }, ...keepOptions });
    return { keep, ...open({ keep, ...options }) };
  });
