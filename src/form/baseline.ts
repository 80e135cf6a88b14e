import { deepCopy } from '../data/copy';
import { dataPathTo } from '../data/data-path';
import { isDeepEqual } from '../data/equal';
import { runsOf, takeBack } from '../data/take-back';
import type { Bindable } from '../index';
import { isInstance, isObject, readKey, readKeys, type Container } from '../path/access';
import type { Key } from '../path/types';
import { currentValue, NO_VALUE, peekValue, ruleOf, viewAt, writesInPlace, type FedChange } from '../store/adapter';
import { rebase } from './rebase';
import { writeWhole } from './write-whole';

/** The clean value of the whole, or of one property of a class instance. */
interface Part {
  clean: unknown;
  /** The instance, and where its property was last seen. */
  holder?: Container;
  path: Key[];
  /** Whether the instance had no such property. */
  isNew?: boolean;
}

/**
 * The value that a form goes back to, and whether the present one differs from it. Comparing the two at each key would
 * cost as much as the form is large, so only the paths that have been written since are compared.
 *
 * A class instance is written in place, and is shared with the clean value. So the clean value of each of its properties
 * is kept apart, from the first write to it on.
 */
export class Baseline {
  private readonly whole: Part;
  private readonly properties: Map<unknown, Map<Key, Part>> = new Map();
  /** For each change that went into an instance: the property, and the change as seen from there. */
  private readonly inner: WeakMap<FedChange, [Part, FedChange]> = new WeakMap();
  /** The paths that may differ, by their spelling as JSON. */
  private readonly suspects: Map<string, Key[]> = new Map();
  private latest: Key[] | undefined;
  /** What a draft's source held when it was last looked at. */
  private theirs: unknown;

  /** Takes the present value as clean. `source` is what the view is a draft of, if it is one. */
  constructor(
    private readonly view: Bindable<unknown>,
    private readonly source: Bindable<unknown> | undefined,
  ) {
    const value = currentValue(view);
    const isInPlace = value !== NO_VALUE && writesInPlace(view);
    this.whole = { clean: isInPlace ? deepCopy(value) : value, path: [] };
    this.theirs = source && currentValue(source);
    if (isInPlace && isInstance(value)) for (const key of Object.keys(value)) this.watch([key]);
  }

  get hasValue(): boolean {
    return this.whole.clean !== NO_VALUE;
  }

  /**
   * Keeps the clean value of the instance's property that `path` leads through, if it leads through one. A change that is
   * announced by `notify` does not say what was there before, so only a path that is watched ahead can take that back.
   */
  watch(path: Key[], change?: FedChange): void {
    const root = peekValue(this.view);
    for (let depth = path.length; depth--;) {
      const holder = readKeys(root, path, depth);
      if (!isInstance(holder)) continue;
      const key = path[depth];
      const seen = change && { ...change, path: path.slice(depth + 1) };
      const parts = this.properties.get(holder) ?? new Map<Key, Part>();
      const part = parts.get(key) ?? {
        clean: deepCopy(takeBack(holder[key], seen ? [seen] : [])),
        holder,
        path: path.slice(0, depth + 1),
        isNew: seen?.kind === 'add' && !seen.path.length,
      };
      this.properties.set(holder, parts.set(key, part));
      if (change) this.inner.set(change, [part, seen!]);
      return;
    }
  }

  /** Hears a delivery. Its loads become part of the clean value. */
  note(changes: FedChange[]): void {
    if (!this.followSource()) this.takeIn(changes, ({ origin }) => origin === 'load');
    // Adding or deleting an item shifts the others.
    for (const { isSplice, path } of changes) this.suspect(isSplice ? path.slice(0, -1) : path);
  }

  /** A draft hides a change of its source under an edit. A clean value that was the source's takes that in too. */
  private followSource(): boolean {
    const { source, theirs, whole } = this;
    if (!source) return false;
    this.theirs = currentValue(source);
    if (this.theirs === theirs || !isObject(this.theirs) || this.theirs === NO_VALUE) return false;
    if (!isDeepEqual(whole.clean, theirs)) return false;
    whole.clean = this.theirs;
    this.suspect([]);
    return true;
  }

  /** Makes those of `changes` that pass `test` part of the clean value. All of them led to the present value. */
  takeIn(changes: FedChange[], test: (change: FedChange) => boolean): void {
    if (!changes.some(test)) return;
    const { view, whole } = this;
    const byPart = new Map<Part, FedChange[]>();
    for (const change of changes) {
      const [part, seen] = this.inner.get(change) ?? [whole, change];
      if (!byPart.get(part)?.push(seen)) byPart.set(part, [seen]);
    }
    const renames = changes.find((change) => change.renames)?.renames;
    const isInPlace = writesInPlace(view);
    for (const [part, writes] of byPart) {
      const present = part === whole ? currentValue(view) : valueOf(part);
      for (const [previous, loaded] of runsOf(present, writes, test, { skipsInstances: true, isInPlace })) {
        part.clean = rebase(part.clean, previous, loaded, ruleOf(view).at(part.path), renames);
      }
      if (isInPlace) part.clean = deepCopy(part.clean);
    }
    // What was changed in place, and then announced, is taken as it is now.
    for (const { path } of changes.filter((change) => change.kind === 'notify' && test(change))) {
      for (const part of this.changedProperties()) {
        if (part.path.every((key, i) => i >= path.length || key === path[i])) part.clean = deepCopy(valueOf(part));
      }
    }
  }

  private suspect(path: Key[]): void {
    this.suspects.set(JSON.stringify(path), (this.latest = path));
  }

  isDirty(): boolean {
    // The path that is being typed in mostly settles it.
    if (this.latest && this.differsAt(this.latest)) return true;
    this.latest = undefined;
    for (const [spelling, path] of this.suspects) {
      if (this.differsAt(path)) return true;
      this.suspects.delete(spelling);
    }
    return this.changedProperties().some((part) => this.locate(part));
  }

  private differsAt(path: Key[]): boolean {
    const now = currentValue(viewAt(this.view, path));
    const clean = path.reduce((holder, key) => {
      const part = this.properties.get(holder)?.get(key);
      return part ? part.clean : readKey(holder, key, path);
    }, this.whole.clean);
    return now !== NO_VALUE && !isDeepEqual(now, clean);
  }

  /** The outer ones come first. */
  private changedProperties(): Part[] {
    const all = [...this.properties.values()].flatMap((parts) => [...parts.values()]);
    return all.filter((part) => !isDeepEqual(valueOf(part), part.clean)).sort((a, b) => a.path.length - b.path.length);
  }

  /** Where a property is now. Its instance may have moved, or have left the value. */
  private locate({ holder, path }: Part): Key[] | undefined {
    const root = peekValue(this.view);
    if (readKeys(root, path, path.length - 1) === holder) return path;
    return dataPathTo(root, holder)?.concat(path.at(-1)!);
  }

  /** Writes the clean value to the store. Call it in a batch. */
  restore(): void {
    writeWhole(this.view, this.whole.clean);
    for (const part of this.changedProperties()) {
      // An accessor may have come right with the field behind it.
      const path = !isDeepEqual(valueOf(part), part.clean) && this.locate(part);
      if (path && part.isNew && part.clean === undefined) this.view.delete(path as never);
      else if (path) writeWhole(viewAt(this.view, path), deepCopy(part.clean));
    }
  }
}

function valueOf({ holder, path }: Part): unknown {
  return holder![path.at(-1)!];
}
