// Streams that flow into something held weakly. Both functions make an ordinary binding on a store that stays empty,
// and hand it the stream's values directly, so that a stream which ends inside a batch still gives its last one.

import { from, type ObservableInput } from 'rxjs';
import { demand } from '../errors';
import type { Path, PathInput, TargetPath, Untyped } from '../path/types';
import { withBinding, type Binding } from '../reactive/binding';
import { untracked } from '../reactive/tracking';
import { Bindable, viewOf } from '../store/bindable';
import { FedStore } from '../store/fed';
import { Observer } from '../store/observer';
import { Store } from '../store/store';
import { bindCallback, pinTo, type AnyOptions } from '../store/target';
import type { BindOptions, ReadonlyBindable, Target, TargetOf } from '../store/types';
import { rethrow } from './into';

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
 * A read-only store of a stream's latest value. The stream keeps it alive while it has bindings.
 *
 * @example
 * fromObservable(price$, { initial: 0 }).bind('', label, 'textContent', { transform: String });
 */
export function fromObservable<T, I = T>(
  source$: ObservableInput<T>,
  options: FromObservableOptions<I> = {},
): ReadonlyBindable<T | I> & Binding {
  demand(Object(options) === options, 'options, as in { initial: 0 }');
  const store = new FedStore();
  store.onError = options.onError;
  if ('initial' in options) store.fill(options.initial);
  const observer = bindCallback(new Observer(new Store()), store.feed.bind(store), {}, store);
  pinTo(observer, store);
  return withBinding(viewOf<T | I>(store), connect(source$, observer, options));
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
export function bindTo<T, O extends object = Untyped, const Q extends Path = Path>(
  source$: ObservableInput<T>,
  target: Target<O>,
  targetPath: TargetPath<TargetOf<O>, Q, T>,
  options?: BindToOptions<T> & { transform?: undefined },
): Binding;
export function bindTo(
  source$: ObservableInput<unknown>,
  target: object,
  path: unknown,
  options: object = {},
): Binding {
  demand(path !== undefined, 'a target path');
  return connect(source$, Bindable.empty().bind('', target, path, options) as Observer, options);
}

function connect(
  source$: ObservableInput<unknown>,
  observer: Observer,
  { signal, onError = rethrow }: AnyOptions & StreamOptions,
): Binding {
  const stream = from(source$);
  // A stream need not hold its subscriber, and its teardown must run on abort all the same.
  observer.endOn(signal, { deref: () => observer });
  if (observer.closed) return observer;
  const subscription = stream.subscribe({
    next(value) {
      try {
        // With no comparison first: a repeated value may have been mutated, or the target changed since.
        untracked(() => observer.deliver(value));
      } catch (error) {
        onError(error);
      }
    },
    error(error) {
      observer.unsubscribe();
      onError(error);
    },
    complete: () => observer.unsubscribe(),
  });
  observer.onClose(() => subscription.unsubscribe());
  return observer;
}
