import type { Bindable, Binding, Key, PathInput, ReadonlyBindable, ValidPath } from '../../index';
import { demandSchema, type Schema } from '../../schema';
import { pathOf, unite, weakRef, withBinding, writableViewAt, type Ref } from '../../store/adapter';
import { demandCodec, type CodecFor } from '../field/bind-field';
import { demandTarget, isElement, member } from '../nodes';
import { Form, type FormSettings } from './form';
import { FormStatus } from './form-status';

/** Options of `bindForm`, for a value of type `T` with codecs for the paths `P`. */
export interface FormOptions<T, P extends Key = never> {
  /** Any Standard Schema, such as one of Zod or Valibot. It checks the value, and does not change it. */
  schema?: Schema | undefined;
  /** Codecs by control name. */
  codecs?: { [K in P]: `${K}` extends ValidPath<T, `${K}`> ? CodecFor<PathInput<T, `${K}`>> : never } | undefined;
  /** Ends the binding on abort. */
  signal?: AbortSignal | undefined;
}

/** A bound form. */
export interface FormBinding extends Binding {
  /** One message for each dotted path that has a problem. Reach a nested one by tuple: `errors.get(['address.city'])`. */
  readonly errors: ReadonlyBindable<Record<string, string | undefined>>;
  /** Whether there are no errors and no check is still running. */
  readonly valid: ReadonlyBindable<boolean>;
  /** Whether the value differs from the first one that the form had. */
  readonly dirty: ReadonlyBindable<boolean>;
  /** Goes back to that first value, as the form's reset button does. */
  reset(): void;
}

/**
 * Binds each control of a form to the path that its `name` spells, controls added later too.
 *
 * @example
 * const { valid } = bindForm(user, form, { schema: z.object({ name: z.string().min(1) }) });
 */
export function bindForm<T, P extends Key = never>(
  store: Bindable<T>,
  form: HTMLFormElement,
  options?: FormOptions<NoInfer<T>, P>,
): FormBinding;
export function bindForm(store: object, element: HTMLFormElement, options: object = {}): FormBinding {
  const view = writableViewAt(store);
  const { signal, ...settings } = options as FormSettings & Pick<FormOptions<unknown>, 'signal'>;
  demandTarget(isElement(element) && member(element, 'localName') === 'form', pathOf(view), 'a form element');
  demandSchema(settings.schema);
  for (const codec of Object.values(settings.codecs ?? {})) demandCodec(codec);

  const status = new FormStatus();
  let ref: Ref<Form> | undefined;
  const binding = unite(signal, (add) => {
    const form = new Form(view, element, status, settings);
    add(form.binding);
    ref = weakRef(form);
  });
  return handleFor(status, binding, ref);
}

function handleFor(status: FormStatus, binding: Binding, form?: Ref<Form>): FormBinding {
  const members = {
    errors: status.errors.view,
    valid: status.valid.view,
    dirty: status.dirty.view,
    reset: () => form?.deref()?.reset(),
  };
  return withBinding(members, binding);
}
