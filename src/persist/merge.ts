// A three-way merge: what changed here since `base` is laid over what arrived. Comparing values, and not replaying a
// log of writes, also finds the edits inside a whole-value update or a change made in place.

import { isObject, type Container } from '../path/access';
import { isDeepEqual } from '../path/equal';
import { NO_VALUE } from '../store/adapter';
import { isRecord, keysOf } from './data';
import { isSameRow, origins } from './origins';

/** The paths that were written here, as a tree. A comparison misses a write that restored the base value. */
export type Written = Map<string, Written>;

/** Local changes win where both sides changed. Parts of `local` that come out the same keep their identity. */
export function merge(
  base: unknown,
  local: unknown,
  remote: unknown,
  written?: Written,
  ancestors: unknown[] = [],
): unknown {
  if (isDeepEqual(local, remote)) return local;
  if (!ancestors.includes(local)) {
    const inner = [...ancestors, local];
    if (isRecord(local) && isRecord(remote))
      return mergeRecords(isRecord(base) ? base : {}, local, remote, written, inner);
    if (Array.isArray(local) && Array.isArray(remote) && Array.isArray(base))
      return mergeArrays(base, local, remote, inner);
  }
  return (written && !isObject(local)) || !isDeepEqual(local, base) ? local : remote;
}

function mergeRecords(
  base: Container,
  local: Container,
  remote: Container,
  written: Written | undefined,
  ancestors: unknown[],
): Container {
  const result = Object.create(Object.getPrototypeOf(remote)) as Container;
  for (const key of new Set([...keysOf(remote), ...keysOf(local)])) {
    const [was, here, there] = [base, local, remote].map((side) => (Object.hasOwn(side, key) ? side[key] : NO_VALUE));
    const value = merge(was, here, there, written?.get(key), ancestors);
    if (value !== NO_VALUE) result[key] = value;
  }
  return result;
}

function mergeArrays(base: unknown[], local: unknown[], remote: unknown[], ancestors: unknown[]): unknown[] {
  if (isDeepEqual(base, remote)) return local;
  if (isDeepEqual(base, local)) return remote.map((item, i) => (isDeepEqual(item, local[i]) ? local[i] : item));

  const [localOrigins, remoteOrigins] = [origins(base, local), origins(base, remote)];
  const byOrigin = (items: unknown[], from: number[]): Map<number, unknown> =>
    new Map(from.map((origin, i) => [origin, items[i]]));
  const [here, there] = [byOrigin(local, localOrigins), byOrigin(remote, remoteOrigins)];
  // The order comes from the side that changed it, and from the remote one if both did.
  const isRemoteInOrder = remote.length === base.length && remoteOrigins.every((origin, i) => origin === i);
  const [items, from] = isRemoteInOrder ? [local, localOrigins] : [remote, remoteOrigins];
  const localNew = local.filter((_, i) => localOrigins[i] < 0);
  const merged = from.flatMap((origin, i) => {
    // If both sides added the same row, the local one stands for it.
    if (origin < 0)
      return [isRemoteInOrder ? items[i] : (localNew.find((item) => isSameRow(item, items[i])) ?? items[i])];
    return here.has(origin) ? [merge(base[origin], here.get(origin), there.get(origin), undefined, ancestors)] : [];
  });
  if (isRemoteInOrder) return merged;

  const firstOld = localOrigins.findIndex((origin) => origin >= 0);
  const remoteNew = remote.filter((_, i) => remoteOrigins[i] < 0);
  const isAdded = (item: unknown, i: number): boolean =>
    localOrigins[i] < 0 && !remoteNew.some((other) => isSameRow(item, other));
  return [
    ...local.filter((item, i) => i < firstOld && isAdded(item, i)),
    ...merged,
    ...local.filter((item, i) => i > firstOld && isAdded(item, i)),
  ];
}
