// A `@bindable` accessor becomes a property of each instance, with a trap that never leaves. So the instance's keys, JSON
// and copies have it as they would a field, and the rest of this folder needs to know nothing more of it:
//
//   instance.name ──→ the class's accessor, and any decorator around it ──→ the field's trap, which holds the value

import type { Key } from '../path/types';
import type { Binding } from '../reactive/binding';
import { track } from '../reactive/tracking';
import { isSame } from '../same';
import { unscoped } from '../store/adapter';
import { viewOf } from '../store/bindable';
import type { PathNode } from '../store/node';
import { dataDescriptor, inheritedDescriptor } from './descriptors';
import { lend } from './loans';
import { storeOf } from './observed-store';
import type { ObjectSensor } from './sensors/object-sensor';
import { sensorFor } from './sensors/sensor-for';
import { currentReader, suspect } from './sensors/suspects';
import { Trap } from './trap';

/** The trap of a `@bindable` accessor in one object. */
export abstract class Field extends Trap {
  override get isPermanent(): boolean {
    return true;
  }

  /** Takes the place of the property's trap, if it has one, as when a base class's constructor observes `this`. */
  protected attach(descriptor: PropertyDescriptor): void {
    const { sensor, key } = this;
    const old = sensor.traps.get(key);
    const [wasThere, held] = [!!old?.isOwn, old?.data];
    old?.disarm();
    Object.defineProperty(sensor.object, key, descriptor);
    if (old) sensor.traps.delete(old);
    sensor.traps.add(this);
    this.arm();
    if (old && !isSame(held, this.peek())) this.report(wasThere ? 'set' : 'add', this.peek(), held, held);
    // A plain field of a subclass may yet replace this one.
    suspect(sensor);
  }

  /** The class's accessor leads back here, so it is no property to stand in for. */
  protected override inherited(): undefined {}

  protected override install(): void {
    const { object } = this.sensor;
    const { get, set } = inheritedDescriptor(object, this.key) ?? {};
    if (!get || !set) return super.install();
    this.define(
      () => get.call(object),
      (value) => set.call(object, value),
    );
  }

  override copyTo(copy: object): void {
    new StoredField(copy, this.key, Reflect.get(copy, this.key));
  }

  override ownDescriptor(): PropertyDescriptor | undefined {
    return this.isOwn ? dataDescriptor(this.peek()) : undefined;
  }
}

/** A field that holds its value. A read depends on the field's path in the store of its object. */
export class StoredField extends Field {
  constructor(object: object, key: Key, value: unknown) {
    super(sensorFor(object) as ObjectSensor, key);
    this.attach(dataDescriptor(value));
  }

  override read(receiver: object): unknown {
    // An instance that is only ever read outside effects and computeds needs no store.
    if (currentReader()) {
      const node = storeOf(this.sensor.object).child(this.key);
      track(node, node.handOut());
    }
    return super.read(receiver);
  }
}

/** A field that reads and writes another store. */
export class LinkedField extends Field {
  private binding: Binding | undefined;
  /** The value that the listeners were last told of. */
  private told: unknown;

  constructor(
    object: object,
    key: Key,
    override readonly source: PathNode,
  ) {
    super(sensorFor(object) as ObjectSensor, key);
    const view = viewOf(source);
    this.attach({ get: () => view.value, set: (value) => view.update(value), enumerable: true, configurable: true });
  }

  override read(receiver: object): unknown {
    const value = super.read(receiver);
    // An effect, a computed or a bound getter only looks, and should not pay for a pass over the value.
    if (!currentReader()) lend(value, this.source);
    return value;
  }

  /** A path through the field follows the store as it would any getter's. A binding on the whole object needs telling. */
  override setListened(isListened: boolean): void {
    this.binding?.unsubscribe();
    this.told = this.peek();
    const hear = (value: unknown, previous: unknown): void => {
      if (!isSame(value, this.told)) this.report('set', value, this.told, undefined);
      else if (isSame(value, previous)) this.report('notify', value, value, undefined);
    };
    const options = { immediate: false, owner: this.sensor.object };
    this.binding = isListened ? unscoped(() => viewOf(this.source).bind('', hear, options)) : undefined;
  }

  protected override report(...parameters: Parameters<Trap['report']>): void {
    this.told = parameters[1];
    super.report(...parameters);
  }
}
