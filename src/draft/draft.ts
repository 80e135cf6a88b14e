import type { KeyOption } from '../data/key-option';
import { demand, demandFunction } from '../errors';
import { isObject } from '../path/access';
import { messagesIn } from '../path/messages';
import { batch } from '../reactive/queue';
import { untracked } from '../reactive/tracking';
import { ruleOf, writableViewAt } from '../store/adapter';
import { viewOf, type Bindable } from '../store/bindable';
import type { ReadonlyBindable } from '../store/types';
import { Commit } from './commit';
import { DraftStore } from './store';

/** Options of `draft`. */
export interface DraftOptions {
  /** What identifies a record or a row, at any depth. The default is the key of the source. */
  key?: KeyOption | undefined;
}

/** A store that shows its source with local edits laid over it. */
export type Draft<T> = Bindable<T> & {
  /** Whether it differs from its source. */
  readonly dirty: ReadonlyBindable<boolean>;
  /** Writes the edited paths to the source, as one undo step. */
  commit(): void;
  /**
   * Calls `save` with the present value, and writes the present edits to their record if that succeeds. A result of the
   * form `{ errors: { name: 'Taken' } }` is no success. What is edited meanwhile stays a draft.
   */
  commit<R>(save: (value: T) => R): Promise<Awaited<R>>;
  /** Drops the edits. */
  revert(): void;
};

/**
 * A store that keeps edits apart from `source` until they are committed. The parts that were not edited follow the source.
 *
 * @example
 * const edited = draft(app.at('user'));
 * edited.set('name', 'Grace');
 * await edited.commit((user) => save(user));
 */
export function draft<T>(source: Bindable<T>, options: DraftOptions = {}): Draft<T> {
  demand(isObject(options), "options, as in { key: 'id' }; for a path, pass store.at(path)");
  const view = writableViewAt(source);
  const store = new DraftStore(view, ruleOf(view, options.key));
  return Object.assign(viewOf<T>(store), {
    dirty: store.dirty,
    commit(save?: (value: unknown) => unknown): unknown {
      if (save === undefined) return batch(() => untracked(() => new Commit(store)).end(true));
      demandFunction(save, 'save');
      return commitAfter(store, save);
    },
    revert: () => store.revert(),
  }) as Draft<T>;
}

async function commitAfter(store: DraftStore, save: (value: unknown) => unknown): Promise<unknown> {
  const value = untracked(() => viewOf(store).value);
  const commit = untracked(() => new Commit(store));
  commit.wait();
  store.unsaved.add(commit);
  let isSaved = false;
  try {
    const result = await untracked(() => save(value));
    isSaved = !hasErrors(result);
    return result;
  } finally {
    commit.end(isSaved);
  }
}

/** Whether a save gave a server's messages, as `bindForm` takes them from `onSubmit`. */
function hasErrors(result: unknown): boolean {
  return messagesIn((result as { errors?: unknown } | null | undefined)?.errors).length > 0;
}
