import { setTimeout as sleep } from 'node:timers/promises';

/** Forces garbage collection until `isDone`, to show at once what a real program gets in the engine's own time. */
export async function collectUntil(isDone: () => boolean): Promise<void> {
  if (!globalThis.gc) throw new Error('Run this example with node --expose-gc.');
  for (let round = 0; !isDone(); round++) {
    if (round === 50) throw new Error('It was not collected.');
    await sleep(1);
    globalThis.gc();
  }
}
