import { computed, matches, type Bindable, type ReadonlyBindable } from 'bindable-ts';
import { bindAttribute, bindText, bindWhen } from 'bindable-ts/dom';
import { bindCell } from './cells';
import { euros, find, stamp } from './page';
import { worthOf, type Product } from './product';
import { selected } from './state';
import { server } from './sync';

export function renderRow(product: Bindable<Product>, index: ReadonlyBindable<number>): HTMLElement {
  const row = stamp('#row');
  const state = server.stateOf(product.at('id'));
  // Both IDs are read anew, since the server gives a new product another.
  const isSelected = computed(() => matches(selected, 'id', product.get('id')).value);
  bindText(product, 'id', find('[role=rowheader]', row), { transform: (id) => (typeof id === 'number' ? id : 'New') });
  bindText(product, find('.worth', row), { transform: (product) => euros(worthOf(product)) });
  bindAttribute(product, 'id', row, 'data-id');
  bindAttribute(state, 'status', row, 'data-status');
  bindAttribute(index, row, 'aria-rowindex', { transform: (index) => index + 2 });
  bindAttribute(isSelected, row, 'aria-current');
  for (const input of row.querySelectorAll('input')) bindCell(product, input);

  bindWhen(state, 'errors', row, {
    render(errors) {
      const refusal = stamp('#refusal');
      bindText(errors, find('span', refusal), { transform: (all) => `Not saved. ${Object.values(all).join(' ')}` });
      find('button', refusal).onclick = () => (find('input', row).focus(), server.discard(product.get('id')));
      return refusal;
    },
  });
  return row;
}
