import { demand, fail } from '../../errors';
import { isObject, readKeys, type Container } from '../../path/access';
import type { Fits, Misfit, Probe, StepAside } from '../../path/overloads';
import { parsePath } from '../../path/parse';
import type { Path, PathInput, PathValue, Untyped, ValidPath } from '../../path/types';
import type { Binding } from '../../reactive/binding';
import { writableViewAt } from '../../store/adapter';
import type { Bindable } from '../../store/bindable';
import type { Target } from '../../store/types';
import { connect, type Access } from './connect';
import type { WidgetOptions } from './types';

type Options = Access & { property?: Path; event?: string | readonly string[] };

/**
 * Binds anything that has a value, such as a slider, a map or an editor, to a path, both ways. The store wins at the
 * start, and what the widget makes of a value that it is shown is never written back. The widget is held weakly.
 *
 * @example
 * bindWidget(user, 'name', input, { property: 'value', event: 'input' });
 * bindWidget(trip, 'zoom', map, {
 *   get: (map) => map.getZoom(),
 *   set: (map, zoom) => map.setZoom(zoom),
 *   listen: (map, changed) => map.on('zoomend', changed),
 * });
 */
export function bindWidget<T, const P extends Path, W extends object, O = Untyped, const Q extends Path = Path>(
  store: Bindable<T>,
  path: ValidPath<T, P>,
  widget: W & Target<O>,
  options: WidgetOptions<W, PathValue<T, P>, PathInput<T, P>, Q, O>,
): Binding;
/**
 * Binds anything that has a value to the whole value of a store, both ways.
 *
 * @example
 * bindWidget(search, input, { property: 'value', event: 'input' });
 */
export function bindWidget<
  T,
  W extends object,
  O = Untyped,
  const Q extends Path = Path,
  A extends Misfit<Path> = Fits,
>(
  store: Bindable<T>,
  widget: (W & Target<O>) | Probe<A>,
  options: WidgetOptions<W, T, T, Q, O>,
  ...aside: StepAside<A>
): Binding;
export function bindWidget(store: object, ...rest: unknown[]): Binding {
  const [path, widget, options] = rest.length > 2 ? rest : ['', ...rest];
  const view = writableViewAt(store, path);
  if (!isObject(widget)) fail('INVALID_TARGET', view._node, `the target is ${String(widget)}; pass an object`);
  return connect(view, widget, accessOf(widget, { ...(options as Options) }));
}

function accessOf(widget: object, { property, event, ...access }: Options): Access {
  if (property?.length) {
    const keys = parsePath(property);
    const key = keys.pop()!;
    const holder = (): Container => readKeys(widget, keys) as Container;
    demand(!access.get && !access.set && isObject(holder()), 'a property of the target, or get and set');
    access.get = () => holder()[key];
    access.set = (_, value) => (holder()[key] = value);
  }
  if (event?.length) {
    const target = widget as EventTarget;
    demand(!access.listen && target.addEventListener, 'an event of an EventTarget, or listen');
    access.listen = (_, changed) => {
      const types = [event].flat();
      for (const type of types) target.addEventListener(type, changed);
      return () => types.forEach((type) => target.removeEventListener(type, changed));
    };
  }
  const { get, set, listen, equals = get } = access;
  demand(
    [get, set, listen, equals].every((given) => typeof given === 'function'),
    'a property or get and set, an event or listen, and equals to be a function',
  );
  return access;
}
