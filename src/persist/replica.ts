// One writer's copy of the shared value. It does no input or output.
//
// Every change gets a stamp, and every stored text says which stamps it includes. So a writer can always tell whether
// the storage lacks something that it holds, and any two texts can be joined, in any order and any number of times. A
// save that another overwrites is therefore not lost while any writer, or any leftover, still holds it.

import { NO_VALUE } from '../store/adapter';
import { build } from './merge/build';
import { join } from './merge/join';
import type { State } from './merge/marks';
import type { Part } from './merge/part';
import { nextStamp, randomId, stampJustAfter, type Seen, type Stamp } from './merge/stamps';
import { stampChanges } from './merge/changes';
import { mergeThreeWays, startOf } from './merge/three-way';
import type { Written } from './merge/written';
import type { Steps } from './serial';
import type { EditedParts, Shape, Stored } from './text/shape';

const KEPT_REVISIONS = 8;

/** A state, and the revisions of the text that holds it. The empty ID stands for a storage with no envelope in it. */
export interface Saved {
  state: State;
  revisions: string[];
}

export class Replica {
  /** The store's value at the last `commit` or load. */
  private state: State;
  /** What the storage held when it was last read or written. */
  private stored: Saved;
  /** What this writer's last save or removal replaced, until another text arrives. */
  private replaced: (Saved & { wasRemoved: boolean }) | undefined;
  /** All that is known to have been in the storage at some time. */
  private everSaved: Seen;
  private origin: string = '';
  /** It is drawn when it is first needed, as some platforms give no random values before their first request. */
  private writer: string | undefined;
  /** The first stamp of this writer that no text has had. */
  private unsavedSince: Stamp | undefined;

  constructor(
    private readonly shape: Shape,
    value: unknown,
  ) {
    this.state = startOf(shape.snapshot(value));
    this.stored = { state: this.state, revisions: [''] };
    this.everSaved = this.state.seen;
  }

  get part(): Part {
    return this.state.part;
  }

  get seen(): Seen {
    return this.state.seen;
  }

  /** Whether there are changes that the storage lacks. */
  get isAhead(): boolean {
    return !this.stored.state.seen.covers(this.state.seen);
  }

  /** Whether anything has changed since the history began. */
  get hasChanges(): boolean {
    return this.state.seen.hasChanges;
  }

  /** Whether the storage lacks changes that were saved once. */
  get needsRepair(): boolean {
    return !this.stored.state.seen.covers(this.everSaved);
  }

  /** Stamps what has changed in the store, as later than all that `arriving` holds. */
  commit(value: unknown, written: Written | undefined, arriving?: Stored): void {
    if (value === NO_VALUE) return;
    const known = arriving?.history?.seen.union(this.state.seen) ?? this.state.seen;
    this.advance(this.state, this.shape.snapshot(value), known, written);
  }

  private advance(from: State, part: Part, known: Seen, written?: Written): void {
    const stamp = this.nextStamp(known);
    this.state = stampChanges(from, part, stamp, written);
    if (this.state.seen !== from.seen) this.unsavedSince ??= stamp;
  }

  private nextStamp(known: Seen): Stamp {
    return nextStamp((this.writer ??= randomId()), known);
  }

  /** A copy on which to try a merge. */
  fork(): Replica {
    return Object.assign(Object.create(Replica.prototype) as Replica, this);
  }

  /** Changes the value as a write would, and returns it with what the store omits. */
  amend(value: unknown): unknown {
    const { state } = this;
    this.commit(value, undefined);
    const amended = build(this.state, state, this.shape.objects);
    this.state = { ...this.state, part: this.shape.snapshot(amended) };
    return amended;
  }

  /**
   * Takes in what the storage holds, and returns the value for the store. With `isFinal`, whatever the text lacks of
   * earlier saves was removed on purpose, and not overwritten.
   */
  receive(text: Stored, isFinal: boolean): unknown {
    const { part, history, revisions } = text;
    const theirs = history ? { part, mark: history.mark, seen: history.seen } : startOf(part);
    const crossed = isFinal ? undefined : this.crossedBy(revisions);
    const canJoin =
      history?.origin === this.origin &&
      !crossed?.wasRemoved &&
      // The floor of a text must never pass for having seen a change that was not stored, so that is stamped again.
      !(this.unsavedSince && theirs.seen.isFading(this.unsavedSince)) &&
      (theirs.seen.covers(this.everSaved) || (!isFinal && this.everSaved.hasChanges));
    const value = canJoin ? this.absorb(theirs) : this.rebase(theirs, text.origin, crossed);
    this.stored = { state: theirs, revisions: revisions.length ? revisions : [''] };
    this.replaced = undefined;
    return value;
  }

  /** Whether a text that the storage no longer holds has changes that are unknown here. */
  lacks({ history }: Stored): boolean {
    return history?.origin === this.origin && this.everSaved.hasChanges && !this.state.seen.covers(history.seen);
  }

  /** Takes in such a text, and returns the value for the store. */
  rescue({ part, history }: Stored): unknown {
    return this.absorb({ part, mark: history!.mark, seen: history!.seen });
  }

  private absorb(theirs: State): unknown {
    const next = theirs.seen.covers(this.state.seen) ? theirs : join(this.state, theirs);
    const value = build(next, this.state, this.shape.objects);
    this.state = { ...next, part: this.partOf(value, next) };
    this.everSaved = this.everSaved.union(theirs.seen);
    // A leftover of this page may have taken its changes to the key.
    if (next === theirs) this.unsavedSince = undefined;
    return value;
  }

  /** Whether a leftover is of this history, so that `rescue` can take it in. */
  canJoin({ history }: Stored): boolean {
    return history?.origin === this.origin && !this.state.seen.isFading(history.seen.latest);
  }

  /**
   * Makes the changes of a leftover of another history, and returns the value for the store. They are what it has beyond
   * `base`, or if that is not known, what its page wrote last. Of two changes to one leaf, the stored one stands.
   */
  takeOver({ part, history }: Stored, base: Part | undefined): unknown {
    const { objects } = this.shape;
    const value = base ? mergeThreeWays(base, part, this.part, objects) : this.withLastChange({ part, ...history! });
    this.commit(value, undefined);
    return value;
  }

  private withLastChange(left: State): unknown {
    const before = { ...left, seen: left.seen.beforeLatest() };
    const ours = stampChanges(before, this.part, stampJustAfter(before.seen));
    return build(join(left, ours), ours, this.shape.objects);
  }

  /**
   * Goes over to a text of another history, or of none. What it changed is found by comparing it with the text that it
   * followed, and this writer's changes since then are laid over it.
   */
  private rebase(theirs: State, origin: string, crossed: Saved | undefined): unknown {
    const base = (crossed ?? this.stored).state;
    const ours = base.seen.covers(this.state.seen) && !crossed ? undefined : this.descendantOf(base);
    const changed = stampChanges(base, theirs.part, stampJustAfter(base.seen));
    const next = ours ? join(ours, changed) : changed;
    const value = build(next, ours ?? this.state, this.shape.objects);
    const part = this.partOf(value, next);
    this.origin = origin;
    this.writer = this.unsavedSince = undefined;
    if (ours) this.advance(theirs, part, theirs.seen);
    else this.state = { ...theirs, part };
    this.everSaved = crossed ? this.state.seen : theirs.seen;
    return value;
  }

  /** The snapshot of a value that was built from `state`. A first load takes the text's value as it is. */
  private partOf(value: unknown, { part }: State): Part {
    return part.isTree && part.value === value ? part : this.shape.snapshot(value);
  }

  /** The current state as changes to `base`, which after a reset belongs to another history. */
  private descendantOf(base: State): State {
    if (!this.replaced?.wasRemoved || base !== this.replaced.state) return this.state;
    return stampChanges(base, this.state.part, this.nextStamp(base.seen));
  }

  /** The text that both this writer's last write and the text with `revisions` replaced, if there is one. */
  private crossedBy(revisions: string[]): Replica['replaced'] {
    const { replaced } = this;
    if (!replaced || !revisions.includes(replaced.revisions[0])) return undefined;
    const isCrossed = replaced.wasRemoved
      ? replaced.revisions[0] !== ''
      : !revisions.includes(this.stored.revisions[0]);
    return isCrossed ? replaced : undefined;
  }

  /** The text of the current state, and what to pass to `wrote` once it is stored. */
  *toText(hasHistory: boolean, edits: EditedParts | null | undefined): Steps<Saved & { text: string }> {
    const { state, origin } = this;
    const revisions = [randomId(), ...this.stored.revisions].slice(0, KEPT_REVISIONS);
    const history = hasHistory ? { origin, seen: state.seen, mark: state.mark } : undefined;
    const text = yield* this.shape.toText(state.part, revisions, history, edits);
    return { state, revisions, text };
  }

  wrote({ state, revisions }: Saved): void {
    this.replaced = { ...this.stored, wasRemoved: false };
    this.stored = { state, revisions };
    this.everSaved = this.everSaved.union(state.seen);
    if (this.unsavedSince && state.seen.has(this.unsavedSince)) {
      // Any change that was made during the write is later than all that the text has.
      this.unsavedSince = state.seen.covers(this.state.seen) ? undefined : state.seen.latest;
    }
  }

  /** Begins a new history from the defaults. Returns the function to call once the key is removed. */
  restart(defaults: unknown): () => void {
    const start = (this.state = startOf(this.shape.snapshot(defaults)));
    this.origin = '';
    this.writer = this.unsavedSince = undefined;
    return () => {
      this.replaced = { ...this.stored, wasRemoved: true };
      this.stored = { state: start, revisions: [''] };
      this.everSaved = start.seen;
    };
  }
}
