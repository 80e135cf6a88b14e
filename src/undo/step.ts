import { readKeys } from '../path/access';
import { isDeepEqual } from '../data/equal';
import type { Key } from '../path/types';
import type { Change } from '../store/types';
import { pack, Packed, unpack } from './pack';
import { isAtIndex } from './runs';

/** The changes of one step, in order. Of a 'set', the side that the store does not hold may be packed against the other. */
export type Step = Change[];

const nameOf = (path: readonly Key[]): string => JSON.stringify(path);

/** Whether `changes` begin where `step` began, and only overwrite what it wrote. Both may include observers' replies. */
export function repeats(step: Step, changes: Change[]): boolean {
  if (nameOf(step[0].path) !== nameOf(changes[0].path)) return false;
  const written = new Set(step.filter(({ kind }) => kind !== 'delete').map(({ path }) => nameOf(path)));
  return changes.every(({ kind, path }) => kind === 'set' && written.has(nameOf(path)));
}

/** Whether a load changed something that `step` relies on. */
export function overlaps(load: Change, step: Step): boolean {
  // An item that comes or goes moves its neighbours.
  const isShift = isAtIndex(load);
  const loaded = isShift ? load.path.slice(0, -1) : load.path;
  const checked = new Set<string>();
  return step.some(({ path }) => {
    if (!loaded.every((key, index) => index >= path.length || key === path[index])) return false;
    if (isShift) return true;
    // A write inside a row depends on that row being as it was. One that ends at an index depends on the whole array.
    const firstIndex = path.findIndex((key) => typeof key === 'number');
    const keys = path.slice(loaded.length, firstIndex < 0 ? undefined : Math.min(firstIndex + 1, path.length - 1));
    if (checked.size === checked.add(nameOf(keys)).size) return false;
    return !isDeepEqual(readKeys(load.previous, keys), readKeys(load.value, keys));
  });
}

/** Adds `changes` to `step`. A 'set' is folded into a change of the same path just before it, from index `foldFrom` on. */
export function extend(step: Step, changes: Change[], inPlace: boolean, foldFrom: number): void {
  const unpackable = inPlace ? changedLater(changes) : undefined;
  for (const change of changes) {
    const { kind, path, value } = change;
    let { previous } = change;
    const last = step.length > foldFrom ? step.at(-1) : undefined;
    const canPack = !unpackable?.has(change);
    if (canPack && kind === 'set' && last && last.kind !== 'delete' && nameOf(last.path) === nameOf(path)) {
      if (last.kind === 'add') {
        last.value = value;
        continue;
      }
      previous = unpack(step.pop()!.previous, previous, path);
    }
    if (canPack && kind === 'set') previous = pack(previous, value, inPlace);
    step.push({ kind, path, value: previous instanceof Packed ? undefined : value, previous });
  }
}

/** The changes whose array was then written in place, and so is no longer what was set. */
function changedLater(changes: Change[]): Set<Change> {
  const found = new Set<Change>();
  const arraysAt = new Map<string, Change[]>();
  for (const change of changes) {
    const { path, value } = change;
    const earlier = arraysAt.size && path.length ? arraysAt.get(nameOf(path.slice(0, -1))) : undefined;
    earlier?.splice(0).forEach((set) => found.add(set));
    if (change.kind !== 'set' || !Array.isArray(value)) continue;
    const sets = arraysAt.get(nameOf(path)) ?? [];
    arraysAt.set(nameOf(path), sets);
    sets.push(change);
  }
  return found;
}
