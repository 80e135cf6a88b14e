// Asks for the whole table, and again after a failure.

import { BindableError } from '../errors';
import { resource, type Resource } from '../index';
import { Retry, withTimeout } from './calls';
import type { Fields } from './fields';
import type { Inbox } from './inbox';
import type { OutboxOptions } from './types';

export class Loader {
  /** Tracks what `load` reads, and has the state of its calls. It is missing until `start`. */
  calls: Resource<void> | undefined;
  private readonly retry: Retry = new Retry();

  constructor(
    private readonly load: NonNullable<OutboxOptions<Fields>['load']>,
    private readonly inbox: Inbox,
    private readonly timeout: number,
    private readonly ended: AbortSignal,
  ) {
    ended.addEventListener('abort', () => this.retry.clear());
  }

  start(): void {
    this.calls = resource(({ signal }) => this.loadTable(signal), { signal: this.ended });
  }

  /** Cuts short the wait after a failure. */
  retryNow(): void {
    if (this.retry.isSet) void this.calls!.reload();
  }

  private async loadTable(signal: AbortSignal): Promise<void> {
    const { load, retry } = this;
    retry.clear();
    const take = this.inbox.expectTable();
    let hasAnswer = false;
    try {
      const items = await withTimeout((signal) => load({ signal }), this.timeout, signal);
      hasAnswer = true;
      if (!signal.aborted) take(items);
      retry.failures = 0;
    } catch (error) {
      // A call that read an empty store is made again when that has a value.
      if (signal.aborted || (!hasAnswer && error instanceof BindableError && error.code === 'EMPTY')) return;
      retry.after(() => void this.calls!.reload());
      throw error;
    }
  }
}
