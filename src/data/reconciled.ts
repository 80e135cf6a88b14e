// Builds a value that is deep-equal to `next`, out of the parts of `previous` wherever those are equal:
//
//   previous  [ {id: 1, tags: A}, {id: 2, name: 'Bo', tags: B} ]
//   next      [ {id: 2, name: 'Bob', tags: B'}, {id: 1, tags: A'} ]      A' equals A, and B' equals B
//   result    [ {id: 2, name: 'Bob', tags: B}, previous[0] ]
//
// This walk is for trees, such as parsed JSON, and does not remember where it has been. On any sign of something else
// it gives up, and reconciled-graph.ts does the work.

import { copyPlain, isObject, isPlain, type Container } from '../path/access';
import { isSame } from '../same';
import { hasSameSymbols, isBuiltIn, isSameLeaf } from './equal';
import { ItemFinder } from './item-finder';
import type { KeyRule } from './keys';
import { reconciledGraph } from './reconciled-graph';

/** A cycle soon leads this deep. */
const TREE_DEPTH = 64;
/** Parts of at least this many values are noted, so that data which shares them is not unfolded. */
const LARGE_PART = 256;
const NOT_A_TREE = {};

/** Returns `previous` itself if the two are equal. Changes neither. */
export function reconciled(previous: unknown, next: unknown, rule: KeyRule): unknown {
  try {
    return new TreeWalk().value(previous, next, rule, 0);
  } catch (error) {
    if (error !== NOT_A_TREE) throw error;
    return reconciledGraph(previous, next, rule);
  }
}

class TreeWalk {
  private steps: number = 0;
  private readonly largeParts: Set<object> = new Set();

  value(previous: unknown, next: unknown, rule: KeyRule, depth: number): unknown {
    if (previous === next || !isObject(previous) || !isObject(next)) return next;
    if (!isPlain(next)) {
      if (isBuiltIn(next, Map) || isBuiltIn(next, Set)) throw NOT_A_TREE;
      return isSameLeaf(previous, next) ? previous : next;
    }
    const isArray = Array.isArray(next);
    if (isArray !== Array.isArray(previous) || !isPlain(previous)) return next;
    if (depth > TREE_DEPTH) throw NOT_A_TREE;
    const start = this.steps;
    const result = isArray
      ? this.array(previous as unknown[], next, rule, depth + 1)
      : this.object(previous as Container, next as Container, rule, depth + 1);
    if (this.steps - start >= LARGE_PART) {
      if (this.largeParts.has(next)) throw NOT_A_TREE;
      this.largeParts.add(next);
    }
    return result;
  }

  private array(previous: unknown[], next: unknown[], rule: KeyRule, depth: number): unknown[] {
    let isEqual = previous.length === next.length;
    let result = next;
    let finder: ItemFinder | undefined;
    this.steps += next.length;
    for (let index = 0; index < next.length; index++) {
      let item = next[index];
      if (isObject(item)) {
        finder ??= new ItemFinder(previous, rule.rows());
        const kept = this.value(finder.find(item, index), item, finder.rule, depth);
        if (kept !== item) (result === next ? (result = next.slice()) : result)[index] = item = kept;
      }
      isEqual &&= isSame(previous[index], item) && (item !== undefined || index in previous === index in next);
    }
    return isEqual ? previous : result;
  }

  private object(previous: Container, next: Container, rule: KeyRule, depth: number): Container {
    let isEqual = true;
    let result: Container | undefined;
    let count = 0;
    // Most objects are equal, so nothing is copied until one is known to differ. These are the parts to put in then.
    let keptKey: string | undefined;
    let keptPart: unknown;
    for (const key in next) {
      const part = next[key];
      const old = previous[key];
      count++;
      if (!isObject(part)) {
        isEqual &&= isSame(old, part) && (part !== undefined || Object.hasOwn(previous, key));
      } else if (!Object.hasOwn(previous, key)) {
        isEqual = false;
      } else {
        const kept = this.value(old, part, rule.below(key), depth);
        isEqual &&= kept === old;
        if (kept === part) continue;
        if (keptKey !== undefined) (result ??= copyPlain(next))[keptKey] = keptPart;
        keptKey = key;
        keptPart = kept;
      }
    }
    this.steps += count;
    if (isEqual && count === Object.keys(previous).length && hasSameSymbols(previous, next)) return previous;
    if (keptKey !== undefined) (result ??= copyPlain(next))[keptKey] = keptPart;
    return result ?? next;
  }
}
