import type { Splice } from '../store/splice';
import type { Change } from '../store/types';

/** Changes that add or delete neighbouring items of what may be an array, and so amount to one splice. */
export interface Run {
  isInsertion: boolean;
  start: number;
  /** The changes, in the order that their items have in the array. */
  inOrder: Change[];
}

export function isAtIndex({ kind, path }: Change): boolean {
  return (kind === 'add' || kind === 'delete') && typeof path.at(-1) === 'number';
}

export function areSiblings({ path }: Change, other: Change): boolean {
  const last = path.length - 1;
  return other.path.length === path.length && path.every((key, depth) => depth === last || key === other.path[depth]);
}

/** The run that begins with `changes[first]`, for which `isAtIndex` holds. `changes` are in the order of replay. */
export function runAt(changes: readonly Change[], first: number, isBackwards: boolean): Run {
  const head = changes[first];
  const isInsertion = (head.kind === 'add') !== isBackwards;
  const [front, back]: Change[][] = [[], [head]];
  let start = head.path.at(-1) as number;
  for (let count = 1; first + count < changes.length; count++) {
    const next = changes[first + count];
    if (next.kind !== head.kind || !areSiblings(head, next)) break;
    const index = next.path.at(-1);
    if (index === (isInsertion ? start + count : start)) {
      back.push(next);
    } else if (index === (isInsertion ? start : start - 1)) {
      front.push(next);
      start = index;
    } else {
      break;
    }
  }
  return { isInsertion, start, inOrder: front.reverse().concat(back) };
}

export function spliceOf({ isInsertion, start, inOrder }: Run): Splice {
  if (!isInsertion) return [start, inOrder.length, []];
  return [start, 0, inOrder.map(({ kind, value, previous }) => (kind === 'add' ? value : previous))];
}
