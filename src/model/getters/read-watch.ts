// Finds out which properties a getter reads. A proxy cannot stand in for `this`, as #private fields refuse it. So the
// object's properties are trapped before the getter runs, and those of each object that it gets from a trap as it goes:
//
//   get city() { return this.address.city; }
//
//   before the run         the traps on person:          name, address
//   reading `address`      the traps on person.address:  city, zip
//
// An array's items are entered, but its indexes get no traps: a method such as `shift` would show each half-made state.

import { stateKeys } from '../../object/descriptors';
import { spyOnReads, Trap, type TrapListener } from '../../object/trap';
import { isContainer, isPlain, type Container } from '../../path/access';
import { Handle } from '../../reactive/binding';
import type { Ref } from '../../reactive/weak';
import { Bindable } from '../../store/bindable';
import { PathNode } from '../../store/node';

/** Each rerun reaches the items of one more level of arrays. */
const MAX_RERUNS = 32;

/** Stores tell of their own changes, and the platform's objects, which carry a tag, are not ours to alter. */
function isModelPart(value: unknown): value is Container {
  if (!isContainer(value)) return false;
  return (
    isPlain(value) ||
    !(Symbol.toStringTag in value || value instanceof Bindable || value instanceof PathNode || value instanceof Handle)
  );
}

/** The traps that one run of a getter needed. */
export class ReadWatch {
  readonly read: Set<Trap> = new Set();
  private readonly traps: Set<Trap> = new Set();
  private readonly entered: Set<object> = new Set();
  /** The arrays that were read, and whose items have not been entered yet. */
  private readonly arrays: Set<unknown[]> = new Set();
  private reruns: number = 0;

  constructor(
    readonly holder: Container,
    private readonly key: string,
    private readonly listener: Ref<TrapListener>,
  ) {}

  /** Runs the getter, perhaps more than once. It takes over what it still needs of `earlier`, and ends the rest. */
  run(getter: () => unknown, earlier: ReadWatch | undefined): unknown {
    const onRead = (trap: Trap, value: unknown): void => {
      // The getter's own trap reports the result, which the paths below it watch for themselves.
      if (!this.traps.has(trap) || (trap.object === this.holder && trap.key === this.key)) return;
      this.read.add(trap);
      // What an accessor gives may be made anew at each run, so a rerun would never catch up with it.
      this.reach(value, trap.isAccessor || !!earlier?.entered.has(value as object));
    };
    try {
      this.enter(this.holder);
      for (;;) {
        let result: unknown;
        try {
          result = spyOnReads(onRead, getter);
        } catch (error) {
          if (this.enterItems(undefined)) continue;
          throw error;
        }
        if (!this.enterItems(result)) return result;
      }
    } finally {
      earlier?.end(this);
    }
  }

  /** Leaves the traps, except for those that `heir` has. */
  end(heir?: ReadWatch): void {
    for (const trap of this.traps) if (!heir?.traps.has(trap)) trap.leave(this.listener);
  }

  private reach(value: unknown, entersItems: boolean): void {
    if (!isModelPart(value) || this.entered.has(value)) return;
    // A getter that only hands out a stored array should not cost a trap for each property of each item.
    if (Array.isArray(value) && !entersItems) this.arrays.add(value);
    else this.enter(value);
  }

  /** Enters the arrays that were read for more than to be returned, and says whether that set any new trap. */
  private enterItems(result: unknown): boolean {
    const count = this.traps.size;
    for (const array of this.arrays) if (array !== result) this.enter(array);
    this.arrays.clear();
    return this.traps.size > count && this.reruns++ < MAX_RERUNS;
  }

  private enter(top: object): void {
    const waiting: unknown[] = [top];
    while (waiting.length) {
      const object = waiting.pop();
      if ((object !== top && !isModelPart(object)) || this.entered.has(object as object)) continue;
      this.entered.add(object as object);
      if (Array.isArray(object)) object.forEach((item) => waiting.push(item));
      if (Array.isArray(object) && isPlain(object)) continue;
      for (const key of stateKeys(object as object)) {
        if (Array.isArray(object) && /^(\d+|length)$/.test(key)) continue;
        const trap = Trap.for(object as Container, key);
        // A read of a sealed property goes unseen, so what it holds counts as read.
        if (!trap.tryToArm(true) && !trap.isAccessor) waiting.push(trap.readQuietly());
        trap.listen(this.listener);
        this.traps.add(trap);
      }
    }
  }
}
