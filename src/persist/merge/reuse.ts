// The comparisons by which a snapshot keeps an earlier part, or an earlier layout. None of them goes below one level.

import type { Container } from '../../path/access';
import { isSame } from '../../same';
import { PLAIN_OBJECT, type Member, type Part } from './part';

export const isPrimitive = (value: unknown): boolean =>
  value === null || (typeof value !== 'object' && typeof value !== 'function');

/** The fields of an object, if they are all primitives and have just these names. */
export function primitivesOf(object: Container, names: readonly string[]): Member[] | undefined {
  const members = new Array<Member>(names.length);
  let count = 0;
  for (const name in object) {
    const field = object[name];
    if (name !== names[count] || !isPrimitive(field)) return undefined;
    members[count++] = field;
  }
  return count === names.length ? members : undefined;
}

/** Whether a plain object of primitives holds what it held. */
export function isUnchangedRow({ kind, isInstance, hasOmitted, layout, members, value }: Part): boolean {
  if (kind !== PLAIN_OBJECT || isInstance || hasOmitted) return false;
  const { names } = layout!;
  let count = 0;
  for (const name in value as Container) {
    if (name !== names[count] || !isSame((value as Container)[name], members[count++])) return false;
  }
  return count === names.length;
}

export function saysTheSame(earlier: Part, part: Part): boolean {
  if (earlier.isCyclic || earlier.kind !== part.kind || earlier.rule !== part.rule) return false;
  if (earlier.hasOmitted !== part.hasOmitted || !hasSameItems(earlier.members, part.members)) return false;
  if (!part.kind) return earlier.print === part.print;
  const omittedOf = ({ omitted }: Part): unknown[] => [...(omitted ?? [])].flat();
  return (
    hasSameItems(earlier.names, part.names) && (!part.hasOmitted || hasSameItems(omittedOf(earlier), omittedOf(part)))
  );
}

export function hasSameItems(a: readonly unknown[], b: readonly unknown[]): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (!isSame(a[i], b[i])) return false;
  return true;
}
