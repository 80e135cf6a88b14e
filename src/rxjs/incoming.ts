// Streams that flow into something held weakly.

import { from, Observable, takeUntil, type ObservableInput } from 'rxjs';
import { BindableError, demand, demandFunction } from '../errors';
import type { Binding, BindOptions, LifetimeOptions, ReadonlyBindable, Target, TargetOf } from '../index';
import { isObject } from '../path/access';
import type { Fits, Misfit, Probe, SomeFunction, StepAside } from '../path/overloads';
import type { Path, PathInput, TargetPath, Untyped } from '../path/types';
import { fedStore, inletInto, withBinding, type Inlet } from '../store/adapter';
import { rethrow } from './into';
import { outcomeOf, type StreamStatus } from './status';

type StreamOptions = {
  /** Takes the stream's error, and those of observers. Without it RxJS reports them as unhandled. */
  onError?: ((error: unknown) => void) | undefined;
};

/** Options of `fromObservable`. */
export interface FromObservableOptions<T> extends StreamOptions {
  /** The value until the stream gives one. Without it the store starts empty. */
  initial?: T;
  /** Unsubscribes on abort. */
  signal?: AbortSignal | undefined;
}

type BindToOptions<T> = Omit<BindOptions<T>, 'immediate'> & StreamOptions;

/**
 * A read-only store of a stream's latest value. The stream keeps it alive while it, its `status` or its `error` has bindings.
 *
 * @example
 * fromObservable(price$, { initial: 0 }).bind('', label, 'textContent', { transform: String });
 */
export function fromObservable<T, I = T>(
  source$: ObservableInput<T>,
  options: FromObservableOptions<I> = {},
): ReadonlyBindable<T | I> &
  Binding & {
    /** `'open'` while values may come, `'failed'` after the stream's error, and `'complete'` after any other end. */
    readonly status: ReadonlyBindable<StreamStatus>;
    /** What the stream failed with, and `undefined` until then. */
    readonly error: ReadonlyBindable<unknown>;
  } {
  demand(isObject(options), 'options, as in { initial: 0 }');
  const stream = streamOf(source$, options);
  const fed = fedStore<T | I>(options);
  const inlet = inletInto(fed);
  const { outcome, fail } = outcomeOf(fed.view, inlet.binding, options.onError);
  const members = { status: outcome.at('status'), error: outcome.at('error') };
  return withBinding(Object.assign(fed.view, members), connect(stream, inlet, options, fail));
}

/** Assigns each value of a stream, transformed, to a property. Unsubscribes once the target is collected. */
export function bindTo<T, O extends object = Untyped, const Q extends Path = Path>(
  source$: ObservableInput<T>,
  target: Target<O>,
  targetPath: TargetPath<TargetOf<O>, Q>,
  options: BindToOptions<T> & { transform: (value: T) => PathInput<TargetOf<O>, Q> },
): Binding;
/**
 * Assigns each value of a stream to a property. Unsubscribes once the target is collected.
 *
 * @example
 * bindTo(status$, label, 'textContent');
 */
export function bindTo<
  T,
  O extends object = Untyped,
  const Q extends Path = Path,
  A extends Misfit<{ transform: SomeFunction }> = Fits,
>(
  source$: ObservableInput<T>,
  target: Target<O>,
  targetPath: TargetPath<TargetOf<O>, Q, T>,
  options?: (BindToOptions<T> & { transform?: undefined }) | Probe<A>,
  ...aside: StepAside<A>
): Binding;
export function bindTo(
  source$: ObservableInput<unknown>,
  target: object,
  path: unknown,
  options: object = {},
): Binding {
  demand(path !== undefined, 'a target path');
  demand(isObject(options), 'options, as in { transform }');
  return connect(streamOf(source$, options), inletInto(target, path, options), options);
}

/** Checks a stream and its `onError` before anything is bound. */
function streamOf(source$: ObservableInput<unknown>, { onError }: StreamOptions): Observable<unknown> {
  if (onError) demandFunction(onError, 'onError');
  try {
    return from(source$);
  } catch (cause) {
    const message = 'Expected an Observable, a promise or an iterable as the first argument.';
    throw new BindableError('INVALID_ARGUMENT', message, { cause });
  }
}

function connect(
  stream: Observable<unknown>,
  { binding, send }: Inlet,
  { signal, onError = rethrow }: LifetimeOptions & StreamOptions,
  onFailure?: (error: unknown) => void,
): Binding {
  // A stream need not hold its subscriber, and its teardown must run on abort all the same.
  binding.endOn(signal, { deref: () => binding });
  if (binding.closed) return binding;
  // A synchronous stream gives all its values before `subscribe` returns, so the end must reach it by another way.
  const ended = new Observable<void>((subscriber) => binding.onClose(() => subscriber.next()));
  stream.pipe(takeUntil(ended)).subscribe({
    next(value) {
      try {
        // With no comparison first: a repeated value may have been mutated, or the target changed since.
        send(value);
      } catch (error) {
        onError(error);
      }
    },
    error(error) {
      onFailure?.(error);
      binding.unsubscribe();
      onError(error);
    },
    complete: () => binding.unsubscribe(),
  });
  return binding;
}
