import { deepCopy } from '../data/copy';
import { isDeepEqual } from '../data/equal';
import { errorAt } from '../errors';
import { batch, untracked, type Bindable, type Key } from '../index';
import { currentValue, peekValue, unscoped, viewAt } from '../store/adapter';
import { isWithin, keysOf, pathsUpFrom } from './paths';
import { expand } from './patterns';
import type { Spot } from './spots';
import type { Check } from './types';
import type { Checked } from './validation';

/**
 * Runs the `checks` of a form, each for the spots that its path stands for. A check is *due* once its value has changed.
 * It then waits for that value to have no other error, and for its `debounce`, and runs.
 */
export class Checks {
  readonly messages: Map<Spot, string> = new Map();
  private readonly patterns: [Key[], Check<unknown>][];
  private checks: Map<Spot, Check<unknown>> = new Map();
  /** Each spot that is due, and whether it is to skip its `debounce`. */
  private readonly due: Map<Spot, boolean> = new Map();
  private readonly delayed: Map<Spot, ReturnType<typeof setTimeout>> = new Map();
  private readonly running: Map<Spot, AbortController> = new Map();
  /** The value that each check last answered for. A change inside a class instance may have gone unheard since. */
  private readonly answered: WeakMap<Spot, unknown> = new WeakMap();

  constructor(
    checks: Record<string, Check<unknown> | undefined>,
    private readonly view: Bindable<unknown>,
    private readonly root: Spot,
    private readonly form: Checked,
  ) {
    // Of several paths that match, the one with the fewest wildcards comes last, and wins.
    const paths = Object.keys(checks).sort((a, b) => b.split('*').length - a.split('*').length);
    this.patterns = paths.flatMap((path) => (checks[path] ? [[keysOf(path), checks[path]]] : []));
  }

  /** Finds the spots to check, after paths have come or gone. */
  match(): void {
    const known = this.checks;
    this.checks = new Map();
    for (const [pattern, check] of this.patterns) {
      for (const path of expand(peekValue(this.view), pattern)) this.checks.set(this.root.at(path), check);
    }
    for (const spot of known.keys()) if (!this.checks.has(spot)) this.forget(spot);
    this.hear([...this.checks.keys()].filter((spot) => !known.has(spot)));
  }

  /** Hears which values have changed. Says whether any of them has a check. */
  hear(changed: Iterable<Spot>): boolean {
    const spots = [...changed].filter((spot) => this.checks.has(spot));
    for (const spot of spots) {
      this.forget(spot);
      this.due.set(spot, false);
    }
    return spots.length > 0;
  }

  /** Makes each check within `tops` that has not seen its present value run with no delay. */
  hurry(tops: Set<string>): void {
    for (const spot of this.checks.keys()) {
      if (this.running.has(spot) || !isWithin(spot.path!, tops)) continue;
      if (this.answered.has(spot) && isDeepEqual(this.answered.get(spot), this.valueAt(spot))) continue;
      this.forget(spot);
      this.due.set(spot, true);
    }
  }

  /** Starts the checks that are due, unless one of the `faulty` paths is at or below theirs. Says whether it started any. */
  start(faulty: string[]): boolean {
    const blocked = new Set(this.due.size ? faulty.flatMap(pathsUpFrom) : []);
    // A row may have left in a delivery that the form has yet to hear.
    const ready = [...this.due].filter(([{ path }]) => path !== undefined && !blocked.has(path));
    for (const [spot, isHurried] of ready) {
      // An earlier check may have written to the store.
      if (!this.due.delete(spot)) continue;
      const { debounce } = this.checks.get(spot)!;
      if (isHurried || !debounce) this.run(spot, true);
      else
        this.delayed.set(
          spot,
          setTimeout(() => this.run(spot), debounce),
        );
    }
    return ready.length > 0;
  }

  /** With `isGathering`, the form is about to read the messages, and need not hear of one that comes at once. */
  private run(spot: Spot, isGathering?: boolean): void {
    const controller = new AbortController();
    const { signal } = controller;
    const value = this.valueAt(spot);
    this.delayed.delete(spot);
    this.running.set(spot, controller);
    const settle = (message: unknown, hasAnswered: boolean = true): void => {
      if (signal.aborted) return;
      // Taking `true` or `{ message }` for a pass might let a wrong value through.
      if (message && typeof message !== 'string') return fail(notAMessage(spot));
      this.running.delete(spot);
      if (message) this.messages.set(spot, message as string);
      if (hasAnswered) this.answered.set(spot, deepCopy(value));
      if (!isGathering) this.form.onResult();
    };
    // A check that throws has not passed the value, and the next submit tries it again.
    const fail = (error: unknown): void => {
      if (signal.aborted) return;
      batch(() => {
        settle('This could not be checked.', false);
        this.form.report(error);
      });
    };
    let result: unknown;
    try {
      result = unscoped(() => untracked(() => this.checks.get(spot)!.run(value, { signal })));
    } catch (error) {
      return fail(error);
    }
    if (typeof (result as Promise<unknown> | undefined)?.then !== 'function') return settle(result);
    isGathering = false;
    (result as Promise<unknown>).then(settle, fail);
  }

  private valueAt(spot: Spot): unknown {
    return currentValue(viewAt(this.view, spot.keys));
  }

  isPending(tops: Set<string>): boolean {
    return [...this.delayed.keys(), ...this.running.keys()].some((spot) => isWithin(spot.path ?? '', tops));
  }

  private forget(spot: Spot): void {
    clearTimeout(this.delayed.get(spot));
    this.running.get(spot)?.abort();
    for (const state of [this.messages, this.due, this.delayed, this.running, this.answered]) state.delete(spot);
  }

  /** Ends all checks, and drops their messages. None runs again until its value changes, or a submit asks. */
  cancel(): void {
    for (const spot of this.checks.keys()) this.forget(spot);
  }
}

function notAMessage({ path }: Spot): Error {
  return errorAt('INVALID_ARGUMENT', path!, 'a check must give a message, or nothing');
}
