import { demand } from '../errors';
import { readKeys } from '../path/access';
import { isDeepEqual } from '../path/equal';
import { withBinding, type Binding } from '../reactive/binding';
import { batch, delivery, depth } from '../reactive/queue';
import { untracked } from '../reactive/tracking';
import { fedStore, followChanges, writableViewAt, type Fed, type FedChange, type Feed } from '../store/adapter';
import type { Bindable } from '../store/bindable';
import type { Change, ReadonlyBindable } from '../store/types';
import { replay } from './replay';

/** Options of `undoable`. */
export interface UndoOptions {
  /** How many steps to keep. The default is 100. */
  limit?: number | undefined;
  /** Makes one step of writes to one path that come within this many milliseconds of each other, such as typing. */
  mergeWithin?: number | undefined;
}

/** The history of a store. */
export interface UndoHistory extends Binding {
  /** Takes back the last step, if there is one. */
  undo(): void;
  /** Repeats the last step that was taken back, if there is one. */
  redo(): void;
  /** Forgets all steps. */
  clear(): void;
  readonly canUndo: ReadonlyBindable<boolean>;
  readonly canRedo: ReadonlyBindable<boolean>;
}

type Step = Change[];

class Recorder {
  readonly done: Step[] = [];
  readonly undone: Step[] = [];
  readonly canUndo: Fed<boolean> = fedStore({ initial: false });
  readonly canRedo: Fed<boolean> = fedStore({ initial: false });
  readonly listener: Feed;
  /** The delivery and the time of the last step, while it can still grow. */
  private last: { delivery: number; time: number } | undefined;
  private replayedIn: number = 0;

  constructor(
    private readonly view: Bindable<unknown>,
    private readonly limit: number,
    private readonly mergeWithin: number,
  ) {
    this.listener = followChanges(view, (changes) => this.record(changes));
    this.listener.onClose(() => this.clear());
  }

  private record(all: FedChange[]): void {
    this.survive(all.filter(({ origin }) => origin === 'load'));
    const changes = all.filter((change, index) => change.origin === 'edit' && this.isEdit(change, all[index - 1]));
    // What observers write in reply to an undo is no new edit, and must not cost the steps that can be redone.
    if (!changes.length || this.replayedIn === delivery) return;
    const step = this.done.at(-1);
    const time = Date.now();
    const isSoon = !!this.last && time - this.last.time <= this.mergeWithin;
    // What observers write in reply to an edit belongs to that edit.
    if (step && (this.last?.delivery === delivery || (isSoon && repeats(step, changes)))) {
      for (const change of changes) extend(step, change);
    } else if (this.done.push(changes) > this.limit) {
      this.done.shift();
    }
    this.last = { delivery, time };
    this.undone.length = 0;
    this.publish();
  }

  /** A load is no step. If it changed what a step wrote to, undoing that step would damage it, so the history goes. */
  private survive(loaded: Change[]): void {
    if (!loaded.length) return;
    const edits = [...this.done, ...this.undone].flat();
    if (loaded.some((load) => edits.some((edit) => overlaps(load, edit)))) this.clear();
  }

  private isEdit({ kind, path, previous }: Change, before: Change | undefined): boolean {
    if (kind === 'notify') return false;
    if (path.length) return true;
    // A store's first value cannot be taken back.
    if (kind === 'add') return !!this.view._node.parent;
    // A view of a deleted index also hears of the item that moved up, which undoing the deletion moves down again.
    return !(kind === 'set' && previous === undefined && before?.kind === 'delete' && !before.path.length);
  }

  travel(from: Step[], to: Step[]): void {
    const isOutermost = !depth;
    batch(() => {
      // Inside a batch, the writes so far have not been delivered yet.
      this.record(this.listener.takeWaiting());
      const step = from.at(-1);
      if (!step) return;
      this.listener.writeOwn(() => untracked(() => replay(this.view, step, from === this.done)));
      to.push(from.pop()!);
      this.last = undefined;
      if (isOutermost) this.replayedIn = delivery;
      this.publish();
    });
  }

  clear(): void {
    this.listener.takeWaiting();
    this.done.length = this.undone.length = 0;
    this.publish();
  }

  private publish(): void {
    batch(() => {
      this.canUndo.set(this.done.length > 0);
      this.canRedo.set(this.undone.length > 0);
    });
  }
}

const pathOf = (change: Change): string => JSON.stringify(change.path);

/** Whether `changes` begin where `step` began, and only overwrite what it wrote. Both may include observers' replies. */
function repeats(step: Step, changes: Change[]): boolean {
  const written = new Set(step.filter(({ kind }) => kind !== 'delete').map(pathOf));
  return (
    pathOf(step[0]) === pathOf(changes[0]) &&
    changes.every((change) => change.kind === 'set' && written.has(pathOf(change)))
  );
}

function overlaps(load: Change, { path }: Change): boolean {
  if (!load.path.every((key, index) => index >= path.length || key === path[index])) return false;
  // An index depends on the whole of its array.
  const firstIndex = path.findIndex((key) => typeof key === 'number');
  const keys = path.slice(load.path.length, firstIndex < 0 ? undefined : firstIndex);
  return !isDeepEqual(readKeys(load.previous, keys), readKeys(load.value, keys));
}

function extend(step: Step, change: Change): void {
  const last = step.at(-1)!;
  if (change.kind === 'set' && last.kind !== 'delete' && pathOf(last) === pathOf(change)) last.value = change.value;
  else step.push(change);
}

/**
 * Records each write or batch as a step that can be undone. It keeps the changes, not copies of the state.
 *
 * @example
 * const history = undoable(draft, { mergeWithin: 500 });
 * history.canUndo.bind('', button, 'disabled', { transform: (can) => !can });
 */
export function undoable<T>(store: Bindable<T>, options: UndoOptions = {}): UndoHistory {
  const { limit = 100, mergeWithin = 0 } = options;
  demand(limit >= 0 && mergeWithin >= 0, 'limit and mergeWithin to be 0 or more');
  const recorder = new Recorder(writableViewAt(store), limit, mergeWithin || -Infinity);
  const history = {
    undo: () => recorder.travel(recorder.done, recorder.undone),
    redo: () => recorder.travel(recorder.undone, recorder.done),
    clear: () => recorder.clear(),
    canUndo: recorder.canUndo.view,
    canRedo: recorder.canRedo.view,
  };
  return withBinding(history, recorder.listener);
}
