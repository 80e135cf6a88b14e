import type { Collection, Key } from '../index';
import type { Fields } from './fields';

/** Puts the rows with these keys in this order. The others keep their places among them. */
export function arrange(list: Collection<Fields>, wanted: Key[]): void {
  const keys = list.keys.value;
  if (wanted.every((key, place) => key === keys[place])) return;
  const places = new Map(keys.map((key, place) => [key, place]));
  const ranks = new Map(wanted.filter((key) => places.has(key)).map((key, rank) => [key, rank]));
  // `next` is the first of `keys` that has not been passed, and `index` is where that row is by now.
  let [next, index] = [0, 0];
  for (const [key, rank] of ranks) {
    const place = places.get(key)!;
    for (; next < place; next++) {
      const other = ranks.get(keys[next]) ?? Infinity;
      if (other < rank) continue;
      // Of two rows that are out of order, the one that is further from home moves. So one moved row costs one move.
      if (other - rank <= place - next) break;
      index++;
    }
    if (place === next) [next, index] = [next + 1, index + 1];
    else list.move(key, place < next ? index - 1 : index++);
  }
}
