import { append, remove, type Listed } from './list';
import { clock, type ErrorHandler } from './queue';

/** Something whose reads are tracked. */
export interface Source {
  /** The links of the live consumers that read it. */
  links: Link | undefined;
  /** The clock when its value was last changed in place, which a comparison cannot show. */
  mutatedAt: number;
  /** The last run that read it, so that a run links to it once. */
  readInRun: number;
  /** Its value, up to date. Never throws. */
  peek(): unknown;
  /** Itself, or its successor if it was discarded while nothing observed it. */
  current(): Source;
  /** Hears that it gained (1) or lost (-1) a live consumer. */
  retain(change: number): void;
}

/** A computed or an effect. */
export interface Consumer {
  /** What its last run read, in order. */
  inputs: Link | undefined;
  /** Whether its sources list it. One that is not live is invisible to them, so it can be collected. */
  live: boolean;
  /** Hears that an input may have changed, by a write to a store with this `onError`. */
  invalidate(onError: ErrorHandler | undefined): void;
}

/** One read. It is in its consumer's `inputs` and, while that is live, in its source's `links`. */
export interface Link extends Listed<Link> {
  source: Source;
  consumer: Consumer;
  nextInput: Link | undefined;
  seen: unknown;
  seenAt: number;
}

let consumer: Consumer | undefined;
let lastRead: Link | undefined;
let run = 0;
let runs = 0;

/** Records that the running consumer, if any, read `seen` from `source`. */
export function track(source: Source, seen: unknown): void {
  if (!consumer || source.readInRun === run) return;
  source.readInRun = run;
  // Most runs read what the last one read, in the same order, and so reuse its links.
  let link = lastRead ? lastRead.nextInput : consumer.inputs;
  if (link?.source === source) {
    link.seen = seen;
    link.seenAt = clock;
  } else {
    link = { source, consumer, nextInput: link, seen, seenAt: clock, before: undefined, after: undefined };
    if (lastRead) lastRead.nextInput = link;
    else consumer.inputs = link;
    if (consumer.live) connect(link, true);
  }
  lastRead = link;
}

/** Runs `fn`, and makes what it reads the inputs of `reader`. */
export function runTracked<R>(reader: Consumer | undefined, fn: () => R): R {
  const outerConsumer = consumer;
  const outerRead = lastRead;
  const outerRun = run;
  consumer = reader;
  lastRead = undefined;
  run = ++runs;
  try {
    return fn();
  } finally {
    const last = lastRead as Link | undefined;
    consumer = outerConsumer;
    lastRead = outerRead;
    run = outerRun;
    if (reader) dropInputs(reader, last);
  }
}

/** Drops the inputs after `last`, or all of them. */
export function dropInputs(reader: Consumer, last?: Link): void {
  let link = last ? last.nextInput : reader.inputs;
  if (!link) return;
  if (last) last.nextInput = undefined;
  else reader.inputs = undefined;
  for (; link && reader.live; link = link.nextInput) connect(link, false);
}

/** Runs `fn` without making the surrounding computed or effect depend on what it reads. */
export function untracked<R>(fn: () => R): R {
  return runTracked(undefined, fn);
}

/** Puts a link into its source's list, or takes it out. */
export function connect(link: Link, on: boolean): void {
  const source = (link.source = link.source.current());
  source.links = on ? append(source.links, link) : remove(source.links!, link);
  if (!on) link.after = undefined;
  source.retain(on ? 1 : -1);
}

/**
 * The first input that differs from what was read. Inputs are brought up to date in the order of reading, so one that
 * the next run would not reach is never computed.
 */
export function changedInput(reader: Consumer): Link | undefined {
  let link = reader.inputs;
  for (; link; link = link.nextInput) {
    const source = (link.source = link.source.current());
    if (!Object.is(source.peek(), link.seen) || source.mutatedAt > link.seenAt) break;
  }
  return link;
}
