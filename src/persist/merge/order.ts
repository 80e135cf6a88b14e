/** A row of one side. If `joined` is missing, the other side deleted it. */
export interface Seat<R> {
  joined: R | undefined;
  /** Whether both sides have the row. */
  isCommon: boolean;
}

/**
 * Puts the rows of two sides in one order. The common rows go as `leader` has them, and any other row stays in front of
 * the common row that followed it. So `a x b` and `a b y` give `a x b y`. Rows that `follower` put first stay first.
 */
export function interleave<R>(leader: Seat<R>[], follower: Seat<R>[]): R[] {
  const [leading, following] = [gapsOf(leader), gapsOf(follower)];
  const [[firstLeading], [firstFollowing]] = [leading.keys(), following.keys()];
  const result: R[] = [];
  const add = (seats: Seat<R>[]): void => seats.forEach(({ joined }) => joined && result.push(joined));
  if (firstFollowing !== firstLeading && firstFollowing) add(following.get(firstFollowing)!.splice(0));
  for (const [common, gap] of leading) {
    const other = following.get(common)!;
    if ([gap, other].every((seats) => seats.some(({ joined }) => !joined))) {
      // Each side replaced rows here, as in a list of numbers, so each new row keeps its position.
      for (let i = 0; i < gap.length || i < other.length; i++) add([...gap.slice(i, i + 1), ...other.slice(i, i + 1)]);
    } else {
      add(gap);
      add(other);
    }
    if (common) result.push(common);
  }
  return result;
}

/** The rows in front of each common row, and under `undefined` those at the end. */
function gapsOf<R>(seats: Seat<R>[]): Map<R | undefined, Seat<R>[]> {
  const gaps = new Map<R | undefined, Seat<R>[]>();
  let gap: Seat<R>[] = [];
  for (const seat of seats) {
    if (seat.isCommon) gaps.set(seat.joined, gap);
    if (seat.isCommon) gap = [];
    else gap.push(seat);
  }
  return gaps.set(undefined, gap);
}
