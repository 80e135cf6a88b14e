import { demand } from '../../errors';
import { isObject } from '../../path/access';
import type { TextStorage } from '../options';
import { unlessRefused } from '../refused';
import { commit, Database } from './database';
import { setFirstThatFits, shelves, textsUnder, type Shelf } from './shelf';

const OWN_DATABASE = 'bindable-ts';
const storages = new Map<string, TextStorage>();

/**
 * A storage for `persist` and `setting` in IndexedDB, where tabs and workers cannot overwrite each other's saves. The
 * database is named `bindable-ts` by default, and is opened at the first use.
 *
 * @example
 * const notes = setting('notes', { lines: [] }, { storage: indexedDbStorage() });
 * await notes.ready;
 */
export function indexedDbStorage(options: { database?: string | undefined } = {}): TextStorage {
  demand(isObject(options), "options, as in { database: 'name' }");
  const { database = OWN_DATABASE } = options;
  demand(typeof database === 'string' && database, 'database to be a name');
  if (!storages.has(database)) {
    const shelf = new DatabaseShelf(database);
    const storage: TextStorage = {
      getItem: async (key) => ((await shelf.read(key)).held ?? null) as string | null,
      setItem: (key, text) => shelf.write(key, text),
      removeItem: (key) => shelf.write(key, null),
    };
    shelves.set(storage, shelf);
    storages.set(database, storage);
  }
  return storages.get(database)!;
}

/** A leftover's key is [key, name], and in IndexedDB's order an array comes after every string. */
const leftoversOf = (key: string): IDBKeyRange => IDBKeyRange.bound([key], [key, []]);

/** Ends the key of a copy that was made while the database was not open, and so may be older than the database. */
const EARLY = '.early';

/**
 * Chromium drops a closing page's transaction, even a committed one, if it still waits behind another. So each leftover
 * also goes to localStorage, which takes it at once, and stays there until the database is known to have it.
 */
class DatabaseShelf implements Shelf {
  readonly isAtomic: boolean = true;
  readonly mayHoldValues: boolean;
  private readonly database: Database;
  private readonly prefix: string;

  constructor(name: string) {
    this.prefix = `bindable-ts.leftover.${JSON.stringify(name)}`;
    this.mayHoldValues = name !== OWN_DATABASE;
    // Whoever deleted the database meant its leftovers too.
    this.database = new Database(name, () => this.dropCopies(this.prefix, true));
  }

  leftoverPrefix(key: string): string {
    return this.prefix + JSON.stringify(key);
  }

  read(key: string): Promise<{ held: unknown; leftovers: Map<string, string> }> {
    return this.database.transact('readonly', (store) => {
      const copies = unlessRefused(() => textsUnder(localStorage, this.leftoverPrefix(key))) ?? [];
      const [held, keys, texts] = [store.get(key), store.getAllKeys(leftoversOf(key)), store.getAll(leftoversOf(key))];
      commit(store);
      return () => {
        const leftovers = new Map([...copies].map(([name, text]) => [name.replace(EARLY, ''), text]));
        keys.result.forEach((pair, i) => leftovers.set((pair as string[])[1], texts.result[i] as string));
        return { held: held.result, leftovers };
      };
    });
  }

  swap(key: string, isExpected: (held: unknown) => boolean, text: string | null, spent: string[]): Promise<boolean> {
    return this.database.transact('readwrite', (store) => {
      let isSwapped = false;
      const held = store.get(key);
      held.onsuccess = () => {
        isSwapped = isExpected(held.result);
        if (!isSwapped) return;
        if (text === null) store.delete(key);
        else if (text !== held.result) store.put(text, key);
        for (const name of spent) store.delete([key, name]);
        commit(store);
      };
      return () => {
        if (isSwapped) for (const name of spent) this.dropCopies(this.leftoverPrefix(key) + name);
        return isSwapped;
      };
    });
  }

  leave(key: string, name: string, texts: string[]): Promise<void> {
    const copy = this.leftoverPrefix(key) + name;
    unlessRefused(() => setFirstThatFits(localStorage, this.database.isOpen ? copy : copy + EARLY, texts));
    return this.database.transact('readwrite', (store) => {
      store.put(texts[0], [key, name]);
      commit(store);
      return () => this.dropCopies(copy);
    });
  }

  /** Only a removal takes the leftovers along. Whoever sets a text has not read them. */
  write(key: string, text: string | null): Promise<void> {
    if (text === null) this.dropCopies(this.leftoverPrefix(key));
    return this.database.transact('readwrite', (store) => {
      if (text === null) for (const range of [key, leftoversOf(key)]) store.delete(range);
      else store.put(text, key);
      commit(store);
      return () => {};
    });
  }

  /** A worker has no localStorage, and a page's may be blocked. */
  private dropCopies(prefix: string, sparesEarly: boolean = false): void {
    for (const name of unlessRefused(() => textsUnder(localStorage, prefix).keys()) ?? []) {
      if (!(sparesEarly && name.endsWith(EARLY))) localStorage.removeItem(prefix + name);
    }
  }
}
