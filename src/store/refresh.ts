// Brings computeds up to date. Inputs are checked in the order of reading, so one that the next run would not reach is
// never computed. The walk keeps its way back in the computeds and not on the stack, which is faster for a long chain:
//
//   root ──inputs──→ link ──source──→ input ──inputs──→ …
//     ↖──consumer────┘ ↖────askedBy────┘

import { BindableError } from '../errors';
import { MAX_LAPS } from '../limits';
import { isObject } from '../path/access';
import { setAdopter } from '../reactive/adopter';
import { cycleError, lastWritten } from '../reactive/queue';
import { hasChanged, type Link } from '../reactive/tracking';
import type { Computed } from './computed-store';
import { Failure, EMPTY } from './failure';
import type { PathNode } from './node';
import type { Store } from './store';

/** How many walks are in progress. One starts inside another when a run reads a computed that is still in doubt. */
export let walks = 0;

// A first read of a chain nests one call of this for each link, so each variable here shortens the longest chain.
export function refresh(root: Computed): void {
  let at = root;
  let link: Link | undefined;
  let rounds = 0;
  // What a computed binds outlives whoever happened to read it first.
  const adopter = setAdopter(undefined);
  walks++;
  try {
    link = root.startCheck(undefined);
    for (;;) {
      // Down, into each doubtful input, until one input has changed or none is left.
      while (link !== undefined) {
        if (storeOf(link).needsCheck()) link = (at = storeOf(link) as Computed).startCheck(link);
        else if (hasChanged(link)) break;
        else link = link.nextInput;
      }
      // Up, for as long as each run changes an input of the one that asked.
      do {
        if (link !== undefined || at.mustRun) at.run(isObject(at.cached) && hasMutated(link));
        if (at.live === false) at.isSilent = hasSilentInput(at.inputs);
        link = at.askedBy;
        at.askedBy = undefined;
        at.isChecking = false;
        if (link === undefined) break;
        at = link.consumer as Computed;
      } while (hasChanged(link));

      if (link) link = link.nextInput;
      else if (!root.needsCheck()) break;
      // Something wrote to a store during the walk.
      else if (rounds++ < MAX_LAPS) link = root.startCheck(undefined);
      else throw cycleError(lastWritten);
    }
  } catch (error) {
    // The stack may have overflowed, so this calls nothing until all that was being checked is in order again.
    for (; ; at = link.consumer as Computed) {
      link = at.askedBy;
      at.askedBy = undefined;
      at.isChecking = false;
      at.mustRun = true;
      at.checkedAt = at.doubtedIn = -1;
      if (!link) break;
    }
    root.failure = failureFor(error);
  } finally {
    walks--;
    setAdopter(adopter);
  }
}

/** The failure that a thrown error leaves in a computed. Reading an empty store makes it empty too. */
export function failureFor(error: unknown): Failure {
  return error instanceof BindableError && error.code === 'EMPTY' ? EMPTY : new Failure(error);
}

function storeOf(link: Link): Store {
  return (link.source as PathNode).store;
}

function hasMutated(link: Link | undefined): boolean {
  while (link && link.source.mutatedAt <= link.seenAt) link = link.nextInput;
  return !!link;
}

function hasSilentInput(link: Link | undefined): boolean {
  while (link && !storeOf(link).isSilent) link = link.nextInput;
  return !!link;
}
