import { batch } from '../index';
import { fedStore, unscoped, type Fed } from '../store/adapter';

/** Decides when a form publishes its status: once for each step, however many of its parts the step changes. */
export class Publisher {
  /** Whether the errors need gathering anew. Most keys change none of them. */
  private isStale: boolean = true;
  private isStopped: boolean = false;
  private openSteps: number = 0;
  private requestCount: number = 0;
  /** A write to this joins the end of the delivery that is under way. */
  private readonly requests: Fed<number> = fedStore({ initial: 0 });

  constructor(private readonly publish: (isStale: boolean) => void) {
    unscoped(() => this.requests.view.bind('', () => this.isStale && this.step(), { immediate: false }));
  }

  /** Runs `action`, and then publishes. With `isQuiet`, the errors are taken to be the same unless `request` is called. */
  step(action?: () => void, isQuiet?: boolean): void {
    if (this.isStopped) return;
    batch(() => {
      this.openSteps++;
      try {
        action?.();
      } finally {
        const isStale = (this.isStale ||= !isQuiet);
        if (!--this.openSteps && !this.isStopped) {
          this.isStale = false;
          this.publish(isStale);
        }
      }
    });
  }

  /** Says that the errors have changed. One write may reach a thousand fields, and one gathering serves them all. */
  request(): void {
    this.isStale = true;
    if (!this.openSteps) this.requests.set(++this.requestCount);
  }

  stop(): void {
    this.isStopped = true;
  }
}
