// Takes in what the server says: whole tables, single rows, and the replies to edits.

import { demand } from '../errors';
import { keyOf, type Key } from '../index';
import { arrange } from './arrange';
import { copyRow, isEqual, patched, type Fields } from './fields';
import type { Ledger } from './ledger';
import { isPartial, withNews } from './reply';
import { applied, isBeingAdded, refuse, type Pending, type Row } from './row';
import { lookAlikes, type ContentNames } from './twins';
import type { Errors } from './types';

export class Inbox {
  /** What the server has said of each row since a table was asked for: some fields, or `undefined` for a removal. */
  private recent: Map<Key, Fields | undefined> | undefined;
  /** The last version of each row that was removed, so that a late message does not bring it back. */
  private readonly removedAt: Map<Key, number> = new Map();
  /** A key function may make a text even of what is no row, such as 'undefined-undefined' of a refusal. */
  private readonly noKey: Key | undefined;
  /** For an edit that awaits its reply, the first row from the server that showed it as made. */
  private readonly echoes: WeakMap<Pending, Fields> = new WeakMap();

  constructor(
    private readonly ledger: Ledger,
    private readonly version: string | undefined,
    private readonly namesOf: ContentNames,
  ) {
    this.noKey = keyOf(ledger.list, {});
  }

  /** Call it when all rows are asked for. It returns the function that takes the answer, if none is asked for later. */
  expectTable(): (items: unknown) => void {
    const { ledger } = this;
    const recent = (this.recent = new Map<Key, Fields | undefined>());
    return (items) => {
      const table = this.byKey(items, 'load to give');
      this.recent = undefined;
      if (!ledger.rows.size && !recent.size) return ledger.fill([...table.values()]);
      ledger.change(() => {
        this.holdTwins(table);
        for (const key of ledger.rows.keys()) if (!table.has(key) && !recent.has(key)) this.take(key, undefined);
        for (const [key, item] of table) {
          const fields = recent.get(key);
          if (!recent.has(key) || this.versionOf(item) > this.versionOf(fields)) this.take(key, item);
          else if (fields) this.take(key, patched(item, fields));
        }
      });
      ledger.change(() => arrange(ledger.list, [...table.keys()]));
    };
  }

  receive(items: unknown, removedKeys: Key[]): void {
    const table = this.byKey(items, 'the first argument to be');
    this.ledger.change(() => {
      this.holdTwins(table);
      for (const [key, item] of table) if (!(this.versionOf(item) <= this.removedAt.get(key)!)) this.take(key, item);
      for (const key of removedKeys) this.take(key, undefined);
    });
  }

  /** Takes the reply to an edit. */
  settle(sent: Row, edit: Pending, reply: unknown): void {
    const { ledger } = this;
    const key = this.keyIn(reply);
    const { errors } = (reply ?? {}) as { errors?: Errors };
    demand(
      key !== undefined || errors || (reply ?? undefined) === undefined,
      'a reply to be a row, { errors } or nothing',
    );
    ledger.change(() => {
      // The row may have been joined with another since.
      const row = ledger.open(sent.key);
      if (row.saving === edit) row.saving = undefined;
      // The news of a removal may be later than this reply. If the row comes back, the edit is sent again.
      if (row.edits[0] !== edit || row.isGone) return;
      if (key === undefined && errors) refuse(row, errors);
      else this.accept(row, row.edits.shift()!, edit.item && key !== undefined ? (reply as Fields) : undefined);
    });
  }

  private accept(row: Row, edit: Pending, reply: Fields | undefined): void {
    const key = keyOf(this.ledger.list, reply) ?? row.key;
    const echo = key === row.key || key === row.twin?.key ? this.echoes.get(edit) : undefined;
    if (key !== row.key) this.ledger.rename(row, key);
    const { base } = row;
    const earlier = this.recent?.get(key);
    const accepted = echo && base ? base : applied(base, edit);
    const known = edit.kind === 'add' ? edit.item : accepted;
    if (reply && this.isOutdated(row, reply)) reply = base;
    else if (reply) {
      if (isPartial(reply, edit, this.namesOf(edit.item!))) reply = patched(accepted ?? edit.item!, reply);
      // Without a version, only the fields can tell that the reply is older than the last poll.
      const before = echo ?? (edit.base && edit.item);
      if (!this.version && before && base) reply = withNews(reply, before, accepted!);
    }
    this.store(row, reply ?? accepted, known);
    if (!reply && edit.item) this.recent?.set(key, { ...earlier, ...edit.patch });
    // An edit that came sealed from `keep` was made for a row that the server had yet to accept.
    const [next] = row.edits;
    if (next?.base && row.base && next !== row.saving)
      Object.assign(next, { key, base: row.base, item: applied(row.base, next) });
  }

  private take(key: Key, item: Fields | undefined): void {
    const known = this.ledger.rows.get(key);
    // Most rows of a poll are as they were. Opening one costs a store.
    const isSame = known && !known.edits.length && known.seen === known.base && isEqual(known.base, item);
    const row = isSame ? known : this.ledger.open(key);
    if (!item || !this.isOutdated(row, item)) this.store(row, item);
    const [edit] = row.edits;
    if (item && edit?.isSealed && !this.echoes.has(edit) && isEqual(applied(row.base, edit), row.base))
      this.echoes.set(edit, row.base!);
  }

  /** Holds back each new row that looks like an addition which awaits its reply, so that it does not show twice. */
  private holdTwins(table: Map<Key, Fields>): void {
    const { ledger } = this;
    const arrivals = [...table].filter(([key]) => !ledger.rows.has(key));
    if (!arrivals.length) return;
    const adding = [...ledger.unsent].filter((row) => isBeingAdded(row) && !row.twin && !table.has(row.key));
    const find = lookAlikes(
      adding.map((row) => ({ row, item: row.edits[0].item })),
      this.namesOf,
    );
    for (const [key, item] of arrivals) {
      const row = find(item).find(({ row }) => !row.twin)?.row;
      if (!row) continue;
      row.twin = Object.assign(ledger.open(key), { isHeld: true });
      this.echoes.set(row.edits[0], copyRow(item)!);
    }
  }

  private store(row: Row, item: Fields | undefined, known?: Fields): void {
    const { key, base } = row;
    if (item) this.removedAt.delete(key);
    else if (base && this.version) this.removedAt.set(key, this.versionOf(base));
    this.recent?.set(key, item);
    row.isRestored = false;
    this.ledger.setBase(row, item, known);
  }

  private isOutdated(row: Row, item: Fields): boolean {
    return this.versionOf(item) < this.versionOf(row.base);
  }

  /** A version may also be a text or a Date. Where there is none, every comparison is false. */
  private versionOf(item: Fields | undefined): number {
    return (this.version ? (item?.[this.version] ?? NaN) : NaN) as number;
  }

  private keyIn(value: unknown): Key | undefined {
    const key = keyOf(this.ledger.list, value);
    return key === this.noKey ? undefined : key;
  }

  private byKey(items: unknown, what: string): Map<Key, Fields> {
    const table = Array.isArray(items) && new Map(items.map((item) => [this.keyIn(item), item]));
    demand(table && !table.has(undefined), `${what} an array of rows, each with its key`);
    return table as Map<Key, Fields>;
  }
}
