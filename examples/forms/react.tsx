import { Bindable } from 'bindable-ts';
import { formModel, type FormModel } from 'bindable-ts/form';
import { useBindable, useScope } from 'bindable-ts/react';
import { useId, useState } from 'react';
import * as z from 'zod';

const schema = z.object({ name: z.string().trim().min(1, 'Enter a name.'), email: z.email('Enter an email address.') });
type User = z.input<typeof schema>;

export function SignUp({ url }: { url: string }) {
  const [user] = useState(() => new Bindable<User>({ name: '', email: '' }));
  const [hasFailed, setFailed] = useState(false);
  const form = useScope(
    () =>
      formModel(user, {
        schema,
        async onSubmit(value, { signal }) {
          setFailed(false);
          const response = await fetch(url, { method: 'POST', body: JSON.stringify(value), signal });
          if (response.status === 409) return { errors: { email: 'That address is taken.' } };
          if (!response.ok) throw new Error(`The server answered ${response.status}.`);
        },
        onError: () => setFailed(true),
      }),
    [user, url],
  );

  return (
    <form onSubmit={(event) => (event.preventDefault(), form.submit())}>
      <Field form={form} user={user} path="name" label="Name" />
      <Field form={form} user={user} path="email" label="Email" />
      <button disabled={useBindable(form.submitting)}>Sign up</button>
      <p role="alert">{hasFailed && 'That did not work. Try again.'}</p>
    </form>
  );
}

type FieldProps = { form: FormModel<User>; user: Bindable<User>; path: keyof User; label: string };

function Field({ form, user, path, label }: FieldProps) {
  const id = useId();
  const error = useBindable(form.errorOf(user, path));
  return (
    <p>
      <label>
        {label}
        <input
          value={useBindable(user, path)}
          onChange={(event) => user.set(path, event.target.value)}
          onBlur={() => form.touch(path)}
          aria-invalid={Boolean(error)}
          aria-describedby={id}
        />
      </label>
      <small id={id}>{error}</small>
    </p>
  );
}
