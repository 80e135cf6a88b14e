import { demand, demandFunction } from '../../errors';
import type { Bindable, Binding, Key, ReadonlyBindable } from '../../index';
import { isObject, isPlain } from '../../path/access';
import { demandSchema, type Schema } from '../../schema';
import {
  pathOf,
  unite,
  weakRef,
  withBinding,
  writableViewAt,
  type Feed,
  type Handle,
  type Ref,
} from '../../store/adapter';
import { demandCodec, type CodecFor } from '../field/bind-field';
import { demandTarget, isElement, member } from '../nodes';
import { Form, type FormSettings } from './form';
import { FormStatus } from './form-status';
import type { Matched } from '../../form/patterns';

/** What the schema `S` makes of a `T`. Without one, it is the `T` itself. */
type OutputOf<S, T> = S extends { readonly '~standard': { readonly types?: { readonly output: infer O } | undefined } }
  ? unknown extends O
    ? NonNullable<T>
    : O
  : NonNullable<T>;

/** No option has this type; it puts the wrong path into the compiler's message. */
type NoSuchPath<P> = { readonly problem: 'the value has no such path'; readonly found: P };

/** Options of `bindForm`, for a value of type `T`, codecs for the paths `P`, empty values for `E`, and a schema `S`. */
export interface FormOptions<T, P extends Key = never, E extends Key = never, S extends Schema | undefined = Schema> {
  /** Any Standard Schema, such as one of Zod or Valibot. It checks the value, and does not change it. */
  schema?: S | undefined;
  /** Codecs by control name, in which `*` stands for any key: `{ 'rows.*.price': numberCodec() }`. */
  codecs?: { [K in P]: Matched<T, `${K}`> extends [infer V] ? CodecFor<V> : NoSuchPath<K> } | undefined;
  /** What an emptied control writes, by name as in `codecs`: `{ site: undefined }`. */
  empty?: { [K in E]: Matched<T, `${K}`> extends [infer V] ? V : NoSuchPath<K> } | undefined;
  /**
   * Takes over submitting, and gets the schema's output once nothing is wrong. It may return, or resolve to, a server's
   * messages by path: `{ errors: { email: 'Taken' } }`. `signal` aborts when the binding ends.
   */
  onSubmit?:
    | ((
        value: NoInfer<OutputOf<S, T>>,
        context: { readonly signal: AbortSignal; readonly submitter: HTMLElement | null },
      ) => unknown)
    | undefined;
  /** Takes what `onSubmit` or the schema throws. The default is the store's `onError`. */
  onError?: ((error: unknown) => void) | undefined;
  /** When `shownErrors` and `aria-invalid` show an error. The default is `'touched'` with `onSubmit`, else `'always'`. */
  showErrors?: 'always' | 'touched' | 'submit' | undefined;
  /** Ends the binding on abort. */
  signal?: AbortSignal | undefined;
}

/** A form that is bound to a value of type `T`. */
export interface FormBinding<T = unknown> extends Binding {
  /** One message for each dotted path that has a problem. Reach a nested one by tuple: `errors.get(['address.city'])`. */
  readonly errors: ReadonlyBindable<Record<string, string | undefined>>;
  /** Those of `errors` that `showErrors` allows. */
  readonly shownErrors: ReadonlyBindable<Record<string, string | undefined>>;
  /** `true` for the dotted path of each control that someone has left or chosen from. */
  readonly touched: ReadonlyBindable<Record<string, true | undefined>>;
  /** Whether there are no errors and no check is still running. */
  readonly valid: ReadonlyBindable<boolean>;
  /** Whether the value differs from the one that the form started with, or last submitted. */
  readonly dirty: ReadonlyBindable<boolean>;
  /** Whether a submit is waiting for the schema or for `onSubmit`. */
  readonly submitting: ReadonlyBindable<boolean>;
  /** Checks the form as a submit does, and shows all errors. Resolves to whether there are none. */
  validate(): Promise<boolean>;
  /** Writes `next` to the store, and starts afresh with that as the value to go back to. */
  reset(next: T | undefined): void;
  /** Goes back to the value that the form started with, as its reset button does. */
  reset(): void;
}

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
>(
  store: Bindable<T>,
  form: HTMLFormElement,
  // Only the store decides `T`. `NoInfer<T>` would hide the paths of a union, such as an item's `Person | undefined`.
  options?: FormOptions<Same, P, E, S>,
): FormBinding<T>;
export function bindForm(store: object, element: HTMLFormElement, options: object = {}): FormBinding {
  const view = writableViewAt(store);
  demandTarget(isElement(element) && member(element, 'localName') === 'form', pathOf(view), 'a form element');
  demand(isObject(options), 'options, as in { onSubmit }');
  const { signal, ...settings } = options as FormSettings & Pick<FormOptions<unknown>, 'signal'>;
  demandSettings(settings);

  const status = new FormStatus();
  let ref: Ref<Form> | undefined;
  const binding = unite(signal, (add) => {
    const form = new Form(view, element, status, settings);
    add(form.binding as Feed & Handle);
    ref = weakRef(form);
  });
  return handleFor(status, binding, ref);
}

function demandSettings({ schema, codecs, empty, onSubmit, onError, showErrors }: FormSettings): void {
  demandSchema(schema);
  for (const codec of Object.values(codecs ?? {})) demandCodec(codec);
  demand(
    empty === undefined || (isObject(empty) && isPlain(empty) && !Array.isArray(empty)),
    'empty to hold values by path, as in { site: undefined }',
  );
  if (onSubmit !== undefined) demandFunction(onSubmit, 'onSubmit');
  if (onError !== undefined) demandFunction(onError, 'onError');
  demand(
    /^(undefined|always|touched|submit)$/.test(`${showErrors}`),
    "showErrors to be 'always', 'touched' or 'submit'",
  );
}

function handleFor(status: FormStatus, binding: Binding, form?: Ref<Form>): FormBinding {
  const members = {
    errors: status.errors.view,
    shownErrors: status.shownErrors.view,
    touched: status.touched.view,
    valid: status.valid.view,
    dirty: status.dirty.view,
    submitting: status.submitting.view,
    validate: async () => !!(await form?.deref()?.submission.validate()),
    reset(next?: unknown): void {
      if (next === undefined || isEvent(next)) form?.deref()?.reset();
      else form?.deref()?.resetTo(next);
    },
  };
  return withBinding(members, binding);
}

/** `reset` may be passed as a listener, of the DOM or of a framework. */
function isEvent(value: unknown): boolean {
  return isObject(value) && typeof (value as Partial<Event>).preventDefault === 'function';
}
