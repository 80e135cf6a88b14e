import { demand, demandFunction } from '../errors';
import { untracked, type Binding, type Key, type Path, type ReadonlyBindable, type ValidPath } from '../index';
import { isObject } from '../path/access';
import { pathAndOptions } from '../path/arguments';
import type { Fits, Misfit, Probe, StepAside } from '../path/overloads';
import { hearWrites, pathOf, reportError, unite, viewAt, type Handle } from '../store/adapter';

/** One write, as `trace` logs it. */
export interface TracedWrite {
  /** From the store or view that was given to `trace`. Array indexes are numbers. */
  path: Key[];
  value: unknown;
  previous: unknown;
  /** Whether it is data that arrived, and that nobody here edited. */
  isLoad: boolean;
  /** The calls that led to the write, as the engine prints them. */
  stack: string;
}

/** Options of `trace`. */
export interface TraceOptions {
  /** Takes each write while it is being made, so it must not write to that store. The default logs to the console. */
  log?: ((write: TracedWrite) => void) | undefined;
  /** Ends the binding on abort. */
  signal?: AbortSignal | undefined;
}

/** V8 keeps ten frames by default, and the library's own would fill those. */
const STACK_FRAMES = 60;

/**
 * Logs each write that concerns a path, with the code that made it.
 *
 * @example
 * trace(app, 'user.name');
 */
export function trace<T, const P extends Path>(
  store: ReadonlyBindable<T>,
  path: ValidPath<T, P>,
  options?: TraceOptions,
): Binding;
/** Logs each write to a store or view, with the code that made it. */
export function trace<T, A extends Misfit<Path> = Fits>(
  store: ReadonlyBindable<T>,
  options?: TraceOptions | Probe<A>,
  ...aside: StepAside<A>
): Binding;
export function trace(store: object, second?: unknown, third?: unknown): Binding {
  const [traced, options] = pathAndOptions<TraceOptions>(second, third);
  const view = viewAt(store, traced);
  demand(isObject(options), 'options, as in { log }');
  const { log = logToConsole, signal } = options;
  demandFunction(log, 'log');
  const prefix = pathOf(view).slice(pathOf(viewAt(store)).length);
  return unite(signal, (add) => {
    const feed = hearWrites(view, ({ path, value, previous, origin }) => {
      const write = { path: [...prefix, ...path], value, previous, isLoad: origin === 'load', stack: currentStack() };
      try {
        untracked(() => log(write));
      } catch (error) {
        // Thrown from here, it would leave the write half announced.
        reportError(view, error);
      }
    });
    add(feed as Binding as Handle);
  });
}

function currentStack(): string {
  const errors = Error as { stackTraceLimit?: number };
  const limit = errors.stackTraceLimit;
  if (limit) errors.stackTraceLimit = Math.max(limit, STACK_FRAMES);
  const { stack = '' } = new Error();
  if (limit) errors.stackTraceLimit = limit;
  return stack.replace(/^Error\n/, '');
}

function logToConsole({ path, value, previous, isLoad, stack }: TracedWrite): void {
  console.log('%s', `${path.join('.') || '(root)'}${isLoad ? ' (load)' : ''}:`, previous, '→', value, `\n${stack}`);
}
