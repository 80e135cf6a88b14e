import type { RowKeys } from '../data/parts';
import { isSplice, NOT_KEPT, type Action } from './action';

/** What one undo takes back, in the order that it was done. */
export type Step = Action[];

/** How many of an object's earlier parts are searched for one of the same field. */
const LOOK_BACK = 16;

/** Names the place of an action: a row that has a key by that, and all else by its segment. */
function placeOf({ path }: Action, keys: RowKeys): string {
  return JSON.stringify(
    path.map((segment, depth) => (keys[depth] === undefined || keys[depth] === null ? segment : [`${keys[depth]}`])),
  );
}

/** Whether `actions` begin where `step` began, and only overwrite what it wrote. Both may include observers' replies. */
export function repeats(step: Step, actions: Action[]): boolean {
  const fieldsOf = ({ path, keys }: Action): string =>
    JSON.stringify(path.filter((_, depth) => keys[depth] === undefined));
  if (fieldsOf(step[0]) !== fieldsOf(actions[0])) return false;
  const written = new Set(step.filter(({ kind }) => kind !== 'delete').map((action) => placeOf(action, action.keys)));
  return actions.every((action) => action.kind === 'set' && written.has(placeOf(action, action.previousKeys)));
}

/** Adds `actions` to `step`. From index `foldFrom` on, a 'set' is folded into an action at the same place just before it. */
export function extend(step: Step, actions: Action[], foldFrom: number): void {
  for (const action of actions) if (step.length <= foldFrom || !fold(step.at(-1)!, action)) step.push(action);
}

function isSamePlace(last: Action, next: Action): boolean {
  return placeOf(last, last.keys) === placeOf(next, next.previousKeys);
}

function fold(last: Action, next: Action): boolean {
  const canFold = next.kind === 'set' && last.kind !== 'delete' && !isSplice(last) && !last.parts === !next.parts;
  if (!canFold || !isSamePlace(last, next)) return false;
  // In a swap, the key that `last` put in is also that of another row.
  if (last.keys.some((key, depth) => key !== last.previousKeys[depth] && last.path[depth] !== next.path[depth]))
    return false;
  for (const part of next.parts ?? []) addPart(last.parts!, part);
  last.keys = next.keys;
  if (last.value === NOT_KEPT || next.value === NOT_KEPT) last.previous = last.value = NOT_KEPT;
  else last.value = next.value;
  return true;
}

/** The fields of an object do not depend on each other, as the rows of an array do. */
function addPart(parts: Action[], part: Action): void {
  const candidates = parts.slice(part.keys[0] === undefined ? -LOOK_BACK : -1).reverse();
  const earlier = candidates.find((other) => isSamePlace(other, part));
  if (!earlier || !fold(earlier, part)) parts.push(part);
}

/** Takes the `gone` actions out of a step, and those that have no parts left. */
export function without(step: Step, gone: Set<Action>): Step {
  if (!gone.size) return step;
  for (const action of step) action.parts &&= without(action.parts, gone);
  return step.filter((action) => !gone.has(action) && action.parts?.length !== 0);
}

/** Whether some of the actions may take others back, so that together they change nothing. */
export function mayCancelOut(actions: Action[]): boolean {
  const places = new Set(
    actions.flatMap((action) => [placeOf(action, action.keys), placeOf(action, action.previousKeys)]),
  );
  const isNested = ({ path }: Action): boolean => path.length !== actions[0].path.length;
  const hasBoth = ['add', 'delete'].every((kind) => actions.some((action) => action.kind === kind));
  return (
    places.size < actions.length ||
    hasBoth ||
    actions.some((action) => isNested(action) || (action.parts && mayCancelOut(action.parts)))
  );
}
