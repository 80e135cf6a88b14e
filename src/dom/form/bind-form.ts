import { demand } from '../../errors';
import { demandSettings, openForm } from '../../form/open-form';
import type { Matched, NoSuchPath } from '../../form/patterns';
import type { FormModel, FormModelOptions, SubmitHandler } from '../../form/types';
import type { Bindable, Key } from '../../index';
import { isObject, isPlain } from '../../path/access';
import type { Schema } from '../../schema';
import { pathOf, writableViewAt } from '../../store/adapter';
import { demandCodec, type CodecFor } from '../field/bind-field';
import { demandTarget, isElement, member } from '../nodes';
import { BoundForm, type BoundSettings } from './bound-form';

/**
 * Options of `bindForm`, for a value of type `T`, codecs for the paths `P`, empty values for `E`, a schema `S`, and checks
 * for `C`. They are those of `formModel`, and two for controls.
 */
export interface FormOptions<
  T,
  P extends Key = never,
  E extends Key = never,
  S extends Schema | undefined = Schema,
  C extends Key = never,
> extends Omit<FormModelOptions<T, S, C>, 'onSubmit'> {
  /** Codecs by control name, in which `*` stands for any key: `{ 'rows.*.price': numberCodec() }`. */
  codecs?: { [K in P]: Matched<T, `${K}`> extends [infer V] ? CodecFor<V> : NoSuchPath<K> } | undefined;
  /** What an emptied control writes, by name as in `codecs`: `{ site: undefined }`. */
  empty?: { [K in E]: Matched<T, `${K}`> extends [infer V] ? V : NoSuchPath<K> } | undefined;
  /**
   * Takes over submitting, and gets the schema's output once nothing is wrong. It may return, or resolve to, a server's
   * messages by path: `{ errors: { email: 'Taken' } }`. `signal` aborts when the binding ends.
   */
  onSubmit?: SubmitHandler<T, S, { readonly submitter: HTMLElement | null }> | undefined;
}

/** A form element that is bound to a value of type `T`. It has the members of a `formModel`. */
export interface FormBinding<T = unknown> extends FormModel<T> {}

/**
 * Binds each control of a form to the path that its `name` spells, controls added later too.
 *
 * @example
 * const { shownErrors, submitting } = bindForm(user, form, {
 *   schema: z.object({ name: z.string().min(1) }),
 *   onSubmit: (user, { signal }) => save(user, signal),
 * });
 */
export function bindForm<
  T,
  P extends Key = never,
  E extends Key = never,
  S extends Schema | undefined = Schema,
  Same extends T = T,
  C extends Key = never,
>(
  store: Bindable<T>,
  form: HTMLFormElement,
  // Only the store decides `T`. `NoInfer<T>` would hide the paths of a union, such as an item's `Person | undefined`.
  options?: FormOptions<Same, P, E, S, C>,
): FormBinding<T>;
export function bindForm(store: object, element: HTMLFormElement, options: object = {}): FormBinding {
  const view = writableViewAt(store);
  demandTarget(isElement(element) && member(element, 'localName') === 'form', pathOf(view), 'a form element');
  demandSettings(options);
  const { codecs, empty } = options as BoundSettings;
  demand(codecs === undefined || isObject(codecs), 'codecs by path, as in { price: numberCodec() }');
  for (const codec of Object.values(codecs ?? {})) demandCodec(codec);
  demand(
    empty === undefined || (isObject(empty) && isPlain(empty) && !Array.isArray(empty)),
    'empty to hold values by path, as in { site: undefined }',
  );
  return openForm(view, options, (status, settings) => new BoundForm(view, status, settings, element), element);
}
