import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

setFlagsFromString('--expose-gc');
// Throws, and so fails every test that imports this, if collection cannot be forced.
const gc = runInNewContext('gc');

export const nextTask = () => new Promise((resolve) => setTimeout(resolve));

/** Collects garbage, and lets finalizers run, until `isDone()` or for `rounds` rounds. */
export async function collect(isDone = () => false, rounds = 4) {
  for (let round = 0; round < rounds; round++) {
    await nextTask();
    gc();
    await nextTask();
    if (isDone()) return;
  }
}

export const collectUntil = (isDone) => collect(isDone, 30);

/** How many of the objects that `make` returns outlive collection. */
export async function survivors(make, count = 1) {
  const refs = Array.from({ length: count }, (_, index) => new WeakRef(make(index)));
  const alive = () => refs.filter((ref) => ref.deref()).length;
  await collect(() => alive() === 0, 8);
  return alive();
}

export async function heapGrowth(action) {
  await collect();
  const before = process.memoryUsage().heapUsed;
  await action();
  await collect();
  return process.memoryUsage().heapUsed - before;
}
