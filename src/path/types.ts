// These types walk the one path that was written, a segment at a time. None of them lists the paths of a type, so
// their cost follows the length of the path, and recursive types need no depth limit.

/** One segment of a path. `3` and `'3'` are the same key. */
export type Key = string | number;

/** A dotted string such as `'rows.3.label'`, or a tuple such as `['byEmail', 'a@b.example']`. */
export type Path = string | readonly Key[];

/** What reading path `P` of a `T` gives. */
export type PathValue<T, P extends Path> =
  // The compiler puts `any` for `P` when it compares two stores, and must infer nothing about `T` from the result.
  IsAny<P> extends true ? Untyped : Read<T, Segments<P>, undefined>;

/** What may be written at path `P` of a `T`. A union of paths takes only what suits each of them. */
export type PathInput<T, P extends Path> =
  IsAny<P> extends true
    ? Untyped
    : (P extends unknown ? (value: Write<T, Segments<P>>) => void : never) extends (value: infer V) => void
      ? V
      : never;

/**
 * The type of a parameter that takes any path of `T`, or, given `V`, any path of `T` whose value is a `V`.
 *
 * @example
 * function shout<T, const P extends Path>(store: ReadonlyBindable<T>, path: ValidPath<T, P, string>): string {
 *   return store.get(path).toUpperCase();
 * }
 */
export type ValidPath<T, P extends Path, V = unknown> = [P] extends [Readable<T, P, V>]
  ? P | FirstKeys<T, P>
  : Readable<T, P, V>;

/** The type of a parameter that takes a path of `T` that is not `readonly` and, given `V`, accepts a `V`. */
export type TargetPath<T, P extends Path, V = never> = [P] extends [Writable<T, P, V>]
  ? P | NoInfer<FirstKeys<T, P>>
  : NoInfer<Writable<T, P, V>>;

/** The root is a valid path, but an editor should offer more between empty quotes. */
type FirstKeys<T, P> = P extends '' ? Spell<P, [], KeysOf<T>> : never;

/** `P` if it is right, and otherwise what would be. */
type Readable<T, P extends Path, V> = P extends ''
  ? (unknown extends V ? P : [T] extends [V] ? P : never) | FirstKeys<T, P>
  : Check<T, Segments<P>> extends Miss<infer Before, infer Keys>
    ? Spell<P, Before, Keys>
    : unknown extends V
      ? P
      : [PathValue<T, P>] extends [V]
        ? P
        : Problem<'the value at this path has the wrong type', PathValue<T, P>>;

type Writable<T, P extends Path, V> = P extends ''
  ? ([V] extends [T] ? P : never) | FirstKeys<T, P>
  : Check<T, Segments<P>> extends Miss<infer Before, infer Keys>
    ? Spell<P, Before, Keys>
    : true extends EndsReadonly<T, Segments<P>>
      ? Problem<'this property is readonly', P>
      : [V] extends [Write<T, Segments<P>>]
        ? P
        : Problem<'this property does not accept the value; add a transform', Write<T, Segments<P>>>;

/** New values by dotted path, as `configure` and `clone` take them. `Mode` says whether `readonly` stands in the way. */
export type ValuesByPath<T, Changes, Mode extends 'write' | 'copy'> = {
  [K in keyof Changes]: ValueByPath<T, `${K & Key}`, Mode>;
} & NotAFunction;

type ValueByPath<T, P extends string, Mode> = P extends (
  Mode extends 'write' ? Writable<T, P, never> : Readable<T, P, unknown>
)
  ? PathInput<T, P>
  : Problem<`the path ${P} cannot be set`, Writable<T, P, never>>;

/** Any object but a function. */
export type NotAFunction = object & { [Symbol.hasInstance]?: never };

/** No argument has this type; it puts a reason into the compiler's message. */
export type Problem<Reason, Found> = {
  readonly problem: Reason;
  readonly found: Found;
};

/** A path went wrong after the segments `Before`, where `Keys` would have been right. */
interface Miss<Before extends readonly Key[], Keys> {
  before: Before;
  keys: Keys;
}

type Primitive = string | number | bigint | boolean | symbol | null | undefined;
type Leaf =
  | Primitive
  | ((...parameters: never) => unknown)
  | Date
  | ReadonlyMap<unknown, unknown>
  | ReadonlySet<unknown>
  | ArrayBufferView;

// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type Untyped = any;

type IsAny<T> = 0 extends 1 & T ? true : false;

type Segments<P> = P extends '' ? [] : P extends string ? Split<P, []> : P;
type Split<P, Done extends Key[]> = P extends `${infer Head}.${infer Rest}`
  ? Split<Rest, [...Done, Head]>
  : [...Done, P];

/** The key of `T` that segment `K` names, in `T`'s own spelling, or `never`. */
type KeyIn<T, K> = T extends Leaf
  ? never
  : T extends readonly unknown[]
    ? IndexIn<T, K>
    : K extends keyof T
      ? K
      : K extends number
        ? `${K}` & keyof T
        : K extends `${infer N extends number}`
          ? N & keyof T
          : never;

type IndexIn<T extends readonly unknown[], K> = K extends 'length'
  ? K
  : K extends number | `${number}`
    ? `${K}` extends keyof T
      ? `${K}`
      : `${K}` extends `-${string}` | `${string}.${string}`
        ? never
        : number extends T['length']
          ? number
          : `${number}` extends `${K}`
            ? number
            : never
    : never;

/** One step down, through each member of a union. Members without the key give `Absent`. */
type Step<T, K, Absent> = T extends unknown
  ? K extends unknown
    ? [KeyIn<T, K>] extends [never]
      ? Absent
      : T[KeyIn<T, K> & keyof T]
    : never
  : never;

type Read<T, S, Absent> = S extends readonly []
  ? T
  : S extends readonly [infer K, ...infer Rest]
    ? Read<IsAny<T> extends true ? T : Step<T, K, Absent>, Rest, Absent>
    : IsAny<T> extends true
      ? T
      : unknown;

type Write<T, S> = S extends readonly [...infer Parent, 'length']
  ? Read<T, Parent, never> extends readonly unknown[]
    ? IsAny<Read<T, Parent, never>> extends true
      ? Read<T, S, never>
      : never
    : Read<T, S, never>
  : Read<T, S, never>;

/** `true`, or the first `Miss` along the segments. */
type Check<T, S, Before extends readonly Key[] = []> = S extends readonly []
  ? true
  : IsAny<T> extends true
    ? true
    : S extends readonly [infer K extends Key, ...infer Rest]
      ? [Unknown<T, K>] extends [never]
        ? Check<Step<T, K, never>, Rest, [...Before, K]>
        : Miss<Before, KeysOf<T>>
      : Miss<Before, never>;

/** The members of `K` that no member of `T` has. */
type Unknown<T, K> = K extends '__proto__'
  ? K
  : K extends unknown
    ? [KeyIn<T, K>] extends [never]
      ? K
      : never
    : never;

/** The keys to offer as the next segment. An open-ended key is left out, as it would let the wrong path through. */
type KeysOf<T> = T extends Leaf
  ? never
  : T extends readonly unknown[]
    ? 'length' | (number extends T['length'] ? 0 : keyof T & `${number}`)
    : Named<keyof T>;
type Named<K> = K extends Key ? (Record<never, never> extends Record<K, 1> ? never : K) : never;

/** The right paths nearest to a wrong one, in the same form. The editor completes these, and the error lists them. */
type Spell<P, Before extends readonly Key[], Keys> = string extends P
  ? Problem<'a path must be spelled out', P>
  : P extends string
    ? [Keys] extends [never]
      ? Problem<'no such key below this path', Join<Before>>
      : `${Join<Before>}${Exclude<Keys & Key, `${string}.${string}`>}`
    : readonly [...Before, Keys];
type Join<S> = S extends readonly [infer K extends Key, ...infer Rest] ? `${K}.${Join<Rest>}` : '';

type EndsReadonly<T, S> = S extends readonly [...infer Parent, infer K] ? IsReadonly<Read<T, Parent, never>, K> : false;
type IsReadonly<T, K> =
  IsAny<T> extends true
    ? false
    : T extends readonly unknown[]
      ? K extends 'length'
        ? true
        : T extends unknown[]
          ? false
          : true
      : KeyIn<T, K> extends infer Own extends keyof T
        ? Differs<Pick<T, Own>, Mutable<Pick<T, Own>>>
        : never;
type Mutable<T> = { -readonly [K in keyof T]: T[K] };
// Assignability ignores `readonly`. The identity check between two deferred conditional types does not.
type Differs<A, B> = (<X>() => X extends A ? 1 : 2) extends <X>() => X extends B ? 1 : 2 ? false : true;
