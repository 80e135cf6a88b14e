// A reply may hold less than the whole row, and may be older than what a poll has brought meanwhile.

import { difference, patched, type Fields } from './fields';
import type { Pending } from './row';

/** Whether the reply is plainly not the whole row: it lacks a field that the edit wrote, or all of the other `names`. */
export function isPartial(reply: Fields, { patch }: Pending, names: string[]): boolean {
  const others = names.filter((name) => patch[name] === undefined);
  const isMissing = (name: string): boolean => !(name in reply);
  const lacksWritten = names.some((name) => (patch[name] ?? null) !== null && isMissing(name));
  return lacksWritten || (!!others.length && others.every(isMissing));
}

/** The reply, with the `news` of each field that has changed since `before` and that the reply still has as it was then. */
export function withNews(reply: Fields, before: Fields, news: Fields): Fields {
  const replied = difference(before, reply);
  const kept = Object.entries(difference(before, news)).filter(([name]) => !Object.hasOwn(replied, name));
  return kept.length ? patched(reply, Object.fromEntries(kept)) : reply;
}
