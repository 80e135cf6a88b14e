// Decides which of a woken node's observers run, and with what value.

import { clock, countWritingRun, isLooping, report } from '../reactive/queue';
import { weakRef } from '../reactive/weak';
import { isSame } from '../same';
import { isFailure } from './failure';
import type { PathNode } from './node';
import type { Observer } from './observer';

/** `isCached` says that `node.cached` is the value as of now. */
export function deliverAt(node: PathNode, isCached: boolean | undefined): void {
  let value = node.cached;
  let targets: unknown[] | undefined;
  let rank = 0;
  let readAt = isCached ? clock : -1;
  for (let observer = node.observers; observer; observer = observer.after) {
    if (observer.closed || isLooping(observer)) continue;
    const start = clock;
    try {
      if (observer.changes) {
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
        const isPlainChange = isNew && !isFailure(value);
        for (; isPlainChange && isTargetAt(observer.after, seen) && clock === start; rank += 2) {
          observer = observer.after;
          if ((targets ??= node.targets?.deref()) === undefined) node.targets = weakRef((targets = []));
          if (targets[rank] !== observer) targets.splice(rank, 2, observer, observer.reach());
          observer.assignTo(value, targets[rank + 1]);
        }
      }
    } catch (error) {
      report(error, node.store.handleError);
    }
    if (clock !== start) countWritingRun(observer);
  }
}

/** Whether `observer` only assigns a property, last got `seen`, and may run. */
function isTargetAt(observer: Observer | undefined, seen: unknown): observer is Observer {
  return (
    observer !== undefined && observer.targetKey !== undefined && isSame(observer.seen, seen) && !isLooping(observer)
  );
}
