// Writes devalue's flattened form (see docs/stored-format.md) without going through the whole value at each save. The
// form is a table in which an object lists the indexes of its members, and its entries may come in any order. So the
// table is kept between saves, each entry counts its uses, and a save only adds the new parts and drops the old ones.
//
//   [{ n: 1 }, { n: 2 }]     [[1, 3], { n: 2 }, 1, { n: 4 }, 2]
//   [{ n: 2 }, { n: 2 }]     [[5, 3], 0, 0, { n: 4 }, 2, { n: 4 }]        entries 1 and 2 are free for the next save

import { isBuiltIn } from '../../data/equal';
import { isObject, type Container } from '../../path/access';
import { isSame } from '../../same';
import { tagOf } from '../merge/objects';
import { Part, PLAIN_OBJECT, type Member } from '../merge/part';
import { DataText } from './data-text';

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

/** The text of this many entries is kept as one block, and made again when one of them changes. */
const BLOCK_SIZE = 256;

export class Table {
  /** What each entry stands for. A free one is 0. */
  private members: Member[] = [0];
  /** How many references there are to each entry. */
  private uses: number[] = [0];
  private free: number[] = [];
  private blocks: (DataText | undefined)[] = [];
  /** The indexes of the primitives. A part holds its own. */
  private readonly indexes: Map<Member, number> = new Map();

  /** The flattened form as JSON, or `undefined` if the value has a cycle or a rare type, and is left to devalue. */
  textOf(root: Part): DataText | undefined {
    if (root.isCyclic || !isObject(root.value)) return undefined;
    if (!this.setRoot(root)) return void this.clear();
    if (this.free.length * MAX_WASTE > this.members.length) this.clear().setRoot(root);
    let text = DataText.of('');
    for (let i = 0; i * BLOCK_SIZE < this.members.length; i++)
      text = text.followedBy((this.blocks[i] ??= this.blockAt(i * BLOCK_SIZE)));
    return text.followedBy(DataText.of(']'));
  }

  private blockAt(start: number): DataText {
    const entries = this.members.slice(start, start + BLOCK_SIZE).map((member) => this.entryOf(member));
    return DataText.of((start ? ',' : '[') + JSON.stringify(entries).slice(1, -1));
  }

  private clear(): this {
    [this.members, this.uses, this.free, this.blocks] = [[0], [0], [], []];
    this.indexes.clear();
    return this;
  }

  /** The value itself must be entry 0. This and the next two give false at a type that has no entry here. */
  private setRoot(root: Part): boolean {
    const old = this.members[0];
    this.put(0, root);
    if (!this.useAllIn(root)) return false;
    this.releaseAllIn(old);
    return true;
  }

  private useAllIn(member: Member): boolean {
    if (!(member instanceof Part)) return typeof member !== 'symbol';
    if (!isCommon(member)) return false;
    for (const inner of membersOf(member)) if (!this.use(inner)) return false;
    return true;
  }

  private use(member: Member): boolean {
    let index = this.indexOf(member);
    if (index !== undefined) return index < 0 || ++this.uses[index] > 0;
    index = this.free.pop() ?? this.members.length;
    if (member instanceof Part) member.entry = index;
    else this.indexes.set(member, index);
    this.put(index, member);
    this.uses[index] = 1;
    return this.useAllIn(member);
  }

  private releaseAllIn(holder: Member): void {
    if (!(holder instanceof Part)) return;
    for (const member of membersOf(holder)) {
      const index = this.indexOf(member)!;
      if (index < 0 || --this.uses[index]) continue;
      if (member instanceof Part) member.entry = 0;
      else this.indexes.delete(member);
      this.put(index, 0);
      this.free.push(index);
      this.releaseAllIn(member);
    }
  }

  private put(index: number, member: Member): void {
    this.members[index] = member;
    this.blocks[Math.floor(index / BLOCK_SIZE)] = undefined;
  }

  private indexOf(member: Member): number | undefined {
    if (member instanceof Part) return member.entry && this.members[member.entry] === member ? member.entry : undefined;
    const isSpecial =
      typeof member === 'number' ? !Number.isFinite(member) || isSame(member, -0) : member === undefined;
    return isSpecial ? SPECIAL_INDEXES.find(([value]) => isSame(value, member))![1] : this.indexes.get(member);
  }

  private entryOf(member: Member): unknown {
    if (!(member instanceof Part)) return typeof member === 'bigint' ? ['BigInt', `${member}`] : member;
    const { kind, value, names } = member;
    if (value instanceof Date) return ['Date', value.toISOString()];
    const indexes = membersOf(member).map((inner) => this.indexOf(inner));
    if (!kind) return [tagOf(value as object), ...indexes];
    if (kind !== PLAIN_OBJECT) return indexes;
    const entry: Container = {};
    for (let i = 0; i < names.length; i++) entry[names[i]] = indexes[i];
    return entry;
  }
}

/** A Map lists its keys and values in turn. */
function membersOf({ value, members, kind }: Part): readonly Member[] {
  return !kind && value instanceof Map ? members.flatMap((pair) => (pair as Part).members) : members;
}

function isCommon({ kind, value, names, omitted }: Part): boolean {
  if (kind === 'array') return true;
  if (kind !== PLAIN_OBJECT)
    return isBuiltIn(value, Set) || isBuiltIn(value, Map) || (isBuiltIn(value, Date) && !Number.isNaN(+value));
  // devalue refuses an object with a key that its part leaves out, such as a symbol.
  const hasAllKeys = Reflect.ownKeys(value as object).length === names.length + (omitted?.size ?? 0);
  return hasAllKeys && Object.getPrototypeOf(value) === Object.prototype;
}
