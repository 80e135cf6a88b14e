// Turns parts back into a value.

import { isPlain, type Container } from '../../path/access';
import type { Key } from '../../path/types';
import { isSame } from '../../same';
import { bornOf, fieldOf, nameOf, rowsOf, type Marked, type NamedRow } from './marks';
import { keysOf, type Objects } from './objects';
import { Pairing } from './pairing';
import { HOLE, PLAIN_OBJECT, type Part } from './part';

/**
 * The value of `next`, for a store that holds `current`. What is equal in both keeps its identity, and what `current`
 * omits stays with its record, wherever that has moved.
 */
export function build(next: Marked, current: Marked, objects: Objects): unknown {
  return new Builder(objects, true).visit(next, current);
}

/** The value of `next` without its omitted keys. `onLeaf` hears of every leaf. */
export function buildStored(next: Part, objects: Objects, onLeaf?: (leaf: Part) => void): unknown {
  return new Builder(objects, false, onLeaf).visit({ part: next, mark: '' }, undefined);
}

type Entries = Map<Key, unknown>;

class Builder {
  private readonly values: Map<Part, unknown> = new Map();

  constructor(
    private readonly objects: Objects,
    private readonly keepsOmitted: boolean,
    private readonly onLeaf?: (leaf: Part) => void,
  ) {}

  visit(next: Marked, current: Marked | undefined): unknown {
    const { part } = next;
    if (current && (current.part.kind !== part.kind || isAnotherRecord(next, current))) current = undefined;
    if (this.values.has(part)) return this.values.get(part);
    if (!part.kind) {
      this.onLeaf?.(part);
      const { value } = current?.part.hasSameContent(part) ? current.part : part;
      if (part.isShared) this.values.set(part, value);
      return value;
    }
    // Most of a large value is as one side has it, and need not be entered.
    if (part.isTree && !part.hasOmitted && !current?.part.hasOmitted) {
      if (current?.part.isTree && current.part.hasSameContent(part)) return current.part.value;
      if (!current?.part.size) return part.value;
    }
    // The parts inside a cyclic one refer back to it, so it must exist before they do.
    let value = part.isCyclic ? this.empty(part) : undefined;
    if (value) this.values.set(part, value);

    const entries: Entries = new Map();
    if (part.layout) {
      for (const key of part.names) entries.set(key, this.visit(fieldOf(next, key)!, current && fieldOf(current, key)));
    } else {
      const [rows, currentRows] = [rowsOf(next), current ? rowsOf(current) : []];
      const { from } = new Pairing(currentRows, rows).byKey(nameOf, nameOf).byKey(keyOf, keyOf);
      for (let i = 0; i < rows.length; i++) entries.set(i, this.visit(rows[i], currentRows[from[i]]));
    }
    if (this.keepsOmitted) {
      for (const [key, held] of (current ?? next).part.omitted ?? []) {
        if (part.layout || entries.has(key)) entries.set(key, held);
      }
    }

    if (value) return fill(value, part.kind, entries);
    value = [current?.part.value, part.value].find((old) => old && holds(old as Container, entries)) as object;
    this.values.set(part, (value ??= fill(this.empty(part), part.kind, entries)));
    return value;
  }

  private empty({ kind, value, isInstance, isCyclic }: Part): object {
    if (isInstance) return this.objects.instanceLike(value as object, isCyclic);
    if (kind === PLAIN_OBJECT) return Object.create(Object.getPrototypeOf(value) as object | null) as object;
    return kind === 'Map' ? new Map() : kind === 'Set' ? new Set() : [];
  }
}

const keyOf = ({ part }: NamedRow): unknown => part.key;

/** A record whose key was edited is as old as it was. */
function isAnotherRecord(next: Marked, { part, mark }: Marked): boolean {
  return part.key !== undefined && part.key !== next.part.key && bornOf(mark) !== bornOf(next.mark);
}

function holds(object: Container, entries: Entries): boolean {
  const size = Array.isArray(object) && isPlain(object) ? object.length : keysOf(object).length;
  if (size !== entries.size) return false;
  for (const [key, value] of entries) {
    if (!isSame(Object.hasOwn(object, key) ? object[key] : HOLE, value)) return false;
  }
  return true;
}

function fill(object: object, kind: string, entries: Entries): object {
  for (const [key, value] of entries) {
    if (kind === 'Map') (object as Entries).set((value as { id: Key }).id, (value as Container).item);
    else if (kind === 'Set') (object as Set<unknown>).add(value);
    else if (value === HOLE) (object as unknown[]).length++;
    else (object as Container)[key] = value;
  }
  return object;
}
