import type { Omitted } from '../data/omit';
import type { Path, Untyped } from '../path/types';
import type { Schema } from '../schema';

/** Where text is kept: `localStorage`, or anything like it. Each method may return a promise. */
export interface TextStorage {
  getItem(key: string): string | null | undefined | PromiseLike<string | null | undefined>;
  setItem(key: string, text: string): unknown;
  removeItem(key: string): unknown;
}

/** Turns a value into text and back, as `JSON` does. */
export interface Serializer {
  stringify(value: unknown): string;
  parse(text: string): unknown;
}

/** Options of `persist`, for a value of type `T` from which the paths `O` are omitted. */
export interface PersistOptions<T = unknown, O extends readonly Path[] = readonly Path[]> {
  /** The name under which the value is stored. */
  key: string;
  /** The default is `localStorage`. Where there is none, the value lives in memory. */
  storage?: TextStorage | undefined;
  /** The version of the value's shape, a whole number. The default is 0. */
  version?: number | undefined;
  /** Turns data of an earlier version into the current shape. Fields that it leaves out get their defaults. */
  migrate?: ((data: Untyped, fromVersion: number) => unknown) | undefined;
  /** Any Standard Schema. A value that fails it is neither loaded nor saved. */
  schema?: Schema | undefined;
  /** Paths that are never saved or loaded. In a dotted path, `*` stands for any key or index. */
  omit?: (O & NoInfer<Omitted<T, O>>) | undefined;
  /** Stores ordinary JSON with no envelope, for a key that other programs read. It promises less about other tabs. */
  plain?: boolean | undefined;
  /** Replaces the built-in serializer, for class instances for example. */
  serializer?: Serializer | undefined;
  /** How many milliseconds without a write to wait before saving. The default is 100. */
  debounce?: number | undefined;
  /** Takes every fault. The default is `console.error`. */
  onError?: ((error: unknown) => void) | undefined;
  /** Saves and ends on abort. */
  signal?: AbortSignal | undefined;
}

export type AnyPersistOptions = Omit<PersistOptions, 'omit'> & { omit?: readonly Path[] | undefined };
