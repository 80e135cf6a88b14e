// A step that replaces a long array would keep the whole old one. Packing keeps only what the new one lacks:
//
//   the store has   [a, b, c, d, e, f, g, h, i, NEW]
//   undo restores   [a, b, c, d, OLD, f, g, h, i]
//   the step keeps  4 items from 0,  [OLD],  4 items from 5
//
// Objects and short arrays are kept as they are, unless a long array inside them can be packed.

import { fail, type Place } from '../errors';
import { copyPlain, isObject, isPlain, readPlain, type Container } from '../path/access';
import { isSame } from '../same';

/** Shorter arrays cost little, and come back as the very same array. */
const LONG = 32;
/** Fewer shared items than this take more room as a range than as items. */
const SHORTEST_RANGE = 4;
const MAX_DEPTH = 100;

/** Items to take from the base array. */
interface Range {
  start: number;
  count: number;
}

/** A value that needs its base to be whole again. */
export class Packed {
  constructor(
    /** For a long array: ranges of the base, and arrays of its own items. Else: a copy, which has packed members. */
    readonly parts: (Range | unknown[])[] | Container,
    readonly isSpliced: boolean,
  ) {}
}

/** What to keep of `value`, given that `base` will be at hand. With `isShallow`, its members keep their identity. */
export function pack(value: unknown, base: unknown, isShallow: boolean): unknown {
  return isObject(value) ? packInto(value, base, isShallow ? 0 : MAX_DEPTH, new Set()) : value;
}

function packInto(value: unknown, base: unknown, depth: number, seen: Set<object>): unknown {
  if (depth < 0 || value === base || !isObject(value) || !isObject(base) || !isPlain(value) || !isPlain(base)) {
    return value;
  }
  if (Array.isArray(value) !== Array.isArray(base) || seen.has(value)) return value;
  seen.add(value);
  const packMember = (member: unknown, other: unknown): unknown => packInto(member, other, depth - 1, seen);
  if (Array.isArray(value) && value.length > LONG) return packArray(value, base as unknown[], packMember);
  if (!depth) return value;
  let copy: Container | undefined;
  for (const [key, member] of Object.entries(value)) {
    const packed = packMember(member, readPlain(base as Container, key));
    if (packed instanceof Packed) (copy ??= copyPlain(value as Container))[key] = packed;
  }
  return copy ? new Packed(copy, false) : value;
}

function packArray(
  items: unknown[],
  base: unknown[],
  packMember: (member: unknown, other: unknown) => unknown,
): unknown {
  const parts: (Range | unknown[])[] = [];
  let positions: Map<unknown, number> | undefined;
  let isSmaller = false;
  let ownFrom = 0;
  let shift = 0;

  const rangeAt = (index: number, start: number): Range | undefined => {
    const most = start < 0 ? 0 : Math.min(items.length - index, base.length - start);
    let count = 0;
    while (count < most && isSame(items[index + count], base[start + count])) count++;
    return count < SHORTEST_RANGE ? undefined : { start, count };
  };
  const keepOwn = (end: number): void => {
    if (end === ownFrom) return;
    const own = items.slice(ownFrom, end);
    own.forEach((item, offset) => {
      own[offset] = packMember(item, base[ownFrom + offset + shift]);
      isSmaller ||= own[offset] instanceof Packed;
    });
    parts.push(own);
  };

  for (let index = 0; index < items.length;) {
    // The likely places come first, as the table of positions costs far more than the rest.
    let range = rangeAt(index, index + shift) ?? rangeAt(index, index + base.length - items.length);
    if (!range && index - ownFrom >= SHORTEST_RANGE) {
      positions ??= positionsIn(base);
      range = rangeAt(index, positions.get(items[index]) ?? -1);
    }
    if (!range) {
      index++;
      continue;
    }
    keepOwn(index);
    parts.push(range);
    isSmaller = true;
    shift = range.start - index;
    ownFrom = index += range.count;
  }
  keepOwn(items.length);
  return isSmaller ? new Packed(parts, true) : items;
}

function positionsIn(items: unknown[]): Map<unknown, number> {
  const positions = new Map<unknown, number>();
  for (let index = items.length - 1; index >= 0; index--) positions.set(items[index], index);
  return positions;
}

/** The value that `pack` was given. */
export function unpack(kept: unknown, base: unknown, place: Place): unknown {
  if (!(kept instanceof Packed)) return kept;
  if (!isObject(base) || Array.isArray(kept.parts) !== Array.isArray(base)) {
    fail('MISSING_PARENT', place, 'it was replaced by a write that the history did not record; call clear()');
  }
  if (!kept.isSpliced) {
    const copy = copyPlain(kept.parts as Container);
    for (const key of Object.keys(copy)) copy[key] = unpack(copy[key], readPlain(base as Container, key), place);
    return copy;
  }
  const from = base as unknown[];
  const items: unknown[] = [];
  let shift = 0;
  for (const part of kept.parts as (Range | unknown[])[]) {
    const at = items.length;
    const isOwn = Array.isArray(part);
    const taken = isOwn ? part : from.slice(part.start, part.start + part.count);
    if (!isOwn) shift = part.start - at;
    // `forEach` leaves holes as they are.
    taken.forEach((item, offset) => (items[at + offset] = unpack(item, from[at + offset + shift], place)));
    items.length = at + taken.length;
  }
  return items;
}
