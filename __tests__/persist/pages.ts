// Pages of one origin. Each has a copy of the library to itself, and hears only the events that a test gives it.

export class Storage {
  getItem(key) {
    return Object.hasOwn(this, key) ? this[key] : null;
  }
  setItem(key, text) {
    this[key] = text;
  }
  removeItem(key) {
    delete this[key];
  }
}

/** Gives each test an empty `localStorage`, and no BroadcastChannel. */
export function useWebStorage() {
  beforeEach(() => {
    Object.assign(globalThis, { Storage, BroadcastChannel: undefined });
    Object.defineProperty(globalThis, 'localStorage', { value: new Storage(), configurable: true });
  });
}

export function loadLibrary() {
  // Real pages have globals of their own, so no copy would find another there to warn of.
  Object.defineProperty(globalThis, '__bindable', { get() {}, set() {}, configurable: true });
  let library;
  jest.isolateModules(() => {
    library = { ...jest.requireActual('bindable-ts'), ...jest.requireActual('bindable-ts/persist') };
  });
  return library;
}

/** What is made before the next page opens listens to this one. */
export function openPage() {
  const handlers = {};
  globalThis.addEventListener = (type, handler) => (handlers[type] ??= new Set()).add(handler);
  return { ...loadLibrary(), emit: (type, event) => handlers[type]?.forEach((handler) => handler(event)) };
}
