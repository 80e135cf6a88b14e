import { toKey } from '../path/parse';
import { weakRef } from '../reactive/weak';
import { assignableKeys } from './descriptors';
import type { Listener } from './sensors/sensor';
import { sensorFor } from './sensors/sensor-for';

/**
 * Calls `onAssigned`, inside a batch, after each assignment to a property that `object` has now: its own, and those for
 * which its class has a setter. A property that is sealed or frozen is passed over. Returns the function that stops it.
 * The object holds the watch only weakly, so the caller must keep that function.
 */
export function watchProperties(object: object, onAssigned: (key: string, previous: unknown) => void): () => void {
  const watch = {
    keys: assignableKeys(object).map(toKey),
    hear: ({ key, previous }) => onAssigned(`${key}`, previous),
  } satisfies Listener & { keys: unknown };
  const ref = weakRef(watch);
  for (const key of watch.keys) sensorFor(object).listen(ref, key);
  return () => watch.keys.splice(0).forEach((key) => sensorFor(object).leave(ref, key));
}
