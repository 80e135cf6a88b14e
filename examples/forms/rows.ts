import { collection, type Bindable } from 'bindable-ts';
import { bindField, bindForm, bindList, bindText } from 'bindable-ts/dom';
import * as z from 'zod';

const lineSchema = z.object({ id: z.string(), text: z.string().min(1, 'Say what it is.') });
const schema = z.object({ lines: z.array(lineSchema).min(1, 'Add a line.') });
type Invoice = z.infer<typeof schema>;

export function editLines(
  invoice: Bindable<Invoice>,
  element: HTMLFormElement,
  save: (value: Invoice) => Promise<void>,
) {
  element.innerHTML = '<ol></ol> <p role="alert"></p> <button type="button">Add a line</button> <button>Save</button>';
  const form = bindForm(invoice, element, { schema, onSubmit: save });
  const lines = collection(invoice, 'lines');

  bindList(lines, element.querySelector('ol')!, (line) => {
    const row = document.createElement('li');
    row.innerHTML = `
      <label>Item <input></label> <small></small>
      <button type="button">Move up</button> <button type="button">Remove</button>`;
    bindField(line, 'text', row.querySelector('input')!);
    bindText(form.errorOf(line, 'text'), row.querySelector('small')!);

    const [up, remove] = row.querySelectorAll('button');
    up.onclick = () => lines.move(line.get('id'), Math.max(0, lines.keys.value.indexOf(line.get('id')) - 1));
    remove.onclick = () => lines.remove(line.get('id'));
    return row;
  });

  bindText(form.errorOf(invoice, 'lines'), element.querySelector('[role=alert]')!);
  element.querySelector<HTMLElement>(':scope > button')!.onclick = () =>
    lines.add({ id: crypto.randomUUID(), text: '' });
}
