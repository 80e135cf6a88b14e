import { unlessRefused } from './refused';

/** A stream of calls with no pause still runs the action once in this many delays. */
const MAX_DELAYS = 10;

/** Runs an action once the calls of `request` have paused. */
export class Debounce {
  private timer: ReturnType<typeof setTimeout> | undefined;
  private lastTime: number = 0;

  constructor(
    private readonly delay: number,
    private readonly action: () => void,
  ) {}

  request(): void {
    const { delay } = this;
    const firstTime = (this.lastTime = Date.now());
    if (this.timer !== undefined) return;
    // The timer is renewed when it fires, not at each request, which keeps writes cheap.
    const fire = (): void => {
      const remaining = Math.min(this.lastTime + delay, firstTime + delay * MAX_DELAYS) - Date.now();
      this.timer = remaining > 0 && remaining <= delay ? setTimeout(fire, remaining) : undefined;
      if (this.timer === undefined) this.action();
    };
    // Where timers are refused, the next request tries again.
    this.timer = unlessRefused(() => setTimeout(fire, delay));
  }

  cancel(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
  }
}
