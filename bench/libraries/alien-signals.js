// The floor: one hand-wired signal for each leaf, with no paths, no snapshots and no weak holding.

import { computed, effect, signal } from 'alien-signals';

const bind = (node, target) => effect(() => void (target.text = node()));

export function leaf(value, targets) {
  const node = signal(value.a.b.c);
  for (const target of targets) bind(node, target);
  return node;
}

export function table(rows, targets) {
  const cells = rows.map((row) => signal(row.label));
  const disposers = cells.map((cell, i) => bind(cell, targets[i]));
  return {
    write: (i, text) => cells[i](text),
    replace: (next) => next.forEach((row, i) => cells[i](row.label)),
    unbind: () => disposers.forEach((dispose) => dispose()),
  };
}

export const graph = {
  source: signal,
  derive: computed,
  read: (node) => node(),
  write: (node, value) => node(value),
  bind,
};
