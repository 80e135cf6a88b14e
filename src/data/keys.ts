// The one rule for which record a value is. Lists, reconcile, drafts, undo, forms and persist all ask it.

import { isObject, type Container } from '../path/access';
import { parsePath } from '../path/parse';
import type { Key } from '../path/types';
import { checkKeyOption, type DeclaredKeys, type KeyOption } from './key-option';

/** What tells one record from the others. Keys are compared strictly. */
export type RecordKey = Key | bigint;

/** A key as a list takes it. A key of several names may also be given as the array of its values. */
export type KeyInput = Key | readonly Key[];

/** The new key of each row that was rekeyed, by its old one. */
export type Renames = ReadonlyMap<RecordKey, RecordKey>;

/** Whether `to` is the key `from`, or what that was changed to. */
export function isRenamed(from: RecordKey | undefined, to: RecordKey | undefined, renames?: Renames): boolean {
  // The count ends a chain of renames that leads back to its start.
  for (let left = renames?.size ?? 0; from !== to && left-- && renames!.has(from!);) from = renames!.get(from!);
  return from === to;
}

function toRecordKey(value: unknown): RecordKey | undefined {
  const key = value instanceof Date ? +value : value;
  return typeof key === 'string' || typeof key === 'bigint' || (typeof key === 'number' && !Number.isNaN(key))
    ? key
    : undefined;
}

/** The key that several values make together. */
export function joinKey(values: readonly RecordKey[]): string {
  return `[${values.map((value) => (typeof value === 'string' ? JSON.stringify(value) : value))}]`;
}

/** One `key` option, ready to use. */
export class KeyReader {
  /** The properties that make the key. There are none if a function makes it. */
  readonly names: readonly string[];
  /** The key of a row in a list, unchecked. It throws what the user's function throws. */
  readonly read: (record: unknown) => unknown;

  constructor(option: KeyOption) {
    checkKeyOption(option);
    const names = (this.names = typeof option === 'function' ? [] : [option].flat());
    const [name] = names;
    if (typeof option === 'function') this.read = option;
    else if (names.length === 1) this.read = (record) => (record as Container | undefined)?.[name];
    else this.read = (record) => readNames(record, names);
  }

  /** The key of a value, or `undefined` if it is no record or has no key. */
  keyOf(value: unknown): RecordKey | undefined {
    if (!isObject(value)) return undefined;
    try {
      return toRecordKey((0, this.read)(value));
    } catch {
      // A function that applies at any depth also meets objects that it was not written for.
      return undefined;
    }
  }
}

function readNames(record: unknown, names: readonly string[]): string | undefined {
  const values = names.flatMap((name) => toRecordKey((record as Container | undefined)?.[name]) ?? []);
  return values.length ? joinKey(values) : undefined;
}

/** A declared key, and what is left of its path. */
type Declaration = [path: string[], reader: KeyReader];

/**
 * The keys that apply at one place in a value, and below it. A walk through a value takes its rule along:
 *
 *   keys: { 'orders.*.lines': 'n' }
 *
 *   root → orders → 3 → lines → 0 → product
 *   id     id       id  n       n   id            a row has the key of its array
 */
export class KeyRule {
  /** The rules below, by segment. All rows, and all fields, that no declaration names share one. */
  private readonly children: Map<Key | boolean, KeyRule> = new Map();
  private readonly named: Set<string>;

  private constructor(
    /** For the object at this place, or for the rows of the array here. */
    readonly reader: KeyReader,
    private readonly declarations: Declaration[],
    private readonly fallback: KeyReader,
  ) {
    this.named = new Set(declarations.map(([path]) => path[0]));
  }

  /** The rule in which one key applies at any depth. */
  static everywhere(key: KeyOption = 'id'): KeyRule {
    const reader = new KeyReader(key);
    return new KeyRule(reader, [], reader);
  }

  /** The rule of a store's `keys` option. Of several paths that match, the one with the fewest wildcards wins. */
  static declared(keys: DeclaredKeys = {}): KeyRule {
    const countStars = ([path]: Declaration): number => path.filter((segment) => segment === '*').length;
    const all = Object.keys(keys).map((path): Declaration => [parsePath(path).map(String), new KeyReader(keys[path])]);
    all.sort((a, b) => countStars(a) - countStars(b));
    const byId = new KeyReader('id');
    return KeyRule.from(all, byId, byId);
  }

  private static from(matching: Declaration[], inherited: KeyReader, fallback: KeyReader): KeyRule {
    const own = matching.find(([path]) => !path.length);
    const deeper = matching.filter(([path]) => path.length);
    return new KeyRule(own?.[1] ?? inherited, deeper, fallback);
  }

  /** The key of a row. Ask the rule that `rows` or `below` gives for it. */
  keyOf(value: unknown): RecordKey | undefined {
    return this.reader.keyOf(value);
  }

  /** The key of the value at this place. An array has none, as the key here is that of its rows. */
  objectKey(value: unknown): RecordKey | undefined {
    return Array.isArray(value) ? undefined : this.reader.keyOf(value);
  }

  /** The rule for a row of the array here if `segment` is a number, and else for a field of the object here. */
  below(segment: Key): KeyRule {
    const { declarations, fallback, children } = this;
    if (!declarations.length && this.reader === fallback) return this;
    const isRow = typeof segment === 'number';
    const slot = this.named.has(`${segment}`) ? segment : isRow;
    let child = children.get(slot);
    if (!child) {
      const matching = declarations.filter(([[first]]) => first === '*' || first === `${segment}`);
      const rest = matching.map(([path, reader]): Declaration => [path.slice(1), reader]);
      children.set(slot, (child = KeyRule.from(rest, isRow ? this.reader : fallback, fallback)));
    }
    return child;
  }

  /** The rule for each row of the array here. */
  rows(): KeyRule {
    return this.below(-1);
  }

  at(path: readonly Key[]): KeyRule {
    return path.reduce<KeyRule>((rule, segment) => rule.below(segment), this);
  }

  /** The same rule, but with `key` for the object here, or for the rows of the array here. */
  withKey(key: KeyOption): KeyRule {
    const deeper = this.declarations.filter(([path]) => `${path}` !== '*');
    return new KeyRule(new KeyReader(key), deeper, this.fallback);
  }
}
