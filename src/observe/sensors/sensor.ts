// The one mechanism of this folder. A *sensor* sits on one of the user's objects for as long as anything listens to it, and
// reports each change of that object as a *mutation*. It knows no path and no store:
//
//   ObjectSensor   a trap on each property        ─┐                ┌─ NodeWatch   one step of a path in use
//   ArraySensor    index accessors, own methods    ├─→ Mutation ─→ ─┼─ Region      the plain data below a binding or a list
//   MapSensor      own methods                    ─┘                └─ ReadWatch   what a getter read
//
// What no accessor can hear is found by `check`, which suspects.ts calls.

import { isObject } from '../../path/access';
import type { Key } from '../../path/types';
import { batch } from '../../reactive/queue';
import { setConsumer } from '../../reactive/tracking';
import type { Ref } from '../../reactive/weak';
import type { Change } from '../../store/types';
import { attributed } from '../own-changes';
import { SmallSet } from '../small-set';
import type { Trap } from '../trap';

/** One change of one object. */
export interface Mutation {
  readonly sensor: Sensor;
  readonly kind: Change['kind'] | 'splice';
  /** The property, or the index at which a splice starts. A Map or a Set has none. */
  readonly key?: Key;
  readonly value?: unknown;
  readonly previous?: unknown;
  /** What the object held and holds no more, and the other way round. The result of a getter is not held. */
  readonly removed: readonly unknown[];
  readonly added: readonly unknown[];
  /** The trap, if the key is a name. */
  readonly trap?: Trap;
}

/** Listens to one key of a sensor's object, or to all of it. */
export interface Listener {
  /** Moves to the objects that came and went. All listeners do so before any of them hears. */
  adjust?(mutation: Mutation): void;
  hear(mutation: Mutation): void;
  /** Hears that a store changed something inside the value of a property. */
  changedInside?(trap: Trap): void;
}

export const NOTHING: readonly unknown[] = [];

/** The sensor of each object that has one. */
export const sensors: WeakMap<object, Sensor> = /* @__PURE__ */ new WeakMap();

export function findSensor(value: unknown): Sensor | undefined {
  return isObject(value) ? sensors.get(value) : undefined;
}

/** Reports the changes of one object to its listeners. */
export abstract class Sensor {
  /** Those who listen to the whole object. Listeners are held weakly, or an object that two models share would keep both. */
  protected readonly listeners: SmallSet<Ref<Listener>> = new SmallSet();
  protected byKey: Map<Key, SmallSet<Ref<Listener>>> | undefined;

  constructor(readonly object: object) {}

  /** Intercepts what the present listeners need of one key or of the whole, and restores the rest. */
  protected abstract fit(key: Key | undefined): void;

  /** Reports what has changed unheard. */
  abstract check(): void;

  /** The same for one key, at a cost that does not grow with the object. */
  abstract checkKey(key: Key): void;

  /** Roughly, how many steps `check` takes. */
  abstract size(): number;

  /** Visits the data in the object, as of the last mutation. */
  abstract eachValue(visit: (value: unknown, key?: Key) => void): void;

  /** Visits the data that can be read with no accessor to tell of it. */
  abstract eachUntrapped(visit: (value: unknown) => void): void;

  /** The key under which `eachValue` finds a value, if paths can enter the object. `hint` is tried first. */
  abstract keyOf(value: object, hint: Key | undefined): Key | undefined;

  /** Adds a listener to one key, or else to the whole object. */
  listen(listener: Ref<Listener>, key?: Key): void {
    if (key === undefined) {
      if (this.listeners.add(listener).size === 1) this.fit(key);
      return;
    }
    const byKey = (this.byKey ??= new Map());
    byKey.set(key, (byKey.get(key) ?? new SmallSet()).add(listener));
    this.fit(key);
  }

  leave(listener: Ref<Listener>, key?: Key): void {
    const listeners = key === undefined ? this.listeners : this.byKey?.get(key);
    if (!listeners?.delete(listener) || listeners.size) return;
    if (key !== undefined) this.byKey!.delete(key);
    this.fit(key);
    if (this.isIdle()) sensors.delete(this.object);
  }

  protected isIdle(): boolean {
    return !this.listeners.size && !this.byKey?.size;
  }

  /** Tells the listeners of mutations that have been made, as one write. What they read is no input of the writer. */
  report(mutations: Mutation[]): void {
    if (!mutations.length) return;
    const audiences = mutations.map((mutation) => this.audienceOf(this.keysOf(mutation)));
    const tell = (method: 'adjust' | 'hear'): void =>
      mutations.forEach((mutation, index) => audiences[index].forEach((listener) => listener[method]?.(mutation)));
    const reader = setConsumer(undefined);
    try {
      batch(() => attributed(reader, mutations[0], () => (tell('adjust'), tell('hear'))));
    } finally {
      setConsumer(reader);
    }
  }

  /** The keys whose value a mutation may have changed. */
  protected keysOf({ key }: Mutation): Key[] {
    return key === undefined ? [] : [key];
  }

  /** The listeners of some keys, and then those of the whole. */
  audienceOf(keys: Key[]): Listener[] {
    const audience: Listener[] = [];
    for (const key of [...keys, undefined]) {
      for (const ref of (key === undefined ? this.listeners : this.byKey?.get(key)) ?? []) {
        const listener = ref.deref();
        if (listener) audience.push(listener);
        else this.leave(ref, key);
      }
    }
    return audience;
  }
}

/** Checks the sensors in and below a value. */
export function checkAll(value: unknown): void {
  const found = new Set([findSensor(value)]);
  for (const sensor of found) {
    sensor?.check();
    sensor?.eachValue((inner) => found.add(findSensor(inner)));
  }
}
