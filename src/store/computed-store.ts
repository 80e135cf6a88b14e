import { isObject } from '../path/access';
import { batch, clock, cycleError, delivery, depth, enqueue, type ErrorHandler } from '../reactive/queue';
import { endRun, setLive, startRun, track, untracked, type Consumer, type Link } from '../reactive/tracking';
import { isSame } from '../same';
import { markMutated, listChange, visitDown, wakeAll } from './announce';
import { CHANGED, MUTATED } from './reach';
import { viewOf } from './bindable';
import { Failure, isFailure, EMPTY } from './failure';
import type { PathNode } from './node';
import { failureFor, refresh, walks } from './refresh';
import { Store } from './store';
import type { ReadonlyBindable } from './types';

type Equals = (previous: unknown, next: unknown) => boolean;

/** Numbers the outermost reads of computeds with a silent input. Each of those reads must check the inputs. */
let silentReads = 0;

/**
 * A store whose value is a function of other stores. Writes push a doubt down the graph, and reads pull values up it,
 * so nothing is computed from a mix of old and new, or without a reader.
 *
 * It is live while something observes it. Only then do its sources know of it, and tell it of writes. Otherwise it
 * compares its inputs whenever anything has been written since it last looked.
 */
export class Computed extends Store implements Consumer {
  override isReadOnly: boolean = true;
  override isDerived: boolean = true;
  override isSilent: boolean = false;
  inputs: Link | undefined;
  lastRead: Link | undefined;
  runNumber: number = 0;
  live: boolean = false;
  /** The delivery in which it was told to doubt its value, -1 for a doubt of its own, or 0 if it has checked since. */
  doubtedIn: number = -1;
  /** The time of its last check. */
  checkedAt: number = -1;
  /** Whether it must run whatever its inputs say: it has not run yet, or its last check was cut short. */
  mustRun: boolean = true;
  isChecking: boolean = false;
  /** During a check, the link of the computed that waits for it. */
  askedBy: Link | undefined;
  declare private presence: ReadonlyBindable<boolean> | undefined;

  declare standIn: Consumer['standIn'];
  declare compute: () => unknown;
  declare private readonly equals: Equals | undefined;

  constructor(compute: () => unknown, equals?: Equals) {
    super();
    this.compute = compute;
    this.equals = equals;
  }

  invalidate(onError: ErrorHandler | undefined): Link | undefined {
    // Passed on once per delivery, not once per doubt: a dependent that was stopped as a cycle must hear again.
    if (this.doubtedIn === delivery) return;
    this.doubtedIn = delivery;
    this.wokenAt = clock;
    this.handleError = onError;
    if (this.eldest !== undefined) return wakeAll(this, onError);
    if (this.observers !== undefined) enqueue(this);
    return this.links;
  }

  override pull(): Failure | undefined {
    const value = this.handOut();
    return isFailure(value) ? value : undefined;
  }

  override handOut(): unknown {
    if (this.isChecking) return cycleFailure();
    if (this.isSilent && !walks) silentReads++;
    if (this.needsCheck()) (depth ? refresh : refreshInBatch)(this);
    return this.failure ?? this.cached;
  }

  override needsCheck(): boolean {
    return (this.live === true ? this.doubtedIn !== 0 : this.checkedAt !== this.checkTime()) && !this.isChecking;
  }

  private checkTime(): number {
    return this.isSilent ? clock + silentReads : clock;
  }

  /** Returns the first input to check. */
  startCheck(askedBy: Link | undefined): Link | undefined {
    this.askedBy = askedBy;
    this.isChecking = true;
    this.checkedAt = this.checkTime();
    this.doubtedIn = 0;
    return this.inputs;
  }

  /**
   * Computes the value. `isMutated` says that an input was changed in place: it may be part of the value, where no
   * comparison shows it. A chain's first read nests one call of this for each link, so its frame is kept small.
   */
  run(isMutated: boolean): void {
    const outer = startRun(this);
    let value: unknown;
    try {
      value = (0, this.compute)();
    } catch (error) {
      value = failureFor(error);
    }
    endRun(this, outer);
    this.mustRun = false;
    this.failure = undefined;
    // Most runs put one primitive in place of another, with nothing else to tell.
    if (isObject(value) || isObject(this.cached) || this.eldest !== undefined || this.listeners || this.equals) {
      this.accept(value, isMutated);
    } else {
      this.cached = value;
    }
  }

  private accept(value: unknown, isMutated: boolean): void {
    const { cached: previous, equals } = this;
    try {
      if (!isFailure(value) && equals && previous !== EMPTY && untracked(() => equals(previous, value))) return;
    } catch (error) {
      value = failureFor(error);
    }
    if (isFailure(value)) {
      this.failure = value;
      return;
    }
    if (!isSame(previous, value)) {
      this.remember(this, value);
      listChange(this, previous === EMPTY ? 'add' : 'set', value, previous === EMPTY ? undefined : previous);
    } else if (!isMutated) {
      return;
    }
    if (isMutated && isObject(value)) {
      markMutated(this);
      listChange(this, 'notify', value, value);
    }
    visitDown(this, isMutated ? MUTATED : CHANGED);
  }

  /** All of its paths were woken with the doubt. */
  override wakeBelow(): void {}

  override hasValue(): boolean {
    // A computed can become empty again. Through a second one, readers depend on that and not on its value.
    return (this.presence ??= viewOf<boolean>(
      new Computed(() => {
        const value = this.handOut();
        track(this, value);
        return value !== EMPTY;
      }),
    )).value;
  }

  override countUse(node: PathNode, change: number): void {
    super.countUse(node, change);
    if (this.live === this.useCount > 0) return;
    // It has heard of no write until now, or will hear of none.
    this.doubtedIn = this.checkedAt = -1;
    setLive(this, !this.live);
  }
}

/** What a computed writes is delivered once the outermost read is over. Apart, so that `handOut` allocates no scope. */
function refreshInBatch(root: Computed): void {
  batch(() => refresh(root));
}

// Apart, to keep the frame of `handOut` small.
function cycleFailure(): Failure {
  return new Failure(cycleError());
}
