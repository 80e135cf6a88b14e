// Writes devalue's flattened form (see docs/stored-format.md) without going through the whole value at each save. The
// form is a table in which an object lists the indexes of its members, and its entries may come in any order. So the
// table is kept between saves, each entry counts its uses, and a save only adds the new parts and drops the old ones.
//
//   [{ n: 1 }, { n: 2 }]     [[1, 3], { n: 2 }, 1, { n: 4 }, 2]
//   [{ n: 2 }, { n: 2 }]     [[5, 3], 0, 0, { n: 4 }, 2, { n: 4 }]        entries 1 and 2 are free for the next save

import { isBuiltIn } from '../../data/pairing';
import { isObject, type Container } from '../../path/access';
import { Part, PLAIN_OBJECT, type Member } from '../merge/part';

/** The table is made anew once more than one in this many of its entries are free, so that they never fill the text. */
const MAX_WASTE = 32;

/** The indexes that stand for the primitives which JSON lacks. */
export const SPECIAL_INDEXES: [value: unknown, index: number][] = [
  [undefined, -1],
  [NaN, -3],
  [Infinity, -4],
  [-Infinity, -5],
  [-0, -6],
];

/** Thrown at a member that is left to devalue, which either knows its type or says what is wrong with it. */
const UNKNOWN_TYPE = Symbol();

export class Table {
  private entries: unknown[] = [];
  /** By index: the member that an entry stands for, and how many references to it there are. */
  private members: Member[] = [];
  private uses: number[] = [];
  private free: number[] = [];
  private readonly indexes: Map<Member, number> = new Map();

  /** The flattened form as JSON, or `undefined` if the value has a cycle or a rare type. */
  textOf(root: Part): string | undefined {
    if (root.isCyclic || !isObject(root.value)) return undefined;
    try {
      this.setRoot(root);
      if (this.free.length * MAX_WASTE > this.entries.length) this.clear().setRoot(root);
    } catch (error) {
      this.clear();
      if (error === UNKNOWN_TYPE) return undefined;
      throw error;
    }
    return JSON.stringify(this.entries);
  }

  private clear(): this {
    [this.entries, this.members, this.uses, this.free] = [[], [], [], []];
    this.indexes.clear();
    return this;
  }

  /** The value itself must be entry 0. */
  private setRoot(root: Part): void {
    const old = this.entries[0];
    this.entries[0] = 0;
    this.entries[0] = this.entryOf(root);
    this.releaseAllOf(old);
  }

  private use(member: Member): number {
    const isSpecial =
      typeof member === 'number' ? !Number.isFinite(member) || Object.is(member, -0) : member === undefined;
    if (isSpecial) return SPECIAL_INDEXES.find(([value]) => Object.is(value, member))![1];
    let index = this.indexes.get(member);
    if (index === undefined) {
      index = this.free.pop() ?? this.entries.push(0) - 1;
      this.indexes.set(member, index);
      this.members[index] = member;
      this.uses[index] = 0;
      this.entries[index] = this.entryOf(member);
    }
    this.uses[index]++;
    return index;
  }

  private entryOf(member: Member): unknown {
    if (typeof member === 'bigint') return ['BigInt', `${member}`];
    if (typeof member === 'symbol') throw UNKNOWN_TYPE;
    if (!(member instanceof Part)) return member;
    const { kind, value, members, names } = member;
    if (kind === 'array') return members.map((item) => this.use(item));
    if (kind === PLAIN_OBJECT && isOrdinary(value as object, names.length + (member.omitted?.size ?? 0))) {
      const entry: Container = {};
      for (let i = 0; i < names.length; i++) entry[names[i]] = this.use(members[i]);
      return entry;
    }
    if (isBuiltIn(value, Date) && !Number.isNaN(+value)) return ['Date', value.toISOString()];
    if (isBuiltIn(value, Set)) return ['Set', ...members.map((item) => this.use(item))];
    if (isBuiltIn(value, Map))
      return ['Map', ...members.flatMap((pair) => (pair as Part).members.map((half) => this.use(half)))];
    throw UNKNOWN_TYPE;
  }

  private releaseAllOf(entry: unknown): void {
    if (!isObject(entry)) return;
    for (const index of Array.isArray(entry) ? entry : Object.values(entry)) {
      if (typeof index !== 'number' || index < 0 || --this.uses[index]) continue;
      this.releaseAllOf(this.entries[index]);
      this.indexes.delete(this.members[index]);
      this.entries[index] = this.members[index] = 0;
      this.free.push(index);
    }
  }
}

/** Whether an object has the usual prototype, and no key that its part leaves out, such as a symbol. */
function isOrdinary(object: object, keyCount: number): boolean {
  return Object.getPrototypeOf(object) === Object.prototype && Reflect.ownKeys(object).length === keyCount;
}
