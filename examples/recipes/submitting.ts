import { Bindable } from 'bindable-ts';
import { bindAttribute, bindForm, bindText } from 'bindable-ts/dom';
import { z } from 'zod';

const schema = z.object({ email: z.email('Enter an email address.') });

export function signUp(form: HTMLFormElement, url: string) {
  const failure = new Bindable('');
  const account = new Bindable({ email: '' });
  const { errorOf, submitting } = bindForm(account, form, {
    schema,
    async onSubmit(value, { signal }) {
      failure.update('');
      const response = await fetch(url, { method: 'POST', body: JSON.stringify(value), signal });
      if (response.status === 409) return { errors: { email: 'That address is taken.' } };
      if (!response.ok) throw new Error(`The server answered ${response.status}.`);
    },
    onError: () => failure.update('That did not work. Try again.'),
  });
  bindText(errorOf(account, 'email'), form.querySelector('small')!);
  bindText(failure, form.querySelector('[role=alert]')!);
  bindAttribute(submitting, form, 'aria-busy');
}
