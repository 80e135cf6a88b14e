import { demand } from '../errors';
import type { Container } from '../path/access';
import { toKey } from '../path/parse';
import type { Key } from '../path/types';
import { Bindable } from '../store/bindable';
import type { PathNode } from '../store/node';
import { Field, LinkedField, StoredField } from './fields';
import { findTrap } from './trap';

type Target<This, V> = ClassAccessorDecoratorTarget<This, V>;
type Context<This, V> = ClassAccessorDecoratorContext<This, V>;
type Result<This, V> = ClassAccessorDecoratorResult<This, V>;
type AddField = (object: object, key: Key, value: unknown) => Field;

/**
 * Makes an accessor tracked: any effect, computed or bound getter that reads it follows it, and the plain data in it.
 *
 * @example
 * class Person {
 *   \@bindable accessor name = 'Ada';
 * }
 */
export function bindable<This, V>(target: Target<This, V>, context: Context<This, V>): Result<This, V>;
/**
 * Makes an accessor read and write a store, a view or a setting. An initial value in the class is not used.
 * A change in place, such as `push`, reaches the store as a `notify` does. Assign a new value if it should be undoable.
 *
 * @example
 * class Page {
 *   \@bindable(setting('theme', 'light')) accessor theme!: string;
 * }
 */
export function bindable<V>(
  store: Bindable<V>,
): <This>(target: Target<This, V>, context: Context<This, V>) => Result<This, V>;
export function bindable(first: unknown, context?: unknown): unknown {
  if (context !== undefined) return decorate(first as Target<object, unknown>, context);
  demand(first instanceof Bindable, 'a Bindable, as in @bindable(store), or @bindable with no parentheses');
  return (target: Target<object, unknown>, inner: unknown) => decorate(target, inner, first._node);
}

function decorate(target: Target<object, unknown>, given: unknown, source?: PathNode): Result<object, unknown> {
  const context = given as Partial<Context<object, unknown>> | undefined;
  demand(context?.kind, 'a standard decorator; turn experimentalDecorators off');
  demand(context.kind === 'accessor', 'an accessor, as in @bindable accessor name');
  const addField: AddField = (object, key, value) =>
    source ? new LinkedField(object, key, source) : new StoredField(object, key, value);
  const { name } = context;
  const isNamed = typeof name === 'string' && !context.private && !context.static;
  return isNamed ? asField(target, toKey(name), addField) : inBox(target, addField);
}

/** The accessor's own storage still gets each value, so that a decorator on its inner side can change or refuse that. */
function filtered(target: Target<object, unknown>, object: object, value: unknown): unknown {
  target.set.call(object, value);
  return target.get.call(object);
}

/** Makes the accessor a property of each instance. */
function asField(target: Target<object, unknown>, key: Key, addField: AddField): Result<object, unknown> {
  // A copy, such as a draft or a serializer makes, ran no constructor. It has no storage, and may have no field yet.
  const constructed = new WeakSet<object>();
  const fieldOf = (object: object): Field | undefined => {
    const trap = findTrap(object, key);
    return trap instanceof Field ? trap : undefined;
  };
  return {
    init(value) {
      constructed.add(this);
      addField(this, key, value);
      return value;
    },
    get() {
      const field = fieldOf(this);
      return field ? field.read(this) : Object.getOwnPropertyDescriptor(this, key)?.value;
    },
    set(value) {
      const field = fieldOf(this) ?? addField(this, key, value);
      field.check();
      field.assign(this, constructed.has(this) ? filtered(target, this, value) : value);
    },
  };
}

/** No path can name a #private, static or symbol accessor, so each object has that field in a box. */
function inBox(target: Target<object, unknown>, addField: AddField): Result<object, unknown> {
  const boxes = new WeakMap<object, Container>();
  const boxOf = (object: object): Container => {
    // This throws the language's own error for an object that lacks the accessor.
    target.get.call(object);
    return boxes.get(object)!;
  };
  return {
    init(value) {
      boxes.set(this, addField({}, 'value', value).sensor.object as Container);
      return value;
    },
    get() {
      return boxOf(this).value;
    },
    set(value) {
      boxOf(this).value = filtered(target, this, value);
    },
  };
}
