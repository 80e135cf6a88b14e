import type { BindableError } from '../errors';
import type { Merger } from './merger';
import type { AnyPersistOptions } from './options';
import type { Steps } from './serial';
import type { Slot } from './storage/slot';
import { withBase, type Leftover } from './text/leftovers';
import type { Stored } from './text/shape';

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
  /** Whether a removal has been read, and the news of it may still be on its way. */
  private knowsOfRemoval: boolean = false;
  /** The changes in the last text that was written for a closing page, which hears of its end more than once. */
  private lastLeft: unknown;

  constructor(
    private readonly merger: Merger,
    private readonly slot: Slot,
    private readonly options: AnyPersistOptions,
    private readonly report: (error: unknown) => void,
  ) {}

  /** Whether there is anything to save. With `looks`, a change that was made in place counts too. */
  isDue(looks: boolean = false): boolean {
    const { merger } = this;
    if (merger.local.writes || merger.onRemoved) return true;
    // A draft's value also differs from its replica where its source does, which is nothing to save.
    if (merger.local.changesUnseen || (looks && !merger.shape.isDraft)) merger.commit();
    return merger.replica.isAhead || this.slot.taken.size > 0;
  }

  get needsRepair(): boolean {
    return (this.merger.replica.needsRepair || this.slot.taken.size > 0) && !this.obstacle;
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
    const { slot, merger } = this;
    let left: Stored | undefined;
    let from: Stored | undefined;
    try {
      left = yield* merger.shape.fromText(text);
      // It stays for the newer program that left it.
      if (!left) return;
      if (base !== undefined && (left.edits !== undefined || !merger.replica.canJoin(left)))
        from = yield* this.tryToOpen(base);
      if (!from && !left.history) throw new TypeError('Another version saved it, and it does not say what it changed');
    } catch (error) {
      yield* slot.setAside(text);
      this.report(slot.error('CORRUPT_DATA', `what a closing page left is unusable, and ${slot.keptAside}`, error));
      left = undefined;
    }
    if (left) {
      yield* merger.adopt(
        left,
        (replica) => (replica.canJoin(left) ? replica.rescue(left) : replica.takeOver(left, from?.part)),
        from,
      );
    }
    slot.taken.add(name);
  }

  private *tryToOpen(text: string | null): Steps<Stored | undefined> {
    try {
      return yield* this.merger.shape.fromText(text);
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
      stored = yield* this.merger.shape.fromText(text);
      if (!stored)
        this.obstacle = slot.error('NEWER_DATA', 'a newer program saved it, so it is neither loaded nor overwritten');
    } catch (error) {
      const problem = `the stored text is unusable, and ${slot.keptAside}`;
      this.obstacle = slot.error('CORRUPT_DATA', problem, error);
    }
    if (stored) yield* this.merger.adopt(stored, (replica) => replica.receive(stored, isFinal));
    this.text = text;
    this.isTextUnusable = !stored;
    if (!stored) this.report(this.obstacle);
  }

  /** Takes in a text that was under the key, and that a save from here may have overwritten unread. */
  *rescue(text: string): Steps {
    const stored = yield* this.tryToOpen(text);
    if (stored && this.merger.replica.lacks(stored))
      yield* this.merger.adopt(stored, (replica) => replica.rescue(stored));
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
    const { slot, merger } = this;
    const { onRemoved, replica } = merger;
    if (onRemoved) {
      if (!(yield* slot.write(null, [...slot.taken]))) return false;
      onRemoved();
      this.text = null;
      this.isTextUnusable = false;
      if (merger.onRemoved !== onRemoved) return false;
      merger.onRemoved = undefined;
    }
    // Writes from here on belong to the next save.
    if (merger.local.writes) merger.commit();
    if (!replica.isAhead) return !slot.taken.size || (yield* slot.write(this.text!, [...slot.taken]));
    if (!merger.hasValue) return true;
    let saved = yield* merger.toText();
    try {
      if (!(yield* slot.write(saved.text, [...slot.taken]))) return false;
    } catch (error) {
      if (this.options.plain) throw error;
      // The storage may be full, and the history must never cost the data.
      saved = yield* merger.toText(false);
      if (!(yield* slot.write(saved.text, [...slot.taken]))) return false;
    }
    this.text = saved.text;
    this.isTextUnusable = false;
    merger.wrote(saved);
    return true;
  }

  /** Starts the last write of a page that cannot wait for a read: a leftover if there is room for one. */
  *saveUnread(): Steps {
    const { slot, merger } = this;
    // A leftover can be joined only with a text that can be read.
    const leaves = slot.shelf && !this.options.plain && !this.isTextUnusable && !merger.onRemoved;
    if (this.obstacle || (this.text === undefined && !leaves)) return;
    merger.commit();
    if (this.hasLeftAlready()) return;
    if (merger.onRemoved && !merger.replica.hasChanges) return yield* slot.overwrite(null);
    const { text } = yield* merger.toText();
    yield* leaves ? slot.leave(this.leftoverOf(text)) : slot.overwrite(text);
  }

  /** Keeps a copy of the last text, in case a page that has not read it overwrites it after this one has gone. */
  *leaveCopy(): Steps {
    const { slot, text, merger } = this;
    const isAtRisk = slot.hasWritten && text && merger.replica.hasChanges && !this.obstacle;
    if (!slot.shelf || this.options.plain || !isAtRisk || this.hasLeftAlready()) return;
    yield* slot.leave(merger.replica.isAhead ? this.leftoverOf((yield* merger.toText()).text) : [text]);
  }

  /** The forms of a leftover with unsaved changes, the best first. */
  private leftoverOf(text: string): string[] {
    return [withBase(text, this.text ?? null), text];
  }

  private hasLeftAlready(): boolean {
    return this.lastLeft === (this.lastLeft = this.merger.replica.seen);
  }
}
