// Mirrors the unsent edits in `keep`, and takes over those that an outbox which has ended left there. docs/server.md has
// the layout.
//
// Each record names its owner, which holds a Web Lock of that name for as long as it has edits. So whoever gets that lock
// knows that the owner has gone. Without Web Locks nobody can know, and both may send an edit, under the same ID.

import { BindableError } from '../errors';
import { Bindable, collection, onRows, upsert, type Collection } from '../index';
import { Timer } from './calls';
import { isEqual, patched, snapshot } from './fields';
import type { Ledger } from './ledger';
import { applied, newId, wanted, type Pending, type Row } from './row';
import type { Errors } from './types';

const FORMAT = 1;
/** Without Web Locks: how many milliseconds, on top of `debounce`, another tab has to send its own edits. */
const GRACE = 1000;

interface Kept extends Omit<Pending, 'isSealed'> {
  version: number;
  owner: string;
  /** The name of the lock under which tabs take turns to save. A new record takes it from the first. */
  queue: string;
  errors?: Errors;
  isGone?: boolean;
}

export class Keeper {
  /** Why a record cannot be read. */
  readonly error: Bindable<unknown> = new Bindable<unknown>(undefined);
  private readonly records: Collection<Kept>;
  private readonly locks: LockManager | undefined = globalThis.navigator?.locks;
  private readonly grace: Timer = new Timer();
  /** The records that were last written for each row. */
  private readonly written: Map<Row, Kept[]> = new Map();
  /** The row of each of those, by its ID. */
  private readonly rowOf: Map<string, Row> = new Map();
  /** The other owners whose end is awaited. */
  private readonly awaited: Set<string> = new Set();
  private owner: string = '';
  private unlock: (() => void) | undefined;
  /** Records that wait until a row of this tab has given up the same temporary key. */
  private blocked: Kept[] = [];

  constructor(
    private readonly keep: Bindable<Kept[]> & { flush?(): unknown; ready?: Promise<unknown> },
    private readonly ledger: Ledger,
    private readonly debounce: number,
    private readonly ended: AbortSignal,
  ) {
    this.records = collection(keep, '', { key: (record) => record?.id ?? `${JSON.stringify(record)}` });
    ended.addEventListener('abort', () => (this.grace.clear(), this.release()));
  }

  start(): void {
    onRows(this.records, (changes) => {
      for (const { item, previous } of changes) if (previous && item?.owner !== this.owner) this.lose(previous.id, !item);
      this.meet(changes.flatMap(({ kind, item }) => (kind === 'remove' ? [] : [item])));
    });
    const meetAll = (): void => this.meet(this.records.items.value, !this.locks);
    meetAll();
    void this.keep.ready?.then(meetAll, () => {});
  }

  /** Has `keep` save, and read what other tabs have saved. It reports its own faults, and they stop no edit. */
  async flush(): Promise<void> {
    await Promise.allSettled([this.keep.flush?.()]);
  }

  inTurn(work: () => Promise<void>): Promise<unknown> {
    if (!this.locks) return work();
    return this.flush().then(() => this.whenFree(`queue ${this.queue()}`, work));
  }

  write(row: Row): void {
    const before = this.written.get(row) ?? [];
    if (row.edits.length && !this.unlock) this.hold();
    const after = row.edits.map((edit) => this.recordOf(edit, row));
    for (const { id } of before) if (this.rowOf.get(id) === row) this.rowOf.delete(id);
    for (const { id } of after) this.rowOf.set(id, row);
    this.records.remove(...before.flatMap(({ id }) => (this.rowOf.has(id) ? [] : id)));
    const changed = after.filter((record) => {
      const old = before.find(({ id }) => id === record.id);
      // One that is missing has been settled by another tab, and must not come back.
      return !old || (!isEqual(old, record) && this.records.item(old.id).value);
    });
    upsert(this.records, changed);
    if (row.errors && !this.records.item(after[0].id).value) queueMicrotask(() => this.lose(after[0].id, true));
    if (after.length) this.written.set(row, after);
    else this.written.delete(row);
    if (!this.written.size) this.release();
    if (this.blocked.some(({ key }) => !this.isPending(key))) queueMicrotask(() => this.adopt(this.blocked.splice(0)));
  }

  private recordOf({ isSealed, ...edit }: Pending, { errors, isGone }: Row): Kept {
    const [item, base] = [edit.item, edit.base].map((row) => row && { ...row });
    const fields = { ...edit, item, base, errors, isGone: isGone || undefined };
    // JSON would drop a field that `patch` deletes. `base` and `item` show which those are.
    const patch = patched({}, edit.patch);
    return patched(
      { version: FORMAT, owner: this.owner, queue: this.queue() },
      { ...fields, patch },
    ) as unknown as Kept;
  }

  private queue(): string {
    return this.keep.get('0.queue') ?? this.owner;
  }

  private whenFree(name: string, work: () => Promise<void>): Promise<unknown> {
    return this.locks!.request(`bindable-ts outbox ${name}`, { signal: this.ended }, work).catch(() => {
      // A page that may not use locks, such as a sandboxed frame, goes on without.
      return this.ended.aborted ? undefined : work();
    });
  }

  /** The lock is held only while there are edits, as it keeps a page out of the back-forward cache. */
  private hold(): void {
    const released = new Promise<void>((resolve) => (this.unlock = resolve));
    this.awaited.add((this.owner = newId()));
    if (this.locks) void this.whenFree(this.owner, () => released);
  }

  private release(): void {
    if (this.unlock) void this.flush().then(this.unlock);
    this.awaited.delete(this.owner);
    this.unlock = undefined;
  }

  private meet(records: readonly Kept[], areLeft?: boolean): void {
    const others = records.filter((record) => this.canRead(record) && !this.rowOf.has(record.id));
    if (areLeft) {
      this.adopt(others);
      return void (others.length && this.flush());
    }
    if (!this.locks) {
      if (others.length && !this.grace.isSet) this.awaitGrace();
      return;
    }
    for (const { owner } of others) {
      if (this.awaited.has(owner)) continue;
      this.awaited.add(owner);
      void this.whenFree(owner, async () => {
        await this.adoptAfresh(() => this.records.items.value.filter((record) => record?.owner === owner));
        this.awaited.delete(owner);
      });
    }
  }

  private awaitGrace(): void {
    const records = this.records.items.value;
    this.grace.set(this.debounce + GRACE, async () => {
      await this.adoptAfresh(() => records);
      if (!this.ended.aborted) this.meet(this.records.items.value);
    });
  }

  /** Reads what the owner last saved before taking anything over, and tells the other tabs afterwards. */
  private async adoptAfresh(choose: () => readonly Kept[]): Promise<void> {
    await this.flush();
    this.adopt(choose());
    await this.flush();
  }

  private canRead(record: Kept | null): boolean {
    const isWhole = record?.version === FORMAT && record.id && record.patch && (record.item ?? record.base);
    if (isWhole && /string|number/.test(typeof record.key)) return true;
    const isNewer = record?.version! > FORMAT;
    const problem = isNewer ? 'from a later version; reload the page' : 'that is damaged; remove it';
    this.error.update(new BindableError(isNewer ? 'NEWER_DATA' : 'CORRUPT_DATA', `keep holds an edit ${problem}.`));
    return false;
  }

  /** Hears that another tab has taken over an edit, or has done with it. */
  private lose(id: string, isOver: boolean): void {
    const row = this.rowOf.get(id);
    const edit = row?.edits.find((edit) => edit.id === id);
    // That tab may send it as it was, so nothing may join it. One that was refused has been mended or discarded there.
    if (edit && !row!.errors) edit.isSealed = true;
    else if (edit && isOver) this.ledger.discard(row!.key);
  }

  private isPending(key: Kept['key']): boolean {
    return !!this.ledger.rows.get(key)?.edits.length;
  }

  private keyFor({ base, key }: Kept): Kept['key'] {
    return base && !this.isPending(key) ? this.ledger.presentKey(key) : key;
  }

  private adopt(records: readonly Kept[]): void {
    const { ledger } = this;
    if (this.ended.aborted) return;
    ledger.change(() => {
      for (const { id } of records.filter((record) => this.canRead(record))) {
        const record = this.records.item(id).value;
        if (!record || this.rowOf.has(id)) continue;
        const isBlocked = !record.base && this.isPending(record.key);
        if (isBlocked || this.blocked.some(({ key }) => key === record.key)) this.blocked.push(record);
        else takeOver(ledger.open(this.keyFor(record)), snapshot(record));
      }
    });
  }
}

/** Puts a kept edit behind the row's sealed ones, and before what has been edited here since. */
function takeOver(row: Row, record: Kept): void {
  const { edits, key } = row;
  const { id, kind, patch, errors, isGone } = record;
  let { item, base } = record;
  for (const name in item && base) if (item![name] === undefined && base![name] !== undefined) patch[name] = undefined;
  if (key !== record.key) [base, item] = [wanted(row), applied(wanted(row), record)];
  if (!edits.length) Object.assign(row, { errors, isGone, base: errors ? base : (row.base ?? base) });
  // A refusal of this tab's own edit must not hold this one back.
  else if (!row.isGone) row.errors = undefined;
  const place = edits.filter((edit) => edit.isSealed).length;
  // The server may ignore this edit as a repeat, so one of this tab's that makes the same change must not come to nothing.
  for (const edit of edits) edit.isSealed = true;
  edits.splice(place, 0, { id, kind, key, item, patch, base, isSealed: !errors || !!isGone });
}
