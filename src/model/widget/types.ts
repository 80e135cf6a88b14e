import type { Path, PathValue, Problem, TargetPath } from '../../path/types';

/** A path of `Widget` that can be given a `Shown`, and that gives only what suits `Input`. */
type WidgetProperty<Widget, Q extends Path, Shown, Input> = [PathValue<Widget, Q>] extends [Input]
  ? TargetPath<Widget, Q, Shown>
  : [Q] extends [TargetPath<Widget, Q>]
    ? Problem<'the store does not accept all that this property can hold; use get and set', PathValue<Widget, Q>>
    : TargetPath<Widget, Q>;

interface ByProperty<Property> {
  /** The path of the widget's value, as in `'value'` or `'model.text'`. */
  property: Property;
  get?: undefined;
  set?: undefined;
}

interface ByFunctions<Widget, Shown, Input> {
  property?: undefined;
  /** Reads the widget's value. */
  get: (widget: Widget) => Input;
  /** Shows a value in the widget. */
  set: (widget: Widget, value: Shown) => unknown;
}

interface ByEvent<Members> {
  /** The event or events by which the widget, an `EventTarget`, reports a change. */
  event: Members extends { addEventListener: unknown }
    ? string | readonly string[]
    : Problem<'the widget is no EventTarget; use listen', Members>;
  listen?: undefined;
}

interface ByListener<Widget> {
  event?: undefined;
  /** Has the widget call `changed` at each change. It may return a function or a subscription that ends that. */
  listen: (widget: Widget, changed: () => void) => unknown;
}

interface CommonOptions<Value> {
  /** Says when two values are the same to the widget. The default compares by content. */
  equals?: ((previous: Value, next: Value) => boolean) | undefined;
  /** Ends the binding on abort. */
  signal?: AbortSignal | undefined;
}

/**
 * Options of `bindWidget`, for a path that gives a `Shown` and takes an `Input`. `Members` stands in for a `Widget` that
 * the compiler cannot look into, such as `this`.
 */
export type WidgetOptions<Widget, Shown, Input = Shown, Q extends Path = Path, Members = Widget> = (
  | ByProperty<WidgetProperty<Members, Q, NoInfer<Shown>, NoInfer<Input>>>
  | ByFunctions<NoInfer<Widget>, NoInfer<Shown>, NoInfer<Input>>
) &
  (ByEvent<Members> | ByListener<NoInfer<Widget>>) &
  CommonOptions<NoInfer<Shown>>;
