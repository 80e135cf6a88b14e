import { Bindable, computed } from 'bindable-ts';
import { bindField, bindForm, bindText, bindWhen } from 'bindable-ts/dom';
import * as z from 'zod';

const payment = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('card'), number: z.string().regex(/^\d{16}$/, 'Enter 16 digits.') }),
  z.object({ kind: z.literal('invoice'), email: z.email('Enter an email address.') }),
]);
const schema = z.object({ payment });
type Order = z.infer<typeof schema>;

const blank = { card: { kind: 'card', number: '' }, invoice: { kind: 'invoice', email: '' } } as const;

export function checkout(element: HTMLFormElement, save: (order: Order) => Promise<void>) {
  element.innerHTML = `
    <label>Pay by <select><option value="card">Card</option><option value="invoice">Invoice</option></select></label>
    <div></div> <button>Pay</button>`;
  const order = new Bindable<Order>({ payment: blank.card });
  const form = bindForm(order, element, { schema, onSubmit: save });

  // A choice replaces the whole member, so that the value never has one member's tag and another's fields.
  const kind = computed(() => order.get('payment.kind'), { set: (kind) => order.set('payment', blank[kind]) });
  bindField(kind, element.querySelector('select')!);

  function field(label: string, path: 'payment.number' | 'payment.email') {
    const section = document.createElement('p');
    section.innerHTML = `<label>${label} <input></label> <small></small>`;
    bindField(order, path, section.querySelector('input')!);
    bindText(form.errorOf(order, path), section.querySelector('small')!);
    return section;
  }

  const isCard = computed(() => kind.value === 'card');
  bindWhen(isCard, element.querySelector('div')!, {
    render: () => field('Card number', 'payment.number'),
    otherwise: () => field('Send the invoice to', 'payment.email'),
  });
}
