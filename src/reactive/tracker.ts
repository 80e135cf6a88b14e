import { checkCopies } from './copies';
import { batch, enqueue, type Job } from './queue';
import { endRun, hasAnyChanged, setLive, startRun, type Consumer, type Link } from './tracking';

/**
 * Notes what a function reads, and says when that has changed. Unlike an effect it leaves the next run to its user, as
 * a framework that schedules its own renders needs. It keeps its inputs meanwhile, so computeds stay live.
 */
export class Tracker implements Consumer, Job {
  declare inputs: Link | undefined;
  declare lastRead: Link | undefined;
  declare runNumber: number;
  live: boolean = false;
  declare queued: boolean;

  constructor(private readonly onStale: () => void) {
    checkCopies();
  }

  /** Runs `fn`. What it read counts even if it throws, and what it writes is delivered after it. */
  run(fn: () => void): void {
    batch(() => {
      const outer = startRun(this);
      try {
        fn();
      } finally {
        endRun(this, outer);
      }
    });
  }

  /** Starts or stops listening. While it does not listen, no store holds it. A start reports what was missed. */
  listen(isOn: boolean): void {
    batch(() => {
      setLive(this, isOn);
      enqueue(this);
    });
  }

  invalidate(): undefined {
    enqueue(this);
  }

  perform(): void {
    if (this.live && hasAnyChanged(this.inputs)) this.onStale();
  }
}
