import type { KeyOption } from '../data/key-option';
import type { Key } from '../path/types';
import { setAdopter } from '../reactive/adopter';
import type { Handle } from '../reactive/binding';
import { whileRowLeaves } from '../reactive/leaving';
import { tidyAfter, weakRef, type Janitor, type Ref } from '../reactive/weak';
import { viewOf, type Bindable } from '../store/bindable';
import { ruleAt } from '../store/key-rule';
import { Observer } from '../store/observer';
import { bindCallback } from '../store/target';
import type { ItemStore } from './item';
import { lists, type List } from './list';
import { longestRisingRun } from '../data/rising-run';
import { indexViewOf, PathRow, Row } from './row';
import type { Entry } from './sequence';
import { Index, type Audience } from './source-index';

export type { RowItem } from './list-types';
export type { ArrayPath, ItemAt, ItemKey } from './types';

/** Shows rows, each as an `E`. */
export interface RowHost<E> {
  /** The rows last as long as this does. */
  readonly owner: object;
  /** Hears that the list starts, and which array it shows. */
  begin?(source: Bindable<unknown>): void;
  /** Hears that the list has ended, and which rows it leaves. */
  end?(rows: E[]): void;
  render(item: never, index: never): E;
  /** Begins a change by taking out `removed`. `first` is the first row that is left, and `last` the last until now. */
  remove(removed: E[], first: E | undefined, last: E | undefined): void;
  /** Puts a row after `previous`, or else in front of all. */
  place(element: E, previous: E | undefined, isNew: boolean): void;
}

/** Finding more rows than this in the array costs more than going through it once. */
const FEW = 32;

/** A finalizer entry lasts as long as the list, and each row may bind to a store of its own. */
const MAX_JANITORS = 8;

/** Shows a collection or a query. */
export function showList<E>(view: object, host: RowHost<E>): Handle {
  return new KeyedRows(lists.get(view)!, host, Row).start();
}

export function isList(view: unknown): boolean {
  return lists.has(view as object);
}

/** Shows the array in a view. With no `key`, the view's rule names the rows, and a primitive has a row for each position. */
export function showArray<E>(view: Bindable<unknown>, key: KeyOption | undefined, host: RowHost<E>): Handle {
  const rule = ruleAt(view._node, typeof key === 'function' ? callWeakly(weakRef(key)) : key);
  const rows = new KeyedRows(new Index(view._node, rule, key === undefined), host, PathRow);
  rows.kept = key;
  return rows.start();
}

// The store holds the index, and a key function often shares its scope with the container.
function callWeakly(key: Ref<(item: unknown) => unknown>): (item: unknown) => unknown {
  return (item) => key.deref()?.(item);
}

/** Keeps one row for each member of a list. The host's owner holds this, and this holds the rows. */
export class KeyedRows<E> implements Audience {
  kept: unknown;
  private rows: Row<E>[] = [];
  private readonly byKey: Map<Key, Row<E>> = new Map();
  private followed: number = -1;
  private offset: number = 0;
  /** Whether any row has used its index. */
  private isIndexed: boolean = false;
  private isEnded: boolean = false;
  private readonly janitors: WeakSet<Janitor> = new WeakSet();
  private janitorCount: number = 0;

  constructor(
    readonly list: List,
    private readonly host: RowHost<E>,
    private readonly RowClass: typeof Row<E>,
  ) {}

  start(): Handle {
    const { list } = this;
    const ref = weakRef(this);
    const options = { owner: this.host.owner, immediate: false };
    const binding = bindCallback(new Observer(list), () => this.update(), options);
    list.index.audiences.add(ref);
    binding.onClose(ender(list.index, ref));
    this.host.begin?.(viewOf(list.index.source));
    binding.begin(() => (list.use(), this.update()));
    return binding;
  }

  withKey(key: Key, visit: (store: ItemStore) => void): void {
    const row = this.byKey.get(key);
    if (row) visit(row);
  }

  withAll(visit: (store: ItemStore) => void): void {
    this.byKey.forEach(visit);
  }

  rename(from: Key, to: Key): void {
    const row = this.byKey.get(from);
    if (!row) return;
    // A row that had the new key until just now is still shown. It gets a key that no entry has, and so is taken out.
    const displaced = this.byKey.get(to);
    if (displaced) this.byKey.set((displaced.itemKey = `\0${to}\0${this.followed}`), displaced);
    if (displaced) this.followed = -1;
    row.followRenames();
    this.byKey.set(to, row).delete(from);
  }

  /**
   * Has `janitor` called when this list is collected, as its rows' sinks are then. Watching for that in the usual way
   * would visit every row after each garbage collection.
   */
  reportEndTo(janitor: Janitor): void {
    if (this.janitors.has(janitor)) return;
    if (this.janitorCount++ >= MAX_JANITORS) return janitor.watch();
    this.janitors.add(janitor);
    tidyAfter(this, janitor);
  }

  /** A row's position in the whole result. */
  indexOf(row: Row<E>): number {
    this.isIndexed = true;
    return row.element === undefined ? this.list.offset + row.position : this.offset + this.positionOf(row);
  }

  private positionOf(row: Row<E>): number {
    const found = this.rows[row.position] === row ? row.position : this.rows.indexOf(row);
    return found < 0 ? row.position : (row.position = found);
  }

  private update(): void {
    const { list } = this;
    const { offset } = list;
    const cursor = list.cursor();
    const touched = list.touchedSince(this.followed);
    const from = (touched && this.followTouched(touched)) ?? this.followAll();
    const firstShifted = offset === this.offset ? from : 0;
    this.followed = cursor;
    this.offset = offset;
    for (let i = firstShifted; this.isIndexed && i < this.rows.length; i++) this.rows[i].indexStore?.set(offset + i);
  }

  /** Returns the first position that has another row now, or `undefined` if too many rows are concerned. */
  private followTouched(touched: Entry[]): number | undefined {
    const { members } = this.list;
    const { rows } = this;
    const placed = touched
      .filter((entry) => members.has(entry))
      .map((entry) => ({ entry, at: members.indexOf(entry) }));
    // Most changes are edits that move nothing.
    const isInPlace = placed.every(({ entry, at }) => rows[at]?.itemKey === entry.key);
    if (isInPlace && placed.length === touched.length && members.size === rows.length) return Infinity;

    const old = new Set<Row<E>>();
    for (const { key } of touched) this.withKey(key, (row) => old.add(row as Row<E>));
    if (old.size > FEW) return undefined;
    for (const row of old) this.positionOf(row);
    placed.sort((a, b) => a.at - b.at);
    return this.arrange(
      [...old].sort((a, b) => a.position - b.position),
      placed.map(({ entry }) => entry),
      placed.map(({ at }) => at),
    );
  }

  private followAll(): number {
    this.rows.forEach((row, position) => (row.position = position));
    return this.arrange(this.rows.slice(), this.list.members.slice());
  }

  /**
   * Takes the `old` rows out, and puts rows for `entries` at `positions`, or makes them all the rows. The other rows
   * stay, and form gaps. An old row can stay too if it comes back into the same gap, and in order with others that do:
   *
   *   before  A b C d e      capitals are untouched
   *   after   A C e b d      b changes gaps and must move; of e and d, one can stay
   */
  private arrange(old: Row<E>[], entries: Entry[], positions?: number[]): number {
    const { host } = this;
    const placed = this.rowsFor(entries, positions);
    if (this.isEnded) return Infinity;
    old.forEach((row, rank) => (row.gap = row.position - rank));
    const isNew = placed.map((row) => row.gap < 0);
    const from = placed.map((row, rank) => (row.gap === (positions ? positions[rank] - rank : 0) ? row.position : -1));
    for (const row of placed) row.gap = -1;
    const removed = old.filter((row) => row.gap >= 0);
    const first = this.rows.find((row) => row.gap < 0)?.element;
    const last = this.rows.at(-1)?.element;
    const firstChanged = Math.min(old[0]?.position ?? Infinity, positions ? (positions[0] ?? Infinity) : 0);

    const rows = (this.rows = positions ? replaceRows(this.rows, old, placed, positions) : placed);
    const removedElements = removed.map((row) => row.element!);
    // Bindings first: removing a focused field fires `blur`, which must not write to a row that is gone.
    whileRowLeaves(() => removed.forEach((row) => this.drop(row)));
    host.remove(removedElements, first, last);
    const stays = removed.length < old.length ? longestRisingRun(from) : undefined;
    placed.forEach((row, rank) => {
      row.position = positions ? positions[rank] : rank;
      // Placing a custom element runs its code, which may end the list.
      if (!stays?.[rank] && !this.isEnded)
        host.place(row.element!, row.position ? rows[row.position - 1].element : undefined, isNew[rank]);
    });
    return firstChanged;
  }

  /** The row for each entry, rendered if it is new. If a render throws, all is as it was. */
  private rowsFor(entries: Entry[], positions: number[] | undefined): Row<E>[] {
    const { byKey, host } = this;
    const made: Row<E>[] = [];
    // All new rows are listed before any is rendered, so that they hear what a render writes.
    const rows = entries.map((entry, rank) => {
      let row = byKey.get(entry.key);
      if (!row) made.push((row = new this.RowClass(this, entry, positions ? positions[rank] : rank)));
      return row;
    });
    for (const row of made) byKey.set(row.itemKey!, row);
    const outer = setAdopter(undefined);
    try {
      for (const row of made) {
        setAdopter(row);
        row.element = host.render(viewOf(row) as never, indexViewOf(row as Row<unknown>) as never);
        if (this.isEnded) return (row.end(), []);
      }
    } catch (error) {
      for (const row of made) this.drop(row);
      throw error;
    } finally {
      setAdopter(outer);
    }
    return rows;
  }

  private drop(row: Row<E>): void {
    this.byKey.delete(row.itemKey!);
    row.end();
  }

  /** Leaves the elements where they are. */
  end(): void {
    this.isEnded = true;
    this.host.end?.(this.rows.map((row) => row.element!));
    this.rows = [];
    for (const row of this.byKey.values()) this.drop(row);
  }
}

/** Takes `old` out of `rows`, and puts `placed` in at `positions`. */
function replaceRows<R extends { position: number }>(rows: R[], old: R[], placed: R[], positions: number[]): R[] {
  for (let i = old.length; i--;) rows.splice(old[i].position, 1);
  if (placed.length <= FEW || positions[0] === rows.length) {
    placed.forEach((row, rank) => rows.splice(positions[rank], 0, row));
    return rows;
  }
  let rank = 0;
  return Array.from({ length: rows.length + placed.length }, (_, at) =>
    positions[rank] === at ? placed[rank++] : rows[at - rank],
  );
}

// A binding holds its cleanup strongly, so this shares no scope with the rows.
function ender(index: Index, ref: Ref<Audience & { end(): void }>): () => void {
  return () => {
    index.audiences.delete(ref);
    ref.deref()?.end();
  };
}
