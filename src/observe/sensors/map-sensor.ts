import { batch } from '../../reactive/queue';
import { isSame } from '../../same';
import { addMethod, removeMethod } from '../descriptors';
import { findSensor, Sensor, sensors } from './sensor';
import { suspect } from './suspects';

type MapOrSet = Map<unknown, unknown> | Set<unknown>;

function methodFor(name: string): [string, unknown] {
  function method(this: MapOrSet, ...values: unknown[]): unknown {
    const inherited = Reflect.get(Object.getPrototypeOf(this) as object, name) as () => unknown;
    const call = (): unknown => Reflect.apply(inherited, this, values);
    const sensor = sensors.get(this);
    if (!(sensor instanceof MapSensor)) return call();
    return batch(() => sensor.around(call, name === 'clear' ? [...this.keys()] : values.slice(0, 1)));
  }
  return [name, method];
}

const METHODS = /* @__PURE__ */ ['add', 'set', 'delete', 'clear', 'getOrInsert', 'getOrInsertComputed'].map(methodFor);

/** The sensor of a Map or a Set. No path enters one, so it reports each change as one made in place. */
export class MapSensor extends Sensor {
  declare readonly object: MapOrSet;
  /** The size as of the last mutation. */
  private count: number = 0;
  private isChecking: boolean = false;

  protected fit(): void {
    const { object } = this;
    this.count = object.size;
    for (const [name, method] of METHODS) {
      if (!this.listeners.size) removeMethod(object, name, method);
      else if (name in object && !Object.hasOwn(object, name) && Object.isExtensible(object))
        addMethod(object, name, method);
    }
  }

  /** Runs a method that may change the entries under `keys`. */
  around(call: () => unknown, keys: unknown[]): unknown {
    const removed = this.entriesAt(keys);
    const result = call();
    const added = this.entriesAt(keys);
    const isKept = added.length === removed.length && added.every((part, index) => isSame(part, removed[index]));
    if (!isKept || this.count !== this.object.size) this.changed(removed, added);
    for (const part of added) suspect(findSensor(part));
    return result;
  }

  /** The keys that are there and, in a Map, their values. */
  private entriesAt(keys: unknown[]): unknown[] {
    const { object } = this;
    // A subclass may do more in its own `get`, such as add a default.
    if (object instanceof Set) return keys.filter((key) => Set.prototype.has.call(object, key));
    const { has, get } = Map.prototype;
    return keys.flatMap((key) => (has.call(object, key) ? [key, get.call(object, key)] : []));
  }

  private changed(removed: unknown[], added: unknown[]): void {
    const { object } = this;
    this.count = object.size;
    this.report([{ sensor: this, kind: 'notify', value: object, previous: object, removed, added }]);
  }

  check(): void {
    const parts: unknown[] = [];
    this.eachValue((part) => parts.push(part));
    // A subclass's `super.set` goes past the object's own methods.
    if (this.count !== this.object.size) this.changed([], parts);
    // No accessor tells which of the parts were reached, so they are all checked, and each only once if they hold each other.
    if (this.isChecking) return;
    this.isChecking = true;
    for (const part of parts) findSensor(part)?.check();
    this.isChecking = false;
  }

  checkKey(): void {}

  size(): number {
    return this.count;
  }

  eachValue(visit: (value: unknown) => void): void {
    const { object } = this;
    for (const key of object.keys()) visit(key);
    if (object instanceof Map) for (const value of object.values()) visit(value);
  }

  eachUntrapped(visit: (value: unknown) => void): void {
    this.eachValue(visit);
  }

  keyOf(): undefined {}
}
