import type { Bindable, Binding, Key, ReadonlyBindable } from '../index';

/** What has been done to one row, as `save` gets it. */
export type Edit<Item> = {
  /** Names this edit. It is the same each time the edit is sent, so a server can ignore a repeat. */
  id: string;
  key: Key;
  /** The fields that differ from `base`. One that was deleted is `undefined`. */
  patch: Partial<Item>;
} & (
  | { kind: 'add'; item: Item; base: undefined }
  | { kind: 'update'; item: Item; base: Item }
  | { kind: 'remove'; item: undefined; base: Item }
);

/** A server's messages, by field. Those under `''` are about the whole row. */
export type Errors = Readonly<Record<string, string | readonly string[] | undefined>>;

/** The answer to one edit: the row as the server now has it, nothing if it took the edit as it is, or a refusal with no key. */
export type Reply<Item> = Item | { errors: Errors } | null | undefined | void;

/** How far a row's edits have come. */
export interface RowState {
  readonly status: 'saved' | 'waiting' | 'saving' | 'refused';
  /** Why the row is refused. */
  readonly errors?: Errors;
}

type Awaitable<T> = T | PromiseLike<T>;

/** Options of `outbox`. */
export interface OutboxOptions<Item> {
  /** Sends edits, and gives a reply for each, in order. Giving nothing accepts them all. After a throw they are sent again. */
  save: (edits: Edit<Item>[], context: { signal: AbortSignal }) => Awaitable<readonly Awaitable<Reply<Item>>[] | void>;
  /** Gives all rows. It is called at once, and again when a store that it read before its first `await` changes. */
  load?: ((context: { signal: AbortSignal }) => Awaitable<readonly Item[]>) | undefined;
  /** A property that only grows. A row that arrives with an older value is ignored. */
  version?: (keyof Item & string) | undefined;
  /** A store in which unsent edits are kept, such as `setting('unsent', [])`. */
  keep?: Bindable<never[]> | Bindable<unknown[]> | undefined;
  /** How many milliseconds after the last edit a save begins. The default is 300. */
  debounce?: number | undefined;
  /** After how many milliseconds a call of `save` or `load` counts as failed. The default is 30,000. */
  timeout?: number | undefined;
  /** Ends the outbox on abort. */
  signal?: AbortSignal | undefined;
}

/** A row's key. One of several names may be given as the array of its values. */
export type RowKey = Key | readonly Key[];

/** A collection's link to a server. */
export interface Outbox<Item> extends Binding {
  /** How many rows are not saved, refused ones included. */
  readonly unsent: ReadonlyBindable<number>;
  /** Whether a call of `load` is in progress. */
  readonly loading: ReadonlyBindable<boolean>;
  /** Why saving or loading fails, or `undefined` while both work. A refusal is no failure. */
  readonly error: ReadonlyBindable<unknown>;
  /** The state of the row with this key, or with the key that a store holds. */
  stateOf(key: RowKey | ReadonlyBindable<RowKey | null | undefined>): ReadonlyBindable<RowState>;
  /** Takes rows that the server has sent, and the keys of those that it has removed. Unsent edits stay on top. */
  receive(items: readonly Item[], removedKeys?: readonly RowKey[]): void;
  /** Calls `load` again. The promise resolves when no call is in progress any more, and never rejects. */
  reload(): Promise<void>;
  /** Sends now. The promise resolves once nothing waits or is being saved, or the outbox has ended. */
  flush(): Promise<void>;
  /** Drops a row's edits, but for one that is being saved, and shows the server's row. */
  discard(key: RowKey): void;
}
