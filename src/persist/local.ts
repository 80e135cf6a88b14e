import type { Bindable, Change } from '../index';
import type { Container } from '../path/access';
import { deepCopy } from '../path/copy';
import { isDeepEqual } from '../path/equal';
import {
  asLoad,
  currentValue,
  followChanges,
  NO_VALUE,
  pathOf,
  unscoped,
  viewAt,
  writesInPlace,
  type FedChange,
  type Feed,
} from '../store/adapter';
import { isRecord, keysOf } from './data';
import type { Written } from './merge';

/** The store's side of persistence: its value, and whether it has writes that are not saved. */
export class Local {
  /** The paths written since the last save began, if there are any. */
  private unsaved: Written | undefined;
  private readonly listener: Feed;
  /** Once closed, the value to save, which no longer follows the store. */
  private lastValue: unknown;
  /** For an observed object, whose nested assignments `onChange` does not list: a copy as last saved or loaded. */
  private synced: { copy: unknown } | undefined;

  constructor(
    private readonly view: Bindable<unknown>,
    private readonly isOmitted: (path: Change['path']) => boolean,
    onWrite: () => void,
  ) {
    if (writesInPlace(view)) this.synced = { copy: deepCopy(currentValue(view)) };
    // Outside any scope: a setting that is first used while a list row renders must outlive that row.
    this.listener = unscoped(() => followChanges(view, (changes) => this.note(changes) && onWrite()));
  }

  /** Costs the same in any size of store: it reads no value, and so hands out and copies nothing. */
  private note(changes: FedChange[]): boolean {
    for (const { path, origin } of changes) {
      if (origin === 'own' || this.isOmitted(path)) continue;
      let written = (this.unsaved ??= new Map());
      for (const key of path) {
        // Items move, so a merge goes by their values alone. This also keeps the tree small.
        if (typeof key === 'number') break;
        if (!written.has(key)) written.set(key, new Map());
        written = written.get(key)!;
      }
    }
    return !!this.unsaved;
  }

  /** Includes the writes of a batch that is still open. */
  get written(): Written | undefined {
    this.note(this.listener.takeWaiting());
    if (!this.unsaved && this.synced && !isDeepEqual(this.value, this.synced.copy)) this.markUnsaved();
    return this.unsaved;
  }

  /** Returns the unsaved paths, and counts them as saved. */
  takeWritten(): Written | undefined {
    const written = this.written;
    this.unsaved = undefined;
    if (this.synced) this.synced.copy = deepCopy(this.value);
    return written;
  }

  markUnsaved(written: Written = new Map()): void {
    this.unsaved = new Map([...written, ...(this.unsaved ?? [])]);
  }

  get value(): unknown {
    return this.listener.closed ? this.lastValue : currentValue(this.view);
  }

  /** Gives the store a value without that counting as a write to save. */
  replace(value: unknown, isLoad: boolean): void {
    const current = this.value;
    if (this.synced) this.synced.copy = deepCopy(value);
    if (this.listener.closed) {
      this.lastValue = value;
    } else if (value !== NO_VALUE && !isDeepEqual(value, current)) {
      const write = (): void => this.listener.writeOwn(() => this.assign(current, value));
      if (isLoad) asLoad(this.view, write);
      else write();
    }
  }

  private assign(current: unknown, value: unknown): void {
    if (pathOf(this.view).length || !this.synced || !isRecord(value)) return this.view.update(value);
    // An observed object cannot be replaced.
    for (const key of new Set([...keysOf(current as Container), ...keysOf(value)])) {
      const property = viewAt(this.view, [key]);
      if (!Object.hasOwn(value, key)) property.delete('');
      else if (!Object.is(value[key], (current as Container)[key])) property.update(value[key]);
    }
  }

  close(): void {
    this.unsaved = this.written;
    this.lastValue = this.value;
    this.listener.unsubscribe();
  }
}
