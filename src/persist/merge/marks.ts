// Marks say when each part of a value was written. They form a tree beside the value, which goes only as deep as the
// changes did. If `{ theme: 'light', todos: [a] }` starts at stamp 0, the theme changes at 1 and a row is added at 2:
//
//   { born: 0, last: 2, inner: { base: 0, fields: {
//       theme: { born: 0, last: 1 },
//       todos: { born: 0, last: 2, inner: { base: 0, rows: [
//         { added: 0, first: 0, count: 1, mark: 0 }, { added: 2, first: 1, count: 1, mark: 2 }] } } } } }

import type { Part } from './part';
import type { Seen, Stamp } from './stamps';

/** A bare stamp says that the part was put there whole, and has not changed since. */
export type Mark = Stamp | Edited;

export interface Edited {
  /** When the key or row came to be. */
  born: Stamp;
  /** The latest change at or below it. */
  last: Stamp;
  inner?: Inner | undefined;
}

/** The marks inside an object or list. All references to one cyclic object share its Inner. */
export interface Inner {
  /** The mark of every field that `fields` does not list, and of every row if there is no `rows`. */
  base: Stamp;
  /** When an object last lost a key, or a list was last reordered. */
  reshaped: Stamp;
  /** When rows last vanished in a way that may have been an edit of them. */
  doubted: Stamp;
  fields?: Map<string, Mark> | undefined;
  rows?: RowRun[] | undefined;
}

/** Rows that have one mark, and that `added` put at the indexes from `first` on. Most of a table is a few runs. */
export interface RowRun {
  added: Stamp;
  first: number;
  count: number;
  mark: Mark;
}

export interface Marked {
  part: Part;
  mark: Mark;
}

/** A row keeps its name through edits and moves: the stamp that added it, and its index then. */
export interface NamedRow extends Marked {
  added: Stamp;
  index: number;
}

export const nameOf = ({ added, index }: NamedRow): string => added + index;

/** A whole value, with the changes that it includes. */
export interface State extends Marked {
  seen: Seen;
}

export const bornOf = (mark: Mark): Stamp => (typeof mark === 'string' ? mark : mark.born);
export const lastOf = (mark: Mark): Stamp => (typeof mark === 'string' ? mark : mark.last);

export function innerOf(mark: Mark): Inner {
  return (typeof mark !== 'string' && mark.inner) || { base: bornOf(mark), reshaped: '', doubted: '' };
}

/** What two marks share if they say the same of their insides. */
export function insideOf(mark: Mark): unknown {
  return (typeof mark !== 'string' && mark.inner) || bornOf(mark);
}

export function fieldOf({ part, mark }: Marked, key: string): Marked | undefined {
  const field = part.field(key);
  if (!field) return undefined;
  if (typeof mark === 'string') return { part: field, mark };
  return { part: field, mark: mark.inner?.fields?.get(key) ?? mark.inner?.base ?? mark.born };
}

/** The marks of all rows of a list. */
export function runsOf({ part, mark }: Marked): RowRun[] {
  const { rows, base } = innerOf(mark);
  const count = part.members.length;
  return rows?.reduce((sum, run) => sum + run.count, 0) === count
    ? rows
    : [{ added: base, first: 0, count, mark: base }];
}

/** The runs of the rows from `start` up to `end`. */
export function sliceRuns(runs: RowRun[], start: number, end: number): RowRun[] {
  const sliced: RowRun[] = [];
  let at = 0;
  for (const { added, first, count, mark } of runs) {
    const skipped = Math.max(0, start - at);
    const kept = Math.min(count, end - at) - skipped;
    if (kept > 0) sliced.push({ added, first: first + skipped, count: kept, mark });
    at += count;
  }
  return sliced;
}

export function rowsOf(list: Marked, start: number = 0, end: number = list.part.members.length): NamedRow[] {
  const rows: NamedRow[] = [];
  for (const { added, first, count, mark } of sliceRuns(runsOf(list), start, end)) {
    for (let index = first; index < first + count; index++) {
      rows.push({ added, index, mark, part: list.part.item(start + rows.length)! });
    }
  }
  return rows;
}

export function addToRuns(runs: RowRun[], added: Stamp, first: number, mark: Mark, count: number = 1): void {
  const run = runs.at(-1);
  if (run?.mark === mark && run.added === added && run.first + run.count === first) run.count += count;
  else runs.push({ added, first, count, mark });
}

/** Makes equal marks one object. After one edit of every row, the rows then make one run, and share one inside. */
export class MarkPool {
  private readonly marks: Map<string, Edited> = new Map();
  private readonly numbers: Map<Mark, number> = new Map();

  /** Nothing may change `mark` afterwards, and the marks inside it must have been through here if they are new. */
  share(mark: Edited): Edited {
    const { born, last, inner } = mark;
    let text = `${born} ${last}`;
    if (inner) {
      text += ` ${inner.base} ${inner.reshaped} ${inner.doubted}`;
      for (const [key, field] of inner.fields ?? []) text += ` ${key.length} ${key} ${this.numberOf(field)}`;
      for (const run of inner.rows ?? []) text += `;${run.added} ${run.first} ${run.count} ${this.numberOf(run.mark)}`;
    }
    return this.marks.get(text) ?? (this.marks.set(text, mark), mark);
  }

  private numberOf(mark: Mark): number {
    const { numbers } = this;
    return numbers.get(mark) ?? numbers.set(mark, numbers.size).size - 1;
  }
}
