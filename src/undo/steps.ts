import type { KeyRule } from '../data/keys';
import type { FedChange } from '../store/adapter';
import type { Bindable } from '../store/bindable';
import type { Action } from './action';
import { Changes, Impact } from './impact';
import { findIdle, rehearse } from './rehearsal';
import { mayCancelOut, without, type Step } from './step';
import { keysIn, Walk } from './survival';

/** An open group: where its actions begin in the open step. */
export interface Mark {
  start: number;
}

type Filter = (step: Step, isBackwards: boolean) => Step;

/** The steps of one history. It keeps them such that each can be replayed, whatever else has changed the value. */
export class Steps {
  done: Step[] = [];
  undone: Step[] = [];
  /** The newest step, while it can still grow. It may yet come to nothing, so it has cost the others nothing so far. */
  open: Step = [];
  /** The writes of an open group that `undo` took back. They are no step yet, so `cancel` leaves no trace of them. */
  retracted: Step | undefined;
  readonly groups: Set<Mark> = new Set();
  /** Whether something was changed in place, so that any action may have lost its place. */
  isUnchecked: boolean = false;
  /** The steps that have lost actions, and whose other actions may cancel out. */
  private readonly shrunk: Set<Step> = new Set();

  constructor(
    private readonly view: Bindable<unknown>,
    private readonly rule: KeyRule,
    private readonly limit: number,
  ) {}

  all(): Step[] {
    return [...this.done, this.open, this.retracted ?? [], ...this.undone];
  }

  /** Makes the open step final. */
  seal(): void {
    if (this.open.length) {
      if (this.done.push(this.open) > this.limit) this.done.shift();
      this.undone = [];
    }
    this.startAfresh();
  }

  startAfresh(): void {
    this.open = [];
    for (const mark of this.groups) mark.start = 0;
  }

  forget(): void {
    [this.done, this.undone, this.retracted] = [[], [], undefined];
    this.startAfresh();
  }

  /** Takes out what changes that are no step have overwritten, or have left with no place. */
  survive(all: FedChange[], isLoad: boolean): void {
    if (!this.done.length && !this.open.length && !this.undone.length && !this.retracted) return;
    const changes = new Changes(all, () => keysIn(this.all()));
    let [isInDoubt, isOpenInDoubt] = [false, false];
    this.sift(() => {
      const walk = new Walk(Impact.of(changes, this.rule), isLoad);
      return (step, isBackwards) => {
        const { losses } = walk;
        const kept = walk.through(step, isBackwards);
        if (walk.losses > losses && mayCancelOut(kept)) this.shrunk.add(kept);
        isInDoubt ||= walk.isInDoubt;
        isOpenInDoubt ||= step === this.open && walk.isInDoubt;
        return kept;
      };
    });
    if (!isInDoubt) return;
    // An open group can still be cancelled.
    if (this.groups.size && !isOpenInDoubt) [this.done, this.undone, this.retracted] = [[], [], undefined];
    else this.forget();
  }

  drop(actions: Set<Action>): void {
    if (actions.size) this.sift(() => (step) => without(step, actions));
  }

  /** Replaces each step by what a filter leaves of it. A filter gets one way from the present, in the order of replay. */
  private sift(makeFilter: () => Filter): void {
    const { open, retracted } = this;
    const sifted = (steps: Step[], filter: Filter, isBackwards: boolean): Step[] => {
      const kept = [...steps].reverse().map((step) => filter(step, isBackwards));
      return kept.filter((step) => step.length).reverse();
    };
    const back = makeFilter();
    const kept = new Set((this.open = back(open, true)));
    for (const mark of this.groups) mark.start = open.slice(0, mark.start).filter((action) => kept.has(action)).length;
    this.done = sifted(this.done, back, true);
    if (retracted) [this.retracted] = sifted([retracted], makeFilter(), false);
    // An edit has ended the steps that could be redone, although a load has taken that edit out.
    if (open.length && !kept.size && !this.groups.size) this.undone = [];
    if (this.undone.length) this.undone = sifted(this.undone, makeFilter(), false);
  }

  /** Drops what only a rehearsal can find to be of no use. The steps must lead up to the present value. */
  check(): void {
    const { view, rule, isUnchecked, shrunk } = this;
    if (!isUnchecked && !shrunk.size) return;
    const useless: Iterable<Action>[] = [];
    const back = [this.open, ...[...this.done].reverse()];
    const forth = this.open.length ? [] : [...this.undone].reverse();
    try {
      for (const steps of [back, forth]) {
        if (isUnchecked) useless.push(rehearse(view, rule, steps, steps === back)[0].unfit);
        useless.push(...findIdle(view, rule, steps, steps === back, shrunk));
      }
    } catch {
      // A getter has thrown. A step too many does no harm, and a replay passes over what has no place.
    }
    this.isUnchecked = false;
    shrunk.clear();
    this.drop(new Set(useless.flatMap((actions) => [...actions])));
  }
}
