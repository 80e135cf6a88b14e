// Options that are given by dotted path, where `*` stands for any one key.

import type { PathInput, ValidPath } from '../index';
import { parsePath } from '../path/parse';

/** The type at the paths of a `T` that `P` matches, in a tuple, or `false` if it matches none. */
export type Matched<T, P extends string> = P extends '*'
  ? MatchedBelow<T, ''>
  : P extends `*.${infer Rest}`
    ? MatchedBelow<T, Rest>
    : P extends `${infer Head}.*${infer Tail}`
      ? Head extends ValidPath<T, Head>
        ? Matched<PathInput<T, Head>, `*${Tail}`>
        : false
      : P extends ValidPath<T, P>
        ? [PathInput<T, P>]
        : false;

type MatchedBelow<T, Rest extends string> = [MemberOf<T>] extends [never]
  ? false
  : Rest extends ''
    ? [MemberOf<T>]
    : Matched<MemberOf<T>, Rest>;

type MemberOf<T> = T extends readonly (infer Item)[]
  ? Item
  : T extends Date
    ? never
    : T extends object
      ? T[keyof T]
      : never;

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

/** A dotted path and those above it, the longest first. The root is left out. */
export function pathsUpFrom(path: string): string[] {
  const paths: string[] = [];
  for (let end = path.length; end > 0; end = path.lastIndexOf('.', end - 1)) paths.push(path.slice(0, end));
  return paths;
}
