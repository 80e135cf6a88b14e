// Notices when a view *turns*: when it comes to show another record, or a part of another. That happens when an object
// on its path is replaced by one with another key, or when its store is a lens that turns. An edit of the key is no turn.

import { isRenamed, type RecordKey } from '../data/keys';
import { isContainer, isObject } from '../path/access';
import { delivery, enqueue, lastWritten } from '../reactive/queue';
import { track, untracked, type Link } from '../reactive/tracking';
import type { Computed } from './computed-store';
import { ruleAt } from './key-rule';
import type { PathNode } from './node';
import { currentRenames } from './rekeys';
import { Store } from './store';

/** Counts the records that one node has shown. */
class Counter {
  /** Holds the count, so that a computed can depend on it. */
  readonly signal: Store = new Store();
  /** How many of those came unasked, because rows shifted or a computed picked another. */
  slips: number = 0;
  /** The key of the last record, while there is none. */
  private lastKey: RecordKey | undefined;

  constructor(private readonly node: PathNode) {
    this.signal.preset(0);
    node.onReplace = (previous, value) => untracked(() => this.hear(previous, value));
  }

  get count(): number {
    return this.signal.cached as number;
  }

  private hear(previous: unknown, value: unknown): void {
    const { node, signal } = this;
    const { store, parent } = node;
    const hasTurned = this.isAnother(previous, value) && (!store.lens || !!parent) && store.writtenIn !== delivery;
    if (hasTurned) {
      const isShift = Array.isArray(parent?.cached) && lastWritten !== node;
      if (isShift || (store.isDerived && !store.lens)) this.slips++;
      (signal.cached as number)++;
      signal.wake(store.handleError);
    }
    // The feeds below must look, also where the two records are equal.
    if (hasTurned || !isObject(value)) node.eachNode((below) => below.observers && enqueue(below));
  }

  private isAnother(previous: unknown, value: unknown): boolean {
    const rule = ruleAt(this.node);
    const before = isObject(previous) ? rule.objectKey(previous) : this.lastKey;
    this.lastKey = before;
    if (!isObject(value) || before === undefined) return false;
    return !isRenamed(before, rule.objectKey(value), currentRenames());
  }
}

const counters = /* @__PURE__ */ new WeakMap<PathNode, Counter>();

function counterAt(node: PathNode): Counter {
  let counter = counters.get(node);
  if (!counter) {
    counters.set(node, (counter = new Counter(node)));
    // The first replacement is compared with this.
    untracked(() => node.handOut());
  }
  return counter;
}

function countersAbove(node: PathNode): Counter[] {
  return node.parent ? [...countersAbove(node.parent), counterAt(node.parent)] : [];
}

/**
 * How a view turned: its `own` value was replaced by another record, something `outer` made it show another, or it lost
 * or regained its `place`, as a removed item does.
 */
export type TurnKind = 'own' | 'outer' | 'place';

/** Says once for each turn of one view that it has happened. The view must stay in use meanwhile. */
export class TurnWatch {
  private own: number = 0;
  private outer: unknown[] = [];
  private hasPlace: boolean = false;

  constructor(private readonly node: PathNode) {
    this.check();
  }

  /** It brings nothing up to date, so it may be called in the middle of a change. */
  check(): TurnKind | undefined {
    const { own, outer, hasPlace } = this;
    const node = this.node.current();
    const { store, parent } = node;
    const counter = counterAt(node);
    this.own = counter.count;
    this.outer = [countersAbove(node).reduce((sum, { count }) => sum + count, counter.slips)];
    for (const behind of storesBehind(store)) this.outer.push(...(behind.lens?.shown() ?? []));
    const isRemoved = store.lens?.kind === 'item' && store.cached === undefined;
    this.hasPlace = !isRemoved && (!parent || isContainer(parent.cached));
    if (outer.length !== this.outer.length || outer.some((part, i) => part !== this.outer[i])) return 'outer';
    return hasPlace !== this.hasPlace ? 'place' : own !== this.own ? 'own' : undefined;
  }

  /** Makes the running computed depend on all that can turn the view while its value stays the same. */
  track(): void {
    const node = this.node.current();
    for (const { signal } of countersAbove(node)) track(signal, signal.cached);
    for (const store of storesBehind(node.store)) {
      store.lens?.record();
      for (const { source } of inputsOf(store)) track(source, source.handOut());
    }
  }
}

/** A store and, if it is a computed, those that it reads. Its `set` writes to the records that their lenses show. */
function storesBehind(top: Store): Set<Store> {
  const stores = new Set([top]);
  for (const store of stores) for (const { source } of inputsOf(store)) stores.add(source.store as Store);
  return stores;
}

function inputsOf(store: Store): Link[] {
  const links: Link[] = [];
  for (let link = store.lens ? undefined : (store as Computed).inputs; link; link = link.nextInput) links.push(link);
  return links;
}
