import { Bindable, computed, type LiveList } from 'bindable-ts';

export function paged<Item>(list: LiveList<Item>, size: number) {
  const wanted = new Bindable(1);
  const pageCount = computed(() => Math.max(1, Math.ceil(list.count.value / size)));
  const inRange = (page: number) => Math.max(1, Math.min(Math.trunc(page) || 1, pageCount.value));
  const page = computed(() => inRange(wanted.value), { set: (page) => wanted.update(inRange(page)) });
  const rows = list.query({ offset: computed(() => (page.value - 1) * size), limit: size });
  // Without this, the page would jump back to its old number when the list grows again.
  const binding = pageCount.subscribe(() => wanted.modify(inRange));
  return { page, pageCount, rows, binding };
}
