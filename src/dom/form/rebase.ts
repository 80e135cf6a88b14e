// Brings a load into the value that a form goes back to, and leaves the form's edits out.
//
//   clean      { name: 'Ada', age: 36 }
//   previous   { name: 'Eve', age: 36 }     the name was edited
//   loaded     { name: 'Eve', age: 37 }     the load kept that edit, and brought an age
//   result     { name: 'Ada', age: 37 }

import { copyPlain, isObject, isPlain, readPlain, type Container } from '../../path/access';
import { isDeepEqual } from '../../data/equal';
import type { Key } from '../../path/types';

const isData = (value: unknown): value is Container => isObject(value) && isPlain(value);

export function rebase(clean: unknown, previous: unknown, loaded: unknown, outer: unknown[] = []): unknown {
  if (Object.is(clean, previous)) return loaded;
  if (isDeepEqual(previous, loaded)) return clean;
  if (!isData(clean) || !isData(previous) || !isData(loaded) || outer.includes(loaded)) return loaded;
  const inner = [...outer, loaded];
  if ([clean, previous, loaded].some(Array.isArray)) {
    const isList = Array.isArray(clean) && Array.isArray(previous) && Array.isArray(loaded);
    return isList ? rebaseRows(clean, previous, loaded, inner) : loaded;
  }
  const result = copyPlain(clean);
  for (const key of new Set([...Object.keys(previous), ...Object.keys(loaded)])) {
    if (key === '__proto__') continue;
    const [was, now] = [readPlain(previous, key), readPlain(loaded, key)];
    if (!Object.hasOwn(loaded, key)) delete result[key];
    else if (!Object.hasOwn(previous, key)) result[key] = now;
    else if (!isDeepEqual(was, now)) result[key] = rebase(readPlain(clean, key), was, now, inner);
  }
  return result;
}

/** Rows go by their `id` if all have one, and else by position. */
function rebaseRows(clean: unknown[], previous: unknown[], loaded: unknown[], outer: unknown[]): unknown[] {
  const idOf = (row: unknown): unknown => (isData(row) ? row.id : undefined);
  if ([...clean, ...previous, ...loaded].some((row) => idOf(row) === undefined)) {
    if (previous.length !== loaded.length && clean.length !== previous.length) return loaded;
    const rows = loaded.length === previous.length ? clean : loaded;
    const isInAll = (index: number): boolean => index < clean.length && index < previous.length;
    return rows.map((row, i) => (isInAll(i) ? rebase(clean[i], previous[i], loaded[i], outer) : row));
  }
  const [cleanRows, previousRows] = [clean, previous].map((rows) => new Map(rows.map((row) => [idOf(row), row])));
  const result = loaded.flatMap((row) => {
    const id = idOf(row);
    if (!previousRows.has(id)) return [row];
    // A row that the clean value lacks was added by an edit.
    return cleanRows.has(id) ? [rebase(cleanRows.get(id), previousRows.get(id), row, outer)] : [];
  });
  // And one that only the clean value has was removed by an edit.
  const loadedIds = new Set(loaded.map(idOf));
  clean.forEach((row, i) => previousRows.has(idOf(row)) || loadedIds.has(idOf(row)) || result.splice(i, 0, row));
  return result;
}

/** A copy of `root` in which `change` has been made to the part at `keys`. Class instances stay as they are. */
export function changedAt(root: unknown, keys: readonly Key[], change: (part: unknown) => unknown): unknown {
  if (!keys.length) return change(root);
  if (!isData(root)) return root;
  const part = readPlain(root, keys[0]);
  const changed = changedAt(part, keys.slice(1), change);
  return Object.is(changed, part) ? root : Object.assign(copyPlain(root), { [keys[0]]: changed });
}
