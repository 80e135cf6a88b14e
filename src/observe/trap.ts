import { isObject, type Container } from '../path/access';
import { toKey } from '../path/parse';
import type { Key } from '../path/types';
import { batch, observing } from '../reactive/queue';
import { untracked } from '../reactive/tracking';
import { isSame } from '../same';
import type { PathNode } from '../store/node';
import { dataDescriptor, findGetter, inheritedDescriptor, isAddedMethod } from './descriptors';
import { checkLeaving } from './sensors/leaving';
import type { ObjectSensor } from './sensors/object-sensor';
import { noteRead, quietly } from './sensors/reads';
import { checkAll, findSensor, NOTHING, sensors } from './sensors/sensor';
import { suspect } from './sensors/suspects';

/** Most properties are like this, and share it: a large table is observed only as fast as its traps are small. */
const ORDINARY: PropertyDescriptor = /* @__PURE__ */ dataDescriptor(undefined);

/** The accessor that stands in for one named property of a user's object. */
export class Trap {
  /** The property as it would be without the trap, own or inherited, but for its `value`. */
  protected original: PropertyDescriptor = ORDINARY;
  private value: unknown;
  isOwn: boolean = false;
  /** The getter that was installed. It is unset where the object forbids one. */
  protected getter: (() => unknown) | undefined;
  /** Set for a `@bindable(store)` field: the node that it reads and writes. */
  declare readonly source: PathNode | undefined;

  constructor(
    readonly sensor: ObjectSensor,
    readonly key: Key,
  ) {}

  /** Only the trap of a `@bindable` field has this. It makes that property of a clone a field too. */
  copyTo?(copy: object): void;

  /** Only a `@bindable(store)` field has this. It hears whether anything listens to the whole object. */
  setListened?(isListened: boolean): void;

  /** The getter that `object` would have under `key`, own or inherited, if nothing observed it. */
  static getterOf(object: object, key: Key): unknown {
    const getter = findGetter(object, key);
    const sensor = getter ? (sensors.get(object) as Partial<ObjectSensor> | undefined) : undefined;
    if (sensor?.hasIndexAccessor?.(key)) return undefined;
    const trap = sensor?.traps?.get(key);
    return trap && (trap.getter === getter || trap.isPermanent) ? trap.original.get : getter;
  }

  get isAccessor(): boolean {
    return !!(this.original.get ?? this.original.set);
  }

  /** Whether the trap only waits for a property that the object does not have yet. */
  get isPlaceholder(): boolean {
    return !this.isThere && this.isArmed();
  }

  get isThere(): boolean {
    return this.isOwn || this.isAccessor;
  }

  /** Whether the property is no part of the object's state, as its keys and JSON leave it out. */
  get isHidden(): boolean {
    return this.isOwn && !this.original.enumerable && !this.original.set;
  }

  /** Whether the trap stays when nothing listens. */
  get isPermanent(): boolean {
    return false;
  }

  /** The value of a data property, as of the last mutation. */
  get data(): unknown {
    return this.isOwn ? this.value : undefined;
  }

  /** Whether the object forbade the accessor. */
  get isRefused(): boolean {
    return !this.getter;
  }

  /** Whether an assignment would go unheard. Unless `allowsConstant`, that includes one that would fail. */
  isDeaf(allowsConstant: boolean): boolean {
    const { get, set, writable } = this.original;
    return this.isRefused && !!(set || (this.isOwn && writable) || !(allowsConstant || get));
  }

  /** The own property that the object would have if nothing observed it. */
  ownDescriptor(): PropertyDescriptor | undefined {
    if (!this.isArmed()) return Object.getOwnPropertyDescriptor(this.sensor.object, this.key);
    return this.isOwn ? this.describe() : undefined;
  }

  private describe(): PropertyDescriptor {
    return this.isAccessor ? this.original : { ...this.original, value: this.value };
  }

  /** `delete`, and a field of a subclass, remove the accessor without a word. */
  protected isArmed(): boolean {
    return !!this.getter && findGetter(this.sensor.object, this.key) === this.getter;
  }

  /** Takes the property as it is now, and installs the accessor if the object allows that. */
  arm(): void {
    const { object } = this.sensor;
    const own = Object.getOwnPropertyDescriptor(object, this.key);
    this.getter = undefined;
    this.isOwn = !!own;
    const original = own ?? this.inherited() ?? ORDINARY;
    this.original = original.writable && original.enumerable && original.configurable ? ORDINARY : original;
    this.value = original.value;
    const isAllowed = own ? own.configurable : Object.isExtensible(object);
    if (isAllowed && (original.writable || this.isAccessor)) this.install();
    else this.sensor.hasRefused = true;
  }

  protected inherited(): PropertyDescriptor | undefined {
    return inheritedDescriptor(this.sensor.object, this.key);
  }

  /** Puts the property back. */
  disarm(): void {
    if (!this.isArmed()) return;
    if (this.isOwn) Reflect.defineProperty(this.sensor.object, this.key, this.describe());
    else Reflect.deleteProperty(this.sensor.object, this.key);
  }

  /** Takes the property back if it was deleted or defined anew, and reports that as an assignment. */
  check(): void {
    if (this.isArmed() || (this.isRefused && this.isAccessor)) return;
    if (!this.isRefused) checkLeaving(this.sensor, [this.data]);
    // A Map in the old value may have led that check back here.
    if (this.isArmed() || this.sensor.traps.get(this.key) !== this) return;
    const [wasThere, previous, held] = [this.isThere, this.peek(), this.data];
    this.arm();
    const value = this.peek();
    if (wasThere !== this.isThere) this.report(wasThere ? 'delete' : 'add', value, previous, held);
    else if (!isSame(value, previous)) this.report('set', value, previous, held);
    if (!this.isThere) this.sensor.dropIfIdle(this);
  }

  protected install(): void {
    // eslint-disable-next-line @typescript-eslint/no-this-alias -- An accessor needs both its trap and its receiver.
    const trap = this;
    // One function serves as both the getter and the setter, which saves a closure for each property.
    function access(this: object, ...assigned: unknown[]): unknown {
      return assigned.length ? trap.assign(this, assigned[0]) : trap.read(this);
    }
    this.define(access, access);
  }

  protected define(get: () => unknown, set: (value: unknown) => void): void {
    const { original } = this;
    this.getter = get;
    Object.defineProperty(this.sensor.object, this.key, {
      configurable: true,
      enumerable: this.isOwn && original.enumerable,
      get,
      set: original.writable || original.set ? set : undefined,
    });
  }

  read(receiver: object): unknown {
    const { original } = this;
    const value: unknown = original.get ? original.get.call(receiver) : this.value;
    noteRead(this.sensor, value, this);
    return value;
  }

  assign(receiver: object, value: unknown): void {
    const { set } = this.original;
    // A proxy of the object is another receiver too, but it is no heir.
    if (receiver !== this.sensor.object && Object.prototype.isPrototypeOf.call(this.sensor.object, receiver)) {
      // An object that inherits from the observed one keeps its assignments to itself.
      if (set) set.call(receiver, value);
      else Object.defineProperty(receiver, this.key, dataDescriptor(value));
      return;
    }
    batch(() => {
      const [isNew, previous, held] = [!this.isThere, this.peek(), this.data];
      if (isObject(held) && held !== value) checkLeaving(this.sensor, [held]);
      if (set) set.call(receiver, value);
      else if (isNew) this.add(value);
      else this.value = value;
      const stored = this.peek();
      // To assign an object over itself is to say that it was changed in place. An observer that does so only echoes.
      const isWrittenBack = !isNew && isObject(stored) && stored === previous && !observing;
      if (isWrittenBack) checkAll(stored);
      // A setter may change #private fields, even if its getter gives the same as before.
      if (isNew || isWrittenBack || set || !isSame(stored, previous))
        this.report(isNew ? 'add' : isWrittenBack ? 'notify' : 'set', stored, previous, held);
      suspect(this.sensor);
      suspect(findSensor(stored));
    });
  }

  protected report(kind: 'set' | 'add' | 'delete' | 'notify', value: unknown, previous: unknown, held: unknown): void {
    const { sensor, key, isHidden } = this;
    const [removed, added] = isHidden ? [NOTHING, NOTHING] : [[held], [this.data]];
    sensor.report([{ sensor, kind, key, value, previous, removed, added, trap: this }]);
  }

  /** The property's value. A getter may throw until its setter has been called, and that must not stop the assignment. */
  protected peek(): unknown {
    const { get } = this.original;
    try {
      return get ? quietly(() => untracked(() => get.call(this.sensor.object))) : this.value;
    } catch {
      return undefined;
    }
  }

  /** Defines the property afresh, so that it takes the place in the key order that an assignment would give it. */
  private add(value: unknown): void {
    const object = this.sensor.object as Container;
    if (!Object.isExtensible(object)) throw new TypeError(`Cannot add property ${this.key}, object is not extensible`);
    delete object[this.key];
    this.original = ORDINARY;
    this.value = value;
    this.isOwn = true;
    this.install();
  }
}

/** The trap on a property, if it has one. `key` is spelled as in a path. */
export function findTrap(object: object, key: Key): Trap | undefined {
  return (sensors.get(object) as Partial<ObjectSensor> | undefined)?.traps?.get(key);
}

/** The own property that `object` would have under `key` if nothing observed it. */
export function ownDescriptor(object: object, key: string | symbol): PropertyDescriptor | undefined {
  const descriptor = Object.getOwnPropertyDescriptor(object, key);
  const sensor = sensors.get(object) as Partial<ObjectSensor> | undefined;
  if (!sensor || !descriptor || typeof key === 'symbol') return descriptor;
  if (sensor.hasIndexAccessor?.(toKey(key))) return dataDescriptor((object as Container)[key]);
  const trap = sensor.traps?.get(toKey(key));
  return trap ? trap.ownDescriptor() : isAddedMethod(descriptor.value) ? undefined : descriptor;
}
