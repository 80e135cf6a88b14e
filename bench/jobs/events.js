import { setImmediate as nextTask } from 'node:timers/promises';
import { collectGarbage } from './data.js';

/** A slow library stops early, or the run would take hours. */
const BUDGET_MS = 2000;

/**
 * Times operations as events would cause them: each in a task of its own, and the first counts like any other.
 * `plan(n)` prepares the nth outside the timed span, and returns `{ run, check }`.
 */
export async function timeEvents(count, plan) {
  // The operations must not be charged with the garbage of the set-up.
  await collectGarbage();
  let spent = 0;
  let done = 0;
  while (done < count && spent < BUDGET_MS) {
    const { run, check } = plan(done++);
    await nextTask();
    const start = performance.now();
    // The await lets microtasks that the operation queued run inside the timed span.
    await run();
    spent += performance.now() - start;
    check();
  }
  return (spent * 1e6) / done;
}
