// Decides when edits are sent, and makes one save at a time.

import { demand } from '../errors';
import { batch, Bindable, untracked } from '../index';
import { Retry, Timer, withTimeout } from './calls';
import { snapshot, type Fields } from './fields';
import type { Inbox } from './inbox';
import type { Keeper } from './keeper';
import type { Ledger } from './ledger';
import type { Pending, Row } from './row';
import type { Edit, OutboxOptions } from './types';

export class Sender {
  /** What the last save threw. */
  readonly error: Bindable<unknown> = new Bindable<unknown>(undefined);
  private readonly quiet: Timer = new Timer();
  private readonly patience: Timer = new Timer();
  private readonly retry: Retry = new Retry();
  private readonly flushes: (() => void)[] = [];
  /** The number of the last local edit, and that of the last one which has waited long enough. */
  private lastEdit: number = 0;
  private lastDue: number = 0;
  private isBusy: boolean = false;

  constructor(
    private readonly ledger: Ledger,
    private readonly inbox: Inbox,
    private readonly keeper: Keeper | undefined,
    private readonly save: OutboxOptions<Fields>['save'],
    private readonly debounce: number,
    private readonly timeout: number,
    private readonly ended: AbortSignal,
  ) {
    ended.addEventListener('abort', () => this.rest());
  }

  /** Starts the wait afresh, after an edit of `row`. */
  postpone(row: Row): void {
    const number = (row.editNumber = ++this.lastEdit);
    this.quiet.set(this.debounce, () => this.sendAll());
    // Endless typing in one row must not hold back the others.
    if (!this.patience.isSet) this.patience.set(2 * this.debounce, () => this.sendUpTo(number));
  }

  /** Hears that a row may have come to wait, or ceased to, other than by an edit. */
  wake(): void {
    if (!this.ledger.unsent.size && !this.isBusy) this.rest();
    else if (!this.quiet.isSet && !this.retry.isSet && !this.isBusy) this.quiet.set(0, () => this.sendAll());
  }

  sendAll(): void {
    this.quiet.clear();
    this.patience.clear();
    this.sendUpTo(this.lastEdit);
  }

  async flush(): Promise<void> {
    this.sendAll();
    // The edits of a batch that is still open are heard when it ends.
    await undefined;
    await new Promise<void>((resolve) => {
      this.flushes.push(resolve);
      if (this.isBusy || !this.retry.isSet) this.sendAll();
    });
  }

  private sendUpTo(number: number): void {
    this.lastDue = number;
    void this.send();
  }

  private waiting(): Row[] {
    return [...this.ledger.unsent].filter((row) => !row.errors);
  }

  private due(): Row[] {
    const isBehind = this.keeper?.behindOthers();
    return this.waiting().filter(
      (row) => (row.edits[0].isSealed || row.editNumber <= this.lastDue) && !isBehind?.(row),
    );
  }

  /** Sends what is due, and does not wait for a retry. */
  async send(): Promise<void> {
    if (this.ended.aborted) return this.rest();
    if (this.isBusy) return;
    if (!this.due().length) return this.waiting().length ? undefined : this.rest();
    this.isBusy = true;
    this.retry.clear();
    const tried = new Map<Pending, Row>();
    const failures: unknown[] = [];
    const work = (): Promise<void> => this.saveDue(tried, failures);
    await (this.keeper?.inTurn(work) ?? work()).catch((error) => failures.push(error));
    this.isBusy = false;
    if (this.ended.aborted) return;
    if (failures.length) this.retry.after(() => void this.send());
    else this.retry.failures = 0;
    batch(() => {
      this.error.update(failures[0]);
      this.ledger.change(() => {
        for (const row of this.ledger.unsent) if (row.saving) this.ledger.open(row.key).saving = undefined;
      });
      // An edit that keeps failing holds back no other.
      if (!failures.length || (tried.size && this.due().some((row) => !tried.has(row.edits[0])))) void this.send();
      else if (!this.waiting().length) this.rest();
    });
  }

  private async saveDue(tried: Map<Pending, Row>, failures: unknown[]): Promise<void> {
    const { ledger } = this;
    if (this.ended.aborted) return;
    ledger.change(() => {
      for (const row of this.due()) {
        const [edit] = ledger.open(row.key).edits;
        if (edit && !row.errors) tried.set((row.saving = Object.assign(edit, { key: row.key, isSealed: true })), row);
      }
    });
    // An edit must be stored under its ID before it leaves, or a reload could send it again under another.
    if (this.keeper) await this.keeper.flush();
    if (tried.size && !this.ended.aborted) {
      await withTimeout((signal) => this.request(tried, signal, failures), this.timeout, this.ended);
    }
  }

  private async request(rows: Map<Pending, Row>, signal: AbortSignal, failures: unknown[]): Promise<void> {
    const edits = [...rows.keys()];
    const copies = edits.map(({ isSealed, time, ...edit }) => snapshot(edit) as Edit<Fields>);
    const replies = (await untracked(() => (0, this.save)(copies, { signal }))) ?? edits.map(() => undefined);
    demand(
      Array.isArray(replies) && replies.length === edits.length,
      'save to give an array with a reply for each edit',
    );
    const settle = async (edit: Pending, index: number): Promise<void> => {
      try {
        const given = replies[index] as PromiseLike<unknown> | undefined;
        const reply = typeof given?.then === 'function' ? await given : given;
        if (!signal.aborted) this.inbox.settle(rows.get(edit)!, edit, reply);
      } catch (error) {
        failures.push(error);
      }
    };
    // The replies that are there already arrive as one change.
    await Promise.all(batch(() => edits.map(settle)));
  }

  /** Stops waiting, as there is nothing to send. */
  private rest(): void {
    for (const timer of [this.quiet, this.patience, this.retry]) timer.clear();
    for (const resolve of this.flushes.splice(0)) resolve();
    this.retry.failures = 0;
    this.error.update(undefined);
  }
}
