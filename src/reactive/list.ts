// A linked list that is no more than its first item, so an empty one costs nothing. The first item's `prior` is the
// last item, which makes appending O(1):
//
//   first ⇄ second ⇄ last → undefined
//     └─── prior ─────↗

export interface Listed<T> {
  prior: T | undefined;
  after: T | undefined;
}

/** Returns the list's new first item. */
export function append<T extends Listed<T>>(first: T | undefined, item: T): T {
  item.after = undefined;
  if (!first) return (item.prior = item);
  item.prior = first.prior;
  first.prior = first.prior!.after = item;
  return first;
}

/** Returns the list's new first item. `item.after` stays, so that a loop that stands on `item` can go on. */
export function remove<T extends Listed<T>>(first: T, item: T): T | undefined {
  const { prior, after } = item;
  (after ?? first).prior = prior;
  item.prior = undefined;
  if (item === first) return after;
  prior!.after = after;
  return first;
}
