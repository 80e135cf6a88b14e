// What `formModel` and `bindForm` share: checking the options, and the handle that users get.

import { demand, demandFunction } from '../errors';
import { Bindable, type Binding, type Path } from '../index';
import { isObject } from '../path/access';
import { demandSchema } from '../schema';
import { pathWithin, strongRef, unite, weakRef, withBinding, type Feed, type Handle, type Ref } from '../store/adapter';
import type { Form } from './form';
import { errorFinder, partOf } from './error-of';
import { keysOf } from './paths';
import { FormStatus } from './status';
import type { EventLike, FormModel, FormSettings } from './types';

export function demandSettings(options: unknown): asserts options is FormSettings {
  demand(isObject(options), 'options, as in { onSubmit }');
  const { schema, checks = {}, onSubmit, onError, showErrors, whileSubmitting } = options as FormSettings;
  demandSchema(schema);
  demand(isObject(checks) && !Array.isArray(checks), 'checks by path, as in { email: { run } }');
  for (const [path, check] of Object.entries(checks)) {
    if (check === undefined) continue;
    demand(typeof check?.run === 'function', `the check of '${path}' to be { run, debounce? }`);
    const { debounce = 0 } = check;
    demand(Number.isFinite(debounce) && debounce >= 0, 'debounce to be a number of milliseconds');
  }
  if (onSubmit !== undefined) demandFunction(onSubmit, 'onSubmit');
  if (onError !== undefined) demandFunction(onError, 'onError');
  demand(
    /^(undefined|always|touched|submit)$/.test(`${showErrors}`),
    "showErrors to be 'always', 'touched' or 'submit'",
  );
  demand(/^(undefined|ignore|queue)$/.test(`${whileSubmitting}`), "whileSubmitting to be 'ignore' or 'queue'");
}

/** Starts the form that `make` gives. With an `owner`, the form lives as long as that, and the handle holds it weakly. */
export function openForm(
  view: Bindable<unknown>,
  { signal, ...settings }: FormSettings,
  make: (status: FormStatus, settings: FormSettings) => Form,
  owner?: object,
): FormModel {
  const status = new FormStatus();
  let ref: Ref<Form> | undefined;
  const binding = unite(signal, (add) => {
    const form = make(status, settings);
    form.start(owner);
    add(form.binding as Feed & Handle);
    ref = owner ? weakRef(form) : strongRef(form);
  });
  return handleFor(view, status, binding, ref);
}

function handleFor(view: Bindable<unknown>, status: FormStatus, binding: Binding, form?: Ref<Form>): FormModel {
  const members = {
    errors: status.errors.view,
    shownErrors: status.shownErrors.view,
    touched: status.touched.view,
    valid: status.valid.view,
    dirty: status.dirty.view,
    submitting: status.submitting.view,
    validating: status.validating.view,
    touch(target: Path | Bindable<unknown>, path?: Path): void {
      const keys = target instanceof Bindable ? pathWithin(view, partOf(view, target, path)) : keysOf(target);
      if (keys) form?.deref()?.touch(keys);
    },
    errorOf: errorFinder(view, status),
    validate(options?: unknown): Promise<boolean> {
      const patterns = pathsIn(options).map(keysOf);
      return form?.deref()?.submission.validate(patterns) ?? Promise.resolve(false);
    },
    submit(event?: unknown): Promise<boolean> {
      if (isEvent(event)) event.preventDefault();
      return form?.deref()?.submit() ?? Promise.resolve(false);
    },
    reset(next?: unknown): void {
      if (next === undefined || isEvent(next)) form?.deref()?.reset();
      else form?.deref()?.resetTo(next);
    },
  };
  return withBinding(members, binding) as FormModel;
}

/** The paths that a call of `validate` names. As a callback, it may get any value. */
function pathsIn(options: unknown): readonly Path[] {
  const { only = [''] } = (options ?? {}) as { only?: Path[] };
  const isBareList = Array.isArray(options) && typeof options[0] === 'string';
  demand(Array.isArray(only) && !isBareList, "a list of paths, as in validate({ only: ['name'] })");
  return only;
}

/** `reset` and `submit` may be passed as listeners. */
function isEvent(value: unknown): value is EventLike {
  return isObject(value) && typeof (value as Partial<EventLike>).preventDefault === 'function';
}
