// A `@bindable(store)` accessor hands out the store's own snapshot, and code that takes it for a field may change that in
// place. So the snapshot is *on loan* until the job ends: a region listens to it, and tells the store of each change.
// It is not followed for longer, as a plain store's data should stay free of accessors.

import { defer } from '../reactive/weak';
import { writesInPlace } from '../store/adapter';
import { viewOf } from '../store/bindable';
import type { PathNode } from '../store/node';
import { isOpenData } from './kinds';
import { Region } from './region';
import { checkAll } from './sensors/sensor';

const loans = /* @__PURE__ */ new Map<PathNode, Region>();

/** Follows `value`, which was just read from `source`, until the end of this job. */
export function lend(value: unknown, source: PathNode): void {
  // An observed object hears the changes of its own data.
  if (!isOpenData(value) || writesInPlace(viewOf(source))) return;
  const region = loans.get(source) ?? open(source);
  if (region.top?.object !== value) region.moveTo(value, []);
}

function open(source: PathNode): Region {
  const region = new Region(() => viewOf(source).notify());
  const settle = (): void => {
    try {
      checkAll(region.top!.object);
    } finally {
      loans.delete(source);
      region.moveTo(undefined, []);
    }
  };
  loans.set(source, region);
  defer({ settle });
  return region;
}
