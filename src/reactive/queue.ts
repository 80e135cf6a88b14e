import { errorAt, type BindableError, type Place } from '../errors';
import { MAX_LAPS } from '../limits';
import { adopter, setAdopter } from './adopter';

export type ErrorHandler = (error: unknown) => void;

/** Work that waits for the end of the outermost write or batch. */
export interface Job {
  queued: boolean;
  /** `isFirst` is true if it skipped the queue, so that nothing has happened since it was set off. */
  perform(isFirst?: boolean): void;
}

/** One place in the queue. Following `causedBy` leads back to the write that began the delivery. */
export interface Ticket {
  job: Job | undefined;
  /** The path whose write woke the job, and the ticket in which that write was made. */
  trigger?: Place | undefined;
  causedBy?: Ticket | undefined;
  nextTicket: Ticket | undefined;
}

/** Counts the writes to all stores. While it stands still, whatever was read stays true. */
export let clock = 0;
/** Numbers the deliveries. All that one write or batch sets off happens under one number. */
export let delivery = 1;
/** How many batches are open. A delivery in progress counts as one. */
export let depth = 0;
/** Whether the running code was called as an observer. */
export let observing = false;

const head: Ticket = { job: undefined, trigger: undefined, causedBy: undefined, nextTicket: undefined };
export let lastTicket: Ticket = head;
export let runningTicket: Ticket | undefined;
/** The path of the latest write, until its delivery is over. */
export let lastWritten: Place | undefined;
let failures: [error: unknown, onError: ErrorHandler | undefined][] | undefined;
/** How often each observer has written in this delivery, if any has. */
export let writingRuns: Map<object, number> | undefined;
let cycleFoundIn = 0;

export function tick(written: Place): void {
  clock++;
  lastWritten = written;
}

export function enqueue(job: Job): void {
  if (job.queued) return;
  job.queued = true;
  lastTicket = lastTicket.nextTicket = { job, trigger: lastWritten, causedBy: runningTicket, nextTicket: undefined };
}

/** The same, but the job goes ahead of all that wait. */
export function enqueueFirst(job: Job): void {
  if (job.queued) return;
  job.queued = true;
  const before = runningTicket ?? head;
  before.nextTicket = { job, trigger: lastWritten, causedBy: runningTicket, nextTicket: before.nextTicket };
  if (before === lastTicket) lastTicket = before.nextTicket;
}

/** Keeps an error until the delivery is over. It then goes to `onError`, or else to the writer. */
export function report(error: unknown, onError?: ErrorHandler): void {
  (failures ??= []).push([error, onError]);
}

/** Notes that `observer` wrote to a store in the run that just ended. */
export function countWritingRun(observer: object): void {
  (writingRuns ??= new Map()).set(observer, (writingRuns.get(observer) ?? 0) + 1);
}

/**
 * Whether `observer` must sit out the rest of this delivery. Writing often is not enough, as a sum does that beside a
 * long chain: the running job must also have set itself off, lap after lap.
 */
export function isLooping(observer: object): boolean {
  if (!writingRuns || !(writingRuns.get(observer)! >= MAX_LAPS)) return false;
  if (cycleFoundIn === delivery) return true;
  let laps = 0;
  for (let ticket = runningTicket; ticket; ticket = ticket.causedBy) if (ticket.job === runningTicket!.job) laps++;
  // Counting on from the real laps keeps this walk rare.
  writingRuns.set(observer, laps);
  if (laps < MAX_LAPS) return false;
  cycleFoundIn = delivery;
  report(cycleError(runningTicket!.trigger));
  return true;
}

export function cycleError(place: Place = ''): BindableError {
  return errorAt('CYCLE', place, 'it depends on itself; break the loop');
}

/** Runs `first` and the waiting jobs, unless a batch is open. Jobs that they add run in this same loop, so chains need no stack. */
export function flush(first?: Job): void {
  if (depth) return;
  depth = 1;
  observing = true;
  // What an observer binds does not belong to the scope in which the write was made.
  const outer = adopter && setAdopter(undefined);
  for (let job = first; ; (job = runningTicket.job!).queued = false) {
    try {
      job?.perform(runningTicket === undefined);
    } catch (error) {
      report(error);
    }
    if ((runningTicket = (runningTicket ?? head).nextTicket) === undefined) break;
  }
  if (outer) setAdopter(outer);
  lastTicket = head;
  depth = 0;
  observing = false;
  head.nextTicket = writingRuns = lastWritten = undefined;
  delivery++;
  if (failures !== undefined) raise();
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

/** Runs `fn` and holds back delivery until it ends. */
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

/** Opens a batch whose code counts as an observer's. Returns what `stopObserving` needs to close it. */
export function startObserving(): boolean {
  const outer = observing;
  observing = true;
  depth++;
  return outer;
}

export function stopObserving(outer: boolean): void {
  observing = outer;
  depth--;
  flush();
}

/** Runs `fn` as a delivery would. */
export function asObserver(fn: () => void): void {
  const outer = observing;
  observing = true;
  try {
    batch(fn);
  } finally {
    observing = outer;
  }
}

/** Passes the rejection of an async callback's promise to `onError`. Without one it stays unhandled. */
export function catchRejection(result: unknown, onError: ErrorHandler | undefined): void {
  if (onError && result instanceof Promise) result.catch(onError);
}
