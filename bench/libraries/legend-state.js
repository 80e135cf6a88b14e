import { observable } from '@legendapp/state';

function bind(node, target) {
  target.text = node.peek();
  return node.onChange(({ value }) => (target.text = value));
}

export function leaf(value, targets) {
  const node = observable(value).a.b.c;
  for (const target of targets) bind(node, target);
  return (text) => node.set(text);
}

export function table(rows, targets) {
  const state = observable({ rows });
  const cells = targets.map((_, i) => state.rows[i].label);
  const disposers = cells.map((cell, i) => bind(cell, targets[i]));
  return {
    write: (i, text) => cells[i].set(text),
    replace: (next) => state.rows.set(next),
    unbind: () => disposers.forEach((dispose) => dispose()),
  };
}
