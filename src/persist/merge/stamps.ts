// A stamp names one set of changes by one writer: nine characters of time, then seven of the writer's ID. The time
// follows the clock but always passes every stamp that the writer knows, so comparing two stamps as texts puts a change
// after all that it built on, however wrong the clocks are. Nothing waits for a time or expires with it.

import { unlessRefused } from '../refused';
import { hashOf } from './hash';

export type Stamp = string;

const TIME_LENGTH = 9;
const START_TIME = '0'.repeat(TIME_LENGTH);
/** Each page that saves is a new writer, so only the most recent ones are listed by name. */
const MAX_WRITERS = 100;
/** The oldest of those, whom the tabs that are saving at this moment could push off the list. */
const FADING_WRITERS = 10;

export const writerOf = (stamp: Stamp): string => stamp.slice(TIME_LENGTH);
export const timeOf = (stamp: Stamp): number => parseInt(stamp.slice(0, TIME_LENGTH), 36) || 0;
export const stampOf = (time: number, writer: string): Stamp => time.toString(36).padStart(TIME_LENGTH, '0') + writer;
const isStart = (stamp: Stamp): boolean => stamp.startsWith(START_TIME);

export const later = (a: Stamp, b: Stamp): Stamp => (a > b ? a : b);

export function isStamp(value: unknown): value is Stamp {
  return typeof value === 'string' && /^[0-9a-z]{16}$/.test(value);
}

export function randomId(): string {
  // Tests and some sandboxes replace Math.random, and writers that share an ID would hide each other's changes.
  const random = unlessRefused(() => crypto.getRandomValues(new Uint32Array(2)).join()) ?? `${Math.random()}`;
  return hashOf(random).slice(-7);
}

/** The stamp of a value that nobody has changed yet. All who start from equal values get the same one. */
export function startStamp(print: string): Stamp {
  return START_TIME + hashOf(print).slice(-7);
}

let lastTime = 0;

/** A stamp later than all in `known`. It leaves one tick free for `stampJustAfter`. */
export function nextStamp(writer: string, known: Seen): Stamp {
  lastTime = Math.max(lastTime + 1, Date.now());
  return stampOf(Math.max(lastTime, timeOf(known.latest) + 2), writer);
}

/** A stamp for changes that came with none: later than all in `known`, and earlier than what was done on top of it. */
export function stampJustAfter(known: Seen): Stamp {
  return stampOf(timeOf(known.latest) + 1, randomId());
}

/** Which changes a value includes: for each writer, all up to one stamp. This is also known as a version vector. */
export class Seen {
  /** The latest stamp of each writer, newest first. */
  readonly stamps: Stamp[];
  private readonly byWriter: Map<string, Stamp> = new Map();

  /** The changes of writers that are not listed count as seen up to `floor`. */
  constructor(
    stamps: Stamp[],
    readonly floor: Stamp = '',
  ) {
    for (const stamp of [...stamps].sort().reverse()) {
      if (this.byWriter.has(writerOf(stamp))) continue;
      if (this.byWriter.size < MAX_WRITERS || isStart(stamp)) this.byWriter.set(writerOf(stamp), stamp);
      else this.floor = later(this.floor, stamp);
    }
    this.stamps = [...this.byWriter.values()];
  }

  get latest(): Stamp {
    return this.stamps[0] ?? '';
  }

  get hasChanges(): boolean {
    return !this.stamps.every(isStart);
  }

  has(stamp: Stamp): boolean {
    return stamp <= (this.byWriter.get(writerOf(stamp)) ?? (isStart(stamp) ? '' : this.floor));
  }

  /** Whether the writer of `stamp` is known by name, and not only through the floor. */
  lists(stamp: Stamp): boolean {
    return this.byWriter.has(writerOf(stamp));
  }

  /** Whether so many writers have come after `stamp` that the floor may soon pass it, if it has not yet. */
  isFading(stamp: Stamp): boolean {
    return (this.stamps[MAX_WRITERS - FADING_WRITERS] ?? '') > stamp;
  }

  covers(other: Seen): boolean {
    return other.stamps.every((stamp) => this.has(stamp));
  }

  with(stamp: Stamp): Seen {
    return new Seen([stamp, ...this.stamps], this.floor);
  }

  /** What was seen before the latest stamp, which came at least two ticks after all the others. */
  beforeLatest(): Seen {
    const { latest, stamps, floor } = this;
    return new Seen([stampOf(timeOf(latest) - 2, writerOf(latest)), ...stamps.slice(1)], floor);
  }

  union(other: Seen): Seen {
    return new Seen([...this.stamps, ...other.stamps], later(this.floor, other.floor));
  }
}
