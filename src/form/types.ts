import type { Binding, Key, Path, ReadonlyBindable, ValidPath } from '../index';
import type { Schema } from '../schema';
import type { Matched, NoSuchPath } from './patterns';

/** What the schema `S` makes of a `T`. Without one, it is the `T` itself. */
type OutputOf<S, T> = S extends { readonly '~standard': { readonly types?: { readonly output: infer O } | undefined } }
  ? unknown extends O
    ? NonNullable<T>
    : O
  : NonNullable<T>;

export type SubmitHandler<T, S, Context = unknown> = (
  value: NoInfer<OutputOf<S, T>>,
  context: { readonly signal: AbortSignal } & Context,
) => unknown;

type Verdict = string | false | null | undefined | void;

/** A check of one value of type `V`, which may ask a server. */
export interface Check<V> {
  /** Gives, or resolves to, a message or nothing. `signal` aborts when the value changes. */
  run(value: V, context: { readonly signal: AbortSignal }): Verdict | PromiseLike<Verdict>;
  /** How many milliseconds the value must stay the same first. The default is 0. A submit does not wait for that. */
  debounce?: number | undefined;
}

/** Options of `formModel`, for a value of type `T`, a schema `S`, and checks for the paths `C`. */
export interface FormModelOptions<T, S extends Schema | undefined = Schema, C extends Key = never> {
  /** Any Standard Schema, such as one of Zod or Valibot. It checks the value, and does not change it. */
  schema?: S | undefined;
  /** Checks by path, in which `*` stands for any key. Each runs when its own value changes and has no other error. */
  checks?: { [K in C]: Matched<T, `${K}`> extends [infer V] ? Check<V> : NoSuchPath<K> } | undefined;
  /**
   * Gets the schema's output once nothing is wrong. It may return, or resolve to, a server's messages by path:
   * `{ errors: { email: 'Taken' } }`. `signal` aborts when the binding ends.
   */
  onSubmit?: SubmitHandler<T, S> | undefined;
  /** Takes what `onSubmit`, the schema or a check throws. The default is the store's `onError`. */
  onError?: ((error: unknown) => void) | undefined;
  /** When an error is shown. The default is `'touched'` with `onSubmit`, else `'always'`. */
  showErrors?: 'always' | 'touched' | 'submit' | undefined;
  /** What a submit does during a save: nothing, which is the default, or send the latest value once that has ended. */
  whileSubmitting?: 'ignore' | 'queue' | undefined;
  /** Ends the binding on abort. */
  signal?: AbortSignal | undefined;
}

/** The same with their types forgotten. */
export interface FormSettings extends Omit<FormModelOptions<unknown>, 'checks' | 'onSubmit'> {
  checks?: Record<string, Check<unknown> | undefined> | undefined;
  onSubmit?: ((value: unknown, context: object) => unknown) | undefined;
}

/** `P` if it is a path of `T`, or a pattern that matches one. Any text will do if the compiler does not know which it is. */
type Covering<T, P extends Path> = string extends P
  ? P
  : P extends `${string}*${string}`
    ? Matched<T, P> extends false
      ? NoSuchPath<P>
      : P
    : ValidPath<T, P>;

/** The state of a form over a value of type `T`. */
export interface FormModel<T = unknown> extends Binding {
  /** One message for each dotted path that has a problem. Reach a nested one by tuple: `errors.get(['address.city'])`. */
  readonly errors: ReadonlyBindable<Record<string, string | undefined>>;
  /** Those of `errors` that `showErrors` allows. */
  readonly shownErrors: ReadonlyBindable<Record<string, string | undefined>>;
  /** `true` for each dotted path that someone has left or chosen from. */
  readonly touched: ReadonlyBindable<Record<string, true | undefined>>;
  /** Whether there are no errors and no check is still running. */
  readonly valid: ReadonlyBindable<boolean>;
  /** Whether the value differs from the one that the form started with, or last saved. */
  readonly dirty: ReadonlyBindable<boolean>;
  /** Whether a submit is waiting for the schema, a check or `onSubmit`. */
  readonly submitting: ReadonlyBindable<boolean>;
  /** Whether the schema or a check has yet to answer. */
  readonly validating: ReadonlyBindable<boolean>;
  /** Says that someone has left the control of a part of the value. `store` may be a row's item. */
  touch<V, const P extends Path = ''>(store: ReadonlyBindable<V>, path?: ValidPath<V, P>): void;
  /** Says that someone has left the control of a path, so that its error shows. */
  touch<const P extends Path>(path: ValidPath<T, P>): void;
  /**
   * A store of the shown message for a part of the form's value. `store` may be a row's item, and the message follows it.
   *
   * @example
   * bindText(form.errorOf(line, 'qty'), note);
   */
  errorOf<V, const P extends Path = ''>(
    store: ReadonlyBindable<V>,
    path?: ValidPath<V, P>,
  ): ReadonlyBindable<string | undefined>;
  /** Checks and shows only these paths and what is below them, as a wizard's step does. `*` stands for any key. */
  validate<const P extends Path>(options: { readonly only?: readonly Covering<T, P>[] | undefined }): Promise<boolean>;
  /** Checks as a submit does, shows the errors, and resolves to whether there are none. */
  validate(): Promise<boolean>;
  /** Checks the value and passes it to `onSubmit`. Resolves to whether it was saved. As a listener, it cancels its event. */
  submit(event?: EventLike): Promise<boolean>;
  /** Writes `next` to the store, and starts afresh with that as the value to go back to. */
  reset(next: T | undefined): void;
  /** Goes back to the value that the form started with, or last saved. */
  reset(): void;
}

/** An event of the DOM or of a framework. */
export interface EventLike {
  preventDefault(): void;
}
