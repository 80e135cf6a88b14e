// The `history` field of an envelope: a state's marks and what it has seen, as JSON. docs/stored-format.md describes it.

import type { Inner, Mark, RowRun } from '../merge/marks';
import { isStamp, Seen, stampOf, timeOf, writerOf, type Stamp } from '../merge/stamps';
import { squeeze, unsqueeze, type Squeezed } from './squeeze';

export interface History {
  /** Names the text without a history that this one began from. Only states of one origin can be joined. */
  origin: string;
  seen: Seen;
  mark: Mark;
}

/** Stamps and insides are indexes into lists, which keeps the text short and flat, and lets insides be shared. */
type StoredMark = number | [born: number, last: number, inside?: number];
type StoredRun = [stamp: number, first: number, count: number, mark: StoredMark];
type StoredInner = [
  base: number,
  reshaped: number,
  doubted: number,
  fields: [string, StoredMark][],
  rows?: StoredRun[],
];

interface StoredMarks<S = Stamp> {
  stamps: S[];
  mark: StoredMark;
  insides: StoredInner[];
}

type StoredHistory = { origin: string; seen: Stamp[]; floor: Stamp } & (StoredMarks | { squeezed: Squeezed });

/** Earlier releases cannot read squeezed marks, so these stay as they are up to this length, or this share of the data. */
const SHORT_MARKS = 4096;
const SMALL_SHARE = 1 / 8;

export function packHistory({ origin, seen, mark }: History, dataLength: number): StoredHistory {
  const head = { origin, seen: seen.stamps, floor: seen.floor };
  const marks = packMarks(mark);
  const { length } = JSON.stringify(marks);
  if (length <= Math.max(SHORT_MARKS, dataLength * SMALL_SHARE)) return { ...head, ...marks };
  const stamps = marks.stamps.map((stamp) => (stamp ? [timeOf(stamp), writerOf(stamp)] : []));
  const squeezed = squeeze(JSON.stringify({ ...marks, stamps }));
  return JSON.stringify(squeezed).length < length ? { ...head, squeezed } : { ...head, ...marks };
}

function indexIn<T>(indexes: Map<T, number>, item: T): number {
  return indexes.get(item) ?? indexes.set(item, indexes.size).size - 1;
}

function packMarks(root: Mark): StoredMarks {
  const [stamps, inners] = [new Map<Stamp, number>(), new Map<Inner, number>()];
  const stamp = (stamp: Stamp): number => indexIn(stamps, stamp);
  const pack = (mark: Mark): StoredMark => {
    if (typeof mark === 'string') return stamp(mark);
    const [born, last] = [stamp(mark.born), stamp(mark.last)];
    return mark.inner ? [born, last, indexIn(inners, mark.inner)] : [born, last];
  };
  const mark = pack(root);
  const insides: StoredInner[] = [];
  for (const { base, reshaped, doubted, fields = [], rows } of inners.keys()) {
    const named = [...fields].map(([key, mark]): [string, StoredMark] => [key, pack(mark)]);
    const inside: StoredInner = [stamp(base), stamp(reshaped), stamp(doubted), named];
    if (rows) inside.push(rows.map(({ added, first, count, mark }) => [stamp(added), first, count, pack(mark)]));
    insides.push(inside);
  }
  return { stamps: [...stamps.keys()], mark, insides };
}

/** Gives nothing for a damaged history, as the data is whole without it. */
export function unpackHistory(json: unknown): History | undefined {
  try {
    const history = json as StoredHistory;
    const { origin, seen, floor } = history;
    const marks = 'squeezed' in history ? unsqueezeMarks(history.squeezed) : history;
    check(typeof origin === 'string' && [...seen, floor, ...marks.stamps].every((s) => s === '' || isStamp(s)));
    return { origin, seen: new Seen(seen, floor), mark: unpackMarks(marks) };
  } catch {
    return undefined;
  }
}

function check(isValid: unknown): void {
  if (!isValid) throw new TypeError();
}

function unsqueezeMarks(squeezed: Squeezed): StoredMarks {
  const marks = JSON.parse(unsqueeze(squeezed)) as StoredMarks<[time?: number, writer?: string]>;
  return { ...marks, stamps: marks.stamps.map(([time, writer]) => (writer ? stampOf(time!, writer) : '')) };
}

function unpackMarks({ stamps, mark, insides }: StoredMarks): Mark {
  const inners = insides.map(() => ({}) as Inner);
  const known = new Map<string, Mark>();
  const stamp = (index: number): Stamp => (check(typeof stamps[index] === 'string'), stamps[index]);
  const unpack = (mark: StoredMark): Mark => {
    if (typeof mark === 'number') return stamp(mark);
    const [born, last, inside] = mark;
    check(inside === undefined || inside < inners.length);
    // Equal marks must stay one object, or the next edit of their rows would give each an inside of its own.
    const name = `${born} ${last} ${inside}`;
    if (!known.has(name)) known.set(name, { born: stamp(born), last: stamp(last), inner: inners[inside!] });
    return known.get(name)!;
  };
  const unpackRun = ([added, first, count, mark]: StoredRun): RowRun => {
    check(isStamp(stamps[added]) && Number.isInteger(first) && Number.isInteger(count) && count > 0);
    return { added: stamps[added], first, count, mark: unpack(mark) };
  };
  insides.forEach(([base, reshaped, doubted, fields, runs], i) => {
    Object.assign(inners[i], {
      base: stamp(base),
      reshaped: stamp(reshaped),
      doubted: stamp(doubted),
      fields: new Map(fields.map(([key, mark]) => [key, unpack(mark)])),
      rows: runs?.map(unpackRun),
    });
  });
  return unpack(mark);
}
