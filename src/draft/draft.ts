import { keyNames } from '../collection/reconcile';
import { demand, demandFunction } from '../errors';
import { isObject } from '../path/access';
import { messagesIn } from '../path/messages';
import { batch } from '../reactive/queue';
import { untracked } from '../reactive/tracking';
import { writableViewAt } from '../store/adapter';
import { viewOf, type Bindable } from '../store/bindable';
import type { ReadonlyBindable } from '../store/types';
import { pin, writeEdits } from './commit';
import { idReader } from './rows';
import { DraftStore } from './store';

/** Options of `draft`. */
export interface DraftOptions {
  /** The name, or names, of the property that identifies a record or a row of an array. The default is `'id'`. */
  key?: string | readonly string[] | undefined;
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
  const store = new DraftStore(writableViewAt(source), idReader(keyNames(options.key)));
  return Object.assign(viewOf<T>(store), {
    dirty: store.dirty,
    commit(save?: (value: unknown) => unknown): unknown {
      if (save === undefined) return batch(() => beginCommit(store)(true));
      demandFunction(save, 'save');
      return commitAfter(store, save);
    },
    revert: () => store.revert(),
  }) as Draft<T>;
}

async function commitAfter(store: DraftStore, save: (value: unknown) => unknown): Promise<unknown> {
  const value = untracked(() => viewOf(store).value);
  const end = beginCommit(store);
  let isSaved = false;
  try {
    const result = await untracked(() => save(value));
    isSaved = !hasErrors(result);
    return result;
  } finally {
    end(isSaved);
  }
}

/** Notes the edits and their record. The function that it returns writes them, or hands them back to the draft. */
function beginCommit(store: DraftStore): (isSaved: boolean) => void {
  const layers = untracked(() => store.note());
  const findTarget = untracked(() => pin(store.source));
  const end = (isSaved: boolean): void => {
    const own = layers.at(-1)!;
    // A later commit that ended first has written these edits, and newer ones.
    if (own.state === 'written') return;
    try {
      if (!isSaved) return;
      const target = findTarget();
      const edits = layers.filter(({ state }) => state !== 'written').map(({ edit }) => edit);
      if (target) writeEdits(target, edits, store.idOf);
      for (const layer of layers) layer.state = 'written';
    } finally {
      if (own.state === 'saving') own.state = 'failed';
      store.restack();
    }
  };
  return (isSaved) => batch(() => untracked(() => end(isSaved)));
}

/** Whether a save gave a server's messages, as `bindForm` takes them from `onSubmit`. */
function hasErrors(result: unknown): boolean {
  return messagesIn((result as { errors?: unknown } | null | undefined)?.errors).length > 0;
}
