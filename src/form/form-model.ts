import type { Bindable, Key } from '../index';
import type { Schema } from '../schema';
import { writableViewAt } from '../store/adapter';
import { Form } from './form';
import { demandSettings, openForm } from './open-form';
import type { FormModel, FormModelOptions } from './types';

/**
 * Keeps the errors, touches and clean value of a form, and submits it. It needs no DOM, so your own controls write to the
 * store.
 *
 * @example
 * const form = formModel(user, { schema: z.object({ name: z.string().min(1) }), onSubmit: save });
 * user.set('name', 'Ada');
 * await form.submit();
 */
export function formModel<T, S extends Schema | undefined = Schema, C extends Key = never, Same extends T = T>(
  store: Bindable<T>,
  // Only the store decides `T`. `NoInfer<T>` would hide the paths of a union, such as an item's `Person | undefined`.
  options?: FormModelOptions<Same, S, C>,
): FormModel<T>;
export function formModel(store: object, options: object = {}): FormModel {
  const view = writableViewAt(store);
  demandSettings(options);
  return openForm(view, options, (status, settings) => new Form(view, status, settings));
}
