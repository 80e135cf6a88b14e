import type { BindableError } from '../errors';
import type { Bindable } from '../index';
import { NO_VALUE, ruleOf, type FedChange } from '../store/adapter';
import { takeWhatPasses } from './conflict';
import type { DraftSide, DraftSideFinder, MergedEdits } from './draft-side';
import { Local, valueToSave } from './local';
import type { Part } from './merge/part';
import { addsInstanceRow } from './new-instances';
import type { AnyPersistOptions } from './options';
import { Replica, type Saved } from './replica';
import type { Steps } from './serial';
import type { Slot } from './storage/slot';
import { Shape, type EditedParts, type Stored } from './text/shape';

type Sealed = Saved & { text: string; edits: EditedParts | null | undefined };

/** Keeps a store and its replica in step: writes go into the replica, and what a text brings goes into the store. */
export class Merger {
  readonly shape: Shape;
  readonly local: Local;
  replica: Replica;
  private readonly draft: DraftSide | undefined;
  /** A draft's edits at the last commit. */
  private edits: EditedParts | null | undefined;
  /** Set while a reset waits for the key to be removed. No text is taken in until then. */
  onRemoved: (() => void) | undefined;
  private hasWarned: boolean = false;

  constructor(
    view: Bindable<unknown>,
    private readonly slot: Slot,
    private readonly options: AnyPersistOptions,
    private readonly report: (error: unknown) => void,
    onWrite: () => void,
    findDraftSide: DraftSideFinder | undefined,
  ) {
    const value = valueToSave(view);
    this.shape = new Shape(value, ruleOf(view), options);
    this.replica = this.savable(() => new Replica(this.shape, value));
    this.local = new Local(
      view,
      () => this.replica.part,
      (path) => this.shape.isOmitted(path),
      onWrite,
      (change) => this.warnOfLostClass(change),
    );
    if (!options.plain) this.draft = findDraftSide?.(view, this.shape, () => this.local.touch());
    this.shape.isDraft = !!this.draft;
  }

  private warnOfLostClass(change: FedChange): void {
    if (this.options.serializer !== JSON || this.hasWarned || !addsInstanceRow(change)) return;
    this.hasWarned = true;
    const problem = `JSON will not load '${change.path.join('.')}' with its class; give a serializer whose parse makes the rows again`;
    this.report(this.slot.error('INVALID_ARGUMENT', problem));
  }

  reset(): void {
    const defaults = this.shape.defaults();
    this.local.forgetWrites();
    this.onRemoved = this.replica.restart(defaults);
    if (defaults !== NO_VALUE) this.local.replace(defaults, false);
  }

  close(): void {
    this.draft?.close();
    this.local.close();
  }

  /** Whether there is anything that a text could hold. */
  get hasValue(): boolean {
    return this.local.value !== NO_VALUE || !!this.draft?.edits;
  }

  commit(arriving?: Stored): void {
    const { local, replica } = this;
    // The edits are still there while a draft's record is missing, and its value is not.
    const edits = this.draft?.edits;
    this.savable(() => {
      replica.commit(edits ? edits.value : local.value, local.writes, arriving);
      if (this.draft) this.edits = edits ? { base: this.shape.snapshot(edits.base), value: replica.part } : null;
    });
    local.forgetWrites();
  }

  /** `merge` takes `stored` into a replica, and gives the value for the store. `base` is the text that it was made to. */
  *adopt(stored: Stored, merge: (replica: Replica) => unknown, base?: Stored): Steps {
    if (this.onRemoved) return;
    this.commit(stored);
    const { seen, part: shown } = this.replica;
    const merged = this.replica.fork();
    let value = this.savable(() => merge(merged));
    const edits = this.savable(() => this.mergeEdits(stored, base));
    if (this.options.schema && edits !== null) {
      const kept = yield* this.giveWay(edits?.theirs ?? stored.part, edits?.value ?? merged.part);
      if (kept && edits) edits.value = this.shape.snapshot(kept.value);
      else if (kept) value = merged.amend(kept.value);
      // The schema may have been waited for, and the store written meanwhile.
      this.commit(stored);
      if (this.replica.seen !== seen) return yield* this.adopt(stored, merge, base);
    }
    this.replica = merged;
    // All of a value that was stored whole counts as edited.
    const whole = { base: this.edits?.base ?? shown, value: stored.part };
    if (!base) this.draft?.remember(stored.history?.seen, stored.edits === undefined ? whole : stored.edits);
    try {
      if (edits !== undefined) this.local.load(() => this.draft!.restore(edits));
      else if (value !== NO_VALUE) this.local.replace(value, true);
    } catch (error) {
      // An observer's error is no reason to stop a save.
      this.report(error);
    }
  }

  /** Gives nothing unless the store is a draft and the text says what was edited. */
  private mergeEdits(stored: Stored, base: Stored | undefined): MergedEdits | null | undefined {
    const { draft, edits } = this;
    if (!draft || stored.edits === undefined) return undefined;
    const common = base ? (base.edits ?? null) : draft.commonWith(stored);
    return draft.merge(this.replica.part, [edits!, stored.edits, common]);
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
  *toText(hasHistory: boolean = true): Steps<Sealed> {
    // A draft that has taken in a text shows it over its own source, which the replica has yet to see.
    if (this.draft) this.commit();
    const { edits } = this;
    try {
      return { ...(yield* this.replica.toText(hasHistory, edits)), edits };
    } catch (error) {
      throw this.unsavable(error);
    }
  }

  wrote(saved: Sealed): void {
    this.draft?.remember(saved.state.seen, saved.edits!);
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
