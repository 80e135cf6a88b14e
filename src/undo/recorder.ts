import { batch, delivery, depth, observing } from '../reactive/queue';
import { untracked } from '../reactive/tracking';
import { fedStore, followChanges, writesInPlace, type Fed, type FedChange, type Feed } from '../store/adapter';
import type { Bindable } from '../store/bindable';
import type { Change } from '../store/types';
import { RecordsBehind } from './records-behind';
import { holdsOwnValue, replay } from './replay';
import { isNetChange } from './net-change';
import { extend, overlaps, repeats, type Step } from './step';
import { Turns } from './turns';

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
  private readonly turns: Turns | undefined;
  private readonly recordsBehind: RecordsBehind | undefined;

  constructor(
    private readonly view: Bindable<unknown>,
    private readonly limit: number,
    private readonly mergeWithin: number,
  ) {
    // A lazy store catches up first, or the history would begin with a change from before it.
    view._node.store.pull();
    this.listener = followChanges(view, (changes) => this.take(changes));
    this.listener.onClose(() => (this.groups.clear(), this.clear()));
    const { store } = view._node;
    const catchUp = (): void => this.catchUp();
    if (store.record || store.locate) this.turns = untracked(() => new Turns(view, catchUp));
    else if (!holdsOwnValue(store)) this.recordsBehind = untracked(() => new RecordsBehind(store, catchUp));
    this.listener.onClose(() => (this.turns ?? this.recordsBehind)?.feed.unsubscribe());
  }

  /** Inside a batch, the writes so far have not been delivered yet. */
  private catchUp(): void {
    this.take(this.listener.takeWaiting());
  }

  private take(changes: FedChange[]): void {
    untracked(() => {
      const sinceTurn = this.recordsBehind?.haveTurned() ? [] : this.turns?.sinceTurn(changes);
      if (sinceTurn) this.forget();
      const all = sinceTurn ?? changes;
      let edits: FedChange[] = [];
      for (let index = 0; index < all.length; index++) {
        const change = all[index];
        if (change.origin === 'load') {
          this.add(edits);
          edits = [];
          this.survive(change);
        } else if (change.origin === 'edit' && this.isEdit(change, all[index - 1])) {
          // What observers write in reply to an undo is no new edit, and must not cost the steps that can be redone.
          if (!change.isReply) this.replayedIn = 0;
          if (this.replayedIn !== delivery) edits.push(change);
        }
      }
      this.add(edits);
      this.publish();
    });
  }

  private isEdit({ kind, path, previous }: Change, before: Change | undefined): boolean {
    if (kind === 'notify') return false;
    if (path.length) return true;
    // A store's first value cannot be taken back.
    if (kind === 'add') return !!this.view._node.parent;
    // A view of a deleted index also hears of the item that moved up, which undoing the deletion moves down again.
    return !(kind === 'set' && previous === undefined && before?.kind === 'delete' && !before.path.length);
  }

  private add(edits: FedChange[]): void {
    if (!edits.length) return;
    const time = Date.now();
    const inPlace = writesInPlace(this.view);
    if (this.groups.size) {
      this.retracted = undefined;
      const newest = Math.max(...[...this.groups].map(({ start }) => start));
      return extend(this.open, edits, inPlace, newest);
    }
    if (this.open.length && this.continues(edits, time)) {
      extend(this.open, edits, inPlace, 0);
      this.dropIfVoid();
    } else if (this.changesSomething(edits)) {
      this.seal();
      extend(this.open, edits, inPlace, Infinity);
    } else {
      return;
    }
    this.last = this.open.length ? { delivery, time } : undefined;
  }

  private continues(edits: FedChange[], time: number): boolean {
    const { last } = this;
    if (!last) return false;
    // What observers write in reply to an edit belongs to that edit.
    if (last.isEnded) return last.delivery === delivery && !!edits[0].isReply;
    return last.delivery === delivery || (time - last.time <= this.mergeWithin && repeats(this.open, edits));
  }

  private changesSomething(changes: Change[]): boolean {
    const node = this.view._node;
    const { store } = node;
    return isNetChange(
      changes,
      () => store.pull() ?? node.readValue(),
      (container) => store.copiesOnWrite(container),
    );
  }

  private dropIfVoid(): void {
    if (this.open.length && !untracked(() => this.changesSomething(this.open))) this.open = [];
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

  /** A load is no step. If it changed what a step wrote to, undoing that step would damage it, so the history goes. */
  private survive(load: Change): void {
    const isHit = (step: Step): boolean => overlaps(load, step);
    if (isHit(this.open)) return this.forget();
    if (this.retracted && isHit(this.retracted)) this.retracted = undefined;
    const isDoneHit = this.done.some(isHit);
    if (!isDoneHit && !this.undone.some(isHit)) return;
    // An open step has as good as ended the steps that could be redone.
    if (isDoneHit || !this.open.length) this.done = [];
    this.undone = [];
    // An open group can still be cancelled.
    if (isDoneHit && !this.groups.size) this.startAfresh();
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
        this.replay(from.at(-1)!, isBackwards);
        to.push(from.pop()!);
      }
      this.publish();
    });
  }

  /** Takes back the open group's writes, or repeats them. Returns false if it has none, so that other steps are next. */
  private travelInGroup(isBackwards: boolean): boolean {
    this.dropIfVoid();
    const step = isBackwards ? this.open : this.retracted;
    if (step?.length) this.replay(step, isBackwards);
    this.retracted = isBackwards && step?.length ? step : undefined;
    if (!step?.length) return false;
    this.startAfresh();
    if (!isBackwards) this.open = step;
    return true;
  }

  private replay(changes: Change[], isBackwards: boolean): void {
    this.listener.writeOwn(() => untracked(() => replay(this.view, changes, isBackwards)));
    // If an observer asked for it, what later observers write may have nothing to do with it. A store that shows another
    // hears of the rest of a batch only at delivery, where that cannot be told from a reply.
    if (depth === 1 || (!observing && holdsOwnValue(this.view._node.store))) this.replayedIn = delivery;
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
