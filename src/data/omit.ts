import { demand } from '../errors';
import { parsePath } from '../path/parse';
import type { Key, Path, ValidPath } from '../path/types';

/** An omitted path, in which `null` stands for any key. */
export type Pattern = (string | null)[];

export function parsePatterns(paths: readonly Path[]): Pattern[] {
  return paths.map((path) => {
    const keys = parsePath(path);
    demand(keys.length, 'omit to name parts of the value, not all of it');
    return keys.map((key) => (key === '*' && typeof path === 'string' ? null : `${key}`));
  });
}

/** What is left of the patterns below a key, or `undefined` if the key itself is omitted. */
export function below(patterns: Pattern[], key: Key): Pattern[] | undefined {
  if (!patterns.length) return patterns;
  const rest = patterns.filter(([first]) => first === null || first === `${key}`).map((pattern) => pattern.slice(1));
  return rest.every((pattern) => pattern.length) ? rest : undefined;
}

export function isOmitted(patterns: Pattern[], path: readonly Key[]): boolean {
  return patterns.some(
    (pattern) => pattern.length <= path.length && pattern.every((key, i) => key === null || key === `${path[i]}`),
  );
}

/** Where `T` is given explicitly the compiler infers no `O`, and only the first segment of each path can be checked. */
export type Omitted<T, O extends readonly Path[]> = readonly Path[] extends O
  ? readonly (`${(keyof T & Key) | '*'}${'' | `.${string}`}` | readonly [keyof T, ...Key[]])[]
  : { readonly [I in keyof O]: OmittedPath<T, O[I]> };

type OmittedPath<T, P extends Path> = P extends `${string}*${string}`
  ? true extends Reaches<T, P>
    ? P
    : { readonly problem: 'no value has this path'; readonly found: P }
  : ValidPath<T, P>;

/** Includes `true` if the dotted path `P`, with its wildcards, leads to something in a `T`. */
type Reaches<T, P extends string> = 0 extends 1 & T
  ? true
  : P extends `${infer Head}.${infer Rest}`
    ? Below<T, Head> extends infer Next
      ? [Next] extends [never]
        ? false
        : Reaches<Next, Rest>
      : never
    : [Below<T, P>] extends [never]
      ? false
      : true;

/** What one segment leads to, through each member of a union. */
type Below<T, K extends string> = T extends Leaf
  ? never
  : T extends readonly (infer Item)[]
    ? K extends '*' | `${number}`
      ? Item
      : never
    : K extends '*'
      ? T[keyof T]
      : K extends keyof T
        ? T[K]
        : K extends `${infer N extends number}`
          ? T[N & keyof T]
          : never;

type Leaf =
  | string
  | number
  | bigint
  | boolean
  | symbol
  | null
  | undefined
  | ((...parameters: never) => unknown)
  | Date
  | ReadonlyMap<unknown, unknown>
  | ReadonlySet<unknown>
  | ArrayBufferView;
