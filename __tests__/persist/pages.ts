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

/** What is made before the next page opens listens to this one. */
export function openPage() {
  const handlers = {};
  globalThis.addEventListener = (type, handler) => (handlers[type] ??= new Set()).add(handler);
  let library;
  // Each page has globals of its own, so this is no second copy to warn of.
  delete globalThis.__bindable;
  jest.isolateModules(() => {
    library = { ...jest.requireActual('bindable-ts'), ...jest.requireActual('bindable-ts/persist') };
  });
  return { ...library, emit: (type, event) => handlers[type]?.forEach((handler) => handler(event)) };
}
