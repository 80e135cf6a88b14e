// A computed total, undo, and a two-way link with a conversion.

import { Bindable, computed, link, undoable } from 'bindable-ts';

const cart = new Bindable({
  items: [
    { name: 'Tea', price: 3, quantity: 1 },
    { name: 'Scone', price: 2, quantity: 2 },
  ],
});
const total = computed(() => cart.get('items').reduce((sum, item) => sum + item.price * item.quantity, 0));
total.subscribe((sum) => console.log(`total: ${sum}`));

const history = undoable(cart);
cart.set('items.0.quantity', 3);
cart.delete('items.1');
history.undo();
history.undo();

const oven = new Bindable({ celsius: 20, fahrenheit: 0 });
link(oven.at('celsius'), oven.at('fahrenheit'), { to: (c) => c * 1.8 + 32, from: (f) => (f - 32) / 1.8 });
console.log(`${oven.get('celsius')} °C = ${oven.get('fahrenheit')} °F`);
oven.set('fahrenheit', 212);
console.log(`${oven.get('celsius')} °C = ${oven.get('fahrenheit')} °F`);
