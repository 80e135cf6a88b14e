/**
 * A task written as a generator that yields what may be a promise. Unlike an async function it runs to its end at once
 * if nothing is one, which is how a synchronous storage loads before `persist` returns, and saves during `pagehide`.
 */
export type Steps<R = void> = Generator<unknown, R, never>;

/** Waits for `value` if it is a promise. Use it with `yield*`. */
export function* wait<T>(value: T | PromiseLike<T>): Steps<T> {
  return yield value;
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as Partial<PromiseLike<unknown>> | undefined)?.then === 'function';
}

/** Runs tasks one at a time, in order, so that saves land in order however a storage schedules them. */
export class Serial {
  private readonly starts: (() => void)[] = [];

  run(steps: Steps): Promise<void> {
    return new Promise((resolve, reject) => {
      const advance = (resume: () => IteratorResult<unknown>): void => {
        try {
          let step = resume();
          while (!step.done && !isThenable(step.value)) step = steps.next(step.value as never);
          if (!step.done) {
            return void Promise.resolve(step.value).then(
              (value) => advance(() => steps.next(value as never)),
              (error) => advance(() => steps.throw(error)),
            );
          }
          resolve();
        } catch (error) {
          reject(error);
        }
        this.starts.shift();
        this.starts[0]?.();
      };
      if (this.starts.push(() => advance(() => steps.next())) === 1) this.starts[0]();
    });
  }
}
