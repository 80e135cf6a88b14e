// A change that only a check finds must be reported while its object is still in the model. Afterwards no path leads to it,
// and undo would put the object back with that change in it:
//
//   model.tags.length = 0;    no accessor hears this,
//   model.tags = ['new'];     so the old array is checked just before it leaves

import { isOpenData } from '../kinds';
import { findSensor, type Sensor } from './sensor';

/** The holders whose values are being checked. A value may point back to its holder. */
const holders = /* @__PURE__ */ new Set<Sensor | undefined>();

/** Checks the values that `holder` is about to lose, and all inside them that a binding or a list may be listening to. */
export function checkLeaving(holder: Sensor | undefined, values: readonly unknown[]): void {
  if (holders.has(holder) || !values.some(findSensor)) return;
  const found = new Set(values.map(findSensor));
  holders.add(holder);
  try {
    for (const sensor of found) {
      if (!sensor || holders.has(sensor)) continue;
      const hasRows = Array.isArray(sensor.object);
      sensor.check();
      sensor.eachValue((inner) => (hasRows || isOpenData(inner)) && found.add(findSensor(inner)));
    }
  } finally {
    holders.delete(holder);
  }
}
