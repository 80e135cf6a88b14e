// The keys that a stored value lacks and the defaults have. Arrays count as single values.

import { copyPlain, type Container } from '../../path/access';
import type { Key } from '../../path/types';
import { isPlainObject, keysOf } from '../merge/objects';

export function missingPaths(root: unknown, rootDefaults: unknown): string[][] {
  const paths: string[][] = [];
  const path: string[] = [];
  // A pair that lacks nothing, or is being looked at, is not entered again, so shared and cyclic data is not unfolded.
  const settled = new Map<unknown, Set<unknown>>();
  let isCyclic = false;
  const open = new Set<unknown>();
  const visit = (value: unknown, defaults: unknown): void => {
    if (!isPlainObject(value) || !isPlainObject(defaults)) return;
    isCyclic ||= open.has(defaults);
    if (open.has(defaults) || settled.get(defaults)?.has(value)) return;
    const count = paths.length;
    open.add(defaults);
    for (const key of keysOf(defaults)) {
      path.push(key);
      if (Object.hasOwn(value, key)) visit(value[key], defaults[key]);
      else paths.push([...path]);
      path.pop();
    }
    open.delete(defaults);
    if (isCyclic || paths.length === count) settled.set(defaults, (settled.get(defaults) ?? new Set()).add(value));
  };
  visit(root, rootDefaults);
  return paths;
}

export function exceptPaths(paths: string[][], excepted: Key[][]): string[][] {
  const names = new Set(excepted.map((path) => JSON.stringify(path.map(String))));
  return names.size ? paths.filter((path) => !names.has(JSON.stringify(path))) : paths;
}

/** Puts the defaults at `paths` into `value`. Unless it is done `inPlace`, each object on the way is copied, once. */
export function withDefaults(value: unknown, defaults: unknown, paths: string[][], inPlace: boolean): unknown {
  const copies = new Set<unknown>();
  const writable = (object: unknown): Container => {
    const result = inPlace || copies.has(object) ? (object as Container) : copyPlain(object as Container);
    copies.add(result);
    return result;
  };
  const root = writable(value);
  for (const path of paths) {
    let [holder, source] = [root, defaults as Container];
    for (const key of path.slice(0, -1)) {
      holder = holder[key] = writable(holder[key]);
      source = source[key] as Container;
    }
    holder[path.at(-1)!] = source[path.at(-1)!];
  }
  return root;
}
