// A browser in miniature. Each tab has a copy of the library to itself, and all that passes between tabs waits in
// queues, from which a seeded random source picks what happens next.

import { turns } from '../support/storage';
import { loadLibrary } from './pages';

const libraries = Array.from({ length: 6 }, loadLibrary);

/** Gives whole numbers below a limit. */
export function randomSource(seed) {
  let state = seed * 7919 + 1;
  return (limit) => Math.floor(((state = (state * 48271) % 2147483647) / 2147483647) * limit);
}

class Storage {}

/** `kind` is 'localStorage', 'locks' (an asynchronous storage with Web Locks) or 'neither'. */
export function createWorld(kind, random) {
  const disk = new Map();
  const [tabs, channels, faults] = [new Set(), new Set(), []];
  /** What shares a queue keeps its order. Anything else may overtake it. */
  const queues = new Map();
  const later = (queue, action) => queues.set(queue, [...(queues.get(queue) ?? []), action]);
  let running;

  let lockHolder;
  const lockQueue = [];
  function grantLock() {
    if (lockHolder || !lockQueue.length) return;
    const { hold } = (lockHolder = lockQueue.shift());
    later({}, () => hold().then(() => ((lockHolder = undefined), grantLock())));
  }

  Object.assign(globalThis, {
    Storage,
    addEventListener: (type, handler) => (running.handlers[type] = handler),
    removeEventListener() {},
    BroadcastChannel: class {
      constructor() {
        channels.add(this);
      }
      postMessage(data) {
        for (const other of channels)
          if (other !== this) later({}, () => channels.has(other) && other.onmessage?.({ data }));
      }
      close() {
        channels.delete(this);
      }
    },
  });

  const request = (_name, _options, hold) => new Promise(() => (lockQueue.push({ hold }), grantLock()));
  const navigator = kind === 'locks' ? { locks: { request } } : {};
  Object.defineProperty(globalThis, 'navigator', { value: navigator, configurable: true });

  const put = (texts, key, text) => (text === null ? texts.delete(key) : texts.set(key, text));

  /** As in Chromium, a tab reads and writes a cache, which ignores the news of a key while its own write is under way. */
  function cachedStorage(tab) {
    const storage = Object.assign(new Storage(), Object.fromEntries(disk));
    const unconfirmed = [];
    const cache = (key, text) => (text === null ? delete storage[key] : (storage[key] = text));
    const write = (key, text) => {
      if (!tabs.has(tab)) return;
      cache(key, text);
      unconfirmed.push(key);
      later(storage, () => {
        put(disk, key, text);
        for (const other of tabs) later(other, () => (other === tab ? unconfirmed.shift() : other.hear(key, text)));
      });
    };
    tab.hear = (key, newValue) => {
      if (!unconfirmed.includes(key)) cache(key, newValue);
      later(tab.handlers, () => tabs.has(tab) && tab.handlers.storage({ key, newValue, storageArea: storage }));
    };
    return Object.defineProperties(storage, {
      getItem: { value: (key) => storage[key] ?? null },
      setItem: { value: write },
      removeItem: { value: (key) => write(key, null) },
    });
  }

  /** A call takes effect at one moment, and is answered at a later one. A tab that has gone can make none. */
  function slowStorage(tab) {
    const call = (action) =>
      new Promise((resolve, reject) => {
        if (!tabs.has(tab)) return reject(new Error('The tab has gone'));
        later({}, () => {
          const result = action();
          later({}, () => resolve(result));
        });
      });
    return {
      getItem: (key) => call(() => disk.get(key)),
      setItem: (key, text) => call(() => put(disk, key, text)),
      removeItem: (key) => call(() => put(disk, key, null)),
    };
  }

  const free = [...libraries];
  const world = {
    disk,
    faults,
    tabs,
    get canOpen() {
      return free.length > 0;
    },
    open(defaults, options = {}) {
      const tab = (running = { library: free.shift(), handlers: {} });
      tabs.add(tab);
      tab.store = tab.library.setting('k', defaults, {
        storage: kind === 'localStorage' ? cachedStorage(tab) : slowStorage(tab),
        ...options,
        debounce: 1e9,
        onError: (error) => tabs.has(tab) && faults.push(error),
      });
      return tab;
    },
    /** Without `isWarned`, the tab crashes. */
    close(tab, isWarned) {
      if (isWarned) tab.handlers.pagehide();
      tabs.delete(tab);
      tab.store.unsubscribe();
      void tab.store.flush().then(
        () => free.push(tab.library),
        () => free.push(tab.library),
      );
    },
    async step() {
      if (queues.size) {
        const [queue, actions] = [...queues][random(queues.size)];
        const action = actions.shift();
        if (!actions.length) queues.delete(queue);
        action();
      }
      jest.advanceTimersByTime(random(20) ? 1 : 3_600_000);
      await turns(12);
    },
    /** Delivers the greetings of a new tab, as a browser does long before anyone can edit it and close it. */
    greet() {
      for (const channel of channels) if (channels.size > 1) channel.onmessage?.({ data: { greeting: 'reply' } });
    },
    async settle() {
      for (let idle = 0, steps = 0; idle < 3; idle = queues.size ? 0 : idle + 1) {
        if (steps++ > 50_000) throw new Error('The tabs never become quiet');
        await world.step();
      }
    },
  };
  return world;
}
