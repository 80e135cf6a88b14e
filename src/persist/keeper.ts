import type { BindableError } from '../errors';
import type { Bindable } from '../index';
import { NO_VALUE, ruleOf } from '../store/adapter';
import { Local, valueToSave } from './local';
import type { AnyPersistOptions } from './options';
import { Replica, type Saved } from './replica';
import type { Steps } from './serial';
import type { Slot } from './storage/slot';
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
  private readonly replica: Replica;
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
    slot.holdsString = typeof value === 'string';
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
    return this.replica.isAhead;
  }

  get needsRepair(): boolean {
    return this.replica.needsRepair && !this.obstacle;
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
    if (this.obstacle?.code !== 'CORRUPT_DATA') return;
    yield* this.slot.setAside(text!);
    this.obstacle = undefined;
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
      const problem = `the stored text is unusable, and is kept under '${slot.key}.corrupt'`;
      this.obstacle = slot.error('CORRUPT_DATA', problem, error);
    }
    if (stored) this.adopt(stored, () => this.replica.receive(stored, isFinal));
    this.text = text;
    this.isTextUnusable = !stored;
    if (!stored) this.report(this.obstacle);
  }

  /** Takes in a text that was under the key, and that a save from here may have overwritten unread. */
  *rescue(text: string): Steps {
    let stored: Stored | undefined;
    try {
      stored = yield* this.shape.fromText(text);
    } catch {
      // It is no longer under the key, so there is nothing to set aside.
    }
    if (stored && this.replica.lacks(stored)) this.adopt(stored, () => this.replica.rescue(stored));
  }

  private adopt(stored: Stored, merge: () => unknown): void {
    if (this.onRemoved) return;
    this.commit(stored);
    const value = this.savable(merge);
    try {
      if (value !== NO_VALUE) this.local.replace(value, true);
    } catch (error) {
      // An observer's error is no reason to stop a save.
      this.report(error);
    }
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
      if (!(yield* slot.write(null))) return false;
      onRemoved();
      this.text = null;
      this.isTextUnusable = false;
      if (this.onRemoved !== onRemoved) return false;
      this.onRemoved = undefined;
    }
    // Writes from here on belong to the next save.
    if (this.local.writes) this.commit();
    if (!replica.isAhead || this.local.value === NO_VALUE) return true;
    const saved = yield* this.toText();
    if (!(yield* slot.write(saved.text))) return false;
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
    yield* leaves ? slot.leave(text) : slot.overwrite(text);
  }

  /** Keeps a copy of the last text, in case a page that has not read it overwrites it after this one has gone. */
  *leaveCopy(): Steps {
    const { slot, text } = this;
    const isAtRisk = slot.hasWritten && text && this.replica.hasChanges && !this.obstacle;
    if (!slot.shelf || this.options.plain || !isAtRisk || this.hasLeftAlready()) return;
    yield* slot.leave(this.replica.isAhead ? (yield* this.toText()).text : text);
  }

  private hasLeftAlready(): boolean {
    return this.lastLeft === (this.lastLeft = this.replica.seen);
  }

  private *toText(): Steps<Saved & { text: string }> {
    try {
      return yield* this.replica.toText();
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
