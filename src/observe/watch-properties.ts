import type { Container } from '../path/access';
import { weakRef } from '../reactive/weak';
import { assignableKeys } from './descriptors';
import { Trap, type TrapListener } from './trap';

/**
 * Calls `onAssigned`, inside a batch, after each assignment to a property that `object` has now: its own, and those for
 * which its class has a setter. A property that is sealed or frozen is passed over. Returns the function that stops it.
 * The object holds the watch only weakly, so the caller must keep that function.
 */
export function watchProperties(object: object, onAssigned: (key: string, previous: unknown) => void): () => void {
  const listener: TrapListener & { traps: Trap[] } = {
    traps: assignableKeys(object).map((key) => Trap.for(object as Container, key)),
    assigned: (previous, _isNew, trap) => onAssigned(trap.key, previous),
  };
  const ref = weakRef(listener);
  for (const trap of listener.traps) {
    trap.tryToArm();
    trap.listen(ref);
  }
  return () => listener.traps.splice(0).forEach((trap) => trap.leave(ref));
}
