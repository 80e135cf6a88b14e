// A list hears its rows and the plain data in them. The callbacks of its `filter`, `sort`, `sum` and `groupBy` may read
// further, into another class instance. Each such property becomes an input of the query, as if it were read by `observe`:
//
//   line.price            the list hears it
//   line.order.rate   ──→ observe(order)   rate

import { isObject, isPlain } from '../path/access';
import { track } from '../reactive/tracking';
import { strongRef } from '../reactive/weak';
import type { Store } from '../store/store';
import { isModelPart } from './kinds';
import { spyOnReads, type Spy } from './sensors/reads';
import type { Listener, Sensor } from './sensors/sensor';
import { sensorFor } from './sensors/sensor-for';
import { currentReader } from './sensors/suspects';

export type StoreOf = (object: object) => Store;

/** Listening puts accessors on an object, which is all that is needed to see its reads. */
const DEAF: Listener = { hear() {} };

/** Runs a query's callbacks, and tracks what they read in the instances that its list does not hear, or in `unheardRows`. */
export function trackCallbackReads<R>(run: () => R, storeOf: StoreOf, unheardRows: unknown[] = []): R {
  const query = currentReader();
  const listener = strongRef(DEAF);
  const entered = new Set<Sensor>();

  const enter = (first: unknown): void => {
    const waiting = [first];
    for (const value of waiting) {
      const sensor = isModelPart(value) && sensorFor(value);
      if (!sensor || entered.has(sensor)) continue;
      entered.add(sensor);
      sensor.listen(listener);
      sensor.eachUntrapped((inner) => waiting.push(inner));
    }
  };
  const onRead: Spy = (sensor, value, trap) => {
    const isEntered = entered.has(sensor);
    if (!(isEntered || (trap && isObject(value))) || currentReader() !== query) return;
    if (trap && isEntered && !isPlain(sensor.object)) {
      const node = storeOf(sensor.object).child(trap.key);
      track(node, node.handOut());
    }
    enter(value);
  };

  try {
    unheardRows.forEach(enter);
    return spyOnReads(onRead, run);
  } finally {
    for (const sensor of entered) sensor.leave(listener);
  }
}
