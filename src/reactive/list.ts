// A linked list that is no more than its first item, so an empty one costs nothing. The first item's `before` is the
// last item, which makes appending O(1):
//
//   first ⇄ second ⇄ last → undefined
//     └─── before ────↗

export interface Listed<T> {
  before: T | undefined;
  after: T | undefined;
}

/** Returns the list's new first item. */
export function append<T extends Listed<T>>(first: T | undefined, item: T): T {
  item.after = undefined;
  if (!first) return (item.before = item);
  item.before = first.before;
  first.before = first.before!.after = item;
  return first;
}

/** Returns the list's new first item. `item.after` stays, so that a loop that stands on `item` can go on. */
export function remove<T extends Listed<T>>(first: T, item: T): T | undefined {
  const { before, after } = item;
  (after ?? first).before = before;
  item.before = undefined;
  if (item === first) return after;
  before!.after = after;
  return first;
}
