// Calls to a server: when one is given up, and when it is made again.

const FIRST_RETRY = 1000;
const LAST_RETRY = 30_000;
/** A timer with a longer delay fires at once. */
const LONGEST_DELAY = 2 ** 31 - 1;

/** A timer that is set at most once at a time. */
export class Timer {
  private handle: ReturnType<typeof setTimeout> | undefined;

  get isSet(): boolean {
    return this.handle !== undefined;
  }

  set(delay: number, action: () => void): void {
    this.clear();
    this.handle = setTimeout(() => (this.clear(), action()), Math.min(delay, LONGEST_DELAY));
  }

  clear(): void {
    clearTimeout(this.handle);
    this.handle = undefined;
  }
}

/** Waits twice as long after each failure in a row. Chance takes off up to half, so that clients do not come back together. */
export class Retry extends Timer {
  failures: number = 0;

  after(action: () => void): void {
    this.set(Math.min(FIRST_RETRY * 2 ** this.failures++, LAST_RETRY) * (1 - Math.random() / 2), action);
  }
}

/** Calls `request` now. When `outer` aborts or the time is up, its signal aborts and the result rejects. */
export function withTimeout<T>(
  request: (signal: AbortSignal) => T | PromiseLike<T>,
  timeout: number,
  outer: AbortSignal,
): Promise<T> {
  const call = new AbortController();
  const timer = new Timer();
  const abort = (): void => call.abort();
  return new Promise<T>((resolve, reject) => {
    call.signal.addEventListener('abort', () => reject(call.signal.reason));
    outer.addEventListener('abort', abort);
    timer.set(timeout, () =>
      call.abort(Object.assign(new Error('The server did not answer in time.'), { name: 'TimeoutError' })),
    );
    Promise.resolve(request(call.signal)).then(resolve, reject);
  }).finally(() => {
    timer.clear();
    outer.removeEventListener('abort', abort);
  });
}
