import type { KeyOption } from '../data/key-option';
import { KeyRule } from '../data/keys';
import { reconciled } from '../data/reconciled';
import { BindableError, demand, demandFunction } from '../errors';
import { isObject } from '../path/access';
import { withBinding, type Binding, type Handle } from '../reactive/binding';
import { effect } from '../reactive/effect';
import { batch } from '../reactive/queue';
import { asLoad, currentValue, fedStore, NO_VALUE, type Fed } from '../store/adapter';
import { Bindable } from '../store/bindable';
import type { ReadonlyBindable } from '../store/types';

/** Options of `resource`. */
export interface ResourceOptions {
  /** What identifies a row, at any depth: the name of a property, several names, or a function. The default is `'id'`. */
  key?: KeyOption | undefined;
  /** Ends the resource on abort. */
  signal?: AbortSignal | undefined;
}

/** A read-only store of the last result of a request, and the state of that request. */
export type Resource<T> = ReadonlyBindable<T> &
  Binding & {
    /** Whether a call is in progress. */
    readonly loading: ReadonlyBindable<boolean>;
    /** What the last call that ended threw, or `undefined` if it succeeded. */
    readonly error: ReadonlyBindable<unknown>;
    /** Loads again. The promise resolves when no call is in progress any more, and never rejects. */
    reload(): Promise<void>;
  };

type Load = (context: { signal: AbortSignal }) => unknown;

class Loader {
  readonly result: Fed<unknown> = fedStore({});
  readonly loading: Fed<boolean> = fedStore({ initial: false });
  readonly error: Fed<unknown> = fedStore<unknown>({ initial: undefined });
  readonly binding: Handle;
  private readonly reloads: Bindable<number> = new Bindable(0);
  private readonly waiting: (() => void)[] = [];
  /** The call in progress. Any other is out of date. */
  private current: AbortController | undefined;

  constructor(
    private readonly load: Load,
    private readonly rule: KeyRule,
    signal: AbortSignal | undefined,
  ) {
    this.binding = effect(() => this.start(), { signal }) as Handle;
    this.binding.onClose(() => this.finish());
  }

  reload(): Promise<void> {
    return new Promise((resolve) => {
      if (this.binding.closed) return resolve();
      this.waiting.push(resolve);
      try {
        this.reloads.modify((count) => count + 1);
      } catch (error) {
        // An observer threw. That is no failure of the request, so it is reported as it is when a result arrives.
        void Promise.reject(error);
      }
    });
  }

  /** Makes one call, and returns the function that aborts it. */
  private start(): () => void {
    const call = (this.current = new AbortController());
    this.reloads.get();
    this.loading.set(true);
    let outcome: Promise<unknown>;
    let isAtOnce = true;
    try {
      outcome = Promise.resolve((0, this.load)({ signal: call.signal }));
    } catch (error) {
      outcome = Promise.reject(error);
    }
    outcome.then(
      (value) => call === this.current && this.finish(() => this.accept(value)),
      // A call that read an empty store before its first `await` is made again when that has a value.
      (error) => call === this.current && this.finish(() => (isAtOnce && isEmptyError(error)) || this.error.set(error)),
    );
    queueMicrotask(() => (isAtOnce = false));
    return () => {
      if (call !== this.current) return;
      this.current = undefined;
      call.abort();
    };
  }

  private accept(value: unknown): void {
    const view = this.result.view as Bindable<unknown>;
    const previous = currentValue(view);
    try {
      const next = previous === NO_VALUE ? value : reconciled(previous, value, this.rule);
      if (!Object.is(next, previous)) asLoad(view, () => this.result.set(next));
      this.error.set(undefined);
    } catch (error) {
      // The result is nested too deeply to be reconciled.
      this.error.set(error);
    }
  }

  private finish(publish?: () => void): void {
    this.current = undefined;
    for (const resolve of this.waiting.splice(0)) resolve();
    batch(() => {
      this.loading.set(false);
      publish?.();
    });
  }
}

function isEmptyError(error: unknown): boolean {
  return error instanceof BindableError && error.code === 'EMPTY';
}

/**
 * Calls `load` now, and again when a store that it read before its first `await` changes. The older call is aborted. The
 * store is empty until the first result, and keeps the last one while it loads and after a failure.
 *
 * @example
 * const people = resource(async ({ signal }) => {
 *   const response = await fetch(`/people?team=${app.get('team')}`, { signal });
 *   return (await response.json()) as Person[];
 * });
 */
export function resource<T>(
  load: (context: { signal: AbortSignal }) => T | PromiseLike<T>,
  options: ResourceOptions = {},
): Resource<T> {
  demandFunction(load, 'the first argument');
  demand(isObject(options), "options, as in { key: 'id' }");
  const loader = new Loader(load, KeyRule.everywhere(options.key), options.signal);
  return Object.assign(withBinding(loader.result.view as ReadonlyBindable<T>, loader.binding), {
    loading: loader.loading.view,
    error: loader.error.view,
    reload: () => loader.reload(),
  });
}
