// Mirrors the unsent edits in `keep`, and takes over those that an outbox which has ended left there.
//
// Each record names its owner, which holds a Web Lock of that name for as long as it has edits. So whoever gets that lock
// knows that the owner has gone. Without Web Locks nobody can know, and both may send an edit, under the same ID.
//
// The edits that several tabs make to one row leave in the order of their times, so that an older one overwrites no newer.

import { Bindable, collection, onRows, upsert, type Collection } from '../index';
import { Timer } from './calls';
import { isEqual, snapshot } from './fields';
import { faultOf, recordOf, takeOver, type Kept } from './kept';
import type { Ledger } from './ledger';
import { newId, type Pending, type Row } from './row';
import { lookAlikes, type ContentNames } from './twins';

/** Without Web Locks: how many milliseconds, on top of `debounce`, another tab has to send its own edits. */
const GRACE = 1000;
/** Storage and locks reach another tab by different ways. By this many milliseconds, either may be behind the other. */
const LAG = 1000;

export interface KeeperListener {
  /** Another tab's edit has gone or changed, and one here may have waited for it. */
  changed(): void;
  /** Another tab waits for an edit here. */
  awaited(): void;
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
  /** The edits here that another tab is known to wait for. */
  private readonly followed: WeakSet<Pending> = new WeakSet();
  private owner: string = '';
  private unlock: (() => void) | undefined;
  /** Records that wait until a row of this tab has given up the same temporary key. */
  private blocked: Kept[] = [];

  constructor(
    private readonly keep: Bindable<Kept[]> & { flush?(): unknown; ready?: Promise<unknown> },
    private readonly ledger: Ledger,
    private readonly namesOf: ContentNames,
    private readonly listener: KeeperListener,
    private readonly debounce: number,
    private readonly ended: AbortSignal,
  ) {
    this.records = collection(keep, '', { key: (record) => record?.id ?? `${JSON.stringify(record)}` });
    ended.addEventListener('abort', () => (this.grace.clear(), this.release()));
  }

  start(): void {
    onRows(this.records, (changes) => {
      for (const { previous } of changes) if (previous) this.sealIfTaken(previous.id);
      this.meet(changes.flatMap(({ kind, item }) => (kind === 'remove' ? [] : [item])));
      this.listener.changed();
    });
    const meetAll = (): void => this.meet(this.records.items.value, true);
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

  /** Returns a test of whether a row has to wait, as another tab has yet to save an earlier edit of it. */
  behindOthers(): (row: Row) => boolean {
    /** For each key, the next edit of each other owner. As only those are compared, no two tabs wait for each other. */
    const next = new Map<Kept['key'], Kept[]>();
    const adds: Kept[] = [];
    for (const record of this.records.items.value) {
      if (faultOf(record) || record.errors || this.rowOf.has(record.id) || this.isBlocked(record.key)) continue;
      const known = next.get(record.key) ?? [];
      const first = known.find(({ owner }) => owner === record.owner);
      if (!first) next.set(record.key, [...known, record]);
      // A row that has been edited since its addition may be here already, under the server's key.
      else if (!first.base) adds.push(first);
    }
    const addsLike = lookAlikes(adds, this.namesOf);
    return ({ key, edits: [{ id, time, base }] }) =>
      !!base &&
      [...(next.get(key) ?? []), ...addsLike(base)].some((other) =>
        other.time === time ? other.id < id : (other.time ?? 0) < time,
      );
  }

  /** Makes `keep` hold the row's present edits. */
  write(row: Row): void {
    const before = this.written.get(row) ?? [];
    if (row.edits.length && !this.unlock) this.hold();
    const after = row.edits.map((edit) => recordOf(edit, row, this.owner, this.queue()));
    for (const { id } of before) if (this.rowOf.get(id) === row) this.rowOf.delete(id);
    for (const { id } of after) this.rowOf.set(id, row);
    this.records.remove(...before.flatMap(({ id }) => (this.rowOf.has(id) ? [] : id)));
    const changed = after.filter((record) => {
      const old = before.find(({ id }) => id === record.id);
      // One that is missing has been settled by another tab, and must not come back. A refused one has not.
      return !old || (!isEqual(old, record) && (row.errors || this.records.item(old.id).value));
    });
    upsert(this.records, changed);
    // Two edits that were joined under a new ID stay before those that follow them.
    if (after.length > 1 && changed[0] === after[0] && after[0].id !== before[0]?.id) this.records.move(after[0].id, 0);
    if (after.length) this.written.set(row, after);
    else this.written.delete(row);
    if (!this.written.size) this.release();
    if (this.blocked.some(({ key }) => !this.isPending(key))) queueMicrotask(() => this.adopt(this.blocked.splice(0)));
  }

  private queue(): string {
    return this.keep.get('0.queue') ?? this.owner;
  }

  /** Runs `work` under a lock. A page that may not use locks, such as a sandboxed frame, goes on without. */
  private async whenFree(name: string, work: () => Promise<void>): Promise<void> {
    let running: Promise<void> | undefined;
    const start = (): Promise<void> => (running ??= work());
    await Promise.allSettled([this.locks!.request(`bindable-ts outbox ${name}`, { signal: this.ended }, start)]);
    if (!this.ended.aborted) await start();
  }

  /** The lock is held only while there are edits, as it keeps a page out of the back-forward cache. */
  private hold(): void {
    const released = new Promise<void>((resolve) => (this.unlock = resolve));
    this.awaited.add((this.owner = newId()));
    if (this.locks) void this.whenFree(this.owner, () => released);
  }

  private release(): void {
    const { unlock, locks, ended } = this;
    // A tab that got the lock before the news would send the saved edits again.
    if (unlock) void this.flush().then(() => (locks && !ended.aborted ? setTimeout(unlock, LAG) : unlock()));
    this.awaited.delete(this.owner);
    this.unlock = undefined;
  }

  /** Takes over the records that are not this tab's: when their owners have gone, or without locks `atStart` or after a wait. */
  private meet(records: readonly Kept[], atStart?: boolean): void {
    const others = records.filter((record) => this.canRead(record) && !this.rowOf.has(record.id));
    for (const record of others) this.sealBefore(record);
    if (atStart && !this.locks) {
      this.adopt(others);
      if (others.length) void this.flush();
      return;
    }
    if (!this.locks) {
      if (others.some(({ errors }) => !errors) && !this.grace.isSet) this.awaitGrace();
      return;
    }
    for (const owner of new Set(others.map(({ owner }) => owner))) {
      if (atStart) this.awaitEnd(owner);
      // An owner that has only just written its first record may not have got its lock yet.
      else if (!this.awaited.has(owner)) setTimeout(() => this.awaitEnd(owner), LAG);
    }
  }

  private awaitEnd(owner: string): void {
    if (this.awaited.has(owner)) return;
    this.awaited.add(owner);
    void this.whenFree(owner, async () => {
      await this.adoptAfresh(() => this.records.items.value.filter((record) => record?.owner === owner));
      this.awaited.delete(owner);
    });
  }

  private awaitGrace(): void {
    const records = this.records.items.value;
    // Nothing is to be sent of a refused edit, so it stays with a tab that may be open.
    const choose = (): Kept[] => records.filter((record) => !this.records.item(record?.id).value?.errors);
    this.grace.set(this.debounce + GRACE, async () => {
      await this.adoptAfresh(choose);
      if (!this.ended.aborted) this.meet(this.records.items.value);
    });
  }

  /** Reads what the owner last saved before taking anything over, and tells the other tabs afterwards. */
  private async adoptAfresh(choose: () => readonly Kept[]): Promise<void> {
    await this.flush();
    this.adopt(choose());
    await this.flush();
  }

  private canRead(record: Kept): boolean {
    const fault = faultOf(record);
    if (fault) this.error.update(fault);
    return !fault;
  }

  /** Another tab that has taken over an edit may send it as it was, so nothing may join it. */
  private sealIfTaken(id: string): void {
    const row = this.rowOf.get(id);
    if (!row || row.errors || this.records.item(id).value?.owner === this.owner) return;
    for (const edit of row.edits) if (edit.id === id) edit.isSealed = true;
  }

  /** What is edited here after another tab's edit must not join what was edited before it. */
  private sealBefore({ key, base, time, errors }: Kept): void {
    const row = this.ledger.rows.get(key);
    if (!row || row.errors || !base || errors) return;
    for (const edit of row.edits) {
      if (!(edit.time < time) || this.followed.has(edit)) continue;
      this.followed.add(Object.assign(edit, { isSealed: true }));
      queueMicrotask(this.listener.awaited);
    }
  }

  private isBlocked(key: Kept['key']): boolean {
    return this.blocked.some((record) => record.key === key);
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
      /** The last record that each row has taken. */
      const taken = new Map<Row, Kept>();
      for (const { id } of records.filter((record) => this.canRead(record))) {
        const record = this.records.item(id).value;
        if (!record || this.rowOf.has(id) || this.blocked.some((other) => other.id === id)) continue;
        const key = this.keyFor(record);
        const row = ledger.rows.get(key);
        const last = taken.get(row!);
        const follows = last?.owner === record.owner;
        // Two tabs may each have added a row under one temporary key. Any other addition brings back the row that is here.
        const isOtherRow = !record.base && !follows && row?.edits[0]?.kind === 'add';
        if (isOtherRow || this.isBlocked(record.key)) this.blocked.push(record);
        else {
          const copy = snapshot(record);
          // One owner's edits keep their order, even if the clock was set back between them.
          if (follows && last.time > copy.time) copy.time = last.time;
          taken.set(takeOver(ledger.open(key), copy), copy);
        }
      }
      // The server may ignore those edits as repeats, so one of this tab's that makes the same change must not come to nothing.
      for (const { edits, errors, isGone } of taken.keys())
        for (const edit of edits) edit.isSealed = !errors || !!isGone;
    });
  }
}
