import type { Renames } from '../data/keys';
import type { Bindable, Change } from '../index';
import { isContainer, isObject, type Container } from '../path/access';
import { isSame } from '../same';
import {
  asLoad,
  currentValue,
  editsOf,
  followChanges,
  isRow,
  lacksRow,
  NO_VALUE,
  pathOf,
  unscoped,
  viewAt,
  writesInPlace,
  type FedChange,
  type Feed,
} from '../store/adapter';
import { keysOf } from './merge/objects';
import type { Part } from './merge/part';
import { Written } from './merge/written';

/** The store's side of persistence: its value, and the writes since the last snapshot. */
export class Local {
  /** Whether the value can change with no write to show it, as the nested parts of an observed object can. */
  readonly changesUnseen: boolean;
  private written: Written | undefined;
  private readonly feed: Feed;
  /** Once closed, the value to save, which no longer follows the store. */
  private lastValue: unknown;
  /** What was loaded while the store's row was missing. The row gets it when it comes. */
  private waiting: { value: unknown } | undefined;

  constructor(
    private readonly view: Bindable<unknown>,
    private readonly lastSnapshot: () => Part,
    private readonly isOmitted: (path: Change['path']) => boolean,
    private readonly onWrite: () => void,
    private readonly onChange: (change: FedChange) => void,
  ) {
    this.changesUnseen = writesInPlace(view);
    // A scope ends the persistence as a whole, which saves first.
    this.feed = unscoped(() => followChanges(view, (changes) => this.note(changes) && onWrite(), { omits: isOmitted }));
  }

  /** It reads no value from the store, and so hands out and copies nothing. */
  private note(changes: FedChange[]): boolean {
    if (this.waiting && changes.length) return (this.replace(this.waiting.value, true), false);
    let renames: Renames | undefined;
    for (const change of changes) {
      // An omitted item keeps its position, so adding or deleting one changes what is saved.
      if (change.origin === 'own' || (this.isOmitted(change.path) && !change.isSplice)) continue;
      this.startWriting().note(change);
      this.onChange(change);
      renames = change.renames ?? renames;
    }
    if (renames) this.written!.noteRenames(renames);
    return !!this.written;
  }

  private startWriting(): Written {
    return (this.written ??= new Written(this.lastSnapshot(), this.changesUnseen));
  }

  /** Counts as a write, for a change to what is saved that leaves the value as it is. */
  touch(): void {
    this.startWriting();
    this.onWrite();
  }

  /** Includes the writes of a batch that is still open. */
  get writes(): Written | undefined {
    this.note(this.feed.takeWaiting());
    return this.written;
  }

  /** To be called whenever a new snapshot is taken. */
  forgetWrites(): void {
    this.feed.takeWaiting();
    this.written = undefined;
  }

  get value(): unknown {
    if (this.feed.closed) return this.lastValue;
    return this.waiting ? this.waiting.value : valueToSave(this.view);
  }

  /** Gives the store a value without that counting as a write to save. */
  replace(value: unknown, isLoad: boolean): void {
    const { view, feed } = this;
    if (feed.closed) return void (this.lastValue = value);
    const [current, isMissing] = [currentValue(view), lacksRow(view)];
    // Earlier releases saved a row that was removed, or a draft of it, as `undefined`.
    const isRemoval = value === undefined && (isRow(view) || isDraftRoot(view)) && (isMissing || isObject(current));
    this.waiting = isMissing && !isRemoval ? { value } : undefined;
    if (isMissing || isRemoval || isSame(value, current)) return;
    if (isLoad) this.load(() => this.assign(current, value));
    else feed.writeOwn(() => this.assign(current, value));
  }

  /** Runs `write` as a load, which is no write to save. */
  load(write: () => void): void {
    asLoad(this.view, () => this.feed.writeOwn(write));
  }

  private assign(current: unknown, value: unknown): void {
    const isObservedRoot = this.changesUnseen && !pathOf(this.view).length;
    if (!isObservedRoot || !isContainer(value) || Array.isArray(value)) return this.view.update(value);
    // An observed object cannot be replaced.
    for (const key of new Set([...keysOf(current as Container), ...keysOf(value)])) {
      const property = viewAt(this.view, [key]);
      if (!Object.hasOwn(value, key)) property.delete('');
      else if (!isSame(value[key], (current as Container)[key])) property.update(value[key]);
    }
  }

  close(): void {
    this.written = this.writes;
    this.lastValue = this.value;
    this.feed.unsubscribe();
  }
}

const isDraftRoot = (view: Bindable<unknown>): boolean => !!editsOf(view) && !pathOf(view).length;

/** A row that is missing has no value, as an empty store has none, so what was saved of it stays. */
export function valueToSave(view: Bindable<unknown>): unknown {
  return lacksRow(view) ? NO_VALUE : currentValue(view);
}
