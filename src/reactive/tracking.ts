import { demandFunction } from '../errors';
import { isSame } from '../same';
import { append, remove, type Listed } from './list';
import { clock, type ErrorHandler } from './queue';
import { tidyAfter, type Collector } from './weak';

/** Something whose reads are tracked. */
export interface Source {
  readonly store: { handleError: ErrorHandler | undefined; countUse(source: Source, change: number): void };
  /** The links of the live consumers that read it. */
  links: Link | undefined;
  /** The clock when its value was last changed in place, which a comparison cannot show. */
  mutatedAt: number;
  /** The clock when it last heard that its value may have changed. */
  wokenAt: number;
  /** The last run that read it, so that a run links to it once. */
  readInRun: number;
  /** Its value, up to date. Never throws. */
  handOut(): unknown;
  /** Itself, or its successor if it was discarded while nothing observed it. */
  current(): Source;
}

/** A computed or an effect. */
export interface Consumer {
  /** What its last run read, in order. */
  inputs: Link | undefined;
  /** The last of `inputs` that the run in progress has read, and the number of that run. */
  lastRead: Link | undefined;
  runNumber: number;
  /** Whether its sources list it. One that is not live is invisible to them, so it can be collected. */
  live: boolean;
  /** For one with an owner: what its sources list in its place. It reaches the consumer weakly, if at all. */
  standIn?: Pick<Consumer, 'invalidate'> | undefined;
  /** Hears that an input may have changed, by a write to a store with this `onError`. Returns who must hear next. */
  invalidate(onError: ErrorHandler | undefined): Link | undefined;
}

/** One read. It is in its consumer's `inputs` and, while that is live, in its source's `links`. */
export interface Link extends Listed<Link> {
  source: Source;
  consumer: Consumer;
  nextInput: Link | undefined;
  seen: unknown;
  seenAt: number;
  /** What the source lists in place of this link, if the consumer has a stand-in. */
  stub?: Link;
}

let consumer: Consumer | undefined;
let runs = 0;
/** Counts the reads of all stores, tracked or not. If it moves while a property is read, that is a getter. */
export let storeReads = 0;

/** Notes that the running consumer, if any, read `seen` from `source`. */
export function track(source: Source, seen: unknown): void {
  const reader = consumer;
  storeReads++;
  if (reader === undefined || source.readInRun === reader.runNumber) return;
  source.readInRun = reader.runNumber;
  // Most runs read what the last one read, in the same order, and so reuse its links.
  let link = unread(reader);
  if (link === undefined || link.source !== source) link = insertLink(reader, source, link);
  link.seen = seen;
  link.seenAt = clock;
  reader.lastRead = link;
}

function unread(reader: Consumer): Link | undefined {
  return reader.lastRead === undefined ? reader.inputs : reader.lastRead.nextInput;
}

function insertLink(reader: Consumer, source: Source, nextInput: Link | undefined): Link {
  const link = makeLink(reader, source, nextInput);
  setUnread(reader, link);
  if (reader.live) connect(link, true);
  return link;
}

function setUnread(reader: Consumer, link: Link | undefined): void {
  if (reader.lastRead) reader.lastRead.nextInput = link;
  else reader.inputs = link;
}

function makeLink(consumer: Consumer, source: Source, nextInput?: Link): Link {
  return { source, consumer, nextInput, seen: undefined, seenAt: 0, prior: undefined, after: undefined };
}

/** Makes what is read from now on the inputs of `reader`. Returns what `endRun` needs to go back to the outer run. */
export function startRun(reader: Consumer): Consumer | undefined {
  const outer = consumer;
  consumer = reader;
  reader.lastRead = undefined;
  reader.runNumber = ++runs;
  return outer;
}

export function endRun(reader: Consumer, outer: Consumer | undefined): void {
  consumer = outer;
  if (unread(reader) !== undefined) dropUnread(reader);
}

function dropUnread(reader: Consumer): void {
  let link = unread(reader);
  setUnread(reader, undefined);
  for (; link && reader.live; link = link.nextInput) connect(link, false);
}

export function dropInputs(reader: Consumer): void {
  reader.lastRead = undefined;
  dropUnread(reader);
}

/** Returns the consumer until now. */
export function setConsumer(inner: Consumer | undefined): Consumer | undefined {
  const outer = consumer;
  consumer = inner;
  return outer;
}

/** Runs `fn` without making the surrounding computed or effect depend on what it reads. */
export function untracked<R>(fn: () => R): R {
  demandFunction(fn, 'the first argument');
  const outer = setConsumer(undefined);
  try {
    return fn();
  } finally {
    consumer = outer;
  }
}

/** Puts a link into its source's list, or takes it out. */
export function connect(link: Link, on: boolean): void {
  const source = (link.source = link.source.current());
  if (link.consumer.standIn) return connect((link.stub ??= stubFor(link)), on);
  // It may be out already: if connecting a very long chain overflowed the stack, or if a stub's link was collected.
  if (!on && !link.prior) return;
  source.links = on ? append(source.links, link) : remove(source.links!, link);
  if (!on) link.after = undefined;
  source.store.countUse(source, on ? 1 : -1);
}

/**
 * A consumer's links form a chain, so through one of them a long-lived store would keep all of its inputs alive, and an
 * input may refer to the owner. A stub leads to no other link, and leaves its source when the real link is collected.
 */
function stubFor(link: Link): Link {
  const stub = makeLink(link.consumer.standIn as Consumer, link.source) as Link & Collector;
  stub.tidy = () => connect(stub, false);
  tidyAfter(link, stub);
  return stub;
}

/** Makes the sources of `reader` list it, or stop listing it. */
export function setLive(reader: Consumer, live: boolean): void {
  if (reader.live === live) return;
  reader.live = live;
  for (let link = reader.inputs; link; link = link.nextInput) connect(link, live);
}

/** Tells the consumers of `link` and of the links after it, and theirs in turn, that an input may have changed. */
export function invalidateAll(link: Link | undefined, onError: ErrorHandler | undefined): void {
  while (link !== undefined) {
    const onward = link.consumer.invalidate(onError);
    link = link.after;
    // The last branch is followed by this loop, so a chain needs no stack.
    if (link === undefined) link = onward;
    else if (onward !== undefined) invalidateAll(onward, onError);
  }
}

/** Brings an input up to date, and says whether it differs from what was read. */
export function hasChanged(link: Link): boolean {
  const source = link.source.current();
  if (source !== link.source) link.source = source;
  const value = source.handOut();
  if (source.mutatedAt > link.seenAt) return true;
  // A getter may make a new array at each read. As for a binding, that is a change only if the path was woken.
  return !isSame(value, link.seen) && (source.wokenAt > link.seenAt || isSame(value, source.handOut()));
}

/** Whether `link`, or an input after it, has changed. */
export function hasAnyChanged(link: Link | undefined): boolean {
  while (link && !hasChanged(link)) link = link.nextInput;
  return !!link;
}
