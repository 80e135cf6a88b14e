// The one timer that looks for arrivals which no MutationObserver reports: in a shadow root or a document that it has
// not been told of. Each entry slows down by its own age. A look is a `deref`, which keeps the element alive through the
// collection in progress, so a new entry must not make the old ones fast again.

const SHORTEST = 16;
const LONGEST = 2048;

interface Schedule {
  since: number;
  due: number;
}

const entries = new Map<() => void, Schedule>();
let timer: ReturnType<typeof setTimeout> | undefined;
let timerDue = Infinity;

/** Calls `look` ever more seldom, until `stopPolling`. It is held strongly. */
export function startPolling(look: () => void): void {
  const since = performance.now();
  const due = nextDue(since, since);
  entries.set(look, { since, due });
  wakeAt(due);
}

export function stopPolling(look: () => void): void {
  if (!entries.delete(look) || entries.size) return;
  clearTimeout(timer);
  timerDue = Infinity;
}

/** Waits at most a quarter of the entry's age. Multiples of powers of two let entries of all ages share their ticks. */
function nextDue(since: number, now: number): number {
  const wait = 2 ** Math.floor(Math.log2(Math.min(Math.max((now - since) / 4, SHORTEST), LONGEST)));
  return (Math.floor(now / wait) + 1) * wait;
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
