// A snapshot is what a value held at one moment, as a graph of parts. A later change made in place does not reach it.
// A table has a part for each row and keeps it from save to save, so a part is small: a primitive has none until it is
// asked for, rows with the same fields share their names, and a print is made only when two parts must be compared.

import type { KeyRule } from '../../data/keys';
import type { Key } from '../../path/types';
import { NO_VALUE } from '../../store/adapter';
import { Hash } from './hash';

/** The value of a row that is a hole in its array. */
export const HOLE = Symbol('hole');

/** The kind of a plain object. Its text goes into stamps that are stored, so it cannot change. */
export const PLAIN_OBJECT = 'record';

/** Up to this many names, a search is quicker than a Map. */
const FEW_NAMES = 8;

/** A part up to this size makes its print again when it is asked, which saves a text for each row. */
const SMALL_SIZE = 16;

/** The names of an object's fields, in order. */
export class Layout {
  private indexes: Map<string, number> | undefined;

  constructor(readonly names: readonly string[]) {}

  indexOf(name: string): number {
    if (this.names.length <= FEW_NAMES) return this.names.indexOf(name);
    return (this.indexes ??= new Map(this.names.map((name, index) => [name, index]))).get(name) ?? -1;
  }
}

/** A field or row of a part: another Part, or a primitive as it is. */
export type Member = unknown;

const NO_MEMBERS: readonly Member[] = [];

export class Part {
  /** Only parts of one kind can be edits of each other. It is empty for a leaf. */
  kind: string = '';
  /** An object has one, and a list has none. */
  layout: Layout | undefined;
  /** A Map or Set has them too, although it is a leaf. */
  members: readonly Member[] = NO_MEMBERS;
  /** How many members there are at any depth, without what is cyclic. */
  size: number = 0;
  /** The omitted keys, which count for nothing, and what they held. */
  omitted: Map<Key, unknown> | undefined;
  /** Whether an omitted path leads to something here or below. */
  hasOmitted: boolean = false;
  /** Equal for the parts that are one record. */
  key: unknown;
  /** Whether a cycle can be reached from here. */
  isCyclic: boolean = false;
  /** Whether more than one reference has led here. */
  isShared: boolean = false;
  /** Whether `value` holds just these members, and none of them, at any depth, is shared. */
  isTree: boolean = false;
  isInstance: boolean = false;
  /** The number of the last snapshot that has this part. */
  takenIn: number = 0;
  /** Its index in the table of the stored text, if that has it. */
  entry: number = 0;
  private knownPrint: string | undefined;

  /** `rule` is the key rule of a path that leads here. */
  constructor(
    readonly value: unknown,
    public rule?: KeyRule | undefined,
  ) {}

  get isList(): boolean {
    return !!this.kind && !this.layout;
  }

  /** The names of an object's fields. A list or a leaf has none. */
  get names(): readonly string[] {
    return this.layout?.names ?? [];
  }

  field(name: string): Part | undefined {
    const index = this.layout?.indexOf(name) ?? -1;
    return index < 0 ? undefined : partOf(this.members[index]);
  }

  item(index: number): Part | undefined {
    return this.isList && index >= 0 && index < this.members.length ? partOf(this.members[index]) : undefined;
  }

  /** The parts of the fields or rows, in a new array. */
  children(): Part[] {
    return this.kind ? this.members.map(partOf) : [];
  }

  /** Equal for equal content. It leaves out the cyclic parts inside. */
  get print(): string {
    if (this.knownPrint !== undefined) return this.knownPrint;
    const print = this.kind ? this.hashMembers() : printOf(this.value);
    if (this.size > SMALL_SIZE) this.knownPrint = print;
    return print;
  }

  /** Makes this a leaf that is compared by `print`. */
  closeAs(print: string): void {
    this.knownPrint = print;
    this.kind = '';
    this.layout = this.key = undefined;
    this.isCyclic = false;
  }

  hasSameContent(other: Part): boolean {
    return this === other || (this.size === other.size && this.print === other.print);
  }

  private hashMembers(): string {
    const { layout, members } = this;
    const hash = new Hash().addText(this.kind);
    for (let i = 0; i < members.length; i++) {
      const member = members[i];
      const print = member instanceof Part ? (member.isCyclic ? '' : member.print) : printOf(member);
      if (layout) hash.addMember(new Hash().addText(layout.names[i]).addText(print));
      else hash.addText(print);
    }
    return hash.toPrint();
  }
}

export function partOf(member: Member): Part {
  return member instanceof Part ? member : new Part(member);
}

function printOf(primitive: unknown): string {
  if (typeof primitive === 'string') return `"${primitive}`;
  if (typeof primitive === 'bigint') return `${primitive}n`;
  if (primitive === NO_VALUE) return 'Symbol(empty)';
  return Object.is(primitive, -0) ? '-0' : String(primitive);
}
