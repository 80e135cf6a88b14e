import { isContainer } from '../path/access';
import { toKey } from '../path/parse';
import type { Key } from '../path/types';

/**
 * The shortest path from `root` to `target` by own fields, so never by a class's getter. With `asRow`, it ends at an
 * index of an array. It searches the whole value.
 */
export function dataPathTo(root: unknown, target: unknown, asRow?: boolean): Key[] | undefined {
  const reachedBy = new Map<unknown, [holder: unknown, key: string] | undefined>([[root, undefined]]);
  const pathTo = (part: unknown): Key[] => {
    const step = reachedBy.get(part);
    return step ? [...pathTo(step[0]), toKey(step[1])] : [];
  };
  if (root === target && !asRow) return [];
  for (const holder of reachedBy.keys()) {
    for (const [key, part] of isContainer(holder) ? Object.entries(holder) : []) {
      if (part === target && (!asRow || Array.isArray(holder))) return [...pathTo(holder), toKey(key)];
      if (isContainer(part) && !reachedBy.has(part)) reachedBy.set(part, [holder, key]);
    }
  }
  return undefined;
}
