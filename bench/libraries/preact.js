import { computed, effect, signal } from '@preact/signals-core';

export const graph = {
  source: signal,
  derive: computed,
  read: (node) => node.value,
  write: (node, value) => (node.value = value),
  bind: (node, target) => effect(() => void (target.text = node.value)),
};
