// The one timer that looks for arrivals which no observer reports: out of sight, in a shadow root or a document that has
// not been seen. A look is a `deref`, which keeps the element alive through the collection in progress. So each entry
// slows down by its own age, and old entries take turns: one tick for all would save all of them from that collection.

const SHORTEST = 16;
const LONGEST = 16_384;

interface Schedule {
  since: number;
  due: number;
}

const entries = new Map<() => void, Schedule>();
let timer: ReturnType<typeof setTimeout> | undefined;
let timerDue = Infinity;

/** Calls `look` ever more seldom, until `stopPolling`, as if it were `age` milliseconds old. It is held strongly. */
export function startPolling(look: () => void, age: number): void {
  const since = performance.now() - age;
  const due = nextDue(since, since + age);
  entries.set(look, { since, due });
  wakeAt(due);
}

export function stopPolling(look: () => void): void {
  if (!entries.delete(look) || entries.size) return;
  clearTimeout(timer);
  timerDue = Infinity;
}

/** Waits about as long as the entry is old. Rounding to a sixteenth of that lets entries share their ticks. */
function nextDue(since: number, now: number): number {
  const wait = Math.min(Math.max(now - since, SHORTEST), LONGEST);
  const step = Math.max(2 ** Math.floor(Math.log2(wait / 16)), SHORTEST);
  return Math.floor((now + wait) / step) * step;
}

function wakeAt(due: number): void {
  if (due >= timerDue) return;
  clearTimeout(timer);
  timerDue = due;
  timer = setTimeout(tick, Math.ceil(due - performance.now()));
  // Under a simulated DOM, the timer must not keep Node running.
  (timer as { unref?: () => void }).unref?.();
}

function tick(): void {
  const now = Math.max(performance.now(), timerDue);
  timerDue = Infinity;
  for (const [look, schedule] of [...entries]) {
    if (schedule.due > now) continue;
    schedule.due = nextDue(schedule.since, now);
    look();
  }
  let due = Infinity;
  for (const schedule of entries.values()) due = Math.min(due, schedule.due);
  wakeAt(due);
}
