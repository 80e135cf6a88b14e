// A getter on a path may read other stores. Those reads belong to the path, and so to whoever observes it: a binding,
// an effect and a computed are all woken through the same node, and a writer that passes by depends on nothing.

import { readKey } from '../path/access';
import { enqueue, type ErrorHandler, type Job } from '../reactive/queue';
import { endRun, hasAnyChanged, setLive, startRun, type Consumer, type Link } from '../reactive/tracking';
import { recheck, wakeAll } from './announce';
import { CHANGED } from './reach';
import type { PathNode } from './node';

/** What the last run of one node's getter read. It is live while the node, or one below it, is observed. */
export class GetterReads implements Consumer, Job {
  declare readonly node: PathNode;
  declare inputs: Link | undefined;
  declare lastRead: Link | undefined;
  declare runNumber: number;
  live: boolean = false;
  declare queued: boolean;

  constructor(node: PathNode) {
    this.node = node;
  }

  invalidate(onError: ErrorHandler | undefined): undefined {
    enqueue(this);
    wakeAll(this.node, onError);
  }

  /** Finds the change for `onChange`, whose listeners read no value themselves. */
  perform(): void {
    recheck(this.node, CHANGED);
  }
}

/** Reads a key of what may be a class instance. */
export function readGetter(node: PathNode): unknown {
  const reads = node.getterReads ?? new GetterReads(node);
  // While it is not live, nothing has told the node of its inputs.
  if (!reads.live && hasAnyChanged(reads.inputs)) wakeAll(node, undefined);
  const outer = startRun(reads);
  try {
    return (node.store.interceptor?.readKey ?? readKey)(node.parent!.cached, node.segment, node);
  } finally {
    endRun(reads, outer);
    if (reads.inputs) setLive((node.getterReads = reads), node.useCount > 0);
  }
}
