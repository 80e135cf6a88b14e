import type { KeyReader, KeyRule } from '../../data/keys';
import type { Key } from '../../path/types';

/** The value of a row that is a hole in its array. */
export const HOLE = Symbol('hole');

/** The kind of a plain object. Its text goes into stamps that are stored, so it cannot change. */
export const PLAIN_OBJECT = 'record';

/** An object has `fields`, a list has `items`, and a leaf has neither. */
export class Part {
  /** Only parts of one kind can be edits of each other. It is empty for a leaf. */
  kind: string = '';
  /** Equal for equal content. It leaves out the cyclic parts inside. */
  print: string = '';
  fields: Map<string, Part> | undefined;
  items: Part[] | undefined;
  /** The omitted keys, which count for nothing, and what they held. */
  omitted: Map<Key, unknown> | undefined;
  /** Equal for the parts that are one record. */
  key: string | undefined;
  /** What made the key. */
  reader: KeyReader | undefined;
  /** The key rule of the first path that led here. */
  rule: KeyRule | undefined;
  /** Whether a cycle can be reached from here. */
  isCyclic: boolean = false;
  /** Whether more than one reference leads here. */
  isShared: boolean = false;
  isInstance: boolean = false;
  /** Whether this is a leaf with an omitted path inside it. */
  hidesOmitted: boolean = false;
  /** Set on the root of a value that is nested too deeply to be saved. */
  isTooDeep: boolean = false;

  constructor(readonly value: unknown) {}
}
