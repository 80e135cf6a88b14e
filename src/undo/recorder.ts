import type { KeyRule } from '../data/keys';
import type { Pattern } from '../data/omit';
import { batch, delivery, depth, observing } from '../reactive/queue';
import { untracked } from '../reactive/tracking';
import { fedStore, followRecord, ruleOf, writesInPlace, type Fed, type FedChange, type Feed } from '../store/adapter';
import type { Bindable } from '../store/bindable';
import type { Action } from './action';
import { DoubledKeys } from './doubled-keys';
import { changesSomething } from './rehearsal';
import { replay } from './replay';
import { Scribe } from './scribe';
import { SourceValues } from './source-values';
import { extend, repeats, without, type Step } from './step';
import { Steps, type Mark } from './steps';

/** What a change is to a history: a part of a step, a load, a change that it does not record, or nothing. */
type Role = 'edit' | 'load' | 'unrecorded' | 'notice' | undefined;

/** The rules for which writes make a step, and what undo, redo and groups do. */
export class Recorder {
  readonly canUndo: Fed<boolean> = fedStore({ initial: false });
  readonly canRedo: Fed<boolean> = fedStore({ initial: false });
  readonly listener: Feed;
  private readonly steps: Steps;
  /** The delivery and the time in which the open step last grew. A group that has ended takes only replies. */
  private last: { delivery: number; time: number; isEnded?: boolean } | undefined;
  private replayedIn: number = 0;
  private readonly rule: KeyRule;
  private readonly scribe: Scribe;
  private readonly source: SourceValues | undefined;
  private readonly doubled: DoubledKeys | undefined;
  /** Whether the changes before those that are being taken left two rows with one key. */
  private wasDoubled: boolean = false;

  constructor(
    private readonly view: Bindable<unknown>,
    private readonly limit: number,
    private readonly mergeWithin: number,
    omitted: Pattern[],
  ) {
    const { store } = view._node;
    // A lazy store catches up first, or the history would begin with a change from before it.
    store.pull();
    this.rule = ruleOf(view);
    this.steps = new Steps(view, this.rule, limit);
    if (store.lens?.kind === 'draft') this.source = new SourceValues(view, store.lens, this.rule, () => this.catchUp());
    const scribe = (this.scribe = new Scribe(this.rule, omitted, this.source));
    if (writesInPlace(view)) this.doubled = new DoubledKeys(this.rule);
    const onNote = (change: FedChange, holder: unknown): void => {
      scribe.note(change, view._node.cached, holder);
      this.doubled?.note(change, view._node.cached);
    };
    this.listener = followRecord(view, (changes) => this.take(changes), {
      onNote,
      omits: (path) => scribe.omits(path),
    });
    this.listener.onClose(() => {
      this.source?.feed.unsubscribe();
      this.steps.groups.clear();
      this.clear();
    });
  }

  /** Inside a batch, the writes so far have not been delivered yet. */
  private catchUp(): void {
    this.take(this.listener.takeWaiting());
  }

  private take(changes: FedChange[]): void {
    untracked(() => {
      this.wasDoubled = !!this.doubled?.isAny;
      this.doubled?.update();
      let run: FedChange[] = [];
      let role: Role;
      let before: FedChange | undefined;
      for (const change of changes) {
        // A step is never replayed on another record. Only an edit that replaces the view's own value can be taken back.
        const hasTurned = change.turn && (change.turn !== 'own' || change.origin === 'load');
        const next = change.turn ? undefined : this.roleOf(change, before);
        if (hasTurned || (next && next !== role)) {
          this.takeRun(role, run);
          [role, run] = [next, []];
        }
        if (hasTurned) this.steps.forget();
        if (next) run.push(change);
        if (!change.turn) before = change;
      }
      this.takeRun(role, run);
      this.followSource();
      this.steps.check();
      this.publish();
    });
  }

  private roleOf(change: FedChange, before: FedChange | undefined): Role {
    const { kind, path, previous, origin } = change;
    if (origin === 'own') return undefined;
    if (kind === 'notify') return 'notice';
    if (origin === 'load') return 'load';
    // No step covers an omitted path, but an omitted row still shifts the others.
    if (!this.scribe.actionsOf(change)) return change.isSplice ? 'unrecorded' : undefined;
    // A store's first value cannot be taken back.
    if (!path.length && kind === 'add' && !this.view._node.parent) return undefined;
    // A view of a deleted index also hears of the item that moved up, which undoing the deletion moves down again.
    if (!path.length && kind === 'set' && previous === undefined && before?.kind === 'delete' && !before.path.length)
      return undefined;
    // What observers write in reply to an undo is no new edit, and must not cost the steps that can be redone.
    if (!change.isReply) this.replayedIn = 0;
    return this.replayedIn === delivery ? 'unrecorded' : 'edit';
  }

  /** Takes changes of one role that came one after another. */
  private takeRun(role: Role, changes: FedChange[]): void {
    if (role === 'edit') this.add(changes);
    else if (role === 'notice') this.steps.isUnchecked = true;
    else if (role) this.steps.survive(changes, role === 'load');
  }

  private add(edits: FedChange[]): void {
    const { steps } = this;
    const actions = edits.flatMap((edit) => this.scribe.actionsOf(edit)!);
    if (!actions.length) return;
    const time = Date.now();
    if (steps.groups.size) {
      steps.retracted = undefined;
      return extend(steps.open, actions, Math.max(...[...steps.groups].map(({ start }) => start)));
    }
    if (steps.open.length && this.continues(actions, edits[0].isReply, time)) {
      extend(steps.open, actions, 0);
      if (!this.doubled?.isAny) this.dropIfVoid();
    } else if (changesSomething(this.view, this.rule, actions)) {
      this.seal();
      steps.open = actions;
    } else {
      return;
    }
    this.last = steps.open.length ? { delivery, time } : undefined;
  }

  private continues(actions: Action[], isReply: boolean, time: number): boolean {
    const { last } = this;
    if (!last) return false;
    // What observers write in reply to an edit belongs to that edit.
    if (last.isEnded) return last.delivery === delivery && isReply;
    if (this.wasDoubled) return true;
    return last.delivery === delivery || (time - last.time <= this.mergeWithin && repeats(this.steps.open, actions));
  }

  private dropIfVoid(): void {
    const { steps } = this;
    if (steps.open.length && !untracked(() => changesSomething(this.view, this.rule, steps.open))) steps.open = [];
  }

  private seal(): void {
    this.steps.seal();
    this.last = undefined;
  }

  /** A draft shows no change of its source that lies under an edit, but its history must follow those too. */
  private followSource(): void {
    const { steps } = this;
    const changes = this.source?.takeChanges(() => steps.all());
    if (!changes?.length) return;
    steps.survive(changes, false);
    steps.drop(this.source!.refresh([...steps.done, steps.open]));
  }

  travel(isBackwards: boolean): void {
    const { steps } = this;
    batch(() => {
      this.catchUp();
      if (steps.groups.size && this.travelInGroup(isBackwards)) return this.publish();
      // There is nothing to redo after an edit, and a group is not split for that.
      if (!isBackwards && steps.open.length) return;
      this.seal();
      const [from, to] = isBackwards ? [steps.done, steps.undone] : [steps.undone, steps.done];
      if (from.length) {
        const step = this.replay(from.at(-1)!, isBackwards);
        from.pop();
        if (step.length) to.push(step);
      }
      this.publish();
    });
  }

  /** Takes back the open group's writes, or repeats them. Returns false if it has none, so that other steps are next. */
  private travelInGroup(isBackwards: boolean): boolean {
    const { steps } = this;
    this.dropIfVoid();
    const waiting = isBackwards ? steps.open : steps.retracted;
    const step = waiting?.length ? this.replay(waiting, isBackwards) : undefined;
    steps.retracted = isBackwards && step?.length ? step : undefined;
    if (!step?.length) return false;
    steps.startAfresh();
    if (!isBackwards) steps.open = step;
    return true;
  }

  /** Returns what is left of the step, which is less only if the value was changed in place with no word. */
  private replay(step: Step, isBackwards: boolean): Step {
    this.listener.writeOwn(() =>
      untracked(() => (step = without(step, replay(this.view, this.rule, step, isBackwards)))),
    );
    // If an observer asked for it, what later observers write may have nothing to do with it. A store that shows another
    // hears of the rest of a batch only at delivery, where that cannot be told from a reply.
    if (depth === 1 || (!observing && !this.view._node.store.isDerived)) this.replayedIn = delivery;
    return step;
  }

  beginGroup(): Mark {
    const mark = { start: 0 };
    if (this.listener.closed) return mark;
    batch(() => {
      this.catchUp();
      if (!this.steps.groups.size) this.seal();
      mark.start = this.steps.open.length;
      this.steps.groups.add(mark);
    });
    return mark;
  }

  endGroup(mark: Mark, isCancelled: boolean): void {
    const { steps } = this;
    if (!steps.groups.has(mark)) return;
    batch(() => {
      this.catchUp();
      if (isCancelled && steps.open.length > mark.start) {
        this.replay(steps.open.slice(mark.start), true);
        steps.open.length = mark.start;
        for (const other of steps.groups) other.start = Math.min(other.start, mark.start);
      }
      steps.groups.delete(mark);
      if (isCancelled) steps.retracted = undefined;
      if (!steps.groups.size) {
        if (steps.retracted) steps.undone = [steps.retracted];
        steps.retracted = undefined;
        this.dropIfVoid();
        this.last = { delivery, time: 0, isEnded: true };
      }
      this.publish();
    });
  }

  clear(): void {
    this.listener.takeWaiting();
    this.steps.forget();
    this.publish();
  }

  private publish(): void {
    const { steps } = this;
    batch(() => {
      this.canUndo.set(this.limit >= 1 && steps.done.length + steps.open.length > 0);
      this.canRedo.set(!steps.open.length && (steps.undone.length > 0 || !!steps.retracted));
    });
  }
}
