// Finds out which properties a getter reads. A proxy cannot stand in for `this`, as #private fields refuse it. So the
// object's properties are trapped before the getter runs, and those of each object that it gets from a trap as it goes:
//
//   get city() { return this.address.city; }
//
//   before the run         the traps on person:          name, address
//   reading `address`      the traps on person.address:  city, zip
//
// An array's items are entered, but its indexes get no traps: a method such as `shift` would show each half-made state.

import { stateKeys } from '../descriptors';
import { spyOnReads, Trap, type TrapListener } from '../trap';
import { isContainer, isPlain, type Container } from '../../path/access';
import { Handle } from '../../reactive/binding';
import type { Ref } from '../../reactive/weak';
import { Bindable } from '../../store/bindable';
import { PathNode } from '../../store/node';

/** Each rerun reaches the items of one more level of arrays. */
const MAX_RERUNS = 32;
const INDEX = /^(\d+|length)$/;

/** Stores tell of their own changes, and the platform's objects, which carry a tag, are not ours to alter. */
function isModelPart(value: unknown): value is Container {
  if (!isContainer(value)) return false;
  return (
    isPlain(value) ||
    !(Symbol.toStringTag in value || value instanceof Bindable || value instanceof PathNode || value instanceof Handle)
  );
}

/** The traps on one object. */
interface Entry {
  traps: Trap[];
  /** How many own keys the object had with the traps on it. Another number means that it needs others. */
  keyCount: number;
  /** The last run that reached the object. */
  run: number;
}

/** The traps that the last run of a getter needed. */
export class ReadWatch {
  /** The properties that the last run read. */
  readonly read: Set<Trap> = new Set();
  private readonly entries: Map<object, Entry> = new Map();
  /** The arrays that were read, and whose items have not been entered yet. */
  private readonly arrays: Set<unknown[]> = new Set();
  private runs: number = 0;
  private hasNewTraps: boolean = false;

  constructor(
    readonly holder: Container,
    private readonly key: string,
    private readonly listener: Ref<TrapListener>,
  ) {}

  /** Runs the getter, again if it reached new items, and then leaves the objects that it no longer reaches. */
  run(): unknown {
    this.runs++;
    this.read.clear();
    try {
      this.enter(this.holder);
      for (let reruns = MAX_RERUNS; ; reruns--) {
        try {
          const result = spyOnReads(this.onRead, () => this.holder[this.key]);
          if (!this.enterItems(result) || !reruns) return result;
        } catch (error) {
          if (!this.enterItems(undefined) || !reruns) throw error;
        }
      }
    } finally {
      for (const [object, { run }] of this.entries) if (run !== this.runs) this.leave(object);
    }
  }

  end(): void {
    for (const object of this.entries.keys()) this.leave(object);
  }

  private leave(object: object): void {
    for (const trap of this.entries.get(object)!.traps) trap.leave(this.listener);
    this.entries.delete(object);
  }

  private isEntered(object: unknown): boolean {
    return this.entries.get(object as object)?.run === this.runs;
  }

  private readonly onRead = (trap: Trap, value: unknown): void => {
    // The getter's own trap reports the result, which the paths below it watch for themselves.
    if (!this.isEntered(trap.object) || (trap.object === this.holder && trap.key === this.key)) return;
    this.read.add(trap);
    if (!isModelPart(value)) return;
    // A getter that only hands out a stored array should not cost a trap for each property of each item, so a new array
    // waits for the result. One from an accessor cannot wait, as it may be another array at each run.
    if (Array.isArray(value) && !trap.isAccessor && !this.entries.has(value)) this.arrays.add(value);
    else this.enter(value);
  };

  /** Enters the arrays that were read for more than to be returned, and says whether that set any new trap. */
  private enterItems(result: unknown): boolean {
    this.hasNewTraps = false;
    for (const array of this.arrays) if (array !== result) this.enter(array);
    this.arrays.clear();
    return this.hasNewTraps;
  }

  private enter(top: Container | unknown[]): void {
    const waiting: unknown[] = [];
    this.enterOne(top, waiting);
    while (waiting.length) {
      const object = waiting.pop();
      if (isModelPart(object)) this.enterOne(object, waiting);
    }
  }

  private enterOne(object: Container | unknown[], waiting: unknown[]): void {
    if (this.isEntered(object)) return;
    const isArray = Array.isArray(object);
    const known = this.entries.get(object);
    const countKeys = (): number => (isArray ? 0 : Object.getOwnPropertyNames(object).length);
    const entry = known?.keyCount === countKeys() ? known : this.renew(object, known);
    entry.run = this.runs;
    if (isArray) object.forEach((item) => waiting.push(item));
    // A read of a sealed property goes unseen, so what it holds counts as read.
    for (const trap of entry.traps) if (!trap.tryToArm(true) && !trap.isAccessor) waiting.push(trap.readQuietly());
    if (entry !== known) entry.keyCount = countKeys();
  }

  private renew(object: Container | unknown[], known: Entry | undefined): Entry {
    const isArray = Array.isArray(object);
    const keys = isArray && isPlain(object) ? [] : stateKeys(object).filter((key) => !isArray || !INDEX.test(key));
    const traps = new Set([...(known?.traps ?? []), ...keys.map((key) => Trap.for(object as Container, key))]);
    const entry = { traps: [...traps], keyCount: 0, run: 0 };
    for (const trap of traps) trap.listen(this.listener);
    this.entries.set(object, entry);
    this.hasNewTraps ||= traps.size > 0;
    return entry;
  }
}
