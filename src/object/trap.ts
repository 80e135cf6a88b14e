import { fail, type Place } from '../errors';
import type { Container } from '../path/access';
import type { Key } from '../path/types';
import { batch } from '../reactive/queue';
import type { Ref } from '../reactive/weak';

/** Hears of assignments to one property. */
export interface TrapListener {
  assigned(previous: unknown, isNew: boolean): void;
}

const traps = new WeakMap<object, Map<string, Trap>>();

/** The accessor that stands in for one property of a user's object, shared by all who listen to that property. */
export class Trap {
  /** Weak, or an object that two models share would keep both alive. */
  private readonly listeners: Set<Ref<TrapListener>> = new Set();
  /** The property as it would be without the trap, own or inherited. An assignment to data updates it. */
  private original: PropertyDescriptor = {};
  private isOwn: boolean = false;
  private getter: (() => unknown) | undefined;

  private constructor(
    readonly object: Container,
    private readonly key: string,
  ) {}

  /** The trap for a property. It does nothing until it is armed. */
  static for(object: Container, key: Key): Trap {
    const byKey = traps.get(object) ?? new Map<string, Trap>();
    const trap = byKey.get(`${key}`) ?? new Trap(object, `${key}`);
    traps.set(object, byKey.set(trap.key, trap));
    return trap;
  }

  /** The own property that `object` would have under `key` if nothing observed it. */
  static ownDescriptor(object: object, key: PropertyKey): PropertyDescriptor | undefined {
    const trap = traps.get(object)?.get(typeof key === 'number' ? `${key}` : (key as string));
    if (!trap?.isArmed()) return Object.getOwnPropertyDescriptor(object, key);
    return trap.isOwn ? trap.original : undefined;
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
    this.listeners.delete(listener);
    if (this.listeners.size) return;
    traps.get(this.object)?.delete(this.key);
    if (!this.isArmed()) return;
    if (this.isOwn) Reflect.defineProperty(this.object, this.key, this.original);
    else Reflect.deleteProperty(this.object, this.key);
  }

  /** `delete` and array methods remove the accessor without a word. */
  private isArmed(): boolean {
    return !!this.getter && Object.getOwnPropertyDescriptor(this.object, this.key)?.get === this.getter;
  }

  /** Installs the accessor, if need be. With `allowsConstant`, a property that can never change is no error. */
  arm(place: Place, allowsConstant: boolean): void {
    if (this.isArmed()) return;
    const { object, key } = this;
    const own = Object.getOwnPropertyDescriptor(object, key);
    // An accessor past an array's end would lengthen it, and `length` cannot be redefined.
    if (Array.isArray(object) && (key === 'length' || (!own && !(key in object)))) return;
    this.isOwn = !!own;
    const original = (this.original = own ?? inheritedDescriptor(object, key) ?? { writable: true });
    const isConstant = !original.set && !original.writable;
    if (!(own ? own.configurable : Object.isExtensible(object))) {
      const canChange = !isConstant && (own ?? original.set);
      if (!canChange && (allowsConstant || original.get)) return;
      fail('NOT_OBSERVABLE', place, 'the property is frozen, sealed or not configurable; observe a copy instead');
    }
    if (!isConstant) this.install();
  }

  private install(): void {
    const { object, key, original } = this;
    const assign = (receiver: object, value: unknown): void => this.assign(receiver, value);
    this.getter = function (this: object): unknown {
      return original.get ? original.get.call(this) : original.value;
    };
    Object.defineProperty(object, key, {
      configurable: true,
      enumerable: this.isOwn && !!original.enumerable,
      get: this.getter,
      set(value: unknown) {
        assign(this as object, value);
      },
    });
  }

  private assign(receiver: object, value: unknown): void {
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
      for (const ref of [...this.listeners]) {
        const listener = ref.deref();
        if (listener) listener.assigned(previous, isNew);
        else this.leave(ref);
      }
    });
  }

  /** A getter may throw until its setter has been called, and that must not stop the assignment. */
  private readQuietly(): unknown {
    try {
      return this.object[this.key];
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

function dataDescriptor(value: unknown): PropertyDescriptor {
  return { value, writable: true, enumerable: true, configurable: true };
}

/** The prototypes of `object` that belong to its classes, nearest first. */
function classPrototypes(object: object): object[] {
  const prototype = Object.getPrototypeOf(object) as object | null;
  return prototype && Object.getPrototypeOf(prototype) ? [prototype, ...classPrototypes(prototype)] : [];
}

function inheritedDescriptor(object: object, key: string): PropertyDescriptor | undefined {
  const holder = classPrototypes(object).find((prototype) => Object.hasOwn(prototype, key));
  return holder && Object.getOwnPropertyDescriptor(holder, key);
}

/** The own enumerable keys of `object`, and those for which its classes have a setter. */
export function assignableKeys(object: object): string[] {
  const setters = classPrototypes(object).flatMap((prototype) =>
    Object.getOwnPropertyNames(prototype).filter((key) => Object.getOwnPropertyDescriptor(prototype, key)!.set),
  );
  return [...Object.keys(object), ...setters].filter((key) => key !== '__proto__');
}
