// No accessor hears a new or deleted key, or an assignment to `length`. But code must get hold of an object to change it,
// and an accessor does hear that. So an object that was read from an observed property is a *suspect* until the end of the
// job, when its sensor checks it.

import { MAX_LAPS } from '../../limits';
import { batch, cycleError, observing, report } from '../../reactive/queue';
import { setConsumer, type Consumer } from '../../reactive/tracking';
import { defer } from '../../reactive/weak';
import { followLoads } from '../../store/origin';
import { setUnheardLister } from '../../store/unheard';
import type { Sensor } from './sensor';

/** A binding's callback has the suspects of up to this size checked as soon as it returns. Larger ones would slow a loop. */
const SMALL = 100;

/** Each suspect, with the effect or computed that reached it, if nothing else did. */
const suspects = /* @__PURE__ */ new Map<Sensor, Consumer | undefined>();
/** The suspects are also checked at both edges of a load, so that what the load changed counts as part of it. */
const checker = { settle: checkAtEnd, catchUp: checkSuspects };
let isFollowingLoads = false;
/** The suspects that code has reached since the last early check. Checking all each time would make a loop of undos quadratic. */
const reachedSince = /* @__PURE__ */ new Set<Sensor>();
/** The suspects of the running callback. */
let recent: Set<Sensor> | undefined;
/** How many checks in a row have each been set off by the last. */
let laps = 0;

/** Whether the check at the end of a job is running, or delivering what it found. */
export let isChecking = false;

/** The effect, computed or getter that is running. */
export function currentReader(): Consumer | undefined {
  const reader = setConsumer(undefined);
  setConsumer(reader);
  return reader;
}

/** Has an object checked at the end of this job, if it has a sensor. */
export function suspect(sensor: Sensor | undefined): void {
  if (!sensor) return;
  recent?.add(sensor);
  reachedSince.add(sensor);
  if (!observing && !isChecking) laps = 0;
  if (!suspects.size) scheduleCheck();
  if (!suspects.has(sensor)) suspects.set(sensor, currentReader());
  else if (suspects.get(sensor) && suspects.get(sensor) !== currentReader()) suspects.set(sensor, undefined);
}

function scheduleCheck(): void {
  defer(checker);
  if (isFollowingLoads) return;
  isFollowingLoads = true;
  followLoads(checker);
  setUnheardLister(checkEarly);
}

/** Finds now what the end of the job would find. */
function checkEarly(): void {
  const [outer, due] = [isChecking, [...reachedSince]];
  reachedSince.clear();
  isChecking = true;
  try {
    batch(() => due.forEach((sensor) => sensor.check()));
  } finally {
    isChecking = outer;
  }
}

/** Checks the suspects now. They stay suspects, as the code that reached them may go on. */
export function checkSuspects(): void {
  batch(() => [...suspects.keys()].forEach((sensor) => sensor.check()));
}

/** Runs a callback, and checks what it was given or reached, so that its changes are known as its own. */
export function checkAfter(callback: () => void, given: Sensor | undefined): void {
  const [outer, reached] = [recent, new Set<Sensor>(given && [given])];
  recent = reached;
  try {
    callback();
  } finally {
    recent = outer;
    for (const sensor of reached) if (isChecking || sensor.size() <= SMALL) sensor.check();
  }
}

function checkAtEnd(): void {
  const due = [...suspects];
  suspects.clear();
  reachedSince.clear();
  isChecking = true;
  try {
    batch(() => {
      // Effects that add keys in reply to each other would never let the next task start.
      if (++laps > MAX_LAPS) report(cycleError());
      else for (const [sensor, reader] of due) checkAs(reader, sensor);
    });
  } finally {
    isChecking = false;
    if (!suspects.size) laps = 0;
  }
}

/** What a check finds counts as the change of the reader that alone reached the object. */
function checkAs(reader: Consumer | undefined, sensor: Sensor): void {
  const outer = setConsumer(reader);
  try {
    sensor.check();
  } finally {
    setConsumer(outer);
  }
}
