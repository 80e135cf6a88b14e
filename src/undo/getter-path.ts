// A getter may give another object by the time of an undo, so a write through one is kept by where its object lives:
//
//   current.stock   →   rows.3.stock

import { dataPathTo } from '../data/data-path';
import type { KeyRule } from '../data/keys';
import type { RowKeys } from '../data/parts';
import { isContainer, isInstance, readKeys } from '../path/access';
import type { Key } from '../path/types';
import type { FedChange } from '../store/adapter';

type Place = Pick<FedChange, 'path' | 'keys' | 'previousKeys'>;

/** Where a change was made, by a path without getters if there is one. `holder` holds the end of the path. */
export function placeOf(change: FedChange, root: unknown, holder: unknown, rule: KeyRule): Place {
  const above = passesGetter(root, change.path) && dataPathTo(root, holder);
  if (!above) return change;
  const rows: RowKeys = above.map((segment, depth) => {
    rule = rule.below(segment);
    return Array.isArray(readKeys(root, above, depth))
      ? (rule.keyOf(readKeys(root, above, depth + 1)) ?? null)
      : undefined;
  });
  // The write may have changed the key of its own row.
  const before = rows.map((key) =>
    key === undefined ? key : (change.previousKeys[change.keys.lastIndexOf(key)] ?? key),
  );
  return {
    path: [...above, change.path.at(-1)!],
    keys: [...rows, change.keys.at(-1)],
    previousKeys: [...before, change.previousKeys.at(-1)],
  };
}

function passesGetter(holder: unknown, path: Key[]): boolean {
  for (let depth = 0; depth < path.length - 1 && isContainer(holder); depth++) {
    if (isInstance(holder) && !Object.prototype.propertyIsEnumerable.call(holder, path[depth])) return true;
    holder = holder[path[depth]];
  }
  return false;
}
