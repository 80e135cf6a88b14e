// Joins two states that each have changes which the other lacks. It needs no common ancestor, so it does not matter how
// long ago they parted. A letter is a row, and a digit is the stamp that added it:
//
//   ours     a1  b1  x2     has seen 1 and 2
//   theirs   a1  y3         has seen 1 and 3
//   joined   a1  y3  x2     has seen 1, 2 and 3
//
// They have seen 1 and lack b, so they deleted it. They have not seen 2, so x is new to them, as y is to us. Keys go
// the same way, and of two values for one leaf the later wins.

import { addToRuns, bornOf, fieldOf, innerOf, insideOf, lastOf, MarkPool, nameOf, rowsOf } from './marks';
import type { Inner, Marked, NamedRow, State } from './marks';
import { interleave, type Seat } from './order';
import { Pairing } from './pairing';
import { Layout, Part } from './part';
import { later, type Seen } from './stamps';

/** The parts of the result have no prints or values of their own yet: it is only good for `build`. */
export function join(ours: State, theirs: State): State {
  const joiner = new Joiner(ours.seen, theirs.seen);
  const root = joiner.visit(ours, theirs);
  joiner.finish();
  return { part: root.part, mark: root.mark, seen: ours.seen.union(theirs.seen) };
}

/** An object or list of the result, with the children that `fill` will put in it. */
interface Joined {
  part: Part;
  inner: Inner;
  fields?: Map<string, Marked>;
  rows?: NamedRow[];
}

class Joiner {
  private readonly pool: MarkPool = new MarkPool();
  /** The cyclic parts of the result, whose references are known only at the end. */
  private readonly unfilled: Joined[] = [];
  /** For each of our parts that several references lead to, what it was joined with, so that it is joined once. */
  private readonly visits: Map<Part, Map<Part, { insides: unknown[]; joined: Joined }[]>> = new Map();
  /** What each cyclic part of either side has become. */
  private readonly successors: Map<Part, Joined> = new Map();
  /** References of one side to cyclic parts. They must lead into the result, and not back into that side's graph. */
  private readonly references: Marked[] = [];

  constructor(
    private readonly ourSeen: Seen,
    private readonly theirSeen: Seen,
  ) {}

  visit(ours: Marked, theirs: Marked): Marked {
    const isCyclic = ours.part.isCyclic || theirs.part.isCyclic;
    if (!isCyclic && ours.mark === theirs.mark && ours.part.hasSameContent(theirs.part)) return theirs;
    const winner = this.winnerOf(ours, theirs);
    if (winner) return this.keep(winner);

    const insides = [insideOf(ours.mark), insideOf(theirs.mark)];
    const visits = isCyclic || ours.part.isShared || theirs.part.isShared ? this.visitsOf(ours.part, theirs.part) : [];
    let joined = visits.find((visit) => isCyclic || visit.insides.every((inside, i) => inside === insides[i]))?.joined;
    if (!joined) {
      joined = this.start(ours, theirs);
      visits.push({ insides, joined });
      if (ours.part.layout) joined.fields = this.fields(ours, theirs);
      else joined.rows = this.rows(ours, theirs);
      if (isCyclic) this.unfilled.push(joined);
      else fill(joined);
    }
    const born = later(bornOf(ours.mark), bornOf(theirs.mark));
    const last = later(lastOf(ours.mark), lastOf(theirs.mark));
    // An object that both sides share between two places stays one object.
    const mark = { born, last, inner: joined.inner };
    return { part: visits[0].joined.part, mark: isCyclic ? mark : this.pool.share(mark) };
  }

  /** The side that stands whole, unless the two can be joined part by part. */
  private winnerOf(ours: Marked, theirs: Marked): Marked | undefined {
    const [a, b] = [ours.part, theirs.part];
    const [ourBirth, theirBirth] = [bornOf(ours.mark), bornOf(theirs.mark)];
    const latest = lastOf(ours.mark) > lastOf(theirs.mark) ? ours : theirs;
    if (!a.kind || a.kind !== b.kind) return latest;
    if (ourBirth === theirBirth) return undefined;
    if ((a.isInstance || b.isInstance) && !a.isCyclic) return latest;
    if (!this.areTwoRecords(ours, theirs)) return undefined;
    return ourBirth > theirBirth ? ours : theirs;
  }

  /** For two objects that came to one place at different times: whether an edit of one would be wrong on the other. */
  private areTwoRecords({ part: a, mark: ourMark }: Marked, { part: b, mark: theirMark }: Marked): boolean {
    const isReference = a.isShared || b.isShared;
    const wasReplaced = this.ourSeen.has(bornOf(theirMark)) || this.theirSeen.has(bornOf(ourMark));
    if (a.key === b.key) return isReference && wasReplaced && a.isCyclic && a.key === undefined;
    return isReference || wasReplaced || (a.key !== undefined && b.key !== undefined);
  }

  private fields(ours: Marked, theirs: Marked): Map<string, Marked> {
    const fields = new Map<string, Marked>();
    for (const key of new Set([...theirs.part.names, ...ours.part.names])) {
      const [our, their] = [fieldOf(ours, key), fieldOf(theirs, key)];
      if (our && their) fields.set(key, this.visit(our, their));
      else if (our && keepsField(our, theirs, this.theirSeen)) fields.set(key, this.keep(our));
      else if (their && keepsField(their, ours, this.ourSeen)) fields.set(key, this.keep(their));
    }
    return fields;
  }

  private rows(ours: Marked, theirs: Marked): NamedRow[] {
    const { ourSeen, theirSeen } = this;
    const [ourRows, theirRows] = [rowsOf(ours), rowsOf(theirs)];
    const [ourInner, theirInner] = [innerOf(ours.mark), innerOf(theirs.mark)];
    const keyOf = ({ part }: NamedRow): unknown => part.key;
    const contentIfNewTo = (seen: Seen) => (row: NamedRow) =>
      row.part.isCyclic || seen.has(bornOf(row.mark)) ? undefined : row.part.print;
    const { from } = new Pairing(ourRows, theirRows)
      .byKey(nameOf, nameOf)
      .byKey(keyOf, keyOf)
      .byKey(contentIfNewTo(theirSeen), contentIfNewTo(ourSeen));

    const alone = (row: NamedRow, seen: Seen, other: Inner, otherSeen: Seen): Seat<NamedRow> => {
      const isKept = keepsRow(row, seen, other, otherSeen);
      return { joined: isKept ? this.keep(row) : undefined, isCommon: false };
    };
    const common = new Array<Seat<NamedRow> | undefined>(ourRows.length);
    const theirSeats: Seat<NamedRow>[] = [];
    for (let i = 0; i < theirRows.length; i++) {
      const [our, their] = [ourRows[from[i]], theirRows[i]];
      if (!our) theirSeats.push(alone(their, theirSeen, ourInner, ourSeen));
      if (!our) continue;
      // Every tab must pick the same of two names, or each would take the other's for a deleted row.
      const { added, index } = nameOf(our) < nameOf(their) ? our : their;
      const joined = { ...this.visit(our, their), added, index };
      theirSeats.push((common[from[i]] = { joined, isCommon: true }));
    }
    const ourSeats = ourRows.map((row, i) => common[i] ?? alone(row, ourSeen, theirInner, theirSeen));
    const isOurOrder = ourInner.reshaped > theirInner.reshaped;
    return isOurOrder ? interleave(ourSeats, theirSeats) : interleave(theirSeats, ourSeats);
  }

  private visitsOf(ours: Part, theirs: Part): { insides: unknown[]; joined: Joined }[] {
    const byTheirs = this.visits.get(ours) ?? this.visits.set(ours, new Map()).get(ours)!;
    return byTheirs.get(theirs) ?? byTheirs.set(theirs, []).get(theirs)!;
  }

  private start(ours: Marked, theirs: Marked): Joined {
    const [a, b] = [innerOf(ours.mark), innerOf(theirs.mark)];
    const joined = {
      part: Object.assign(new Part(undefined), theirs.part, {
        isCyclic: ours.part.isCyclic || theirs.part.isCyclic,
        isTree: false,
      }),
      inner: {
        base: later(a.base, b.base),
        reshaped: later(a.reshaped, b.reshaped),
        doubted: later(a.doubted, b.doubted),
      },
    };
    for (const { part } of [ours, theirs]) {
      if (part.isCyclic && !this.successors.has(part)) this.successors.set(part, joined);
    }
    return joined;
  }

  /** Takes a part from one side as it is. */
  private keep<M extends Marked>(side: M): M {
    const kept = { ...side };
    if (kept.part.isCyclic) this.references.push(kept);
    return kept;
  }

  finish(): void {
    for (const reference of this.references) {
      const { part, inner } = this.successors.get(reference.part) ?? this.copy(reference);
      reference.part = part;
      reference.mark = { born: bornOf(reference.mark), last: lastOf(reference.mark), inner };
    }
    this.unfilled.forEach(fill);
  }

  private copy(side: Marked): Joined {
    const joined = this.start(side, side);
    const { layout, names } = side.part;
    this.unfilled.push(joined);
    if (layout) joined.fields = new Map(names.map((key) => [key, this.keep(fieldOf(side, key)!)]));
    else joined.rows = rowsOf(side).map((row) => this.keep(row));
    return joined;
  }
}

function fill({ part, inner, fields, rows }: Joined): void {
  part.members = [...(fields?.values() ?? rows!)].map((child) => child.part);
  if (fields) {
    part.layout = new Layout([...fields.keys()]);
    inner.fields = new Map();
    for (const [key, { mark }] of fields) if (mark !== inner.base) inner.fields.set(key, mark);
  } else {
    inner.rows = [];
    for (const { added, index, mark } of rows!) addToRuns(inner.rows, added, index, mark);
  }
}

/** A key that `other` lacks stays if it is new to that side, or was edited after that side deleted it. */
function keepsField({ mark }: Marked, other: Marked, otherSeen: Seen): boolean {
  const { base, reshaped } = innerOf(other.mark);
  return !otherSeen.has(bornOf(mark)) || lastOf(mark) >= later(base, reshaped);
}

/** A row that `other` lacks stays if it is new to that side, or was edited while that side may only have changed it. */
function keepsRow({ mark, part }: NamedRow, seen: Seen, other: Inner, otherSeen: Seen): boolean {
  if (!otherSeen.has(bornOf(mark))) return true;
  return part.key === undefined && !otherSeen.has(lastOf(mark)) && !!other.doubted && !seen.has(other.doubted);
}
