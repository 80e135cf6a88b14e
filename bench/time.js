import { setImmediate as nextTask } from 'node:timers/promises';
import { median } from './report.js';

const SAMPLE_MS = 40;
const WARM_UP_MS = 250;
const MAX_WARM_UP_MS = 1500;
const SAMPLES = 5;

async function sample(job, count) {
  await job.prepare?.(count);
  await nextTask();
  const start = performance.now();
  // The await lets deferred work run inside the timed span.
  await job.run(count);
  const elapsed = performance.now() - start;
  job.check();
  return elapsed;
}

/** The median time of one of a job's operations, in nanoseconds. */
export async function time(job) {
  let count = 1;
  let elapsed = 0;
  let owed = job.warmUps ?? 0;
  for (let spent = 0; spent < (owed > 0 ? MAX_WARM_UP_MS : WARM_UP_MS) || elapsed < SAMPLE_MS; spent += elapsed) {
    if (spent && elapsed < SAMPLE_MS) count *= 2;
    elapsed = await sample(job, count);
    owed -= count;
  }
  const samples = [];
  // An operation that takes seconds is timed once more, not five times.
  while (samples.length < (elapsed > 1000 ? 1 : SAMPLES)) samples.push(await sample(job, count));
  return (median(samples) * 1e6) / count;
}
