import type { Trap, TrapListener } from '../trap';
import { isObject, isPlain, type Container } from '../../path/access';
import { batch, clock, enqueue, observing, tick, type Job } from '../../reactive/queue';
import { defer, weakRef, type Ref } from '../../reactive/weak';
import { isSame } from '../../same';
import { recheck, wakeAll } from '../../store/announce';
import { CHANGED } from '../../store/reach';
import type { PathNode } from '../../store/node';
import { isStillTrue, markChanged, marks } from './fresh';
import { ReadWatch } from './read-watch';

/** How many getters are being read. What they assign meanwhile, as to a cache, is no change of the model. */
let reading = 0;

/**
 * The getter at one path of an observed object. While the path is in use, it wakes the path when something that the
 * getter read is assigned. In use or not, it gives the last result again for as long as a new one would say the same.
 */
export class ObservedGetter implements TrapListener, Job {
  queued: boolean = false;
  private readonly ref: Ref<TrapListener> = weakRef(this);
  private watch: ReadWatch | undefined;
  private watchedAt: number = 0;
  /** The keys that the getter itself assigns to. */
  private scratchKeys: Set<string> | undefined;
  private isRunning: boolean = false;
  /** The last result, if that was an object, and the counters of that time. */
  private last: Ref<object> | undefined;
  private readAt: number = 0;
  private marks: number = 0;
  private notices: number = 0;
  /** Whether a setter has run since, whose effect a new class instance may keep in a #private field of its own. */
  private mayHideChange: boolean = false;

  constructor(private readonly node: PathNode) {}

  isWatching(holder: Container): boolean {
    return this.isRunning || this.watch?.holder === holder;
  }

  stop(): void {
    this.watch?.end();
    this.watch = undefined;
  }

  read(holder: Container, notices: number): unknown {
    const wasRunning = this.isRunning;
    this.isRunning = true;
    reading++;
    try {
      return this.steady(this.evaluate(holder), holder, notices);
    } finally {
      reading--;
      this.isRunning = wasRunning;
    }
  }

  private evaluate(holder: Container): unknown {
    const { node, watch } = this;
    const isCurrent = watch?.holder === holder && Math.max(node.wokenAt, node.parent!.wokenAt) <= this.watchedAt;
    if (!node.useCount || isCurrent) return holder[node.segment];
    if (watch?.holder !== holder) {
      this.stop();
      this.watch = new ReadWatch(holder, `${node.segment}`, this.ref);
      if (!isPlain(holder)) this.awaitFields(holder);
    }
    this.watchedAt = clock;
    return this.watch!.run();
  }

  /** This may be the constructor of a base class, and the getter may read fields that a subclass is yet to add. */
  private awaitFields(holder: Container): void {
    const count = Object.keys(holder).length;
    defer({ settle: () => this.watch && Object.keys(holder).length !== count && batch(() => this.doubt(false)) });
  }

  /** Gives the last result in place of `value`, if the getter only made it anew. */
  private steady(value: unknown, holder: Container, notices: number): unknown {
    const { node } = this;
    const last = this.last?.deref();
    const isKeepable = node.wokenAt <= this.readAt && notices === this.notices;
    const isNew = last && isObject(value) && value !== last;
    if (isNew && isKeepable && isStillTrue(last, value, holder[node.segment], this.marks, !this.mayHideChange))
      value = last;
    if (value !== last) this.last = isObject(value) ? weakRef(value) : undefined;
    this.readAt = clock;
    this.marks = marks;
    this.notices = notices;
    this.mayHideChange = false;
    return value;
  }

  assigned(previous: unknown, isNew: boolean, trap: Trap): void {
    if (reading) return void (this.isRunning && (this.scratchKeys ??= new Set()).add(trap.key));
    // The store itself announces an assignment to the getter's own property.
    if (trap.object === this.watch?.holder && trap.key === `${this.node.segment}`) return;
    const isRead = !!this.watch?.read.has(trap);
    const isChange = isNew || !isSame(previous, trap.readQuietly());
    if (isChange) markChanged(trap.object);
    if (trap.isAccessor) {
      // A setter may write to #private fields, which any getter of its object may read.
      this.mayHideChange ||= !observing;
      this.doubt(isRead && isChange && !observing);
    } else if (isRead && (isChange || (isObject(previous) && !observing))) {
      this.doubt(!this.scratchKeys?.has(trap.key));
    }
  }

  changedInside(trap: Trap): void {
    if (!reading && (trap.isAccessor || this.watch?.read.has(trap))) this.doubt(false);
  }

  /** Has the path read again. Unless `isSure` of a change, an equal result stays the same result. */
  private doubt(isSure: boolean): void {
    const { node } = this;
    const isKeepable = !isSure && node.wokenAt <= this.readAt;
    tick(node);
    enqueue(this);
    wakeAll(node, node.store.handleError);
    if (isKeepable) this.readAt = clock;
  }

  /** Finds the change for `onChange`, and moves the traps of the paths below. */
  perform(): void {
    if (!this.watch) return;
    this.node.parent!.handOut();
    recheck(this.node, CHANGED);
  }
}
