// A setting with no envelope, history or merge. It imports nothing else of this folder but the check for exact JSON, so
// that a page with one saved theme carries about 1 kB for it.

import { BindableError, demand, demandFunction, hasMethods, type ErrorCode } from '../errors';
import { batch, Bindable, type Binding } from '../index';
import { isObject, isPlain, type Container } from '../path/access';
import { isSame } from '../same';
import {
  asLoad,
  currentValue,
  endWithScope,
  type Handle,
  unscoped,
  weakRef,
  withBinding,
  type Ref,
} from '../store/adapter';
import { toExactJson } from './text/json';

/** Options of `plainSetting`. */
export interface PlainSettingOptions {
  /** A synchronous storage. The default is `localStorage`. Where there is none, the value lives in memory. */
  storage?:
    | {
        getItem(key: string): string | null | undefined;
        setItem(key: string, text: string): unknown;
        removeItem(key: string): unknown;
      }
    | undefined;
  /** Takes every fault. The default is `console.error`. */
  onError?: ((error: unknown) => void) | undefined;
}

/** A Bindable that stores itself as ordinary JSON. */
export interface PlainSetting<T> extends Bindable<T>, Binding {
  /** Goes back to the default value, and removes the stored one. */
  reset(): void;
}

/** Hears that a key was written, or with `null` that all were removed, and whether a setting in this page did that. */
type Follower = (key: string | null, isFromPage?: boolean) => void;

/** Held weakly, so that a setting which is dropped can be collected. */
const followers = new Set<Ref<Follower>>();

function tell(key: string | null, isFromPage?: boolean): void {
  for (const ref of followers) (ref.deref() ?? (() => followers.delete(ref)))(key, isFromPage);
}

function hearOtherTab(event: StorageEvent): void {
  tell(event.key);
}

const typeOf = (value: unknown): string => (Array.isArray(value) ? 'array' : value === null ? 'null' : typeof value);

function copy(value: unknown): unknown {
  if (!isObject(value) || !isPlain(value)) return value;
  return Array.isArray(value) ? value.map(copy) : fillIn({}, value);
}

/** Gives `data` the fields that it lacks, at any depth but not inside arrays. */
function fillIn(data: unknown, defaults: unknown): unknown {
  if (typeOf(data) !== 'object' || typeOf(defaults) !== 'object') return data;
  const object = data as Container;
  for (const [key, field] of Object.entries(defaults as Container)) {
    object[key] = Object.hasOwn(object, key) ? fillIn(object[key], field) : copy(field);
  }
  return object;
}

/** With `isWhole`, missing fields stay missing, so that the settings in a page agree with the one that wrote. */
function parse(text: string | null, defaults: unknown, isWhole?: boolean): unknown {
  if (text === null) return copy(defaults);
  const data = JSON.parse(text, (key, value: unknown) => (key === '__proto__' ? undefined : value)) as Container | null;
  demand(data?.library !== 'bindable-ts', 'ordinary JSON; open this key with setting');
  demand((defaults ?? null) === null || typeOf(data) === typeOf(defaults), `a stored ${typeOf(defaults)}`);
  return isWhole ? data : fillIn(data, defaults);
}

/**
 * A Bindable that is stored under `key` as ordinary JSON, at each write. Other tabs follow it, and the last write wins.
 * It is for a theme or a toggle: use `setting` for data that tabs may edit at the same time.
 *
 * @example
 * const theme = plainSetting<'light' | 'dark'>('theme', 'light');
 */
export function plainSetting<T>(key: string, defaultValue: T, options?: PlainSettingOptions): PlainSetting<T>;
export function plainSetting(key: string, defaultValue: unknown, options?: PlainSettingOptions): PlainSetting<unknown> {
  let storage = options?.storage;
  const onError = options?.onError ?? console.error;
  const hasStorage = (): boolean => hasMethods(storage, ['getItem', 'setItem', 'removeItem']);
  demand(typeof key === 'string' && key, 'a key');
  demand(storage ? hasStorage() : isObject(options ?? {}), '{ storage } with getItem, setItem and removeItem');
  demandFunction(onError, 'onError');

  const defaults = copy(defaultValue);
  /** The value that was last loaded or saved, and its text. */
  let synced = copy(defaults);
  let text: string | null = null;
  const store = new Bindable(synced);
  const isSynced = (): boolean => isSame(currentValue(store), synced);
  /** Whether the next change may be the arrival of `synced`, which is no write to save. */
  let isArriving = false;

  const attempt = (code: ErrorCode, action: () => void): boolean => {
    try {
      action();
      return true;
    } catch (cause) {
      onError(new BindableError(code, `Key '${key}': ${(cause as Error)?.message}`, { cause }));
      return false;
    }
  };
  const arrive = (): void => {
    isArriving = true;
    store.update(synced);
  };
  const write = (next: string | null): void => {
    const put = (): unknown => (next === null ? storage!.removeItem(key) : storage!.setItem(key, next));
    if (!hasStorage() || !attempt('STORAGE_FAILED', put)) return;
    text = next;
    tell(key, true);
  };
  const save = (): void => {
    let next!: string;
    // A value that would not load again is refused here.
    if (attempt('UNSAVABLE', () => parse((next = toExactJson((synced = currentValue(store)))), defaults))) write(next);
  };
  const load: Follower = (changed, isFromPage) => {
    const last = text;
    // A write that waits for the end of a batch is the last one.
    if ((changed ?? key) !== key || !isSynced() || !attempt('STORAGE_FAILED', read) || text === last) return;
    if (attempt('CORRUPT_DATA', () => (synced = parse(text, defaults, isFromPage)))) asLoad(store, arrive);
  };
  const read = (): void => {
    storage ??= globalThis.localStorage;
    const held = hasStorage() ? storage.getItem(key) : null;
    demand(!isObject(held), 'a storage that gives a text at once; use setting for others');
    text = held ?? null;
  };

  const binding = unscoped(() =>
    store.onChange(() => {
      const isEcho = isArriving && isSynced();
      isArriving = false;
      if (!isEcho) save();
    }),
  ) as Handle & { load?: Follower };
  // The store holds its binding, and so keeps `load` alive.
  const ref = weakRef((binding.load = load));
  binding.onClose(() => {
    followers.delete(ref);
    if (!isSynced()) save();
  });
  load(key);
  if (hasStorage()) {
    followers.add(ref);
    attempt('STORAGE_FAILED', () => globalThis.addEventListener?.('storage', hearOtherTab));
  }
  // A setting that is first used while a list row renders must outlive that row.
  endWithScope(binding, true);
  const reset = (): void => {
    synced = copy(defaults);
    batch(() => (arrive(), binding.closed || write(null)));
  };
  return withBinding(Object.assign(store, { reset }), binding);
}
