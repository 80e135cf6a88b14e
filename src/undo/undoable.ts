import { parsePatterns, type Omitted } from '../data/omit';
import { demand } from '../errors';
import { isObject } from '../path/access';
import type { Path, Untyped } from '../path/types';
import { withBinding, type Binding } from '../reactive/binding';
import { writableViewAt } from '../store/adapter';
import type { Bindable } from '../store/bindable';
import type { ReadonlyBindable } from '../store/types';
import { Recorder } from './recorder';

/** Options of `undoable`, for a value of type `T` from which the paths `O` are omitted. */
export interface UndoOptions<T = Untyped, O extends readonly Path[] = readonly Path[]> {
  /** How many steps to keep. The default is 100. */
  limit?: number | undefined;
  /** Makes one step of writes to one path that come within this many milliseconds of each other, such as typing. */
  mergeWithin?: number | undefined;
  /** Paths whose writes make no step, and that undo leaves alone. In a dotted path, `*` stands for any key or index. */
  omit?: (O & NoInfer<Omitted<T, O>>) | undefined;
}

/** The history of a store. */
export interface UndoHistory extends Binding {
  /** Takes back the last step, if there is one. */
  undo(): void;
  /** Repeats the last step that was taken back, if there is one. */
  redo(): void;
  /** Forgets all steps. */
  clear(): void;
  /**
   * Makes one step of all writes from now until `commit()`, however long that takes. `cancel()` takes them back.
   *
   * @example
   * const drag = history.group();
   * shape.set('x', 10);
   * shape.set('x', 20);
   * drag.commit();
   */
  group(): { commit(): void; cancel(): void };
  readonly canUndo: ReadonlyBindable<boolean>;
  readonly canRedo: ReadonlyBindable<boolean>;
}

/**
 * Records each write or batch that changes something as a step that can be undone. It keeps the changes, not copies of the state.
 *
 * @example
 * const history = undoable(draft, { mergeWithin: 500 });
 * history.canUndo.bind('', button, 'disabled', { transform: (can) => !can });
 */
export function undoable<T, const O extends readonly Path[] = readonly Path[]>(
  store: Bindable<T>,
  options?: UndoOptions<T, O>,
): UndoHistory;
export function undoable(store: object, options: object = {}): UndoHistory {
  demand(
    isObject(options) && !Array.isArray(options),
    'options, as in { limit, mergeWithin, omit }; for one path, pass store.at(path)',
  );
  const { limit = 100, mergeWithin = 0, omit = [] } = options as UndoOptions;
  demand(Array.isArray(omit), 'omit to be an array of paths');
  demand(limit >= 0 && mergeWithin >= 0, 'limit and mergeWithin to be 0 or more');
  const recorder = new Recorder(writableViewAt(store), limit, mergeWithin || -Infinity, parsePatterns(omit));
  const history = {
    undo: () => recorder.travel(true),
    redo: () => recorder.travel(false),
    clear: () => recorder.clear(),
    group() {
      const mark = recorder.beginGroup();
      return { commit: () => recorder.endGroup(mark, false), cancel: () => recorder.endGroup(mark, true) };
    },
    canUndo: recorder.canUndo.view,
    canRedo: recorder.canRedo.view,
  };
  return withBinding(history, recorder.listener);
}
