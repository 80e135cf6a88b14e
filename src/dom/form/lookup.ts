// Options that are given by control name, where `*` stands for any one key.

import { parsePath } from '../../path/parse';

/** Gives the entry for a name, in a tuple, as it may be `undefined`. */
export type Lookup<V> = (name: string) => [V] | undefined;

/** Of several entries that match a name, the one with the fewest wildcards wins. */
export function lookupIn<V>(entries: Record<string, V> = {}): Lookup<V> {
  const countStars = (segments: string[]): number => segments.filter((segment) => segment === '*').length;
  const patterns = Object.keys(entries)
    .filter((path) => path.includes('*'))
    .map((path) => parsePath(path).map(String))
    .sort((a, b) => countStars(a) - countStars(b));
  return (name) => {
    if (Object.hasOwn(entries, name)) return [entries[name]];
    const keys = name.split('.');
    const found = patterns.find(
      (segments) =>
        segments.length === keys.length && segments.every((segment, i) => segment === '*' || segment === keys[i]),
    );
    return found && [entries[found.join('.')]];
  };
}
