/** The name that idb-keyval gives its object store, so that a database which it filled can be opened as it is. */
const STORE = 'keyval';

/** A connection to an IndexedDB database. It is held open, as a page that is closing has no time to open one. */
export class Database {
  private connection: IDBDatabase | undefined;
  private opening: Promise<IDBDatabase> | undefined;

  constructor(
    private readonly name: string,
    private readonly onCreate: () => void,
  ) {}

  get isOpen(): boolean {
    return !!this.connection;
  }

  /**
   * Runs a transaction. `request` makes its requests, at once if the database is open, and returns the function that
   * reads the result after it has ended.
   */
  async transact<R>(mode: IDBTransactionMode, request: (store: IDBObjectStore) => () => R): Promise<R> {
    const connection = this.connection ?? (await this.connect());
    let transaction: IDBTransaction;
    try {
      transaction = connection.transaction(STORE, mode);
    } catch (error) {
      this.close(connection);
      throw error;
    }
    const result = request(transaction.objectStore(STORE));
    await new Promise((resolve, reject) => {
      transaction.oncomplete = resolve;
      transaction.onabort = () => reject(transaction.error ?? new Error('The transaction was aborted'));
    });
    return result();
  }

  private connect(): Promise<IDBDatabase> {
    return (this.opening ??= new Promise<IDBDatabase>((resolve, reject) => {
      if (typeof indexedDB === 'undefined') throw new Error('There is no IndexedDB here; pass another storage');
      const request = indexedDB.open(this.name);
      request.onupgradeneeded = () => {
        request.result.createObjectStore(STORE);
        this.onCreate();
      };
      request.onerror = () => reject(request.error);
      request.onsuccess = () => {
        const connection = (this.connection = request.result);
        // An open connection would block another tab that deletes or upgrades the database.
        connection.onversionchange = connection.onclose = () => this.close(connection);
        resolve(connection);
      };
    }).finally(() => (this.opening = undefined)));
  }

  private close(connection: IDBDatabase): void {
    connection.close();
    if (this.connection === connection) this.connection = undefined;
  }
}

/** Without this, a transaction waits for the page to take its results, and is dropped if the page has gone. */
export function commit(store: IDBObjectStore): void {
  store.transaction.commit?.();
}
