import { BindableError, demand, demandFunction, hasMethods } from '../errors';
import { Bindable, collection, computed, keyOf, onRows, rekey, scope, turnsOf, untracked, upsert } from '../index';
import type { Collection, Key, ReadonlyBindable, RowChange } from '../index';
import type { Fields } from './fields';
import { Inbox } from './inbox';
import { Keeper } from './keeper';
import { Ledger } from './ledger';
import { Loader } from './loader';
import type { Row } from './row';
import { Sender } from './sender';
import { contentNames } from './twins';
import type { Outbox, OutboxOptions, RowKey, RowState } from './types';

const SAVED: RowState = { status: 'saved' };
const TURNED = "The collection shows another record's rows now, so its outbox has stopped. Make one for each record.";
const STOPPED: RowState = { status: 'refused', errors: { '': TURNED } };

/**
 * Sends a collection's edits to your server, and lays those that are not confirmed over what the server sends.
 *
 * @example
 * const server = outbox(cards, { load: fetchCards, save: saveCards, keep: setting('unsent', []) });
 * server.stateOf(7).bind('status', badge, 'textContent');
 */
export function outbox<Item extends object>(
  list: Collection<Item>,
  options: OutboxOptions<NoInfer<Item>>,
): Outbox<Item>;
export function outbox(list: Collection<Fields>, options: OutboxOptions<Fields>): Outbox<Fields> {
  checkArguments(list, options);
  const { save, load, version, keep, debounce = 300, timeout = 30_000, signal } = options;
  /** The first aborts when the binding ends. The second stops all work, which a turn does too. */
  const [lifetime, end] = [new AbortController(), new AbortController()];
  const turns = turnsOf(list);
  const turnError = computed(() => (turns.value ? new BindableError('INVALID_TARGET', TURNED) : undefined));
  /** The state of each row that is not saved. */
  const states = collection(new Bindable<{ id: Key; state: RowState }[]>([]), '');
  const ledger: Ledger = new Ledger(list, {
    follow: () => onRows(list, hear, { signal: lifetime.signal }),
    edited: (row) => sender.postpone(row),
    changed(row) {
      const isListed = states.item(row.key).value?.id === row.key;
      const entry = { id: row.key, state: stateOf(row) };
      if (!row.edits.length) states.remove(...(isListed ? [row.key] : []));
      else if (isListed) upsert(states, [entry]);
      else states.add(entry);
      keeper?.write(row);
      sender.wake();
    },
    rekeyed(from, to) {
      if (states.item(from).value) rekey(states, from, to);
    },
  });
  const namesOf = contentNames(list, version);
  const inbox = new Inbox(ledger, version, namesOf);
  const tabs = { changed: (): void => sender.wake(), awaited: (): void => void sender.send() };
  const keeper = keep && new Keeper(keep as never, ledger, namesOf, tabs, debounce, end.signal);
  const sender = new Sender(ledger, inbox, keeper, save, debounce, timeout, end.signal);
  const loader = load && new Loader(load, inbox, timeout, end.signal);

  /** Whether it still works. After a turn, whatever it sent or took in would land on another record. */
  function isRunning(): boolean {
    if (untracked(() => turns.value)) end.abort();
    return !end.signal.aborted;
  }

  /** The turn itself throws nothing, as it may be about to end the outbox's scope. Each edit after it does. */
  let hasOutlivedTurn = false;
  function hear(changes: RowChange<Fields>[]): void {
    if (isRunning()) ledger.hear(changes);
    else if (hasOutlivedTurn && changes.some(({ isLoad }) => !isLoad)) throw turnError.value;
  }

  function listen(type: string, listener: () => unknown): void {
    globalThis.addEventListener?.(type, listener, { signal: end.signal });
  }

  const binding = scope(
    () => {
      // This ends the timers too if a later step throws.
      scope(() => () => (lifetime.abort(), end.abort()));
      const cycle = ledger.start();
      demand(!cycle, `rows with no cycle; hold a key in '${cycle}', or make that field #private`);
      turns.subscribe(() => isRunning() || queueMicrotask(() => (hasOutlivedTurn = true)));
      keeper?.start();
      loader?.start();
      listen('online', () => (sender.sendAll(), loader?.retryNow()));
      listen('visibilitychange', () => document.hidden && sender.sendAll());
      listen('pagehide', () => sender.sendAll());
    },
    { signal },
  );
  if (binding.closed) end.abort();

  return Object.assign(binding, {
    unsent: states.count,
    loading: computed(() => !!loader?.calls?.loading.value),
    error: computed(() => turnError.value ?? sender.error.value ?? loader?.calls?.error.value ?? keeper?.error.value),
    stateOf(key) {
      const [shown, listed] = [list.item(key), states.item(key)];
      // The row may have had this key before it was last saved, which only the collection knows.
      const present = states.item(computed(() => keyOf(list, shown.value)) as ReadonlyBindable<Key | undefined>);
      return computed(() => (turns.value ? STOPPED : ((shown.value ? present : listed).value?.state ?? SAVED)));
    },
    receive(items, removedKeys = []) {
      demand(Array.isArray(removedKeys), 'the removed keys to be an array');
      if (isRunning()) untracked(() => inbox.receive(items, removedKeys.map(toKey)));
    },
    reload: async () => loader?.calls?.reload(),
    flush: async () => (isRunning() ? sender.flush() : undefined),
    discard(key) {
      if (isRunning()) ledger.discard(toKey(key));
    },
  } satisfies Omit<Outbox<Fields>, keyof typeof binding>);
}

function stateOf({ errors, saving, edits }: Row): RowState {
  return errors ? { status: 'refused', errors } : { status: saving && edits.length === 1 ? 'saving' : 'waiting' };
}

function toKey(key: RowKey): Key {
  demand(typeof key === 'string' || typeof key === 'number' || Array.isArray(key), "a row's key");
  return typeof key === 'object' ? JSON.stringify(key) : key;
}

function checkArguments(list: Collection<Fields>, options: OutboxOptions<Fields>): void {
  // This refuses all but a collection that can be written to.
  upsert(list, []);
  const { save, load, version, keep, debounce = 0, timeout = 1, signal, ...others } = options ?? {};
  const [unknown] = Object.keys(others);
  demandFunction(save, 'save');
  if (load !== undefined) demandFunction(load, 'load');
  demand(!unknown, `an option of outbox, and not '${unknown}'`);
  demand(version === undefined || typeof version === 'string', 'version to name a property');
  demand(
    keep === undefined || (hasMethods(keep, ['update']) && Array.isArray(untracked(() => keep.value))),
    "keep to be a store of an array, such as setting('unsent', [])",
  );
  demand(typeof debounce === 'number' && debounce >= 0, 'debounce to be 0 or more milliseconds');
  demand(typeof timeout === 'number' && timeout > 0, 'timeout to be more than 0 milliseconds');
}
