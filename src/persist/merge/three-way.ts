// Merges two values that have no history in common, by comparing each with the value that both came from.

import { build } from './build';
import { stampChanges } from './changes';
import { join } from './join';
import type { State } from './marks';
import type { Objects } from './objects';
import type { Part } from './part';
import { Seen, stampJustAfter, startStamp } from './stamps';

/** The state of a value that nobody has changed yet. */
export function startOf(part: Part): State {
  const mark = startStamp(part.print);
  return { part, mark, seen: new Seen([mark]) };
}

/** The value with the changes of both. Of two changes to one leaf, that of `ours` stands, and so does what it omits. */
export function mergeThreeWays(base: Part, theirs: Part, ours: Part, objects: Objects): unknown {
  const start = startOf(base);
  const earlier = stampChanges(start, theirs, stampJustAfter(start.seen));
  const later = stampChanges(start, ours, stampJustAfter(earlier.seen));
  return build(join(earlier, later), later, objects);
}
