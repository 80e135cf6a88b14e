// What some changes that are not in the history did to a value, as a tree that is asked by key. A write of a whole value
// is compared only as far as it is asked about, so a load costs a history little more than that history is long.

import { ABSENT, fieldOf, type RowKeys } from '../data/parts';
import { isVersionOf } from '../data/edits';
import { isDeepEqual } from '../data/equal';
import { isRenamed, type KeyRule, type RecordKey, type Renames } from '../data/keys';
import { eachShared } from '../data/rows';
import { isContainer, isPlain } from '../path/access';
import type { Key } from '../path/types';
import { isSame } from '../same';
import type { FedChange } from '../store/adapter';

type Write = [before: unknown, after: unknown];

/** What all trees of the same changes share. */
export class Changes {
  readonly renames: Renames | undefined;
  private readonly rowsByArray: Map<unknown, [Map<unknown, unknown>, Map<unknown, unknown>]> = new Map();
  private wanted: Set<unknown> | undefined;

  /** `listKeys` gives all keys that the trees will be asked about. */
  constructor(
    readonly all: FedChange[],
    private readonly listKeys: () => Set<unknown>,
  ) {
    this.renames = all.find(({ renames }) => renames)?.renames;
  }

  /** The wanted rows that two versions of an array do not share, by key: those before, and those after. */
  unshared([before, after]: unknown[][], rule: KeyRule): Map<unknown, unknown>[] {
    let sides = this.rowsByArray.get(after);
    if (sides) return sides;
    const wanted = (this.wanted ??= new Set([...this.listKeys(), ...(this.renames?.values() ?? [])]));
    const [olds, news] = (sides = [new Map(), new Map()]);
    const gather = (rows: unknown[], from: number, to: number, found: Map<unknown, unknown>): void => {
      for (let index = from; index < to; index++) {
        const key = rule.keyOf(rows[index]);
        if (wanted.has(key)) found.set(key, rows[index]);
      }
    };
    let [oldEnd, end] = [0, 0];
    const skip = (old: number, index: number, count: number): void => {
      gather(before, oldEnd, old, olds);
      gather(after, end, index, news);
      [oldEnd, end] = [old + count, index + count];
    };
    eachShared(before, after, skip);
    skip(before.length, after.length, 0);
    this.rowsByArray.set(after, sides);
    return sides;
  }
}

export class Impact {
  /** For a row that was rekeyed: its new key. */
  newKey: RecordKey | undefined;
  /** For an array: the first index at which a splice shifted its rows. */
  splicedAt: number = Infinity;
  /** For an array: whether the walk through the history has passed a splice, so that an index no longer means the same. */
  isOutOfStep: boolean = false;
  /** The values that were put here whole. */
  writes: Write[] = [];
  /** By `.name` for a field, and by key for a row. A key that is a string has `#` in front. */
  private readonly children: Map<unknown, Impact> = new Map();
  /** The rows that have no key, by index. */
  private places: Map<number, Impact> = new Map();
  /** The children that have taken in what `writes` say about them. */
  private readonly asked: Set<unknown> = new Set();
  private verdict: boolean | undefined;

  constructor(
    private readonly changes: Changes,
    readonly rule: KeyRule,
  ) {}

  static of(changes: Changes, rule: KeyRule): Impact {
    const top = new Impact(changes, rule);
    // A history knows a rekeyed row by its old key, and later changes come with the new one.
    const rekeyed = new Map<Impact, Impact>();
    for (const change of changes.all) if (change.kind !== 'notify') top.add(change, rekeyed);
    return top;
  }

  private add(change: FedChange, rekeyed: Map<Impact, Impact>): void {
    const { kind, path, keys, previousKeys, isSplice } = change;
    const before = kind === 'add' ? ABSENT : change.previous;
    let after = kind === 'delete' ? ABSENT : change.value;
    const end = path.reduce<Impact>((parent, segment, depth) => {
      const [key, former] = [keys[depth], previousKeys[depth]];
      const isEnd = depth === path.length - 1;
      const named = parent.make(segment, former);
      const child = rekeyed.get(named) ?? named;
      if (isEnd && isSplice) parent.splicedAt = Math.min(parent.splicedAt, segment as number);
      if (key === former || key === null) return child;
      const arrived = parent.make(segment, key);
      if (former !== null && (!isEnd || isRenamed(former, key, this.changes.renames))) {
        child.newKey = key;
        rekeyed.set(arrived, child);
        // To a history, which may hold a deleted row with that key, it is a row that came.
        arrived.writes.push([ABSENT, null]);
      } else {
        (rekeyed.get(arrived) ?? arrived).put(ABSENT, isEnd ? after : null, true);
        if (isEnd) after = ABSENT;
      }
      return child;
    }, this);
    end.put(before, after, keys.at(-1) !== undefined);
  }

  /** A row that is taken out and put in, in either order, has only moved. */
  private put(before: unknown, after: unknown, isRow: boolean): void {
    const last = this.writes.at(-1);
    if (last?.[1] === ABSENT && before === ABSENT) last[1] = after;
    else if (isRow && last?.[0] === ABSENT && after === ABSENT) last[0] = before;
    else this.writes.push([before, after]);
  }

  /** The child at a segment, made if need be. */
  make(segment: Key, key: RowKeys[number]): Impact {
    const [children, id] =
      key === null ? [this.places as Map<unknown, Impact>, segment] : [this.children, idOf(segment, key)];
    let child = children.get(id);
    if (!child)
      children.set(
        id,
        (child = new Impact(this.changes, key === undefined ? this.rule.below(`${segment}`) : this.rule.rows())),
      );
    return child;
  }

  /** What happened to a field or a row, if anything did. For a row with no key, that leaves out the `writes` here. */
  child(segment: Key, key: RowKeys[number]): Impact | undefined {
    if (key === null) return this.places.get(segment as number);
    const id = idOf(segment, key);
    if (this.writes.length && this.asked.size < this.asked.add(id).size) {
      for (const write of this.writes) {
        const part = key === undefined ? write.map((side) => readField(side, segment)) : this.rowIn(write, key);
        if (!isSame(part[0], part[1])) this.make(segment, key).writes.push(part as Write);
      }
    }
    return this.children.get(id);
  }

  private rowIn(write: Write, key: RecordKey): unknown[] {
    if (!write.every(Array.isArray)) return [ABSENT, ABSENT];
    const [olds, news] = this.changes.unshared(write as unknown[][], this.rule.rows());
    const keys = [key];
    for (
      let next = this.changes.renames?.get(key);
      next !== undefined && !keys.includes(next);
      next = this.changes.renames!.get(next)
    )
      keys.push(next);
    const [former, present] = [olds, news].map((rows) => keys.find((one) => rows.has(one)));
    if (former === key && present !== undefined && present !== key) this.make(0, key).newKey = present;
    // A row that has its new key on both sides is this one only if an earlier change has rekeyed it.
    else if (former !== key && present !== key && this.children.get(idOf(0, key))?.newKey === undefined)
      return [ABSENT, ABSENT];
    return [olds.get(former) ?? ABSENT, news.get(present) ?? ABSENT];
  }

  /** From here on in the walk, `impact` is what happened to this row. */
  setRow(key: RecordKey, impact: Impact | undefined): void {
    const id = idOf(0, key);
    this.asked.add(id);
    if (impact) this.children.set(id, impact);
    else this.children.delete(id);
  }

  /** Hears that the walk passes a splice, which inserts (1) or removes (-1) a row. */
  passSplice(index: number, change: number): void {
    this.isOutOfStep = true;
    if (change < 0) this.places.delete(index);
    if (this.places.size)
      this.places = new Map([...this.places].map(([at, row]) => [at < index ? at : at + change, row]));
  }

  /** From here on in the walk, nothing has happened here. */
  clear(): void {
    this.writes = [];
    this.children.clear();
    this.places.clear();
    this.splicedAt = Infinity;
    this.verdict = undefined;
  }

  /** Whether what is here came, went, or was replaced by another record or another kind of value. */
  isReplaced(): boolean {
    return this.writes.some(([before, after]) => {
      if (!isVersionOf(before, after, true)) return !isDeepEqual(before, after);
      const [former, key] = [this.rule.objectKey(before), this.rule.objectKey(after)];
      return former !== undefined && this.newKey === undefined && !isRenamed(former, key, this.changes.renames);
    });
  }

  /** The same, but an instance that was replaced counts too, as it is a value as a whole. */
  isOverwritten(): boolean {
    return (
      this.isReplaced() ||
      this.writes.some(([before, after]) => before !== after && isContainer(after) && !isPlain(after))
    );
  }

  /** Whether anything happened here or below. */
  isChanged(): boolean {
    return this.differs() || this.children.size + this.places.size > 0;
  }

  /** Whether any value that was put here differs from the one before. */
  differs(): boolean {
    return (this.verdict ??= this.writes.some(([before, after]) => !isDeepEqual(before, after)));
  }
}

function idOf(segment: Key, key: RecordKey | undefined): unknown {
  return key === undefined ? `.${segment}` : typeof key === 'string' ? `#${key}` : key;
}

function readField(holder: unknown, name: Key): unknown {
  try {
    return isContainer(holder) ? fieldOf(holder, name) : ABSENT;
  } catch {
    // A getter that throws has no value to compare, so each read counts as another.
    return Symbol();
  }
}
