import { fail, type Place } from '../errors';
import { isPlain, type Container } from '../path/access';
import type { Key } from '../path/types';
import { batch } from '../reactive/queue';
import { untracked } from '../reactive/tracking';
import { defer, type Deferred, type Ref } from '../reactive/weak';
import { dataDescriptor, findGetter, inheritedDescriptor } from './descriptors';

/** Hears of assignments to one property. */
export interface TrapListener {
  assigned(previous: unknown, isNew: boolean, trap: Trap): void;
  /** Hears that a store changed something inside the property's value. */
  changedInside?(trap: Trap): void;
}

type Spy = (trap: Trap, value: unknown) => void;

const traps = new WeakMap<object, Map<string, Trap>>();
let spy: Spy | undefined;

/** Runs `fn`, and tells `onRead` of each trapped property that it reads. */
export function spyOnReads<R>(onRead: Spy, fn: () => R): R {
  const outer = spy;
  spy = onRead;
  try {
    return fn();
  } finally {
    spy = outer;
  }
}

/** The accessor that stands in for one property of a user's object, shared by all who listen to that property. */
export class Trap implements Deferred {
  /** Weak, or an object that two models share would keep both alive. */
  private readonly listeners: Set<Ref<TrapListener>> = new Set();
  /** The property as it would be without the trap, own or inherited. An assignment to data updates it. */
  private original: PropertyDescriptor = {};
  private isOwn: boolean = false;
  private getter: (() => unknown) | undefined;

  private constructor(
    readonly object: Container,
    readonly key: string,
  ) {}

  /** The trap for a property. It does nothing until it is armed. */
  static for(object: Container, key: Key): Trap {
    const byKey = traps.get(object) ?? new Map<string, Trap>();
    const trap = byKey.get(`${key}`) ?? new Trap(object, `${key}`);
    traps.set(object, byKey.set(trap.key, trap));
    return trap;
  }

  /** The trap for a property, if anything listens to it. */
  static find(object: object, key: Key): Trap | undefined {
    return traps.get(object)?.get(`${key}`);
  }

  /** The own property that `object` would have under `key` if nothing observed it. */
  static ownDescriptor(object: object, key: PropertyKey): PropertyDescriptor | undefined {
    const trap = traps.get(object)?.get(typeof key === 'number' ? `${key}` : (key as string));
    if (!trap?.isArmed()) return Object.getOwnPropertyDescriptor(object, key);
    return trap.isOwn ? trap.original : undefined;
  }

  /** The getter that `object` would have under `key`, own or inherited, if nothing observed it. */
  static getterOf(object: object, key: Key): unknown {
    const getter = findGetter(object, key);
    const trap = getter ? Trap.find(object, key) : undefined;
    return trap && trap.getter === getter ? trap.original.get : getter;
  }

  get isAccessor(): boolean {
    return !!(this.original.get ?? this.original.set);
  }

  /** Whether the trap only waits for a property that the object does not have yet. */
  get isPlaceholder(): boolean {
    return !this.isOwn && !this.isAccessor && this.isArmed();
  }

  listen(listener: Ref<TrapListener>): void {
    this.listeners.add(listener);
  }

  /** Puts the property back once the last listener has left. */
  leave(listener: Ref<TrapListener>): void {
    if (!this.listeners.delete(listener) || this.listeners.size) return;
    traps.get(this.object)?.delete(this.key);
    if (!this.isArmed()) return;
    if (this.isOwn) Reflect.defineProperty(this.object, this.key, this.original);
    else Reflect.deleteProperty(this.object, this.key);
  }

  /** `delete` and array methods remove the accessor without a word. */
  private isArmed(): boolean {
    return !!this.getter && findGetter(this.object, this.key) === this.getter;
  }

  /** Installs the accessor, if need be. With `allowsConstant`, a property that can never change is no error. */
  arm(place: Place, allowsConstant: boolean): void {
    if (this.tryToArm()) return;
    const { original, isOwn } = this;
    const canChange = isOwn ? original.set || original.writable : original.set;
    if (!canChange && (allowsConstant || original.get)) return;
    fail('NOT_OBSERVABLE', place, 'the property is frozen, sealed or not configurable; observe a copy instead');
  }

  /** The same, but returns false where the object forbids it. Only `hearsReads` traps a getter that has no setter. */
  tryToArm(hearsReads?: boolean): boolean {
    if (this.isArmed()) return true;
    const { object, key } = this;
    const own = Object.getOwnPropertyDescriptor(object, key);
    // An accessor past an array's end would lengthen it, and `length` cannot be redefined.
    if (Array.isArray(object) && (key === 'length' || (!own && !(key in object)))) return true;
    const wasReplaced = !!this.getter && !!own && !Array.isArray(object);
    const wasPlaceholder = !this.isOwn && !this.isAccessor;
    const previous = wasReplaced ? this.readQuietly() : undefined;
    const isAllowed = own ? !!own.configurable : Object.isExtensible(object);
    this.getter = undefined;
    this.isOwn = !!own;
    const original = (this.original = own ?? inheritedDescriptor(object, key) ?? { writable: true });
    if (isAllowed && (original.set || original.writable || (hearsReads && original.get))) this.install();
    if (wasReplaced && (wasPlaceholder || !Object.is(previous, this.readQuietly()))) {
      batch(() => this.tell((listener) => listener.assigned(previous, wasPlaceholder, this)));
    }
    return isAllowed;
  }

  /** Takes the property back if it was defined anew, as a field of a subclass is, and treats that as an assignment. */
  settle(): void {
    if (this.getter && this.listeners.size && Object.hasOwn(this.object, this.key)) this.tryToArm();
  }

  /** Calls `action` with each listener. What it reads is no input of whoever made the change. */
  tell(action: (listener: TrapListener) => void): void {
    untracked(() => {
      for (const ref of [...this.listeners]) {
        const listener = ref.deref();
        if (listener) action(listener);
        else this.leave(ref);
      }
    });
  }

  private install(): void {
    const { object, key, original } = this;
    const read = (receiver: object): unknown => {
      const value: unknown = original.get ? original.get.call(receiver) : original.value;
      spy?.(this, value);
      return value;
    };
    const assign = (receiver: object, value: unknown): void => this.assign(receiver, value);
    this.getter = function (this: object): unknown {
      return read(this);
    };
    function set(this: object, value: unknown): void {
      assign(this, value);
    }
    Object.defineProperty(object, key, {
      configurable: true,
      enumerable: this.isOwn && !!original.enumerable,
      get: this.getter,
      ...((original.set || original.writable) && { set }),
    });
    // This may be the constructor of a base class, and no hook runs when the constructors of its subclasses are done.
    if (!isPlain(object) && !Array.isArray(object)) defer(this);
  }

  private assign(receiver: object, value: unknown): void {
    // A proxy of the object is another receiver too, but it is no heir.
    if (Object.prototype.isPrototypeOf.call(this.object, receiver)) {
      // An object that inherits from the observed one keeps its assignments to itself.
      if (this.original.set) this.original.set.call(receiver, value);
      else Object.defineProperty(receiver, this.key, dataDescriptor(value));
      return;
    }
    batch(() => {
      const isNew = this.isPlaceholder;
      const previous = this.readQuietly();
      if (this.original.set) this.original.set.call(receiver, value);
      else if (isNew) this.add(value);
      else this.original.value = value;
      this.tell((listener) => listener.assigned(previous, isNew, this));
    });
  }

  /** The property's value. A getter may throw until its setter has been called, and that must not stop the assignment. */
  readQuietly(): unknown {
    const { get, value } = this.original;
    try {
      return get ? untracked(() => get.call(this.object)) : value;
    } catch {
      return undefined;
    }
  }

  /** Defines the property afresh, so that it takes the place in the key order that an assignment would give it. */
  private add(value: unknown): void {
    if (!Object.isExtensible(this.object))
      throw new TypeError(`Cannot add property ${this.key}, object is not extensible`);
    delete this.object[this.key];
    this.original = dataDescriptor(value);
    this.isOwn = true;
    this.install();
  }
}
