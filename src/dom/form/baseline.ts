import { runsOf } from '../../data/take-back';
import { deepCopy } from '../../data/copy';
import { findEdit } from '../../data/edits';
import { isDeepEqual } from '../../data/equal';
import type { Bindable } from '../../index';
import { isInstance, isObject, readKeys } from '../../path/access';
import { parsePath } from '../../path/parse';
import type { Key } from '../../path/types';
import { currentValue, NO_VALUE, ruleOf, viewAt, writeEdit, writesInPlace, type FedChange } from '../../store/adapter';
import { hasPath, valueAt } from './named-fields';
import { pathsUpFrom } from '../../form/patterns';
import { rebase, withValue } from './rebase';

/**
 * The value that a form goes back to, and whether the present one differs from it. Comparing the two at each key would
 * cost as much as the form is large, so only the paths that have been written since are compared.
 */
export class Baseline {
  /** Of an observed object this is a copy, in which an instance at the root is an object of its own fields. */
  private clean: unknown = NO_VALUE;
  /** The clean value under each control's name. Inside a class instance it is overwritten, and `clean` forgets it. */
  private readonly byName: Map<string, unknown> = new Map();
  /** The paths that may differ, by their spelling as JSON. */
  private readonly suspects: Map<string, Key[]> = new Map();
  private latest: Key[] | undefined;

  /** What a draft's source held when it was last looked at. */
  private theirs: unknown;

  /** `source` is what the view is a draft of, if it is one. */
  constructor(
    private readonly view: Bindable<unknown>,
    private readonly source: Bindable<unknown> | undefined,
  ) {}

  get hasValue(): boolean {
    return this.clean !== NO_VALUE;
  }

  /** Takes the present value as clean, but for the names in `except`, whose clean values are given. */
  start(names: Iterable<string>, except: Map<string, unknown> = new Map()): void {
    this.clean = writesInPlace(this.view) ? deepCopy(this.present()) : this.present();
    this.theirs = this.source && currentValue(this.source);
    this.byName.clear();
    this.suspects.clear();
    this.latest = undefined;
    this.addNames(names);
    for (const [name, value] of except) {
      if (!this.isInPlace(name)) this.clean = withValue(this.clean, parsePath(name), value);
      this.byName.set(name, value);
      this.suspect(parsePath(name));
    }
  }

  addNames(names: Iterable<string>): void {
    for (const name of names) {
      if (this.byName.has(name)) continue;
      const root = this.rootFor(parsePath(name));
      if (hasPath(root, name)) this.byName.set(name, valueAt(root, name));
    }
  }

  /** The value, in the form that `clean` has. */
  private present(): unknown {
    const value = currentValue(this.view);
    return value !== NO_VALUE && isInstance(value) && writesInPlace(this.view) ? { ...value } : value;
  }

  /** What holds the clean value at a path. An accessor of an observed instance is not in the copy. */
  private rootFor([first]: Key[]): unknown {
    if (first === undefined || !writesInPlace(this.view)) return this.clean;
    const value = currentValue(this.view);
    const isAccessor =
      isInstance(value) && first in Object.getPrototypeOf(value) && !Object.hasOwn(this.clean ?? {}, first);
    return isAccessor ? value : this.clean;
  }

  note(changes: FedChange[]): void {
    const loads = changes.filter(({ origin }) => origin === 'load');
    const hasFollowed = this.followSource();
    if (loads.length && !hasFollowed) this.load(changes);
    for (const name of loads.length || hasFollowed ? [...this.byName.keys()] : []) {
      if (!hasPath(this.rootFor(parsePath(name)), name)) this.byName.delete(name);
      else if (!this.isInPlace(name)) this.byName.set(name, valueAt(this.clean, name));
      else for (const change of loads) this.loadInPlace(name, change);
    }
    // Adding or deleting an item shifts the others.
    for (const { isSplice, path } of changes) this.suspect(isSplice ? path.slice(0, -1) : path);
  }

  /** A draft hides a change of its source under an edit. A clean value that was the source's takes that in too. */
  private followSource(): boolean {
    const { source, theirs } = this;
    if (!source) return false;
    this.theirs = currentValue(source);
    if (this.theirs === theirs || !isObject(this.theirs) || this.theirs === NO_VALUE) return false;
    if (!isDeepEqual(this.clean, theirs)) return false;
    this.clean = this.theirs;
    this.suspect([]);
    return true;
  }

  private load(changes: FedChange[]): void {
    const renames = changes.find((change) => change.renames)?.renames;
    const options = { skipsInstances: true, isInPlace: writesInPlace(this.view) };
    for (const [previous, loaded] of runsOf(this.present(), changes, ({ origin }) => origin === 'load', options)) {
      this.clean = rebase(this.clean, previous, loaded, ruleOf(this.view), renames);
    }
    if (options.isInPlace) this.clean = deepCopy(this.clean);
  }

  private suspect(path: Key[]): void {
    this.suspects.set(JSON.stringify(path), (this.latest = path));
  }

  private loadInPlace(name: string, { path, previous, value }: FedChange): void {
    const keys = parsePath(name);
    if (!keys.every((key, index) => index >= path.length || key === path[index])) return;
    const rest = keys.slice(path.length);
    const isLoaded =
      !rest.length || previous === value || !isDeepEqual(readKeys(previous, rest), readKeys(value, rest));
    if (isLoaded) this.byName.set(name, currentValue(viewAt(this.view, keys)));
  }

  private isInPlace(name: string): boolean {
    const keys = parsePath(name);
    return keys.some((_, index) => isInstance(readKeys(this.rootFor(keys), keys, index)));
  }

  isDirty(): boolean {
    // The path that is being typed in mostly settles it.
    if (this.latest && this.differsAt(this.latest)) return true;
    this.latest = undefined;
    for (const [spelling, path] of this.suspects) {
      if (this.differsAt(path)) return true;
      this.suspects.delete(spelling);
    }
    return false;
  }

  private differsAt(path: Key[]): boolean {
    const now = path.length ? currentValue(viewAt(this.view, path)) : this.present();
    if (now === NO_VALUE) return false;
    if (!isDeepEqual(now, readKeys(this.rootFor(path), path))) return true;
    const dotted = path.join('.');
    const below = isObject(now)
      ? [...this.byName.keys()].filter((name) => !dotted || name.startsWith(`${dotted}.`))
      : [];
    return [...pathsUpFrom(dotted), ...below].some((name) => this.wasChangedInPlace(name));
  }

  private wasChangedInPlace(name: string): boolean {
    return this.byName.has(name) && !isDeepEqual(currentValue(viewAt(this.view, name)), this.byName.get(name));
  }

  /** Writes the clean value to the store. Call it in a batch. */
  restore(): void {
    const { view, clean } = this;
    const present = this.present();
    // An observed object keeps its own objects, and takes only what differs.
    const edit = writesInPlace(view) && findEdit(present, deepCopy(clean), ruleOf(view));
    if (edit) writeEdit(view, edit, present);
    else if (edit === false && present !== clean) view.update(clean);
    for (const [name, value] of this.byName) {
      if (this.wasChangedInPlace(name) && hasPath(this.rootFor(parsePath(name)), name, true))
        viewAt(this.view, name).update(value);
    }
  }
}
