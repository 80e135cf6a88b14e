import type { Bindable } from '../../index';
import { copyPlain, isInstance, isObject, isPlain, readKeys, type Container } from '../../path/access';
import { isDeepEqual } from '../../data/equal';
import { parsePath } from '../../path/parse';
import type { Key } from '../../path/types';
import { currentValue, NO_VALUE, viewAt, writesInPlace, type FedChange } from '../../store/adapter';
import { hasPath, valueAt } from './named-fields';
import { pathsUpFrom } from './patterns';
import { changedAt, rebase } from './rebase';

/**
 * The value that a form goes back to, and whether the present one differs from it. Comparing the two at each key would
 * cost as much as the form is large, so only the paths that have been written since are compared.
 */
export class Baseline {
  private clean: unknown = NO_VALUE;
  /** The clean value under each control's name. Inside a class instance it is overwritten, and `clean` forgets it. */
  private readonly byName: Map<string, unknown> = new Map();
  /** The paths that may differ, by their spelling as JSON. */
  private readonly suspects: Map<string, Key[]> = new Map();
  private latest: Key[] | undefined;

  constructor(private readonly view: Bindable<unknown>) {}

  get hasValue(): boolean {
    return this.clean !== NO_VALUE;
  }

  /** Takes the present value as clean, but for the names in `except`, whose clean values are given. */
  start(names: Iterable<string>, except: Map<string, unknown> = new Map()): void {
    this.clean = currentValue(this.view);
    this.byName.clear();
    this.suspects.clear();
    this.latest = undefined;
    this.addNames(names);
    for (const [name, value] of except) {
      this.changeClean(parsePath(name), () => value);
      this.byName.set(name, value);
      this.suspect(parsePath(name));
    }
  }

  addNames(names: Iterable<string>): void {
    for (const name of names) {
      if (!this.byName.has(name) && hasPath(this.clean, name)) this.byName.set(name, valueAt(this.clean, name));
    }
  }

  note(changes: FedChange[]): void {
    const loads = changes.filter(({ origin }) => origin === 'load');
    for (const change of loads) this.load(change);
    for (const name of loads.length ? [...this.byName.keys()] : []) {
      if (!hasPath(this.clean, name)) this.byName.delete(name);
      else if (!this.isInPlace(name)) this.byName.set(name, valueAt(this.clean, name));
      else for (const change of loads) this.loadInPlace(name, change);
    }
    // Adding or deleting an item shifts the others.
    for (const { kind, path } of changes)
      this.suspect(kind === 'add' || kind === 'delete' ? this.shiftedBy(path) : path);
  }

  private shiftedBy(path: Key[]): Key[] {
    return typeof path.at(-1) === 'number' ? path.slice(0, -1) : path;
  }

  private suspect(path: Key[]): void {
    this.suspects.set(JSON.stringify(path), (this.latest = path));
  }

  private load({ kind, path, previous, value }: FedChange): void {
    if (kind === 'notify') return;
    if (kind === 'set' || !path.length) return this.changeClean(path, (part) => rebase(part, previous, value));
    this.changeClean(path.slice(0, -1), (holder) => {
      if (!isObject(holder) || !isPlain(holder)) return holder;
      const [copy, key] = [copyPlain(holder as Container), path.at(-1)!];
      if (Array.isArray(copy)) copy.splice(+key, kind === 'add' ? 0 : 1, ...(kind === 'add' ? [value] : []));
      else if (kind === 'add') copy[key] = value;
      else delete copy[key];
      return copy;
    });
  }

  private changeClean(path: Key[], change: (part: unknown) => unknown): void {
    if (!path.length || !writesInPlace(this.view)) this.clean = changedAt(this.clean, path, change);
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
    return writesInPlace(this.view) || keys.some((_, index) => isInstance(readKeys(this.clean, keys, index)));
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
    const now = currentValue(viewAt(this.view, path));
    if (now === NO_VALUE) return false;
    if (!isDeepEqual(now, readKeys(this.clean, path))) return true;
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
    if (currentValue(this.view) !== this.clean) this.view.update(this.clean);
    for (const [name, value] of this.byName) {
      if (this.wasChangedInPlace(name) && hasPath(this.clean, name, true)) viewAt(this.view, name).update(value);
    }
  }
}
