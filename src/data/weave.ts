/**
 * Adds to `order` the members of `other` that it lacks. Those that `other` begins with stay at the start, those that it
 * ends with stay at the end, and each of the rest goes before the member that followed it.
 */
export function weave<T>(order: readonly T[], other: readonly T[]): T[] {
  const known = new Set(order);
  const runs = new Map<T, T[]>();
  let first: T[] | undefined;
  let run: T[] = [];
  for (const member of other) {
    if (known.has(member)) {
      if (first) runs.set(member, run);
      else first = run;
      run = [];
    } else {
      run.push(member);
    }
  }
  return [...(first ?? []), ...order.flatMap((member) => [...(runs.get(member) ?? []), member]), ...run];
}
