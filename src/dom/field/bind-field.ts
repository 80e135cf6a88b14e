import { demand, hasMethods } from '../../errors';
import type { Bindable, Binding, Path, PathInput, ValidPath } from '../../index';
import { isObject } from '../../path/access';
import type { Fits, Misfit, Probe, StepAside } from '../../path/overloads';
import { pathOf, reportError, unite, writableViewAt } from '../../store/adapter';
import { demandTarget, isElement, isNode } from '../nodes';
import type { Codec } from './codec';
import { Field, type FieldSettings } from './field';
import { groupOf } from './groups';
import { kindOf } from './kinds';
import { isUnready, upgrade } from './readiness';

/** What a codec converts for a value of type `V`: the value, or one member of it for a group of choices. */
export type CodecFor<V> =
  Codec<V> | Codec<NonNullable<V>> | (V extends readonly (infer Member)[] ? Codec<Member> : never);

/** Options of `bindField`, for a value of type `V`. */
export interface FieldOptions<V> {
  /** Converts between the field's text and the value. */
  codec?: CodecFor<V> | undefined;
  /** What an emptied field writes, in place of `null` for numbers and dates and `''` for text. */
  empty?: V;
  /** When edits reach the store. The default is `'input'`: at each key. */
  updateOn?: 'input' | 'change' | 'blur' | undefined;
  /** The property that holds a custom element's value, where it is not `value`, `checked` or `selected`. */
  property?: string | undefined;
  /** The event or events by which a custom element announces a change, in place of `input` and `change`. */
  event?: string | readonly string[] | undefined;
  /** Ends the binding on abort. */
  signal?: AbortSignal | undefined;
}

/**
 * Binds a form control, or a group of checkboxes or radio buttons, to a path, both ways.
 *
 * @example
 * bindField(user, 'name', nameInput);
 * bindField(user, 'roles', form.querySelectorAll('[name=roles]'));
 */
export function bindField<T, const P extends Path>(
  store: Bindable<T>,
  path: ValidPath<T, P>,
  elements: Element | Iterable<Element>,
  options?: NoInfer<FieldOptions<PathInput<T, P>>>,
): Binding;
/**
 * Binds a form control, or a group of checkboxes or radio buttons, to the whole value of a store, both ways.
 *
 * @example
 * bindField(search, searchInput);
 */
export function bindField<T, A extends Misfit<Path> = Fits>(
  store: Bindable<T>,
  elements: Element | Iterable<Element> | Probe<A>,
  options?: NoInfer<FieldOptions<T>>,
  ...aside: StepAside<A>
): Binding;
// The first signature again: `Parameters` and TypeScript 7's errors go by the last one.
/** Binds a form control, or a group of checkboxes or radio buttons, to a path, both ways. */
export function bindField<T, const P extends Path, A extends Misfit<Element | Iterable<Element>> = Fits>(
  store: Bindable<T>,
  path: ValidPath<T, P> | Probe<A>,
  elements: Element | Iterable<Element>,
  options?: NoInfer<FieldOptions<PathInput<T, P>>>,
  ...aside: StepAside<A>
): Binding;
export function bindField(store: object, ...rest: unknown[]): Binding {
  const [path, target, options = {}] = hasPath(rest) ? rest : ['', ...rest];
  const view = writableViewAt(store, path);
  demand(isObject(options), 'options, as in { codec }');
  const { signal, ...settings } = options as FieldSettings & Pick<FieldOptions<unknown>, 'signal'>;
  demandSettings(settings);
  const { bound, options: group } = groupOf(elementsOf(target, view, settings.property));
  const onRefusal = refuserFor(view, settings.property);

  let fields: Field[] = [];
  const handle = unite(signal, (add) => {
    fields = bound.map((element) => new Field(view, element, { ...settings, ...group, onRefusal }));
    try {
      Field.startAll(fields);
    } finally {
      for (const field of fields) if (!field.isClosed) add(field.binding);
    }
  });
  for (const field of fields) field.handle = handle;
  return handle;
}

const isList = (value: unknown): value is Iterable<unknown> =>
  isObject(value) && !isNode(value) && Symbol.iterator in value;

/** Whether the second argument is a path. An empty array may be the root's path, or a search that found nothing. */
function hasPath([second, third]: unknown[]): boolean {
  if (typeof second === 'string' || isNode(third) || isList(third)) return true;
  return Array.isArray(second) && second.some((key) => typeof key === 'string' || typeof key === 'number');
}

function elementsOf(target: unknown, view: Bindable<unknown>, property: string | undefined): Element[] {
  demandTarget(typeof target !== 'string', pathOf(view), 'an element, not a selector');
  const elements = (isList(target) ? [...target] : [target]) as Element[];
  demandTarget(elements.some(Boolean), pathOf(view), 'an element, but none was found');
  demandTarget(elements.every(isElement), pathOf(view), 'an element, or a list of elements');
  const kinds = elements.map((element) => {
    upgrade(element);
    const kind = kindOf(element, property);
    if (kind || !isUnready(element)) demandControl(element, view, property);
    return kind;
  });
  demandTarget(
    !kinds.includes('file') || kinds.every((kind) => kind === 'file'),
    pathOf(view),
    'file inputs or other controls, not both',
  );
  return elements;
}

function demandControl(element: Element, view: Bindable<unknown>, property: string | undefined): void {
  const kind = kindOf(element, property);
  const tag = `<${element.localName}>`;
  demandTarget(kind !== 'button', pathOf(view), `a control that holds a value, but ${tag} is a button`);
  demandTarget(
    !!kind,
    pathOf(view),
    property === undefined
      ? `an input, a select, a textarea, contenteditable="plaintext-only", or a custom element with value, checked or selected; for any other ${tag}, pass { property, event }`
      : `an element with the property '${property}', which ${tag} lacks`,
  );
}

// This stands apart so that a field does not hold the other elements of its group.
function refuserFor(view: Bindable<unknown>, property: string | undefined): (field: Field) => void {
  return (field) => {
    field.stop();
    try {
      demandControl(field.element, view, property);
    } catch (error) {
      reportError(view, error);
    }
  };
}

function demandSettings({ updateOn, codec, property, event }: FieldSettings): void {
  const isName = (name: unknown): boolean => typeof name === 'string' && name !== '';
  demand(/^(undefined|input|change|blur)$/.test(`${updateOn}`), "updateOn to be 'input', 'change' or 'blur'");
  demandCodec(codec);
  demand(property === undefined || isName(property), 'property to be the name of a property');
  demand(event === undefined || (event?.length && [event].flat().every(isName)), 'event to be one or more event names');
}

export function demandCodec(codec: Partial<Codec<unknown>> | undefined): void {
  demand(!codec || hasMethods(codec, ['parse', 'format']), 'a codec with parse and format');
}
