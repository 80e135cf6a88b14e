// A callback that sorts the array it was given, or an effect that pushes to one that it read, would set itself off without
// end. So whoever makes a change in place counts as having seen it. An assignment that gives a path another value is still
// heard, as it is in any store.

import { clock, runningTicket } from '../reactive/queue';
import type { Consumer, Link } from '../reactive/tracking';
import { PathNode } from '../store/node';
import type { Observer } from '../store/observer';
import type { Mutation } from './sensors/sensor';

/** The binding on an observed path whose callback is running. */
let running: Observer | undefined;
/** The effect or computed that made the mutation that is being reported. */
let author: Consumer | undefined;

/** Runs a binding's callback, so that the changes which it makes are known as that binding's. */
export function asCallbackOf(observer: Observer, callback: () => void): void {
  const outer = running;
  running = observer;
  try {
    callback();
  } finally {
    running = outer;
  }
}

/** Whether this binding's callback is the one that is running. */
export function isRunning(observer: Observer): boolean {
  return observer === running;
}

/** Runs `report`, which tells the listeners of a mutation that `reader` or the running callback made. */
export function attributed(reader: Consumer | undefined, mutation: Mutation, report: () => void): void {
  const outer = author;
  const distant = running || reader ? undefined : runningOnDerived();
  author = reader;
  try {
    if (mutation.trap && mutation.kind === 'set') report();
    else excuseCallback(report);
    if (distant) distant.seenAt = clock;
  } finally {
    author = outer;
  }
}

/**
 * The binding on an item or a computed whose callback is running, if it has seen all so far. No observed store made it, so
 * it is known only by its place: a node's observers run in order, and each notes the time just before its call.
 */
function runningOnDerived(): Observer | undefined {
  const node = runningTicket?.job;
  if (!(node instanceof PathNode) || !node.store.isDerived) return undefined;
  let latest = node.observers;
  for (let observer = latest; observer; observer = observer.after) {
    // A listener of changes notes no time, and may be the one that is running.
    if (observer.changes) return undefined;
    if (observer.seenAt >= latest!.seenAt) latest = observer;
  }
  return latest && node.mutatedAt <= latest.seenAt ? latest : undefined;
}

/** Runs `announce`, which tells `node` of a change inside its value, so that the one who made it does not hear. */
export function excuseAuthorAt(node: PathNode, announce: () => void): void {
  let link: Link | undefined = author?.inputs;
  while (link && link.source !== node) link = link.nextInput;
  const wasCurrent = !!link && node.wokenAt <= link.seenAt;
  if (running?.node === node) excuseCallback(announce);
  else announce();
  if (!link || !wasCurrent) return;
  link.seen = node.handOut();
  link.seenAt = clock;
}

function excuseCallback(announce: () => void): void {
  const observer = running;
  const wasCurrent = !!observer && !observer.changes && observer.node.wokenAt <= observer.seenAt;
  announce();
  if (wasCurrent && !observer.closed && observer.node.wokenAt > observer.seenAt) observer.skip(observer.node.handOut());
}
