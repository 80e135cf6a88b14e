import { demand } from '../errors';
import type { Container } from '../path/access';
import { toKey } from '../path/parse';
import { Bindable } from '../store/bindable';
import type { PathNode } from '../store/node';
import { Field, LinkedField, StoredField } from './fields';
import { Trap } from './trap';

type Target<This, V> = ClassAccessorDecoratorTarget<This, V>;
type Context<This, V> = ClassAccessorDecoratorContext<This, V>;
type Result<This, V> = ClassAccessorDecoratorResult<This, V>;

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
  if (context !== undefined) return decorate(first as Target<object, unknown>, context, undefined);
  demand(first instanceof Bindable, 'a Bindable, as in @bindable(store), or @bindable with no parentheses');
  return (target: Target<object, unknown>, inner: unknown) => decorate(target, inner, first._node);
}

function decorate(
  target: Target<object, unknown>,
  given: unknown,
  source: PathNode | undefined,
): Result<object, unknown> {
  const context = given as Partial<Context<object, unknown>> | undefined;
  demand(context?.kind, 'a standard decorator; turn experimentalDecorators off');
  demand(context.kind === 'accessor', 'an accessor, as in @bindable accessor name');
  const addField = (object: object, name: string, value: unknown): Field =>
    source ? new LinkedField(object, toKey(name), source) : new StoredField(object, toKey(name), value);
  const { name } = context;
  if (typeof name === 'string' && !context.private && !context.static) return asField(name, addField);

  // No path can name this accessor, so its field is in a box, which the accessor's own storage holds.
  const boxOf = (object: object): Container => target.get.call(object) as Container;
  return {
    init: (value) => addField({}, 'value', value).sensor.object,
    get() {
      return boxOf(this).value;
    },
    set(value) {
      boxOf(this).value = value;
    },
  };
}

/** A copy of an instance, such as a draft or a serializer makes, ran no constructor, and may have no field yet. */
function asField(
  name: string,
  addField: (object: object, name: string, value: unknown) => Field,
): Result<object, unknown> {
  const fieldOf = (object: object): Field | undefined => {
    const trap = Trap.find(object, toKey(name));
    return trap instanceof Field ? trap : undefined;
  };
  return {
    init(value) {
      addField(this, name, value);
    },
    get() {
      const field = fieldOf(this);
      return field ? field.read(this) : Object.getOwnPropertyDescriptor(this, name)?.value;
    },
    set(value) {
      const field = fieldOf(this) ?? addField(this, name, value);
      field.check();
      field.assign(this, value);
    },
  };
}
