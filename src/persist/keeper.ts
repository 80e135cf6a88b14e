import type { BindableError } from '../errors';
import type { Bindable } from '../index';
import { NO_VALUE, ruleOf } from '../store/adapter';
import { takeWhatPasses } from './conflict';
import { Local, valueToSave } from './local';
import type { AnyPersistOptions } from './options';
import { Replica, type Saved } from './replica';
import type { Steps } from './serial';
import type { Slot } from './storage/slot';
import { withBase, type Leftover } from './text/leftovers';
import { Shape, type Stored } from './text/shape';

/**
 * The steps that move a value between a store and one key of a storage; the Persister says when to take them. A save
 * first reads the key, so it never overwrites a text that has not been merged, set aside, or found to be newer.
 */
export class Keeper {
  /** Why the text may not be overwritten: it is newer, or damaged and not yet set aside. */
  obstacle: BindableError | undefined;
  /** The text last read or written: null for none, undefined until a read has succeeded. */
  text: string | null | undefined;
  private isTextUnusable: boolean = false;
  private readonly shape: Shape;
  private replica: Replica;
  private readonly local: Local;
  /** Set while a reset waits for the key to be removed. */
  private onRemoved: (() => void) | undefined;
  /** Whether a removal has been read, and the news of it may still be on its way. */
  private knowsOfRemoval: boolean = false;
  /** The changes in the last text that was written for a closing page, which hears of its end more than once. */
  private lastLeft: unknown;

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

  /** Whether there is anything to save. */
  isDue(): boolean {
    if (this.local.writes || this.onRemoved) return true;
    if (this.local.changesUnseen) this.commit();
    return this.replica.isAhead || this.slot.taken.size > 0;
  }

  get needsRepair(): boolean {
    return (this.replica.needsRepair || this.slot.taken.size > 0) && !this.obstacle;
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

  *load(wasRemoved: boolean = false): Steps {
    const text = yield* this.slot.read();
    this.lastLeft = undefined;
    const isFinal = !!this.slot.shelf?.isAtomic || (wasRemoved && !this.knowsOfRemoval);
    if (text === null && typeof this.text === 'string') this.knowsOfRemoval = true;
    if (wasRemoved) this.knowsOfRemoval = false;
    if (text === null && this.text === undefined) this.text = null;
    if (text !== this.text) yield* this.receive(text, isFinal);
    if (this.obstacle?.code === 'CORRUPT_DATA') {
      yield* this.slot.setAside(text!);
      this.obstacle = undefined;
    }
    if (!this.obstacle) for (const leftover of this.slot.leftovers) yield* this.takeOver(leftover);
  }

  /** Gives the store the changes of a leftover, which is removed when they are saved. */
  private *takeOver({ name, text, base }: Leftover): Steps {
    const { slot, shape } = this;
    let left: Stored | undefined;
    let from: Stored | undefined;
    try {
      left = yield* shape.fromText(text);
      // It stays for the newer program that left it.
      if (!left) return;
      if (base !== undefined && !this.replica.canJoin(left)) from = yield* this.tryToOpen(base);
      if (!from && !left.history) throw new TypeError('Another version saved it, and it does not say what it changed');
    } catch (error) {
      yield* slot.setAside(text);
      this.report(slot.error('CORRUPT_DATA', `what a closing page left is unusable, and ${slot.keptAside}`, error));
      left = undefined;
    }
    if (left) {
      yield* this.adopt(left, (replica) =>
        replica.canJoin(left) ? replica.rescue(left) : replica.takeOver(left, from?.part),
      );
    }
    slot.taken.add(name);
  }

  private *tryToOpen(text: string | null): Steps<Stored | undefined> {
    try {
      return yield* this.shape.fromText(text);
    } catch {
      // It is no longer under the key, so there is nothing to set aside.
      return undefined;
    }
  }

  private *receive(text: string | null, isFinal: boolean): Steps {
    const { slot } = this;
    let stored: Stored | undefined;
    this.obstacle = undefined;
    try {
      stored = yield* this.shape.fromText(text);
      if (!stored)
        this.obstacle = slot.error('NEWER_DATA', 'a newer program saved it, so it is neither loaded nor overwritten');
    } catch (error) {
      const problem = `the stored text is unusable, and ${slot.keptAside}`;
      this.obstacle = slot.error('CORRUPT_DATA', problem, error);
    }
    if (stored) yield* this.adopt(stored, (replica) => replica.receive(stored, isFinal));
    this.text = text;
    this.isTextUnusable = !stored;
    if (!stored) this.report(this.obstacle);
  }

  /** Takes in a text that was under the key, and that a save from here may have overwritten unread. */
  *rescue(text: string): Steps {
    const stored = yield* this.tryToOpen(text);
    if (stored && this.replica.lacks(stored)) yield* this.adopt(stored, (replica) => replica.rescue(stored));
  }

  /** `merge` takes `stored` into a replica, and gives the value for the store. */
  private *adopt(stored: Stored, merge: (replica: Replica) => unknown): Steps {
    if (this.onRemoved) return;
    this.commit(stored);
    const { seen } = this.replica;
    const merged = this.replica.fork();
    let value = this.savable(() => merge(merged));
    if (this.options.schema && !merged.part.hasSameContent(stored.part) && !(yield* this.shape.passes(value))) {
      value = yield* this.giveWay(merged, stored, value);
    }
    if (this.options.schema) {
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

  /** Gives up the changes of this side that make a merged value fail the schema, after copying them aside. */
  private *giveWay(merged: Replica, stored: Stored, value: unknown): Steps<unknown> {
    const { slot, shape } = this;
    let text: string;
    try {
      text = (yield* this.replica.toText(false)).text;
    } catch {
      // The value was unsavable before the merge too, and is the user's to mend.
      return value;
    }
    const kept = yield* takeWhatPasses(stored.part, merged.part, (attempt) => shape.passes(attempt));
    yield* slot.setAside(text);
    const problem = `with another writer's changes the value fails the schema, so some were given up; what was here ${slot.keptAside}`;
    this.report(slot.error('UNSAVABLE', problem));
    return merged.amend(kept);
  }

  private commit(arriving?: Stored): void {
    this.savable(() => this.replica.commit(this.local.value, this.local.writes, arriving));
    this.local.forgetWrites();
  }

  *save(): Steps {
    const { slot } = this;
    try {
      yield* slot.lock();
      do {
        yield* this.load();
        if (this.obstacle) throw this.obstacle;
      } while (!(yield* this.write()));
    } finally {
      slot.unlock();
    }
  }

  /** Gives false if the key has changed since it was read. */
  private *write(): Steps<boolean> {
    const { onRemoved, slot, replica } = this;
    if (onRemoved) {
      if (!(yield* slot.write(null, [...slot.taken]))) return false;
      onRemoved();
      this.text = null;
      this.isTextUnusable = false;
      if (this.onRemoved !== onRemoved) return false;
      this.onRemoved = undefined;
    }
    // Writes from here on belong to the next save.
    if (this.local.writes) this.commit();
    if (!replica.isAhead) return !slot.taken.size || (yield* slot.write(this.text!, [...slot.taken]));
    if (this.local.value === NO_VALUE) return true;
    let saved = yield* this.toText();
    try {
      if (!(yield* slot.write(saved.text, [...slot.taken]))) return false;
    } catch (error) {
      if (this.options.plain) throw error;
      // The storage may be full, and the history must never cost the data.
      saved = yield* this.toText(false);
      if (!(yield* slot.write(saved.text, [...slot.taken]))) return false;
    }
    this.text = saved.text;
    this.isTextUnusable = false;
    replica.wrote(saved);
    return true;
  }

  /** Starts the last write of a page that cannot wait for a read: a leftover if there is room for one. */
  *saveUnread(): Steps {
    const { slot, replica } = this;
    // A leftover can be joined only with a text that can be read.
    const leaves = slot.shelf && !this.options.plain && !this.isTextUnusable && !this.onRemoved;
    if (this.obstacle || (this.text === undefined && !leaves)) return;
    this.commit();
    if (this.hasLeftAlready()) return;
    if (this.onRemoved && !replica.hasChanges) return yield* slot.overwrite(null);
    const { text } = yield* this.toText();
    yield* leaves ? slot.leave(this.leftoverOf(text)) : slot.overwrite(text);
  }

  /** Keeps a copy of the last text, in case a page that has not read it overwrites it after this one has gone. */
  *leaveCopy(): Steps {
    const { slot, text } = this;
    const isAtRisk = slot.hasWritten && text && this.replica.hasChanges && !this.obstacle;
    if (!slot.shelf || this.options.plain || !isAtRisk || this.hasLeftAlready()) return;
    yield* slot.leave(this.replica.isAhead ? this.leftoverOf((yield* this.toText()).text) : [text]);
  }

  /** The forms of a leftover with unsaved changes, the best first. */
  private leftoverOf(text: string): string[] {
    return [withBase(text, this.text ?? null), text];
  }

  private hasLeftAlready(): boolean {
    return this.lastLeft === (this.lastLeft = this.replica.seen);
  }

  private *toText(hasHistory?: boolean): Steps<Saved & { text: string }> {
    try {
      return yield* this.replica.toText(hasHistory);
    } catch (error) {
      throw this.unsavable(error);
    }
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
