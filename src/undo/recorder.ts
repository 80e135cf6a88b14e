import type { KeyRule } from '../data/keys';
import type { Pattern } from '../data/omit';
import { batch, delivery, depth, observing } from '../reactive/queue';
import { untracked } from '../reactive/tracking';
import { fedStore, followChanges, ruleOf, type Fed, type FedChange, type Feed } from '../store/adapter';
import type { Bindable } from '../store/bindable';
import type { Action } from './action';
import { Changes, Impact } from './impact';
import { changesSomething, rehearse, replay, without } from './replay';
import { Scribe } from './scribe';
import { SourceValues } from './source-values';
import { extend, repeats, type Step } from './step';
import { keysIn, Walk } from './survival';

/** What a change is to a history: a part of a step, a load, a change that it does not record, or nothing. */
type Role = 'edit' | 'load' | 'unrecorded' | 'notice' | undefined;

/** An open group: where its changes begin in the open step. */
export interface Mark {
  start: number;
}

/** The steps of one history, and the rules for which writes make one. */
export class Recorder {
  readonly canUndo: Fed<boolean> = fedStore({ initial: false });
  readonly canRedo: Fed<boolean> = fedStore({ initial: false });
  readonly listener: Feed;
  private done: Step[] = [];
  private undone: Step[] = [];
  /** The newest step, while it can still grow. It may yet come to nothing, so it has cost the others nothing so far. */
  private open: Step = [];
  /** The writes of an open group that `undo` took back. They are no step yet, so `cancel` leaves no trace of them. */
  private retracted: Step | undefined;
  private readonly groups: Set<Mark> = new Set();
  /** The delivery and the time in which the open step last grew. A group that has ended takes only replies. */
  private last: { delivery: number; time: number; isEnded?: boolean } | undefined;
  private replayedIn: number = 0;
  /** Whether something was changed in place, so that any action may have lost its place. */
  private isUnchecked: boolean = false;
  private readonly rule: KeyRule;
  private readonly scribe: Scribe;
  private readonly source: SourceValues | undefined;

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
    if (store.lens?.kind === 'draft') this.source = new SourceValues(view, store.lens, this.rule, () => this.catchUp());
    const scribe = (this.scribe = new Scribe(this.rule, omitted, this.source));
    const onNote = (change: FedChange, holder: unknown): void => scribe.note(change, holder);
    this.listener = followChanges(view, (changes) => this.take(changes), { turns: true, onNote });
    this.listener.onClose(() => {
      this.source?.feed.unsubscribe();
      this.groups.clear();
      this.clear();
    });
  }

  /** Inside a batch, the writes so far have not been delivered yet. */
  private catchUp(): void {
    this.take(this.listener.takeWaiting());
  }

  private take(changes: FedChange[]): void {
    untracked(() => {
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
        if (hasTurned) this.forget();
        if (next) run.push(change);
        if (!change.turn) before = change;
      }
      this.takeRun(role, run);
      this.followSource();
      if (this.isUnchecked) this.dropUnfit();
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
    else if (role === 'notice') this.isUnchecked = true;
    else if (role) this.survive(changes, role === 'load');
  }

  private add(edits: FedChange[]): void {
    const actions = edits.flatMap((edit) => this.scribe.actionsOf(edit)!);
    if (!actions.length) return;
    const time = Date.now();
    if (this.groups.size) {
      this.retracted = undefined;
      return extend(this.open, actions, Math.max(...[...this.groups].map(({ start }) => start)));
    }
    if (this.open.length && this.continues(actions, edits[0].isReply, time)) {
      extend(this.open, actions, 0);
      this.dropIfVoid();
    } else if (changesSomething(this.view, this.rule, actions)) {
      this.seal();
      this.open = actions;
    } else {
      return;
    }
    this.last = this.open.length ? { delivery, time } : undefined;
  }

  private continues(actions: Action[], isReply: boolean, time: number): boolean {
    const { last } = this;
    if (!last) return false;
    // What observers write in reply to an edit belongs to that edit.
    if (last.isEnded) return last.delivery === delivery && isReply;
    return last.delivery === delivery || (time - last.time <= this.mergeWithin && repeats(this.open, actions));
  }

  private dropIfVoid(): void {
    if (this.open.length && !untracked(() => changesSomething(this.view, this.rule, this.open))) this.open = [];
  }

  /** Makes the open step final. */
  private seal(): void {
    if (this.open.length) {
      if (this.done.push(this.open) > this.limit) this.done.shift();
      this.undone = [];
    }
    this.startAfresh();
  }

  private startAfresh(): void {
    this.open = [];
    this.last = undefined;
    for (const mark of this.groups) mark.start = 0;
  }

  private steps(): Step[] {
    return [...this.done, this.open, this.retracted ?? [], ...this.undone];
  }

  /**
   * Replaces each step by what a filter leaves of it. A filter gets the steps of one way from the present, in the order of
   * replay. The way to the steps that can be redone leads back through the open step.
   */
  private sift(makeFilter: () => (step: Step, isBackwards: boolean) => Step): void {
    const { open, retracted } = this;
    const sifted = (steps: Step[], filter: ReturnType<typeof makeFilter>, isBackwards: boolean): Step[] =>
      steps
        .reverse()
        .map((step) => filter(step, isBackwards))
        .reverse()
        .filter((step) => step.length);
    const back = makeFilter();
    const kept = new Set((this.open = back(open, true)));
    for (const mark of this.groups) mark.start = open.slice(0, mark.start).filter((action) => kept.has(action)).length;
    this.done = sifted(this.done, back, true);
    if (retracted) [this.retracted] = sifted([retracted], makeFilter(), false);
    // An edit has ended the steps that could be redone, although a load has taken that edit out.
    if (open.length && !kept.size && !this.groups.size) [this.undone, this.last] = [[], undefined];
    if (!this.undone.length) return;
    const forth = makeFilter();
    forth(this.open, true);
    this.undone = sifted(this.undone, forth, false);
  }

  /** Takes out of the history what other changes have overwritten, or have left with no place. */
  private survive(all: FedChange[], isLoad: boolean): void {
    if (!this.done.length && !this.open.length && !this.undone.length && !this.retracted) return;
    const changes = new Changes(all, () => keysIn(this.steps()));
    let [isInDoubt, isOpenInDoubt] = [false, false];
    this.sift(() => {
      const walk = new Walk(Impact.of(changes, this.rule), isLoad);
      return (step, isBackwards) => {
        const isOpen = step === this.open;
        const kept = walk.through(step, isBackwards);
        isInDoubt ||= walk.isInDoubt;
        isOpenInDoubt ||= isOpen && walk.isInDoubt;
        return kept;
      };
    });
    if (!isInDoubt) return;
    // An open group can still be cancelled.
    const open = this.groups.size && !isOpenInDoubt ? this.open : undefined;
    if (open) [this.done, this.undone, this.retracted] = [[], [], undefined];
    else this.forget();
  }

  /** A draft shows no change of its source that lies under an edit, but its history must follow those too. */
  private followSource(): void {
    const changes = this.source?.takeChanges(() => this.steps());
    if (!changes?.length) return;
    this.survive(changes, false);
    const spent = this.source!.refresh([...this.done, this.open]);
    if (spent.size) this.sift(() => (step) => without(step, spent));
  }

  private dropUnfit(): void {
    this.isUnchecked = false;
    const back = [this.open, ...[...this.done].reverse()];
    const forth = this.open.length ? [] : [...this.undone].reverse();
    const unfit = new Set([
      ...rehearse(this.view, this.rule, back, true)[0].unfit,
      ...rehearse(this.view, this.rule, forth, false)[0].unfit,
    ]);
    if (unfit.size) this.sift(() => (step) => without(step, unfit));
  }

  travel(isBackwards: boolean): void {
    batch(() => {
      this.catchUp();
      if (this.groups.size && this.travelInGroup(isBackwards)) return this.publish();
      // There is nothing to redo after an edit, and a group is not split for that.
      if (!isBackwards && this.open.length) return;
      this.seal();
      const [from, to] = isBackwards ? [this.done, this.undone] : [this.undone, this.done];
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
    this.dropIfVoid();
    const waiting = isBackwards ? this.open : this.retracted;
    const step = waiting?.length ? this.replay(waiting, isBackwards) : undefined;
    this.retracted = isBackwards && step?.length ? step : undefined;
    if (!step?.length) return false;
    this.startAfresh();
    if (!isBackwards) this.open = step;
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
      if (!this.groups.size) this.seal();
      mark.start = this.open.length;
      this.groups.add(mark);
    });
    return mark;
  }

  endGroup(mark: Mark, isCancelled: boolean): void {
    if (!this.groups.has(mark)) return;
    batch(() => {
      this.catchUp();
      if (isCancelled && this.open.length > mark.start) {
        this.replay(this.open.slice(mark.start), true);
        this.open.length = mark.start;
        for (const other of this.groups) other.start = Math.min(other.start, mark.start);
      }
      this.groups.delete(mark);
      if (isCancelled) this.retracted = undefined;
      if (!this.groups.size) {
        if (this.retracted) this.undone = [this.retracted];
        this.retracted = undefined;
        this.dropIfVoid();
        this.last = { delivery, time: 0, isEnded: true };
      }
      this.publish();
    });
  }

  clear(): void {
    this.listener.takeWaiting();
    this.forget();
    this.publish();
  }

  private forget(): void {
    this.retracted = undefined;
    this.done = [];
    this.undone = [];
    this.startAfresh();
  }

  private publish(): void {
    batch(() => {
      this.canUndo.set(this.limit >= 1 && this.done.length + this.open.length > 0);
      this.canRedo.set(!this.open.length && (this.undone.length > 0 || !!this.retracted));
    });
  }
}
