// Editing in place. Each key writes to the collection, so the total follows. The row is sent when the focus leaves it.

import { computed, scope, type Bindable, type ReadonlyBindable } from 'bindable-ts';
import { bindAttribute, bindField } from 'bindable-ts/dom';
import * as v from 'valibot';
import { codecs, find } from './page';
import { pick, productSchema, type Field } from './product';
import type { Row } from './state';
import { poll } from './sync';

/** A field of a product that refuses what breaks its rules. The input then shows that as its own error. */
function checked<F extends Field>(product: Bindable<Row | undefined>, field: F): Bindable<Row[F]> {
  return computed(() => product.value![field], {
    set: (value) => product.modify((row) => ({ ...row!, [field]: v.parse(productSchema.entries[field], value) })),
  });
}

/** Binds the inputs of a row, and returns the function that finishes an edit. */
export function bindCells(product: Bindable<Row | undefined>, row: HTMLElement, isTabStop: ReadonlyBindable<boolean>) {
  const inputs = [...row.querySelectorAll('input')];
  const [name, price, units] = inputs;
  bindField(checked(product, 'name'), name);
  bindField(checked(product, 'price'), price, { codec: codecs.price });
  bindField(checked(product, 'units'), units, { codec: codecs.units });
  for (const input of inputs) {
    input.ariaLabel = `${input.name} of no. ${product.get('id')}`;
    bindAttribute(isTabStop, input, 'tabindex', { transform: (is) => (is ? 0 : -1) });
  }

  let wrong: Field[] = [];

  function begin({ target }: Event): void {
    const { before = product.value, unsent = [], ...rest } = product.value!;
    product.update({ ...rest, before, unsent: [...new Set([...unsent, (target as HTMLInputElement).name as Field])] });
  }

  function finish(): void {
    const { before, ...rest } = product.value!;
    if (!before) return;
    // A cell that is left with an error goes back to its old value, and not to the last key that happened to be valid.
    product.update({ ...rest, ...pick(before, wrong) });
    poll();
  }

  // These run before and after the input's own binding.
  row.addEventListener('input', begin, { capture: true });
  row.addEventListener('input', () => (wrong = inputs.filter((it) => it.ariaInvalid).map((it) => it.name as Field)));
  row.addEventListener('focusout', (event) => row.contains(event.relatedTarget as Node) || finish());
  // A row that scrolls out of the DOM may get no focusout.
  scope(() => finish);
  return finish;
}

for (const type of ['input', 'focusin']) {
  find('#rows').addEventListener(type, ({ target }) => {
    find('#problem').textContent = (target as HTMLInputElement).validationMessage;
  });
}
