// `reconciled` for any data: cycles, shared parts, Maps and Sets. In a cycle, whether one part is equal depends on parts
// that are not finished yet, so the work has three steps, none of them recursive:
//
//   1. pair each container of `next` with its counterpart, breadth first, and note which pairs differ in a leaf
//   2. let each pair that differs spoil the pairs that hold it
//   3. copy the containers that differ, and fill the copies in

import { demand } from '../errors';
import { copyPlain, isObject, isPlain, type Container } from '../path/access';
import { hasSameSymbols, isBuiltIn, isSameLeaf } from './equal';
import { ItemFinder } from './item-finder';
import type { KeyRule } from './keys';

const MAX_DEPTH = 1000;

type Kind = 'array' | 'object' | 'map' | 'set';

/** A container of `next`, and the container of the same kind that it is compared with, if there is one. */
class Pair {
  readonly holders: Pair[] = [];
  /** For each key or index, a Pair, or the value to put there. */
  readonly parts: [slot: unknown, part: unknown][] = [];
  differs: boolean = false;

  constructor(
    readonly previous: object | undefined,
    readonly next: object,
    readonly rule: KeyRule,
    readonly depth: number,
  ) {}
}

function kindOf(value: unknown): Kind | undefined {
  if (!isObject(value)) return undefined;
  if (isPlain(value)) return Array.isArray(value) ? 'array' : 'object';
  return isBuiltIn(value, Map) ? 'map' : isBuiltIn(value, Set) ? 'set' : undefined;
}

export function reconciledGraph(previous: unknown, next: unknown, topRule: KeyRule): unknown {
  const pairs: Pair[] = [];
  const pairsByNext = new Map<unknown, Map<unknown, Pair>>();

  function pairUp(old: unknown, part: unknown, rule: KeyRule, depth: number): unknown {
    const kind = kindOf(part);
    if (!kind || old === part) return isSameLeaf(old, part) ? old : part;
    const counterpart = kindOf(old) === kind ? (old as object) : undefined;
    const known = pairsByNext.get(part) ?? new Map<unknown, Pair>();
    // A new row that points back at its parent must lead to the parent's result.
    let pair = counterpart ? known.get(counterpart) : known.values().next().value;
    if (!pair) {
      demand(depth <= MAX_DEPTH, `data that is nested at most ${MAX_DEPTH} levels deep; use set for deeper data`);
      pairs.push((pair = new Pair(counterpart, part as object, rule, depth)));
      pairsByNext.set(part, known.set(counterpart, pair));
    }
    return pair;
  }

  const top = pairUp(previous, next, topRule, 0);
  for (const pair of pairs) {
    const isSameShape = eachPart(pair, (slot, part, counterpart, standing) => {
      const rule = typeof slot === 'string' && !Array.isArray(pair.next) ? pair.rule.below(slot) : pair.rule.rows();
      const paired = pairUp(counterpart, part, rule, pair.depth + 1);
      if (slot !== pair) pair.parts.push([slot, paired]);
      if (paired instanceof Pair) paired.holders.push(pair);
      pair.differs ||= paired instanceof Pair ? paired.previous !== standing : !Object.is(paired, standing);
    });
    pair.differs ||= !isSameShape;
  }

  const differing = pairs.filter((pair) => pair.differs);
  for (const { holders } of differing) {
    for (const holder of holders) if (!holder.differs) differing.push(Object.assign(holder, { differs: true }));
  }
  return build(top, pairs);
}

/**
 * Calls `visit` with each part of `pair.next`, the old part to compare it with, and the old part that stands in its
 * place. The slot is `pair` for what is only compared: the members of a Set and the keys of a Map, whose identity counts.
 * Returns whether the two containers have the same keys.
 */
function eachPart(
  pair: Pair,
  visit: (slot: unknown, part: unknown, counterpart: unknown, standing: unknown) => void,
): boolean {
  const { previous, next } = pair;
  if (next instanceof Map || next instanceof Set) {
    const old = [...((previous as typeof next | undefined)?.entries() ?? [])];
    [...next.entries()].forEach(([key, part], index) => {
      const [oldKey, standing] = old[index] ?? [];
      visit(pair, key, oldKey, oldKey);
      if (next instanceof Map) visit(key, part, (previous as typeof next | undefined)?.get(key) ?? standing, standing);
    });
    return !!previous && old.length === next.size;
  }
  const old = (previous ?? []) as Container & unknown[];
  const finder = Array.isArray(next) ? new ItemFinder(old, pair.rule.rows()) : undefined;
  const keys = Object.keys(next);
  let hasAll = !!previous && keys.length === Object.keys(old).length;
  for (const key of keys) {
    const part = (next as Container)[key];
    const hasKey = !!previous && Object.hasOwn(old, key);
    const standing = hasKey ? old[key] : undefined;
    hasAll &&= hasKey;
    visit(key, part, finder ? finder.find(part, +key) : standing, standing);
  }
  return hasAll && (finder ? old.length === (next as unknown[]).length : hasSameSymbols(old, next));
}

function build(top: unknown, pairs: Pair[]): unknown {
  // One copy for each container of `next`, so that the result shares what `next` shares.
  const copies = new Map<object, object>();
  const unfilled: Pair[] = [];
  for (const pair of pairs) {
    const { next } = pair;
    if (!pair.differs || copies.has(next)) continue;
    copies.set(next, next instanceof Set ? next : next instanceof Map ? new Map() : copyPlain(next as Container));
    unfilled.push(pair);
  }
  const resultOf = (part: unknown): unknown =>
    part instanceof Pair ? (part.differs ? copies.get(part.next) : part.previous) : part;
  for (const { next, parts } of unfilled) {
    const copy = copies.get(next);
    for (const [slot, part] of parts) {
      if (copy instanceof Map) copy.set(slot, resultOf(part));
      else (copy as Container)[slot as string] = resultOf(part);
    }
  }
  return resultOf(top);
}
