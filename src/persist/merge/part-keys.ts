// Which record a part is. The store's key rule says what makes the key. It is read from the snapshot, so that it is the
// same in a tab that has only the stored text, and a leaf such as an ObjectId can be a key by its content.

import { joinKey, type KeyReader, type KeyRule, type RecordKey, type Renames } from '../../data/keys';
import { isObject, type Container } from '../../path/access';
import type { Objects } from './objects';
import { Part, PLAIN_OBJECT } from './part';

export function readPartKey(part: Part, objects: Objects): unknown {
  const { reader } = part.rule!;
  const { names } = reader;
  const key = names.length === 1 ? keyIn(part, names[0]) : joinFields(part, names);
  if (key !== undefined) return key;
  // A getter can give the key only where the stored text brings the class back.
  if (names.length && part.kind === PLAIN_OBJECT) return undefined;
  try {
    const made = (0, reader.read)(withoutOmitted(part));
    return isObject(made) ? objects.contentOf(made) : (made ?? undefined);
  } catch {
    // A function that applies at any depth also meets objects that it was not written for.
    return undefined;
  }
}

/** The key that a record of the last snapshot has now, if `rekey` has changed it. */
export function renamedKeyOf({ key }: Part, renames: Renames | undefined): unknown {
  let renamed = renames?.get(key as RecordKey);
  while (renames?.has(renamed!)) renamed = renames.get(renamed!);
  return renamed;
}

function keyIn({ layout, members }: Part, name: string): unknown {
  const index = layout!.indexOf(name);
  const member = index < 0 ? undefined : members[index];
  if (member instanceof Part) return member.kind || member.isCyclic ? undefined : member.print;
  return Number.isNaN(member) ? undefined : (member ?? undefined);
}

/** Of several names, those that the object has count together. */
function joinFields(part: Part, names: readonly string[]): string | undefined {
  const keys = names.flatMap((name) => keyIn(part, name) ?? []);
  return keys.length ? joinKey(keys as RecordKey[]) : undefined;
}

function withoutOmitted({ value, omitted }: Part): unknown {
  if (!omitted) return value;
  const descriptors = Object.getOwnPropertyDescriptors(value as Container);
  for (const name of omitted.keys()) delete descriptors[name];
  return Object.create(Object.getPrototypeOf(value) as object | null, descriptors);
}

/**
 * Gives keys to shared parts by the other paths that lead to them. The selected row is one object with the row in its
 * array, so it has the key that is declared for that array, whichever of the two the snapshot met first.
 */
export function shareKeys(references: [Part, KeyRule][], objects: Objects): void {
  const done = new Map<KeyRule, Set<Part>>();
  for (const [part, rule] of references) {
    const parts = done.get(rule) ?? done.set(rule, new Set()).get(rule)!;
    if (!part.kind || part.rule === rule || parts.has(part)) continue;
    parts.add(part);
    if (part.layout && isById(part.rule!.reader) && !isById(rule.reader)) {
      part.rule = rule;
      part.key = readPartKey(part, objects);
    }
    part.members.forEach((member, index) => {
      if (member instanceof Part) references.push([member, rule.below(part.layout?.names[index] ?? index)]);
    });
  }
}

const isById = ({ names }: KeyReader): boolean => names.length === 1 && names[0] === 'id';
