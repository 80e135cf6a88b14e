import type { BindableError } from '../errors';
import type { Bindable } from '../index';
import { NO_VALUE, ruleOf } from '../store/adapter';
import { takeWhatPasses } from './conflict';
import { Local, valueToSave } from './local';
import type { Part } from './merge/part';
import type { AnyPersistOptions } from './options';
import { Replica, type Saved } from './replica';
import type { Steps } from './serial';
import type { Slot } from './storage/slot';
import { Shape, type Stored } from './text/shape';

/** Keeps a store and its replica in step: writes go into the replica, and what a text brings goes into the store. */
export class Merger {
  readonly shape: Shape;
  readonly local: Local;
  replica: Replica;
  /** Set while a reset waits for the key to be removed. No text is taken in until then. */
  onRemoved: (() => void) | undefined;

  constructor(
    view: Bindable<unknown>,
    private readonly slot: Slot,
    private readonly options: AnyPersistOptions,
    private readonly report: (error: unknown) => void,
    onWrite: () => void,
  ) {
    const value = valueToSave(view);
    this.shape = new Shape(value, ruleOf(view), options);
    this.replica = this.savable(() => new Replica(this.shape, value));
    this.local = new Local(
      view,
      () => this.replica.part,
      (path) => this.shape.isOmitted(path),
      onWrite,
    );
  }

  reset(): void {
    const defaults = this.shape.defaults();
    this.local.forgetWrites();
    this.onRemoved = this.replica.restart(defaults);
    if (defaults !== NO_VALUE) this.local.replace(defaults, false);
  }

  close(): void {
    this.local.close();
  }

  commit(arriving?: Stored): void {
    this.savable(() => this.replica.commit(this.local.value, this.local.writes, arriving));
    this.local.forgetWrites();
  }

  /** `merge` takes `stored` into a replica, and gives the value for the store. */
  *adopt(stored: Stored, merge: (replica: Replica) => unknown): Steps {
    if (this.onRemoved) return;
    this.commit(stored);
    const { seen } = this.replica;
    const merged = this.replica.fork();
    let value = this.savable(() => merge(merged));
    if (this.options.schema) {
      const kept = yield* this.giveWay(stored.part, merged.part);
      if (kept) value = merged.amend(kept.value);
      // The schema may have been waited for, and the store written meanwhile.
      this.commit(stored);
      if (this.replica.seen !== seen) return yield* this.adopt(stored, merge);
    }
    this.replica = merged;
    try {
      if (value !== NO_VALUE) this.local.replace(value, true);
    } catch (error) {
      // An observer's error is no reason to stop a save.
      this.report(error);
    }
  }

  /** If a merged value fails the schema, copies this side's value aside, and gives one without the changes that clash. */
  private *giveWay(theirs: Part, merged: Part): Steps<{ value: unknown } | undefined> {
    const { slot, shape } = this;
    if (merged.hasSameContent(theirs) || (yield* shape.passes(merged.value))) return undefined;
    let text: string;
    try {
      ({ text } = yield* this.toText(false));
    } catch {
      // The value was unsavable before the merge too, and is the user's to mend.
      return undefined;
    }
    const value = yield* takeWhatPasses(theirs, merged, (attempt) => shape.passes(attempt));
    yield* slot.setAside(text);
    const problem = "some changes were given up, as they fail the schema together with another writer's";
    this.report(slot.error('UNSAVABLE', `${problem}; the value that had them ${slot.keptAside}`));
    return { value };
  }

  /** The text of the last commit, and what to pass to `wrote` once it is stored. */
  *toText(hasHistory: boolean = true): Steps<Saved & { text: string }> {
    try {
      return yield* this.replica.toText(hasHistory);
    } catch (error) {
      throw this.unsavable(error);
    }
  }

  wrote(saved: Saved): void {
    this.replica.wrote(saved);
  }

  private savable<R>(action: () => R): R {
    try {
      return action();
    } catch (error) {
      throw this.unsavable(error);
    }
  }

  private unsavable(error: unknown): BindableError {
    const place = (error as { path?: string } | null)?.path ?? '';
    const problem = `the value${place} was not saved, as it would not load again, so the last good text stays`;
    return this.slot.error('UNSAVABLE', problem, error);
  }
}
