// Which record a part is. The store's key rule says what makes the key. It is read from the snapshot, so that it is the
// same in a tab that has only the stored text, and a leaf such as an ObjectId can be a key by its content.

import type { KeyReader, KeyRule } from '../../data/keys';
import { isObject, type Container } from '../../path/access';
import type { Objects } from './objects';
import { PLAIN_OBJECT, type Part } from './part';

export function readPartKey(part: Part, reader: KeyReader, objects: Objects): string | undefined {
  const prints = reader.names.flatMap((name) => printIfKey(part.fields!.get(name)) ?? []);
  if (prints.length) return prints.length > 1 ? JSON.stringify(prints) : prints[0];
  // A getter can give the key only where the stored text brings the class back.
  if (reader.names.length && part.kind === PLAIN_OBJECT) return undefined;
  try {
    const key = (0, reader.read)(withoutOmitted(part));
    if (isObject(key)) return objects.contentOf(key);
    return key === null || key === undefined ? undefined : `${typeof key} ${key as string}`;
  } catch {
    // A function that applies at any depth also meets objects that it was not written for.
    return undefined;
  }
}

function printIfKey(field: Part | undefined): string | undefined {
  return field && !field.kind && field.value !== null && field.value !== undefined ? field.print : undefined;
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
    if (part.fields && isById(part.reader!) && !isById(rule.reader)) {
      part.key = readPartKey(part, (part.reader = rule.reader), objects);
    }
    part.fields?.forEach((field, name) => references.push([field, rule.below(name)]));
    part.items?.forEach((item, index) => references.push([item, rule.below(index)]));
  }
}

const isById = ({ names }: KeyReader): boolean => names.length === 1 && names[0] === 'id';
