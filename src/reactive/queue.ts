import { BindableError } from '../errors';
import { setAdopter } from './adopter';

export type ErrorHandler = (error: unknown) => void;

/** Work that waits for the end of the outermost write or batch. */
export interface Job {
  queued: boolean;
  /** `isFirst` is true if it skipped the queue, so that nothing has happened since it was set off. */
  perform(isFirst?: boolean): void;
}

export const MAX_WRITING_RUNS = 100;

/** Counts the writes to all stores. While it stands still, whatever was read stays true. */
export let clock = 0;
/** Numbers the deliveries. All that one write or batch sets off happens under one number. */
export let delivery = 1;
/** How many batches are open. A delivery in progress counts as one. */
export let depth = 0;
/** Whether the running code was called as an observer. */
export let observing = false;

// The array is reused, with `waiting` as its length: resizing it would cost more than a delivery.
const jobs: (Job | undefined)[] = [];
let waiting = 0;
let failures: [error: unknown, onError: ErrorHandler | undefined][] | undefined;
let writingRuns: Map<object, number> | undefined;
let cycleReported = 0;

export function tick(): void {
  clock++;
}

export function enqueue(job: Job): void {
  if (job.queued) return;
  job.queued = true;
  jobs[waiting++] = job;
}

/** Keeps an error until the delivery is over. It then goes to `onError`, or else to the writer. */
export function report(error: unknown, onError?: ErrorHandler): void {
  (failures ??= []).push([error, onError]);
}

/** Records that `observer` wrote to a store in the run that just ended. */
export function countWritingRun(observer: object): void {
  (writingRuns ??= new Map()).set(observer, (writingRuns.get(observer) ?? 0) + 1);
}

/** Whether `observer` has written so often in this delivery that it must sit out the rest. */
export function isLooping(observer: object): boolean {
  if (!writingRuns || !(writingRuns.get(observer)! >= MAX_WRITING_RUNS)) return false;
  if (cycleReported !== delivery) report(cycleError());
  cycleReported = delivery;
  return true;
}

export function cycleError(): BindableError {
  return new BindableError('CYCLE', 'A value depends on itself and never settles; break the loop.');
}

/** Runs `first` and the waiting jobs, unless a batch is open. Jobs that they add run in this same loop, so chains need no stack. */
export function flush(first?: Job): void {
  if (depth) return;
  depth = 1;
  observing = true;
  // What an observer binds is its own business, and not that of the scope in which the write was made.
  const outer = setAdopter(undefined);
  if (first) perform(first, true);
  for (let i = 0; i < waiting; i++) {
    const job = jobs[i]!;
    jobs[i] = undefined;
    job.queued = false;
    perform(job, false);
  }
  setAdopter(outer);
  depth = waiting = 0;
  observing = false;
  writingRuns = undefined;
  delivery++;
  if (failures) raise();
}

function perform(job: Job, isFirst: boolean): void {
  try {
    job.perform(isFirst);
  } catch (error) {
    report(error);
  }
}

function raise(): void {
  const reported = failures!;
  const errors: unknown[] = [];
  failures = undefined;
  for (const [error, onError] of reported) {
    try {
      if (onError) onError(error);
      else errors.push(error);
    } catch (handlerError) {
      errors.push(handlerError);
    }
  }
  if (errors.length) throw errors.length > 1 ? new AggregateError(errors, 'Several observers threw.') : errors[0];
}

/**
 * Runs `fn` and holds back delivery, for all stores, until it ends. Reads inside it see the writes.
 *
 * @example
 * batch(() => {
 *   user.set('first', 'Grace');
 *   user.set('last', 'Hopper');
 * });
 */
export function batch<R>(fn: () => R): R {
  const outer = depth++;
  try {
    return fn();
  } catch (error) {
    // The flush below throws it, together with any errors of observers.
    if (!outer) report(error);
    throw error;
  } finally {
    depth = outer;
    flush();
  }
}

/** Runs `fn` as a delivery would. */
export function asObserver(fn: () => void): void {
  batch(() => {
    const outer = observing;
    observing = true;
    try {
      fn();
    } finally {
      observing = outer;
    }
  });
}
