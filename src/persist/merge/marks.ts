// Marks say when each part of a value was written. They form a tree beside the value, which goes only as deep as the
// changes did. If `{ theme: 'light', todos: [a] }` starts at stamp 0, the theme changes at 1 and a row is added at 2:
//
//   { born: 0, last: 2, inner: { base: 0, fields: {
//       theme: { born: 0, last: 1 },
//       todos: { born: 0, last: 2, inner: { base: 0, rows: [{ name: '0/0', mark: 0 }, { name: '2/1', mark: 2 }] } } } } }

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
  rows?: { name: string; mark: Mark }[] | undefined;
}

export interface Marked {
  part: Part;
  mark: Mark;
}

/** A row keeps its name through edits and moves: the stamp that added it, and its index then. */
export interface NamedRow extends Marked {
  name: string;
}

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
  const field = part.fields?.get(key);
  if (!field) return undefined;
  if (typeof mark === 'string') return { part: field, mark };
  return { part: field, mark: mark.inner?.fields?.get(key) ?? mark.inner?.base ?? mark.born };
}

export function rowsOf({ part: { items = [] }, mark }: Marked): NamedRow[] {
  const { rows, base } = innerOf(mark);
  if (rows?.length === items.length) return rows.map(({ name, mark }, i) => ({ name, mark, part: items[i] }));
  return items.map((part, i) => ({ name: base + i, mark: base, part }));
}
