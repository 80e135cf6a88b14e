import { demand, hasMethods } from '../errors';
import { isObject } from '../path/access';
import type { Path } from '../path/types';
import { demandSchema } from '../schema';
import { Bindable, type Binding, type StoreOptions } from '../index';
import { endWithScope, followsSelection, withBinding, writableViewAt } from '../store/adapter';
import { DraftSide, type DraftSideFinder } from './draft-side';
import { Objects } from './merge/objects';
import type { AnyPersistOptions, PersistOptions, Serializer } from './options';
import { Persister } from './persister';
import { defaultStorage, isStorage } from './storage/default';
import { isCount } from './text/envelope';

/** A store's tie to a storage. Ending it saves first. */
export interface Persistence extends Binding {
  /** Resolves once the first load is over, whether or not it succeeded. */
  readonly ready: Promise<void>;
  /** Saves now. Rejects if that fails; the fault also goes to `onError`, so the promise may be ignored. */
  flush(): Promise<void>;
}

/** A Bindable that persists itself. */
export interface Setting<T> extends Bindable<T>, Persistence {
  /** Goes back to the default value, and removes the stored one. The promise is like that of `flush`. */
  reset(): Promise<void>;
}

/**
 * Loads a store from a storage, saves its changes, and follows other tabs. Its current value gives the defaults.
 *
 * @example
 * persist(preferences, { key: 'preferences', omit: ['session'] });
 */
export function persist<T, const O extends readonly Path[] = readonly Path[]>(
  store: Bindable<T>,
  options: PersistOptions<T, O>,
): Persistence;
export function persist(store: object, options: object): Persistence {
  const { ready, flush, binding } = start(store, options as AnyPersistOptions, DraftSide.of);
  return withBinding({ ready, flush }, binding);
}

/**
 * A Bindable that is stored under `key`.
 *
 * @example
 * const theme = setting<'light' | 'dark'>('theme', 'light');
 */
export function setting<T, const O extends readonly Path[] = readonly Path[]>(
  key: string,
  defaultValue: T,
  options?: Omit<PersistOptions<T, O>, 'key'> & Pick<StoreOptions, 'keys'>,
): Setting<T>;
export function setting(
  key: string,
  defaultValue: unknown,
  options?: { serializer?: Serializer | undefined } & Pick<StoreOptions, 'keys'>,
): Setting<unknown> {
  demand(isObject(options ?? {}), 'options, as in { storage }');
  const store = new Bindable(new Objects(options?.serializer).copy(defaultValue), { keys: options?.keys });
  const { binding, ...members } = start(store, { ...options, key });
  return withBinding(Object.assign(store, members), binding);
}

/** A setting's store is never a draft, so it gives no `findDraftSide`, and a bundler drops all that concerns drafts. */
function start(
  store: object,
  options: AnyPersistOptions,
  findDraftSide?: DraftSideFinder,
): Pick<Setting<unknown>, 'ready' | 'flush' | 'reset'> & { binding: Binding } {
  const view = writableViewAt(store);
  const {
    key,
    version = 0,
    debounce = 0,
    migrate,
    serializer,
    omit = [],
    plain = false,
    onError = console.error,
    signal,
  } = options ?? {};
  demand(typeof key === 'string' && key, "options with a key to store the value under, as in { key: 'name' }");
  // What was saved for one record would be loaded over another.
  demand(
    !followsSelection(view),
    'a store that follows no selection; persist the array, or item(key) under its own key',
  );
  demand(isCount(version), 'version to be a whole number, 0 or more');
  demand(debounce >= 0 && debounce < 2 ** 31, 'debounce to be a number of milliseconds');
  demand(
    [migrate, onError].every((fn) => !fn || typeof fn === 'function'),
    'migrate and onError to be functions',
  );
  demand(!serializer || hasMethods(serializer, ['stringify', 'parse']), 'a serializer with stringify and parse');
  demand(Array.isArray(omit), 'omit to be an array of paths');
  demand(typeof plain === 'boolean', 'plain to be true or false');
  demand(
    !plain || (options.version === undefined && !migrate && !serializer),
    'no version, migrate or serializer together with plain, which stores JSON and nothing else',
  );
  demand(signal === undefined || hasMethods(signal, ['addEventListener']), 'an AbortSignal');
  demandSchema(options.schema);
  const storage = options.storage ?? defaultStorage(onError);
  demand(storage === undefined || isStorage(storage), 'a storage with getItem, setItem and removeItem');

  const persister = new Persister(view, signal?.aborted ? undefined : storage, options, findDraftSide);
  persister.endOn(signal);
  // A setting that is first used while a list row renders must outlive that row.
  endWithScope(persister, true);
  return { binding: persister, ready: persister.ready, flush: () => persister.flush(), reset: () => persister.reset() };
}
