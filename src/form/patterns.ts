// Options that are given by dotted path, where `*` stands for any one key.

import type { Key, PathInput, ValidPath } from '../index';
import { isContainer, readKey } from '../path/access';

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

/** No option has this type; it puts the wrong path into the compiler's message. */
export type NoSuchPath<P> = { readonly problem: 'the value has no such path'; readonly found: P };

/** The paths of `value` that a pattern stands for. The last key of each may be missing, but what holds that is there. */
export function expand(value: unknown, [first, ...rest]: Key[]): Key[][] {
  if (first === undefined) return [[]];
  if (!isContainer(value)) return [];
  const keys = first === '*' ? Object.keys(value) : [first];
  return keys.flatMap((key) => expand(readKey(value, key, key), rest).map((below) => [key, ...below]));
}
