import { isObject } from '../path/access';
import { isDeepEqual } from '../path/equal';
import { isRecord } from './data';

/**
 * For each item, the index in `base` of the item that it was, or -1. Rows with the same `id`, and equal items, match
 * wherever they are. Any other item that stands where an unmatched one stood is taken as an edit of it.
 */
export function origins(base: unknown[], items: unknown[]): number[] {
  const found = Array.from(items, (item, i) => (i < base.length && isSameRow(item, base[i]) ? i : -1));
  const taken = new Set(found);
  const free = new Map<string, number[]>();
  base.forEach((item, i) => {
    if (taken.has(i)) return;
    const print = fingerprint(item);
    if (!free.has(print)) free.set(print, []);
    free.get(print)!.push(i);
  });
  found.forEach((origin, i) => {
    if (origin >= 0) return;
    const candidates = free.get(fingerprint(items[i])) ?? [];
    const match = candidates.findIndex((candidate) => isSameRow(items[i], base[candidate]));
    if (match >= 0) taken.add((found[i] = candidates.splice(match, 1)[0]));
  });
  let next = 0;
  return found.map((origin, i) => {
    if (origin < 0 && next < base.length && !taken.has(next) && idOf(items[i]) === undefined)
      taken.add((origin = next));
    if (origin >= 0) next = origin + 1;
    return origin;
  });
}

function idOf(item: unknown): unknown {
  return isRecord(item) && !isObject(item.id) ? (item.id ?? undefined) : undefined;
}

export function isSameRow(a: unknown, b: unknown): boolean {
  return idOf(a) === undefined ? isDeepEqual(a, b) : idOf(a) === idOf(b);
}

/** A text that matching items share, to find candidates without comparing all pairs. */
function fingerprint(item: unknown): string {
  if (!isObject(item) || idOf(item) !== undefined) return String(idOf(item) ?? item);
  return Object.values(item)
    .map((part) => (isObject(part) ? '' : String(part)))
    .sort()
    .join();
}
