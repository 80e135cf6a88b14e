// Brings a load into the value that a form goes back to, and leaves the form's edits out.
//
//   clean      { name: 'Ada', age: 36 }
//   previous   { name: 'Eve', age: 36 }     the name was edited
//   loaded     { name: 'Eve', age: 37 }     the load kept that edit, and brought an age
//   result     { name: 'Ada', age: 37 }

import { copyPlain, isObject, isPlain, type Container } from '../path/access';
import { ABSENT, define, fieldOf, findRow, type KeyedWrite } from './change';
import { findEdit } from './edits';
import { isRenamed, type KeyRule, type Renames } from './keys';
import { overlay } from './overlay';

/** `clean` with the loads that led to `present` laid over it. Its rows are found by key, as edits may have moved them. Class instances stay as they are. */
export function withLoads(clean: unknown, present: unknown, loads: readonly KeyedWrite[], rule: KeyRule): unknown {
  /** The clean version of each row that a load took out, in case that is a move. */
  const removed = new Map<KeyedWrite, unknown>();
  for (const load of loads) {
    const { kind, path, previous, value, movedFrom, renames } = load;
    const change = (part: unknown, at: KeyRule): unknown => {
      if (kind === 'delete' && path.length) return (removed.set(load, part), ABSENT);
      if (kind === 'set' && part !== ABSENT) return rebase(part, previous, value, at, renames, !path.length);
      return movedFrom ? rebase(removed.get(movedFrom) ?? ABSENT, movedFrom.previous, value, at, renames) : value;
    };
    if (kind !== 'notify') clean = changedAt(clean, present, load, 0, rule, change);
  }
  return clean;
}

/** The form's own record is the same one even if its key was edited, which `isRoot` says. */
function rebase(
  clean: unknown,
  previous: unknown,
  loaded: unknown,
  rule: KeyRule,
  renames?: Renames,
  isRoot?: boolean,
): unknown {
  const key = rule.objectKey(previous);
  if (clean === ABSENT || (!isRoot && key !== undefined && isObject(clean) && key !== rule.objectKey(clean)))
    return clean;
  if (Object.is(clean, previous) || (key !== undefined && !isRenamed(key, rule.objectKey(loaded), renames)))
    return loaded;
  const edit = findEdit(previous, loaded, rule, { renames });
  return overlay(clean, isRoot && edit?.kind === 'fields' ? { ...edit, key: undefined } : edit, rule);
}

function changedAt(
  holder: unknown,
  present: unknown,
  load: KeyedWrite,
  depth: number,
  rule: KeyRule,
  change: (part: unknown, rule: KeyRule) => unknown,
): unknown {
  if (depth === load.path.length) return change(holder, rule);
  if (!isObject(holder) || !isPlain(holder)) return holder;
  const [segment, key] = [load.path[depth], load.previousKeys[depth]];
  if (Array.isArray(holder) !== (key !== undefined)) return holder;
  if (!Array.isArray(holder)) {
    // An edit may have put another record here, and the load is about that one.
    const isLone = depth > 0 && load.keys[depth - 1] === undefined && !rule.reader.names.includes(`${segment}`);
    if (isLone && isObject(present) && rule.objectKey(holder) !== rule.objectKey(present)) return holder;
    const part = fieldOf(holder as Container, segment);
    const presentPart = isObject(present) ? (present as Container)[segment] : undefined;
    const changed = changedAt(part, presentPart, load, depth + 1, rule.below(`${segment}`), change);
    if (Object.is(changed, part)) return holder;
    const copy = copyPlain(holder as Container);
    if (changed === ABSENT) delete copy[segment];
    else define(copy, segment, changed);
    return copy;
  }
  const isAdded = load.kind === 'add' && depth === load.path.length - 1;
  const index = isAdded && key === null ? -1 : findRow(holder, key, segment as number, rule.rows());
  // A row that the clean value lacks was added by an edit, and one that it has already was removed by one.
  if (index < 0 && !isAdded) return holder;
  const presentRow = Array.isArray(present)
    ? present[findRow(present, load.keys[depth], segment as number, rule.rows())]
    : undefined;
  const changed = changedAt(index < 0 ? ABSENT : holder[index], presentRow, load, depth + 1, rule.rows(), change);
  const copy = holder.slice();
  copy.splice(index < 0 ? (segment as number) : index, index < 0 ? 0 : 1, ...(changed === ABSENT ? [] : [changed]));
  return copy;
}

/** A copy of `root` that has `value` at `path`, if that leads through plain data. */
export function withValue(root: unknown, [key, ...rest]: KeyedWrite['path'], value: unknown): unknown {
  if (key === undefined) return value;
  if (!isObject(root) || !isPlain(root)) return root;
  const part = (root as Container)[key];
  const changed = withValue(part, rest, value);
  return Object.is(changed, part) ? root : Object.assign(copyPlain(root as Container), { [key]: changed });
}
