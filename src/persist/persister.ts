import type { BindableError } from '../errors';
import { deepCopy } from '../path/copy';
import { isDeepEqual } from '../path/equal';
import type { Bindable } from '../index';
import { currentValue, Handle, NO_VALUE } from '../store/adapter';
import { hasSharedParts } from './data';
import { Lineage } from './lineage';
import { Local } from './local';
import { merge } from './merge';
import type { AnyPersistOptions } from './options';
import { listenToPage, type PageListener } from './page';
import { Serial, type Steps } from './serial';
import { Shape } from './shape';
import type { Slot } from './slot';

/** A stream of writes with no pause is still saved once in this many debounce times. */
const MAX_DEBOUNCES = 10;

/**
 * Keeps a store and one key of a storage in step. Every save first reads the key, so it never overwrites a text that
 * has not been merged, set aside, or found to be newer.
 */
export class Persister extends Handle implements PageListener {
  readonly ready: Promise<void>;
  private readonly shape: Shape;
  private readonly local: Local;
  private readonly lineage: Lineage;
  private readonly serial: Serial = new Serial();
  /** The text last read or written: null for none, undefined until a read has succeeded. */
  private text: string | null | undefined;
  /** Why `text` may not be overwritten: it is newer, or damaged and not yet set aside. */
  private obstacle: BindableError | undefined;
  private isResetDue: boolean = false;
  private timer: ReturnType<typeof setTimeout> | undefined;
  private lastWriteTime: number = 0;
  private readonly stopListening: () => void;

  constructor(
    view: Bindable<unknown>,
    private readonly slot: Slot,
    private readonly options: AnyPersistOptions,
  ) {
    super();
    this.shape = new Shape(currentValue(view), options);
    this.lineage = new Lineage(() => this.shape.defaults());
    this.local = new Local(
      view,
      (path) => this.shape.isOmitted(path),
      () => this.saveSoon(),
    );
    this.stopListening = listenToPage(this);
    this.ready = this.run(this.load()).catch(() => {});
  }

  /** Rejects if the value could not be saved. */
  flush(skipsRead: boolean = false): Promise<void> {
    clearTimeout(this.timer);
    this.timer = undefined;
    return this.run(this.save(skipsRead));
  }

  reset(): Promise<void> {
    this.local.takeWritten();
    this.isResetDue = true;
    this.local.replace(this.shape.defaults(), false);
    return this.flush();
  }

  storageChanged(key: string | null): void {
    if (key === null || key === this.slot.key) void this.run(this.load());
  }

  pageHiding(): void {
    // The page may not live to hear the answer to a read.
    void this.flush(this.slot.isAsync);
  }

  protected override release(): void {
    this.local.close();
    this.flush().then(this.stopListening, this.stopListening);
  }

  private saveSoon(): void {
    const { debounce = 100 } = this.options;
    const firstWriteTime = (this.lastWriteTime = Date.now());
    // The timer is renewed when it fires, not at each write, which keeps writes cheap.
    const fire = (): void => {
      const remaining = Math.min(this.lastWriteTime + debounce, firstWriteTime + debounce * MAX_DEBOUNCES) - Date.now();
      if (remaining > 0 && remaining <= debounce) this.timer = setTimeout(fire, remaining);
      else void this.flush();
    };
    this.timer ??= setTimeout(fire, debounce);
  }

  /** Queues a task. Its failure goes to `onError`, so the promise may be ignored. */
  private run(steps: Steps): Promise<void> {
    const result = this.serial.run(this.reporting(steps));
    result.catch(() => {});
    return result;
  }

  private *reporting(steps: Steps): Steps {
    try {
      yield* steps;
    } catch (error) {
      // An obstacle is reported when it is found, not at each save that it stops.
      if (error !== this.obstacle) this.report(error);
      throw error;
    }
  }

  private report(error: unknown): void {
    try {
      (this.options.onError ?? console.error)(error);
    } catch (handlerError) {
      console.error(handlerError);
    }
  }

  private *load(): Steps {
    const text = yield* this.slot.read();
    if (text !== this.text) yield* this.receive(text);
    if (this.obstacle?.code !== 'CORRUPT_DATA') return;
    yield* this.slot.setAside(text!);
    this.obstacle = undefined;
  }

  private *receive(text: string | null): Steps {
    const { slot } = this;
    let stored;
    this.obstacle = undefined;
    try {
      stored = text === null ? { value: this.shape.defaults(), revisions: [] } : yield* this.shape.fromText(text);
      if (!stored)
        this.obstacle = slot.error('NEWER_DATA', 'a newer program saved it, so it is neither loaded nor overwritten');
    } catch (error) {
      this.obstacle = slot.error(
        'CORRUPT_DATA',
        `the stored text is unusable, and is kept under '${slot.key}.corrupt'`,
        error,
      );
    }
    this.text = text;
    if (!stored) return this.report(this.obstacle);
    if (!this.isResetDue) this.adopt(stored.value, stored.revisions);
  }

  private adopt(remote: unknown, revisions: string[]): void {
    const { local } = this;
    const copy = deepCopy(remote);
    const { base, isCrossed } = this.lineage.loaded(revisions, () => copy);
    // A merge keeps the identity of unchanged parts, but would take shared references and cycles apart.
    const isWhole =
      local.value === NO_VALUE || (!local.written && hasSharedParts(remote) && isDeepEqual(local.value, base));
    const merged = isWhole ? remote : merge(base, local.value, remote, local.written);
    if (isCrossed && !isDeepEqual(merged, remote)) {
      local.markUnsaved();
      this.saveSoon();
    }
    try {
      local.replace(merged, true);
    } catch (error) {
      // An observer's error is no reason to stop a save.
      this.report(error);
    }
  }

  private *save(skipsRead: boolean): Steps {
    if (!this.local.written && !this.isResetDue) return;
    if (!skipsRead || this.text === undefined) yield* this.load();
    if (this.obstacle) throw this.obstacle;
    if (this.isResetDue) yield* this.removeText();
    // Writes from here on belong to the next save.
    const written = this.local.takeWritten();
    if (!written) return;
    try {
      yield* this.writeText();
    } catch (error) {
      this.local.markUnsaved(written);
      throw error;
    }
  }

  private *removeText(): Steps {
    yield* this.slot.write(null);
    this.text = null;
    this.isResetDue = false;
    this.lineage.loaded([], () => this.shape.defaults());
  }

  private *writeText(): Steps {
    const ids = this.lineage.nextIds();
    let text: string;
    try {
      text = yield* this.shape.toText(this.local.value, ids);
    } catch (error) {
      const place = (error as { path?: string } | null)?.path ?? '';
      throw this.slot.error(
        'UNSAVABLE',
        `the value${place} could not be loaded again, so the last good text stays`,
        error,
      );
    }
    yield* this.slot.write(text);
    this.text = text;
    this.lineage.saved(ids, () => this.shape.fromOwnText(text));
  }
}
