import { demand, hasMethods } from '../../errors';
import type { Bindable, Binding, Path, PathInput, ValidPath } from '../../index';
import { pathOf, unite, writableViewAt } from '../../store/adapter';
import { demandTarget, isElement, isNode } from '../nodes';
import type { Codec } from './codec';
import { isControl } from './controls';
import { Field, type FieldSettings } from './field';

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
export function bindField(
  store: object,
  path: unknown,
  target: Element | Iterable<Element>,
  options: object = {},
): Binding {
  const view = writableViewAt(store, path);
  const { signal, ...settings } = options as FieldSettings & Pick<FieldOptions<unknown>, 'signal'>;
  demandTarget(typeof target !== 'string', pathOf(view), 'an element, not a selector');
  const elements: unknown[] = isNode(target) || !target?.[Symbol.iterator] ? [target] : [...target];
  demandTarget(elements.some(Boolean), pathOf(view), 'an element, but none was found');
  demandTarget(
    elements.every((element) => isElement(element) && isControl(element)),
    pathOf(view),
    'one or more inputs (not files or buttons), selects, textareas or defined custom elements with a value',
  );
  demand(/^(undefined|input|change|blur)$/.test(`${settings.updateOn}`), "updateOn to be 'input', 'change' or 'blur'");
  demandCodec(settings.codec);

  return unite(signal, (add) => {
    const isGroup = elements.length > 1;
    for (const element of elements) add(new Field(view, element as Element, { ...settings, isGroup }).binding);
  });
}

export function demandCodec(codec: Partial<Codec<unknown>> | undefined): void {
  demand(!codec || hasMethods(codec, ['parse', 'format']), 'a codec with parse and format');
}
