// The `history` field of an envelope: a state's marks and what it has seen, as JSON. docs/stored-format.md describes it.

import type { Inner, Mark } from '../merge/marks';
import { isStamp, Seen, STAMP_LENGTH, type Stamp } from '../merge/stamps';

export interface History {
  /** Names the text without a history that this one began from. Only states of one origin can be joined. */
  origin: string;
  seen: Seen;
  mark: Mark;
}

/** Stamps and insides are indexes into lists, which keeps the text short and flat, and lets insides be shared. */
type StoredMark = number | [born: number, last: number, inside?: number];
/** `count` rows with one mark, whose names are one stamp and the numbers from `first` on. */
type Run = [stamp: number, first: number, count: number, mark: StoredMark];
type StoredInner = [base: number, reshaped: number, doubted: number, fields: [string, StoredMark][], rows?: Run[]];

interface StoredHistory {
  origin: string;
  seen: Stamp[];
  floor: Stamp;
  stamps: Stamp[];
  mark: StoredMark;
  insides: StoredInner[];
}

/** A damaged count must not fill the memory. */
const MAX_ROWS = 2 ** 22;

function indexIn<T>(indexes: Map<T, number>, item: T): number {
  return indexes.get(item) ?? indexes.set(item, indexes.size).size - 1;
}

export function packHistory({ origin, seen, mark }: History): StoredHistory {
  const [stamps, inners] = [new Map<Stamp, number>(), new Map<Inner, number>()];
  const stamp = (stamp: Stamp): number => indexIn(stamps, stamp);
  const pack = (mark: Mark): StoredMark => {
    if (typeof mark === 'string') return stamp(mark);
    const [born, last] = [stamp(mark.born), stamp(mark.last)];
    return mark.inner ? [born, last, indexIn(inners, mark.inner)] : [born, last];
  };
  const packRows = (rows: NonNullable<Inner['rows']>): Run[] => {
    const runs: Run[] = [];
    for (const row of rows) {
      const next: Run = [stamp(row.name.slice(0, STAMP_LENGTH)), +row.name.slice(STAMP_LENGTH), 1, pack(row.mark)];
      const run = runs.at(-1);
      if (run && run[0] === next[0] && run[1] + run[2] === next[1] && run[3] === next[3]) run[2]++;
      else runs.push(next);
    }
    return runs;
  };

  const root = pack(mark);
  const insides: StoredInner[] = [];
  for (const { base, reshaped, doubted, fields = [], rows } of inners.keys()) {
    const named = [...fields].map(([key, mark]): [string, StoredMark] => [key, pack(mark)]);
    const inside: StoredInner = [stamp(base), stamp(reshaped), stamp(doubted), named];
    if (rows) inside.push(packRows(rows));
    insides.push(inside);
  }
  return { origin, seen: seen.stamps, floor: seen.floor, stamps: [...stamps.keys()], mark: root, insides };
}

/** Gives nothing for a damaged history, as the data is whole without it. */
export function unpackHistory(json: unknown): History | undefined {
  const check = <T>(value: T, isValid: unknown): T => {
    if (!isValid) throw new TypeError();
    return value;
  };
  try {
    const { origin, seen, floor, stamps, mark, insides } = json as StoredHistory;
    check(json, typeof origin === 'string' && [...seen, floor, ...stamps].every((s) => s === '' || isStamp(s)));
    const inners = insides.map(() => ({}) as Inner);
    const stamp = (index: number): Stamp => check(stamps[index], typeof stamps[index] === 'string');
    const unpack = (mark: StoredMark): Mark => {
      if (typeof mark === 'number') return stamp(mark);
      const [born, last, inside] = mark;
      const inner = inside === undefined ? undefined : check(inners[inside], inside < inners.length);
      return { born: stamp(born), last: stamp(last), inner };
    };
    insides.forEach(([base, reshaped, doubted, fields, runs], i) => {
      const rows: Inner['rows'] = runs && [];
      for (const [name, first, count, mark] of runs ?? []) {
        check(count, isStamp(stamps[name]) && Number.isInteger(first) && rows!.length + count <= MAX_ROWS);
        for (let n = 0; n < count; n++) rows!.push({ name: stamps[name] + (first + n), mark: unpack(mark) });
      }
      const named = new Map(fields.map(([key, mark]) => [key, unpack(mark)]));
      const inner: Inner = {
        base: stamp(base),
        reshaped: stamp(reshaped),
        doubted: stamp(doubted),
        fields: named,
        rows,
      };
      Object.assign(inners[i], inner);
    });
    return { origin, seen: new Seen(seen, floor), mark: unpack(mark) };
  } catch {
    return undefined;
  }
}
