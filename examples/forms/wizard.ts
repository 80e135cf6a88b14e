import { Bindable } from 'bindable-ts';
import { bindAttribute, bindForm, bindText } from 'bindable-ts/dom';
import * as z from 'zod';

const schema = z.object({
  email: z.email('Enter an email address.'),
  address: z.object({ city: z.string().min(1, 'Enter a city.') }),
});
const steps = [['email'], ['address']] as const;

export function wizard(element: HTMLFormElement, save: (order: z.output<typeof schema>) => Promise<void>) {
  element.innerHTML = `
    <fieldset><label>Email <input name="email"></label> <small></small></fieldset>
    <fieldset><label>City <input name="address.city"></label> <small></small></fieldset>
    <button type="button">Back</button> <button></button>`;
  const sections = element.querySelectorAll('fieldset');
  const [back, next] = element.querySelectorAll('button');

  const order = new Bindable({ email: '', address: { city: '' } });
  const step = new Bindable(0);
  const last = steps.length - 1;

  // This listener comes before that of bindForm, so it can turn a submit into "Next".
  element.addEventListener('submit', async (event) => {
    const from = step.value;
    if (from === last) return;
    event.preventDefault();
    const isRight = await form.validate({ only: steps[from] });
    if (!isRight) sections[from].querySelector<HTMLElement>('[aria-invalid=true]')?.focus();
    else if (step.value === from) step.update(from + 1);
  });
  back.onclick = () => step.update(step.value - 1);

  const form = bindForm(order, element, { schema, onSubmit: save });
  bindText(form.errorOf(order, 'email'), sections[0].querySelector('small')!);
  bindText(form.errorOf(order, 'address.city'), sections[1].querySelector('small')!);

  sections.forEach((section, index) => bindAttribute(step, section, 'hidden', { transform: (now) => now !== index }));
  bindAttribute(step, back, 'disabled', { transform: (now) => now === 0 });
  bindText(step, next, { transform: (now) => (now === last ? 'Order' : 'Next') });
  step.subscribe((now) => sections[now].querySelector('input')!.focus(), { immediate: false });
}
