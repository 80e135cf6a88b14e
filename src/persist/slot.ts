import { BindableError, type ErrorCode } from '../errors';
import type { TextStorage } from './options';
import { tellOtherTabs } from './page';
import { isThenable, wait, type Steps } from './serial';

/** One key of a storage. Its faults come out as STORAGE_FAILED. */
export class Slot {
  isAsync: boolean = false;

  constructor(
    private readonly storage: TextStorage,
    readonly key: string,
  ) {}

  error(code: ErrorCode, problem: string, cause?: unknown): BindableError {
    const detail = cause === undefined ? '' : ` (${(cause as Partial<Error> | null)?.message ?? String(cause)})`;
    return new BindableError(code, `Key '${this.key}': ${problem}${detail}.`, { cause });
  }

  *read(key: string = this.key): Steps<string | null> {
    const text = (yield* this.attempt(`'${key}' could not be read`, () => this.storage.getItem(key))) ?? null;
    if (text === null || typeof text === 'string') return text;
    throw this.error('STORAGE_FAILED', 'getItem must give a string or null');
  }

  /** Writes `text`, or removes the key if it is null. */
  *write(text: string | null): Steps {
    const { storage, key } = this;
    yield* this.attempt('the save failed, and is tried again at the next write or flush', () =>
      text === null ? storage.removeItem(key) : storage.setItem(key, text),
    );
    if (typeof Storage !== 'function' || !(storage instanceof Storage)) tellOtherTabs(key);
  }

  /** Keeps a damaged text under `<key>.corrupt`. An earlier one moves to the first free `<key>.corrupt.<n>`. */
  *setAside(text: string): Steps {
    const first = `${this.key}.corrupt`;
    const copy = (key: string, content: string): Steps<unknown> =>
      this.attempt(`'${key}' could not be written, so nothing is saved over the damaged text`, () =>
        this.storage.setItem(key, content),
      );
    const earlier = yield* this.read(first);
    if (earlier === text) return;
    for (let n = 1; earlier !== null; n++) {
      const held = yield* this.read(`${first}.${n}`);
      if (held === null) yield* copy(`${first}.${n}`, earlier);
      if (held === null || held === earlier) break;
    }
    yield* copy(first, text);
  }

  private *attempt<T>(problem: string, action: () => T | PromiseLike<T>): Steps<T> {
    try {
      const result = action();
      this.isAsync ||= isThenable(result);
      return yield* wait(result);
    } catch (error) {
      throw this.error('STORAGE_FAILED', problem, error);
    }
  }
}
