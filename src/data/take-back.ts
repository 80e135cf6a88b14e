// Works out earlier versions of a value from the writes that led to it. It changes nothing, and copies what it must.

import { copyPlain, isContainer, isObject, isPlain, type Container } from '../path/access';
import type { Key } from '../path/types';
import { define } from './parts';

/** A write, with a path from the value that it was made in. */
export interface Write {
  kind: 'set' | 'add' | 'delete' | 'notify';
  path: Key[];
  value: unknown;
  previous: unknown;
}

export interface PastOptions {
  /** Leaves out the writes into class instances, so that the result holds no copy of one. */
  skipsInstances?: boolean;
  /** Says that plain data was written in place. What one write replaced may then hold an object that a later one changed. */
  isInPlace?: boolean;
}

interface TakeBackOptions extends Pick<PastOptions, 'skipsInstances'> {
  /** Gathers the earlier version of each object that was written into. */
  earlier?: Map<unknown, unknown>;
  /** Gives what to put back for a value that a write replaced, if that may have changed since. */
  asItWas?: (previous: unknown) => unknown;
}

/** What `root` was before `writes`. */
export function takeBack(
  root: unknown,
  writes: readonly Write[],
  { skipsInstances, earlier, asItWas }: TakeBackOptions = {},
): unknown {
  const top: Container = { root };
  const copies = new Set<unknown>();
  const enter = (holder: Container, key: Key): Container | undefined => {
    const part = holder[key];
    if (!isContainer(part) || (skipsInstances && !isPlain(part))) return undefined;
    if (copies.has(part)) return part;
    const copy = define(holder, key, copyPlain(part));
    copies.add(copy);
    earlier?.set(part, copy);
    return copy;
  };
  for (const { kind, path, previous } of [...writes].reverse()) {
    const keys = ['root', ...path];
    const key = keys.pop()!;
    const holder =
      kind !== 'notify' && keys.reduce<Container | undefined>((at, segment) => at && enter(at, segment), top);
    if (!holder) continue;
    const old = asItWas ? asItWas(previous) : previous;
    if (kind === 'set' || !Array.isArray(holder) || typeof key !== 'number') {
      if (kind === 'add') delete holder[key];
      else define(holder, key, old);
    } else if (kind === 'add') holder.splice(key, 1);
    else holder.splice(key, 0, old);
  }
  return top.root;
}

/** `value`, with the earlier version in place of each object that has one. */
function withEarlier(value: unknown, earlier: Map<unknown, unknown>, seen: Set<unknown>): unknown {
  if (earlier.has(value)) return withEarlier(earlier.get(value), earlier, seen.add(earlier.get(value)));
  if (!isObject(value) || !isPlain(value) || seen.has(value)) return value;
  seen.add(value);
  let copy: Container | undefined;
  for (const [key, part] of Object.entries(value)) {
    const old = withEarlier(part, earlier, seen);
    if (!Object.is(old, part)) define((copy ??= copyPlain(value as Container)), key, old);
  }
  return copy ?? value;
}

/** The value before and after each run of the `writes` that pass `test`, in order. All of them led to `present`. */
export function runsOf<W extends Write>(
  present: unknown,
  writes: readonly W[],
  test: (write: W) => boolean,
  { skipsInstances, isInPlace }: PastOptions,
): [before: unknown, after: unknown][] {
  const runs: [unknown, unknown][] = [];
  const earlier = new Map<unknown, unknown>();
  const asItWas = (previous: unknown): unknown =>
    isInPlace && earlier.size ? withEarlier(previous, earlier, new Set()) : previous;
  const first = writes.findIndex(test);
  for (let end = writes.length, after = present; first >= 0 && end > first;) {
    let start = end - 1;
    while (start > first && test(writes[start - 1]) === test(writes[start])) start--;
    const before = takeBack(after, writes.slice(start, end), { skipsInstances, earlier, asItWas });
    if (test(writes[start])) runs.push([before, after]);
    [end, after] = [start, before];
  }
  return runs.reverse();
}
