// Knows each row as the server has it and as it was edited here, and has the collection show the edits over the server's.

import { batch, keyOf, rekey, untracked, upsert } from '../index';
import type { Bindable, Binding, Collection, Key, RowChange } from '../index';
import { copyRow, difference, isEqual, isInstance, patched, snapshot, type Fields } from './fields';
import { editTo, isBeingAdded, newRow, rebase, wanted, type Row } from './row';
import { asInstance, see, writeFields } from './shown';

const REMOVED = { '': 'This row was removed on the server.' };

export interface LedgerListener {
  /** Begins to pass the collection's changes to `hear`. */
  follow(): Binding;
  /** Someone here has edited the row. */
  edited(row: Row): void;
  /** The row's edits, or their state, may have changed. */
  changed(row: Row): void;
  rekeyed(from: Key, to: Key): void;
}

export class Ledger {
  /** Every row that is shown, edited, or on the server. */
  readonly rows: Map<Key, Row> = new Map();
  /** Those that have edits. */
  readonly unsent: Set<Row> = new Set();
  /** The rows of the present `change`, each with the server's own object for it, if that has just come. */
  private touched: Map<Row, Fields | undefined> | undefined;
  private following: Binding | undefined;

  constructor(
    readonly list: Collection<Fields>,
    private readonly listener: LedgerListener,
  ) {}

  /** Counts the rows that are there as saved, and follows them. Returns the name of a field with a cycle, if one has. */
  start(): string | undefined {
    let errors: Row['errors'];
    for (const item of this.list.items.value) {
      const row = newRow(keyOf(this.list, item)!);
      errors = see(row, item) ?? errors;
      row.base = row.seen;
      this.rows.set(row.key, row);
    }
    this.following = this.listener.follow();
    return errors && Object.keys(errors)[0];
  }

  /** Takes a table while there are no rows. Hearing of each one would cost more than all the rest, so it starts afresh. */
  fill(items: Fields[]): void {
    const write = (): void => {
      this.following!.unsubscribe();
      try {
        upsert(this.list, items);
      } finally {
        this.start();
      }
    };
    batch(write, { load: true });
  }

  /** The key that a row has now, given one that it has or had. */
  presentKey(key: Key): Key {
    const item = this.itemAt(key);
    return item ? keyOf(this.list, item)! : key;
  }

  /** The row that has or had this key. */
  private itemAt(key: Key): Fields | undefined {
    return this.list.item(key).value;
  }

  /** The row that has this key now. */
  private shownAt(key: Key): Fields | undefined {
    const item = this.itemAt(key);
    return item && keyOf(this.list, item) === key ? item : undefined;
  }

  /** Runs `work`, and then shows and reports the rows that it touched. What it writes is a load. */
  change(work: () => void): void {
    if (this.touched) return work();
    const touched = (this.touched = new Map());
    batch(() =>
      untracked(() => {
        try {
          batch(() => (work(), this.releaseTwins(), this.show(touched)), { load: true });
        } catch (error) {
          // A write that the store refused must not look like an edit that took it back.
          for (const row of touched.keys()) see(row, this.shownAt(row.key));
          throw error;
        } finally {
          this.touched = undefined;
          for (const row of touched.keys()) this.report(row);
        }
      }),
    );
  }

  /** The row with this key, for the present `change`. Inside a batch, it may have an edit that `hear` has yet to get. */
  open(key: Key): Row {
    const row = this.touch(key);
    const item = this.shownAt(key);
    if (isEqual(row.seen, item)) return row;
    const [before, shown] = [row.seen, wanted(row)];
    this.listener.edited(row);
    this.dropRefusal(row);
    row.errors = see(row, item);
    const { seen } = row;
    editTo(row, seen && before && shown ? patched(shown, difference(before, seen)) : seen);
    return row;
  }

  /** Takes in what others have written to the collection. The ledger's own writes are in `seen` already. */
  hear(changes: RowChange<Fields>[]): void {
    const news = changes.filter(({ key, item, kind }) => kind === 'rekey' || !isEqual(this.rows.get(key)?.seen, item));
    if (!news.length) return;
    this.change(() => {
      for (const change of news) if (change.isLoad) this.hearLoad(change);
      for (const { key } of news) this.open(key);
    });
  }

  /** Takes the server's row, or the news that it has none. An instance keeps the `known` fields that JSON leaves out. */
  setBase(row: Row, item: Fields | undefined, known: Fields | undefined = row.base): void {
    if (row.instance && known && item && !isInstance(item)) item = patched(known, item);
    const isGone = !item && row.edits[0]?.kind === 'update' && !!wanted(row);
    if (isGone || row.isGone) row.errors = isGone ? REMOVED : undefined;
    row.isGone = isGone;
    if (isGone || isEqual(row.base, item)) return;
    row.base = copyRow(item);
    this.touched!.set(row, item);
  }

  /** Drops a row's edits, but for the one that is being saved. */
  discard(key: Key): void {
    this.change(() => {
      const row = this.open(this.presentKey(key));
      this.dropRefusal(row);
      row.edits = row.edits.filter((edit) => edit === row.saving);
    });
  }

  private dropRefusal(row: Row): void {
    if (row.isGone) [row.base, row.edits] = [undefined, []];
    row.errors = row.isGone = undefined;
  }

  /** Gives a row the server's key. If that has arrived already as another row, the two become one. */
  rename(row: Row, key: Key): void {
    const twin = this.open(key);
    const last = row.edits.at(-1);
    // Someone who saw the row twice and removed one of the two, or went on to edit the other, wants to keep it.
    const wasDuplicate = twin.seen && last && !last.item && (twin.arrivedAt ?? 0) < last.time;
    if (twin.seen) this.list.remove(key);
    try {
      if (row.seen) rekey(this.list, row.key, key);
      see(row, this.itemAt(key));
    } catch {
      // A collection that is keyed by a function cannot rekey, so it gets a new row.
      this.list.remove(row.key);
      row.seen = undefined;
    }
    const isTwinLater = twin.editNumber > row.editNumber;
    if (isTwinLater || wasDuplicate) row.edits = row.edits.filter(({ item, isSealed }) => item || isSealed);
    row.edits.splice(isTwinLater && !twin.edits[0]?.isSealed ? Infinity : 0, 0, ...twin.edits.splice(0));
    Object.assign(row, { base: twin.base, saving: twin.saving });
    this.report(twin);
    this.touched!.delete(twin);
    this.move(row, key);
  }

  /** Shows the rows that were held back for an addition which has been answered, and turned out to be other rows. */
  private releaseTwins(): void {
    for (const row of this.touched!.keys()) {
      const { twin } = row;
      if (!twin || isBeingAdded(row)) continue;
      row.twin = undefined;
      if (this.rows.get(twin.key) === twin) this.open(twin.key).isHeld = false;
    }
  }

  private touch(key: Key): Row {
    const row = this.rows.get(key) ?? Object.assign(newRow(key), { arrivedAt: Date.now() });
    this.rows.set(key, row);
    if (!this.touched!.has(row)) this.touched!.set(row, undefined);
    return row;
  }

  private move(row: Row, key: Key): void {
    this.listener.rekeyed(row.key, key);
    this.rows.delete(row.key);
    this.rows.set((row.key = key), row);
  }

  /** A load that did not come through the outbox is the server's word too, on the fields that it changed. */
  private hearLoad({ key, previousKey, item, previous }: RowChange<Fields>): void {
    const renamed = this.rows.get(previousKey!);
    if (renamed && !this.rows.has(key)) this.move(renamed, key);
    const row = this.touch(key);
    const { base, seen } = row;
    if (isEqual(seen, item)) return;
    const copy = copyRow(item);
    // A row that was changed in place is its own `previous`, and the copy of an instance lacks its accessors.
    const fields = copy && difference(previous === item || row.instance ? seen : copyRow(previous), copy);
    row.seen = fields && seen ? patched(seen, fields) : copy;
    this.setBase(row, fields && base && previous ? patched(base, fields) : seen && !base ? undefined : item);
    // A row that the server does not have yet is all edit.
    if (item && seen && !base && !row.edits[0]?.isSealed) editTo(row, row.seen);
  }

  private show(touched: Map<Row, Fields | undefined>): void {
    const { list } = this;
    const written: Fields[] = [];
    const removed: Key[] = [];
    for (const [row, given] of touched) {
      rebase(row);
      const { key, seen, instance } = row;
      if (row.isHeld && !seen && !row.edits.length) continue;
      const item = (row.seen = wanted(row));
      if (isEqual(seen, item)) continue;
      const whole = row.edits.length || instance ? undefined : given;
      if (!item) removed.push(key);
      else if (seen && !whole) see(row, writeFields(list.item(key) as Bindable<Fields>, seen, item));
      else {
        const next = whole ?? (instance ? Object.assign(instance, snapshot(item)) : snapshot(item));
        row.instance = asInstance(next);
        // `upsert` would write over the row that had this key before it was rekeyed.
        if (this.presentKey(key) === key) written.push(next);
        else list.add(next);
      }
    }
    list.remove(...removed);
    upsert(list, written);
  }

  private report(row: Row): void {
    if (row.edits.length) {
      this.unsent.add(row);
      return this.listener.changed(row);
    }
    row.errors = undefined;
    if (this.unsent.delete(row)) this.listener.changed(row);
    if (!row.base && this.rows.get(row.key) === row) this.rows.delete(row.key);
  }
}
