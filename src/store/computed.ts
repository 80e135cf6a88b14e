import { BindableError, demandFunction } from '../errors';
import { isObject } from '../path/access';
import { batch, clock, cycleError, delivery, depth, MAX_WRITING_RUNS, type ErrorHandler } from '../reactive/queue';
import { changedInput, connect, runTracked, track, untracked, type Consumer, type Link } from '../reactive/tracking';
import { CHANGED, markMutated, MUTATED, record, visitDown } from './announce';
import { viewOf } from './bindable';
import { Gap, NONE } from './gap';
import type { PathNode } from './node';
import { Store } from './store';
import type { ReadonlyBindable } from './types';

type Equals = (previous: unknown, next: unknown) => boolean;

/** Whether any value can change with no write, as a property of an observed object can while nothing binds it. */
let hasSilentSources = false;
/** Grows with each outermost read once there are such values, so that each such read checks its inputs. */
let drift = 0;
let pulls = 0;

export function expectSilentChanges(): void {
  hasSilentSources = true;
}

/**
 * A store whose value is a function of other stores. Writes push a doubt down the graph, and reads pull values up it,
 * so nothing is computed from a mix of old and new, or without a reader.
 *
 * It is live while something observes it. Only then do its sources know of it, and tell it of writes. Otherwise it
 * compares its inputs whenever anything has been written since it last looked.
 */
class Computed extends Store implements Consumer {
  override isReadOnly: boolean = true;
  inputs: Link | undefined;
  live: boolean = false;
  /** The delivery in which it was told to doubt its value, -1 for a doubt of its own, or 0 if it has checked since. */
  private doubtedIn: number = -1;
  /** The time of its last check, or -1 before the first. */
  private checkedAt: number = -1;
  private isRunning: boolean = false;
  private presence: ReadonlyBindable<boolean> | undefined;

  constructor(
    private readonly compute: () => unknown,
    private readonly equals: Equals | undefined,
  ) {
    super();
  }

  invalidate(onError: ErrorHandler | undefined): void {
    // Passed on once per delivery, not once per doubt: a dependent that was stopped as a cycle must hear again.
    if (this.doubtedIn === delivery) return;
    this.doubtedIn = delivery;
    this.wake((this.onError = onError));
    if (this.firstChild) wakeAllBelow(this, onError);
  }

  override pull(): Gap | undefined {
    const value = this.peek();
    return value instanceof Gap ? value : undefined;
  }

  // A chain of computeds nests one call of this for each link, so it calls `compute` with no helper in between.
  override peek(): unknown {
    if (this.isRunning) return new Gap(cycleError());
    if (hasSilentSources && !pulls) drift++;
    if (!this.isDoubtful()) return this.gap ?? this.cached;
    // What it writes is delivered once the outermost read is over.
    if (!depth) return this.peekInBatch();
    this.isRunning = true;
    pulls++;
    try {
      let rounds = 0;
      // More than one round only if this or an input wrote to a store meanwhile.
      do {
        const isFirst = this.checkedAt < 0;
        this.checkedAt = clock + drift;
        this.doubtedIn = 0;
        if (rounds++ > MAX_WRITING_RUNS) throw cycleError();
        const changed = changedInput(this);
        if (!changed && !isFirst) continue;
        const isMutated = isObject(this.cached) && hasMutated(changed);
        try {
          this.accept(runTracked(this, this.compute), isMutated);
        } catch (error) {
          this.gap = error instanceof BindableError && error.code === 'EMPTY' ? NONE : new Gap(error);
        }
      } while (this.isDoubtful());
    } catch (error) {
      // Its inputs were not all checked (the stack may have overflowed), so next time it runs whatever they say.
      this.checkedAt = this.doubtedIn = -1;
      this.gap = new Gap(error);
    } finally {
      this.isRunning = false;
      pulls--;
    }
    return this.gap ?? this.cached;
  }

  private peekInBatch(): unknown {
    return batch(() => this.peek());
  }

  private isDoubtful(): boolean {
    return this.live ? this.doubtedIn !== 0 : this.checkedAt !== clock + drift;
  }

  /** `isMutated` says that an input was changed in place. It may be part of `value`, where no comparison shows it. */
  private accept(value: unknown, isMutated: boolean): void {
    const previous = this.cached;
    this.gap = undefined;
    if (this.equals && previous !== NONE && areEqual(this.equals, previous, value)) return;
    if (!Object.is(previous, value)) {
      this.remember(this, value);
      if (previous === NONE) record(this, 'add', value, undefined);
      else record(this, 'set', value, previous);
    } else if (!isMutated) {
      return;
    }
    if (isMutated && isObject(value)) {
      markMutated(this);
      record(this, 'notify', value, value);
    }
    visitDown(this, isMutated ? MUTATED : CHANGED);
  }

  /** All of its paths were woken with the doubt. */
  override wakeBelow(): void {}

  override hasValue(): boolean {
    // A computed can become empty again. Through a second one, readers depend on that and not on its value.
    return (this.presence ??= computed(() => {
      const value = this.peek();
      track(this, value);
      return value !== NONE;
    })).value;
  }

  override countUse(node: PathNode, change: number): void {
    super.countUse(node, change);
    if (this.live === this.uses > 0) return;
    this.live = !this.live;
    // It has heard of no write until now.
    this.doubtedIn = -1;
    for (let link = this.inputs; link; link = link.nextInput) connect(link, this.live);
  }
}

function hasMutated(link: Link | undefined): boolean {
  while (link && link.source.mutatedAt <= link.seenAt) link = link.nextInput;
  return !!link;
}

function wakeAllBelow(node: PathNode, onError: ErrorHandler | undefined): void {
  for (let child = node.firstChild; child; child = child.sibling) {
    child.wake(onError);
    wakeAllBelow(child, onError);
  }
}

function areEqual(equals: Equals, previous: unknown, next: unknown): boolean {
  return untracked(() => equals(previous, next));
}

/**
 * A read-only store of what `compute` returns. It is lazy and cached, and follows the paths that `compute` reads.
 *
 * @example
 * const total = computed(() => cart.get('price') * cart.get('quantity'));
 * total.bind('', label, 'textContent', { transform: String });
 */
export function computed<T>(
  compute: () => T,
  options?: { equals?: ((previous: T, next: T) => boolean) | undefined },
): ReadonlyBindable<T> {
  const equals = options?.equals as Equals | undefined;
  demandFunction(compute);
  if (equals) demandFunction(equals);
  return viewOf<T>(new Computed(compute, equals));
}
