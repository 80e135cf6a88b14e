import { BindableError, type ErrorCode } from '../../errors';
import { randomId } from '../merge/stamps';
import type { TextStorage } from '../options';
import { isThenable, wait, type Steps } from '../serial';
import type { Leftover, LeftoverSorter } from '../text/leftovers';
import { isParsedPrimitive, textOfParsed, textOfString, textOfValue, type Expected } from './held';
import { requestLock, type Lock } from './lock';
import { shelfOf, type Shelf } from './shelf';

const SAVE_FAILED = 'the save failed, and is tried again at the next write or flush';

/** One key of a storage. Its faults come out as STORAGE_FAILED. */
export class Slot {
  /** Whether reads have to be waited for. */
  isAsync: boolean = false;
  readonly shelf: Shelf | undefined;
  /** Whether the key was written from here, or a leftover was removed. */
  hasWritten: boolean = false;
  /** The leftovers of the last read that only a store can take in. */
  leftovers: Leftover[] = [];
  /** The leftovers whose changes the store has. Its next write removes them. */
  readonly taken: Set<string> = new Set();
  private readonly ownLeftovers: Set<string> = new Set();
  private lastRead: string | null = null;
  private heldLock: Lock | undefined;

  /** `onWrite` hears of each write to the key, and whether it was a removal. */
  constructor(
    readonly storage: TextStorage,
    readonly key: string,
    private readonly expected: Expected,
    private readonly sorter: LeftoverSorter,
    private readonly onWrite: (wasRemoved: boolean) => void,
  ) {
    this.shelf = shelfOf(storage);
  }

  /** Ends the message about a text that `setAside` was given. */
  get keptAside(): string {
    return `is kept under '${this.key}.corrupt'`;
  }

  error(code: ErrorCode, problem: string, cause?: unknown): BindableError {
    const detail = cause === undefined ? '' : ` (${(cause as Partial<Error> | null)?.message ?? String(cause)})`;
    return new BindableError(code, `Key '${this.key}': ${problem}${detail}.`, { cause });
  }

  /** The text under the key, after any leftovers have been joined into it. */
  *read(): Steps<string | null> {
    const { shelf, key } = this;
    if (!shelf) return (this.lastRead = yield* this.readKey(key));
    for (;;) {
      const { held, leftovers } = yield* this.attemptRead(key, () => shelf.read(key));
      this.lastRead = this.textOf(held);
      const { text, spent, waiting } = this.sorter.sort(this.lastRead, leftovers, !shelf.isAtomic);
      for (const { name } of waiting) if (this.ownLeftovers.has(name)) this.taken.add(name);
      this.leftovers = waiting.filter(({ name }) => !this.taken.has(name));
      try {
        if (!spent.length || (yield* this.write(text, spent))) return text;
      } catch {
        // A storage that is full can still be loaded from, and it keeps the leftovers.
        return text;
      }
    }
  }

  private *readKey(key: string): Steps<string | null> {
    const storage = this.storage as TextStorage & { getItemRaw?(key: string): unknown };
    const held: unknown = yield* this.attemptRead(key, () => storage.getItem(key));
    // unstorage has this method.
    if (!storage.getItemRaw || !isParsedPrimitive(held)) return this.textOf(held);
    return textOfParsed(held, yield* this.attemptRead(key, () => storage.getItemRaw!(key)), this.expected);
  }

  private textOf(held: unknown): string | null {
    if (held === null || held === undefined) return null;
    if (typeof held === 'string') return this.shelf?.mayHoldValues ? textOfString(held, this.expected) : held;
    try {
      return textOfValue(held, this.expected);
    } catch (error) {
      throw this.error('STORAGE_FAILED', 'getItem must give a string, null or plain data', error);
    }
  }

  /**
   * Writes `text`, or removes the key if it is null. Gives false, and writes nothing, if it can tell that the key has
   * changed since it was read.
   */
  *write(text: string | null, spent: string[] = []): Steps<boolean> {
    const { shelf, key, lastRead } = this;
    if (shelf) {
      const isExpected = (held: unknown): boolean => this.textOf(held) === lastRead;
      if (!(yield* this.attempt(SAVE_FAILED, () => shelf.swap(key, isExpected, text, spent)))) return false;
    } else {
      if (!this.isAsync && (yield* this.readKey(key)) !== lastRead) return false;
      yield* this.overwrite(text);
    }
    for (const name of spent) this.taken.delete(name);
    this.lastRead = text;
    this.hasWritten = true;
    if (!spent.length || text !== lastRead) this.onWrite(text === null);
    return true;
  }

  /** Writes without looking. */
  *overwrite(text: string | null): Steps {
    const { storage, key } = this;
    yield* this.attempt(SAVE_FAILED, () => (text === null ? storage.removeItem(key) : storage.setItem(key, text)));
  }

  /** Each leftover has a new name, so that a reader who removes one cannot remove a later one unread. */
  *leave(texts: string[]): Steps {
    const name = randomId();
    this.ownLeftovers.add(name);
    yield* this.attempt(SAVE_FAILED, () => this.shelf!.leave(this.key, name, texts));
  }

  /** Waits for this writer's turn. A synchronous storage cannot wait, and an atomic one has no need to. */
  *lock(): Steps {
    if (this.isAsync && !this.shelf) yield* wait((this.heldLock = requestLock(this.storage, this.key)).granted);
  }

  unlock(): void {
    this.heldLock?.release();
    this.heldLock = undefined;
  }

  /** Keeps a damaged text under `<key>.corrupt`. An earlier one moves to the first free `<key>.corrupt.<n>`. */
  *setAside(text: string): Steps {
    const first = `${this.key}.corrupt`;
    const copy = (key: string, content: string): Steps<unknown> =>
      this.attempt(`'${key}' could not be written, so nothing is saved over the damaged text`, () =>
        this.storage.setItem(key, content),
      );
    const earlier = yield* this.readKey(first);
    if (earlier === text) return;
    for (let n = 1; earlier !== null; n++) {
      const held = yield* this.readKey(`${first}.${n}`);
      if (held === null) yield* copy(`${first}.${n}`, earlier);
      if (held === null || held === earlier) break;
    }
    yield* copy(first, text);
  }

  private attemptRead<T>(key: string, read: () => T | PromiseLike<T>): Steps<T> {
    return this.attempt(`'${key}' could not be read`, () => {
      const result = read();
      this.isAsync ||= isThenable(result);
      return result;
    });
  }

  private *attempt<T>(problem: string, action: () => T | PromiseLike<T>): Steps<T> {
    try {
      return yield* wait(action());
    } catch (error) {
      throw this.error('STORAGE_FAILED', problem, error);
    }
  }
}
