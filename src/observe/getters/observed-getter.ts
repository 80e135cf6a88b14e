import { isObject, isPlain, type Container } from '../../path/access';
import type { Key } from '../../path/types';
import { clock, countWritingRun, enqueueFirst, isLooping, observing, tick, type Job } from '../../reactive/queue';
import { weakRef, type Ref } from '../../reactive/weak';
import { isSame } from '../../same';
import { recheck, wakeAll } from '../../store/announce';
import type { PathNode } from '../../store/node';
import { CHANGED } from '../../store/reach';
import { quietly } from '../sensors/reads';
import { findSensor, type Listener, type Mutation, type Sensor } from '../sensors/sensor';
import { suspect } from '../sensors/suspects';
import type { Trap } from '../trap';
import { isStillTrue, marks } from './fresh';
import { ReadWatch } from './read-watch';

/** How many getters are being read. */
let reading = 0;

export function isAnyGetterRunning(): boolean {
  return reading > 0;
}

/** Runs `read`, which goes through getters outside their watches. Gives nothing if one throws. */
export function peekThroughGetters(read: () => unknown): unknown {
  reading++;
  try {
    return quietly(read);
  } catch {
    return undefined;
  } finally {
    reading--;
  }
}

/**
 * The getter at one path of an observed object. While the path is in use, it wakes the path when something that the
 * getter read changes. In use or not, it gives the last result again for as long as a new one would say the same.
 */
export class ObservedGetter implements Listener, Job {
  queued: boolean = false;
  private readonly ref: Ref<Listener> = weakRef(this);
  private watch: ReadWatch | undefined;
  private watchedAt: number = 0;
  /** What the getter itself changes, such as a cache. */
  private scratch: WeakMap<Sensor, Set<Key | undefined>> | undefined;
  isRunning: boolean = false;
  /** The last result, if that was an object, and the counters of that time. */
  private last: Ref<object> | undefined;
  private readAt: number = 0;
  private marks: number = 0;
  private notices: number = 0;
  /** Whether a setter has run or a key has changed since, whose effect a new class instance may keep in a #private field of its own. */
  private mayHideChange: boolean = false;

  constructor(private readonly node: PathNode) {}

  hasReached(sensor: Sensor): boolean {
    return !!this.watch?.reached.has(sensor);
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
      return quietly(() => this.steady(this.evaluate(holder, wasRunning), holder, notices));
    } finally {
      reading--;
      this.isRunning = wasRunning;
    }
  }

  private evaluate(holder: Container, isNested: boolean): unknown {
    const { node, watch } = this;
    const isCurrent = watch?.holder === holder && Math.max(node.wokenAt, node.parent!.wokenAt) <= this.watchedAt;
    if (!node.useCount || isCurrent || isNested) return holder[node.segment];
    const isNew = watch?.holder !== holder;
    if (isNew) {
      this.stop();
      this.watch = new ReadWatch(holder, node.segment, this.ref);
    }
    this.watchedAt = clock;
    try {
      return this.watch!.run();
    } finally {
      // This may be the constructor of a base class, and the getter may read fields that a subclass is yet to add.
      if (isNew && !isPlain(holder)) suspect(findSensor(holder));
    }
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

  hear(mutation: Mutation): void {
    const { sensor, kind, key, value, previous, trap } = mutation;
    if (!this.watch) return;
    const scratchKey = trap && key;
    if (this.isRunning) return this.addScratch(sensor, scratchKey);
    const isScratch = !!this.scratch?.get(sensor)?.has(scratchKey);
    // Two getters that keep one cache must not wake each other. The node's own watch hears an assignment to the getter.
    if ((reading && isScratch) || (sensor.object === this.watch.holder && key === this.node.segment)) return;
    const isRead = !trap || trap.isRefused || this.watch.read.has(trap);
    if (trap?.isAccessor || kind === 'add' || kind === 'delete') {
      // A setter may write to #private fields, and no trap tells who lists an object's keys.
      this.mayHideChange ||= !observing;
      this.doubt(isRead && !isSame(value, previous) && !observing);
    } else if (isRead) {
      this.doubt(!isScratch && !reading);
    }
  }

  private addScratch(sensor: Sensor, key: Key | undefined): void {
    const scratch = (this.scratch ??= new WeakMap());
    scratch.set(sensor, (scratch.get(sensor) ?? new Set()).add(key));
  }

  changedInside(trap: Trap): void {
    if (!reading && (trap.isAccessor || this.watch?.read.has(trap))) this.doubt(false);
  }

  /** Has the path read again. Unless `isSure` of a change, an equal result stays the same result. */
  private doubt(isSure: boolean): void {
    const { node } = this;
    const isKeepable = !isSure && node.wokenAt <= this.readAt;
    tick(node);
    enqueueFirst(this);
    wakeAll(node, node.store.handleError);
    if (isKeepable) this.readAt = clock;
  }

  /** Finds the change for `onChange`, and moves the watches at and below the path. */
  perform(): void {
    if (!this.watch || isLooping(this)) return;
    const start = clock;
    this.node.parent!.handOut();
    recheck(this.node, CHANGED);
    if (clock !== start) countWritingRun(this);
  }
}
