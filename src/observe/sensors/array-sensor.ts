// An observed array has methods of its own, so that `push` is heard, and `reverse` is one change and not one for each item.
// Unless its length is all that is listened to, its items also move to a second array, which the methods work on:
//
//   the user's array   [ get/set 0, get/set 1, get/set 2 ]   push, splice, sort, …
//   items              [ a,         b,         c         ]
//
// So the accessors stay where they are when the items shift.

import { isObject, isPlain } from '../../path/access';
import { toKey } from '../../path/parse';
import type { Key } from '../../path/types';
import { batch, observing } from '../../reactive/queue';
import { isSame } from '../../same';
import { addMethod, dataDescriptor, findGetter, removeMethod } from '../descriptors';
import { applyMethod, firstIndexOf, itemsAtRisk, METHOD_NAMES, type MethodName } from './array-methods';
import { checkLeaving } from './leaving';
import { ObjectSensor } from './object-sensor';
import { noteRead } from './reads';
import { findSensor, sensors, type Mutation } from './sensor';
import { suspect } from './suspects';

function methodFor(name: MethodName): [MethodName, unknown] {
  function method(this: unknown[], ...values: unknown[]): unknown {
    const sensor = sensors.get(this);
    // A proxy of the array has no sensor, and its changes go through the accessors.
    return batch(() =>
      sensor instanceof ArraySensor ? sensor.call(name, values) : Reflect.apply(Array.prototype[name], this, values),
    );
  }
  return [name, method];
}

const METHODS = /* @__PURE__ */ METHOD_NAMES.map(methodFor);

/** The sensor of an array. The named properties of a subclass get traps, as those of any instance do. */
export class ArraySensor extends ObjectSensor {
  declare readonly object: unknown[];
  private hasMethods: boolean = false;
  /** The items, while the array has accessors in their place. */
  private items: unknown[] | undefined;
  /** The length as of the last mutation. */
  private length: number = 0;

  override hasIndexAccessor(key: Key): boolean {
    return !!this.items && typeof key === 'number';
  }

  protected override ownNames(): string[] {
    return isPlain(this.object) ? [] : Object.keys(this.object).filter((name) => !isPosition(toKey(name)));
  }

  protected override fit(key: Key | undefined): void {
    const { object, byKey, listeners } = this;
    if (!isPosition(key)) super.fit(key);
    const wantsLength = !!byKey?.has('length');
    const wantsItems = listeners.size > 0 || (byKey?.size ?? 0) > +wantsLength;
    if (this.hasMethods !== (wantsLength || wantsItems)) this.toggleMethods();
    if (!wantsItems) {
      this.restoreItems();
    } else if (!this.items && Object.isExtensible(object)) {
      // A change of the length that is still unheard must stay so, until `check` finds it.
      const items: unknown[] = (this.items = []);
      for (let index = 0; index < this.length; index++) this.takeItem(items, index);
      items.length = this.length;
    }
  }

  private toggleMethods(): void {
    const { object } = this;
    this.hasMethods = !this.hasMethods;
    this.length = object.length;
    const native = nativePrototypeOf(object);
    for (const [name, method] of METHODS) {
      if (!this.hasMethods) removeMethod(object, name, method);
      // A method that a subclass or other code has replaced is left to work through the accessors.
      else if (object[name] === native[name] && Object.isExtensible(object)) addMethod(object, name, method);
    }
  }

  private addAccessor(items: unknown[], index: number): void {
    const access = (...assigned: unknown[]): unknown =>
      assigned.length ? this.assign(items, index, assigned[0]) : (noteRead(this, items[index]), items[index]);
    Reflect.defineProperty(this.object, index, { configurable: true, enumerable: true, get: access, set: access });
  }

  private restoreItems(): void {
    const { object, items } = this;
    this.items = undefined;
    items?.forEach((item, index) => {
      if (findGetter(object, index)) Reflect.defineProperty(object, index, dataDescriptor(item));
    });
  }

  private assign(items: unknown[], index: number, value: unknown): void {
    const previous = items[index];
    // As with a named property, to assign an object over itself is to say that it was changed in place.
    const isKept = isSame(previous, value);
    if (isKept && (observing || !isObject(value))) return;
    batch(() => {
      if (!isKept) checkLeaving(this, [previous]);
      items[index] = value;
      this.report([{ ...this.assignment(index, value, previous), kind: isKept ? 'notify' : 'set' }]);
    });
    suspect(findSensor(value));
  }

  private assignment(key: number, value: unknown, previous: unknown): Mutation {
    return { sensor: this, kind: 'set', key, value, previous, removed: [previous], added: [value] };
  }

  private splice(key: number, removed: unknown[], added: unknown[]): Mutation {
    return { sensor: this, kind: 'splice', key, removed, added };
  }

  /** Runs one of the array's methods. */
  call(name: MethodName, values: unknown[]): unknown {
    const { object, items } = this;
    if (!items || !Object.isExtensible(object)) {
      const result: unknown = Reflect.apply(Array.prototype[name], object, values);
      this.check();
      return result;
    }
    this.checkFrom(firstIndexOf(name, values, object.length));
    checkLeaving(this, itemsAtRisk(items, name, values));
    const { result, start, removed, added } = applyMethod(items, name, values);
    if (removed.length || added.length) {
      this.mirror(start);
      this.report([this.splice(start, removed, added)]);
      for (const value of values) suspect(findSensor(value));
    }
    return result === items ? object : result;
  }

  /** Gives the array the length and the holes that `items` has. Before `start`, they agree. */
  private mirror(start: number): void {
    const { object } = this;
    const items = this.items!;
    if (object.length !== items.length) object.length = items.length;
    this.length = items.length;
    for (let index = start; index < items.length; index++) {
      if (!(index in items)) delete object[index];
      else if (!(index in object)) this.addAccessor(items, index);
    }
  }

  override check(): void {
    super.check();
    this.checkFrom(0);
  }

  override checkKey(key: Key): void {
    if (!isPosition(key)) return super.checkKey(key);
    this.checkFrom(typeof key === 'number' && key < this.length && !this.isIntact(key) ? key : Infinity);
  }

  /** Checks the length, the items from `first` on, and those that were put back after the array was cut short. */
  private checkFrom(first: number): void {
    const { object, items } = this;
    let start = Math.min(first, this.length, object.length);
    while (start > 0 && !this.isIntact(start - 1)) start--;
    while (items && start < this.length && this.isIntact(start)) start++;
    if (items && start < this.length)
      checkLeaving(
        this,
        items.slice(start).filter((_, nth) => !this.isIntact(start + nth)),
      );
    this.takeChanges(start);
  }

  /** Reports the length, and the items from `start` on, where they have changed. */
  private takeChanges(start: number): void {
    const { object, items, length } = this;
    const shared = Math.min(length, object.length);
    const mutations: Mutation[] = [];
    for (let index = start; items && index < shared; index++) {
      if (this.isIntact(index)) continue;
      const [previous, value] = [items[index], object[index]];
      this.takeItem(items, index);
      if (!isSame(previous, value)) mutations.push(this.assignment(index, value, previous));
    }
    if (length !== object.length) {
      const removed = items ? items.splice(shared) : new Array<unknown>(length - shared);
      this.length = object.length;
      if (items) items.length = object.length;
      for (let index = shared; items && index < object.length; index++) this.takeItem(items, index);
      mutations.push(this.splice(shared, removed, items ? items.slice(shared) : new Array(object.length - shared)));
    }
    this.report(mutations);
  }

  private isIntact(index: number): boolean {
    const { object, items } = this;
    return !items || (index in items ? !!findGetter(object, index) : !(index in object));
  }

  /** Moves what the array itself holds at an index to `items`. */
  private takeItem(items: unknown[], index: number): void {
    if (!(index in this.object)) return void delete items[index];
    items[index] = this.object[index];
    this.addAccessor(items, index);
  }

  protected override keysOf(mutation: Mutation): Key[] {
    const { kind, removed, added } = mutation;
    if (kind !== 'splice' || !this.byKey) return super.keysOf(mutation);
    const start = mutation.key as number;
    const shift = added.length - removed.length;
    const count = shift ? this.length + Math.max(-shift, 0) - start : added.length;
    // A long array may have far fewer listeners than items, so this goes through whichever is shorter.
    const indexes =
      count < this.byKey.size
        ? Array.from({ length: count }, (_, offset) => start + offset)
        : [...this.byKey.keys()].filter((key) => typeof key === 'number' && key >= start && key < start + count);
    return shift ? [...indexes, 'length'] : indexes;
  }

  override size(): number {
    return super.size() + (this.items?.length ?? 0);
  }

  override eachValue(visit: (value: unknown, key?: Key) => void): void {
    super.eachValue(visit);
    (this.items ?? this.object).forEach((item, index) => visit(item, index));
  }

  override eachUntrapped(visit: (value: unknown) => void): void {
    super.eachUntrapped(visit);
    if (!this.items) for (const item of this.object) visit(item);
  }

  override keyOf(value: object, hint: Key | undefined): Key | undefined {
    const items = this.items ?? this.object;
    const index = items[hint as number] === value ? (hint as number) : items.indexOf(value);
    return index < 0 ? super.keyOf(value, hint) : index;
  }
}

function isPosition(key: Key | undefined): boolean {
  return typeof key === 'number' || key === 'length';
}

/** `Array.prototype` of the array's own realm, which is itself an array, as the prototype of a subclass is not. */
function nativePrototypeOf(array: object): unknown[] {
  const prototype = (Object.getPrototypeOf(array) ?? Array.prototype) as object;
  return Array.isArray(prototype) ? prototype : nativePrototypeOf(prototype);
}
