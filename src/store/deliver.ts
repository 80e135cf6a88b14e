// Decides which of a woken node's observers run, and with what value.

import { clock, countWritingRun, isLooping, report, writingRuns } from '../reactive/queue';
import { deferred, weakRef } from '../reactive/weak';
import { isSame } from '../same';
import { isFailure } from './failure';
import type { PathNode } from './node';
import type { Observer } from './observer';

/** `isCached` says that `node.cached` is the value as of now. */
export function deliverAt(node: PathNode, isCached: boolean | undefined): void {
  let value = node.cached;
  let rank = 0;
  let readAt = isCached ? clock : -1;
  for (let observer = node.observers; observer !== undefined; observer = observer.after) {
    if (observer.closed || (writingRuns !== undefined && isLooping(observer))) continue;
    const start = clock;
    try {
      if (observer.changes !== undefined) {
        // A list of changes hands out nothing at this path, so private copies stay private.
        observer.deliverChanges();
      } else {
        // An earlier observer may have written, and nobody should get a value that is already out of date.
        if (readAt !== start) value = node.handOut();
        readAt = start;
        const seen = observer.seen;
        const isNew = !isSame(seen, value);
        if (isNew || node.mutatedAt > observer.seenAt) observer.deliver(value);
        // All that was just decided holds for the next targets too. This loop is what a write to many targets costs.
        // It compares with `===`, which cannot tell 0 from -0.
        let next = observer.after;
        if (next?.targetKey !== undefined && isNew && value !== 0 && !writingRuns && !isFailure(value)) {
          let targets = node.targets?.deref();
          if (!targets) node.targets = weakRef((targets = []));
          while (next !== undefined && next.targetKey !== undefined && next.seen === seen && clock === start) {
            observer = next;
            next.assignTo(value, next.sink ?? targetIn(targets, rank, next));
            next = next.after;
            rank += 2;
          }
        }
      }
    } catch (error) {
      report(error, node.store.handleError);
    }
    if (clock !== start) countWritingRun(observer);
  }
}

/** While work is deferred, `reach` makes the observer keep its target, which is faster still in a loop of writes. */
function targetIn(targets: unknown[], rank: number, observer: Observer): unknown {
  if (deferred || targets[rank] !== observer) {
    targets[rank] = observer;
    targets[rank + 1] = observer.reach();
  }
  return targets[rank + 1];
}
