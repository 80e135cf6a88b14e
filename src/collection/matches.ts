import { demand } from '../errors';
import type { Path, PathValue, ValidPath } from '../path/types';
import { append, remove, type Listed } from '../reactive/list';
import { enqueue, type ErrorHandler, type Job } from '../reactive/queue';
import { endRun, invalidateAll, setLive, startRun, track, type Consumer, type Link } from '../reactive/tracking';
import { tidyAfter, type Janitor } from '../reactive/weak';
import { listChange } from '../store/announce';
import { Bindable, nodeAt, viewOf } from '../store/bindable';
import { EMPTY, isFailure, type Failure } from '../store/failure';
import type { PathNode } from '../store/node';
import { Store } from '../store/store';
import type { ReadonlyBindable } from '../store/types';
import { isDirect } from './log';

/**
 * A store of whether the value at a path is `value`. Of many on one path, a write wakes only the two whose answer changes.
 *
 * @example
 * bindClass(matches(app, 'selected', person.id), row, 'selected');
 */
export function matches<T, const P extends Path>(
  store: ReadonlyBindable<T>,
  path: ValidPath<T, P>,
  value: NoInfer<PathValue<T, P>>,
): ReadonlyBindable<boolean> {
  demand(store instanceof Bindable, 'a Bindable');
  demand(arguments.length > 2, "a store, a path and a value; the whole store's path is ''");
  return viewOf(new Match(nodeAt(store, path, true), value));
}

const switchboards = /* @__PURE__ */ new WeakMap<PathNode, Switchboard>();

class Match extends Store implements Listed<Match> {
  declare source: PathNode;
  declare readonly wanted: unknown;
  /** The other observed matches of the same value. */
  prior: Match | undefined;
  after: Match | undefined;

  constructor(source: PathNode, wanted: unknown) {
    super();
    this.source = source;
    this.wanted = wanted;
    this.isReadOnly = this.isDerived = true;
    this.handleError = source.store.handleError;
  }

  override pull(): Failure | undefined {
    const { wanted, cached } = this;
    const value = (this.source = this.source.current()).handOut();
    this.isSilent = this.source.store.isSilent;
    if (isFailure(value)) return value;
    // As a Map compares its keys.
    this.cached = value === wanted || (value !== value && wanted !== wanted);
    if (this.cached !== cached) {
      listChange(this, cached === EMPTY ? 'add' : 'set', this.cached, cached === EMPTY ? undefined : cached);
    }
    return undefined;
  }

  override hasValue(): boolean {
    return this.source.store.hasValue();
  }

  /** One watch serves all matches of a path. */
  override janitor(): Janitor {
    return switchboardOf(this);
  }

  override watch(): void {
    this.janitor().watch();
  }

  override countUse(node: PathNode, change: number): void {
    super.countUse(node, change);
    if (this.useCount > 0 !== !!this.prior) switchboardOf(this).enlist(this, this.useCount > 0);
  }
}

function switchboardOf(match: Match): Switchboard {
  const source = (match.source = match.source.current());
  let switchboard = switchboards.get(source);
  if (!switchboard) switchboards.set(source, (switchboard = new Switchboard(source)));
  return switchboard;
}

/** Follows one path for all its observed matches, which it lists by value. */
class Switchboard implements Consumer, Job, Janitor {
  inputs: Link | undefined;
  lastRead: Link | undefined;
  runNumber: number = 0;
  live: boolean = false;
  queued: boolean = false;
  private readonly byValue: Map<unknown, Match> = new Map();
  private last: unknown;
  private isWatching: boolean = false;
  private onError: ErrorHandler | undefined;

  constructor(private readonly source: PathNode) {
    const outer = startRun(this);
    track(source, undefined);
    endRun(this, outer);
  }

  enlist(match: Match, isObserved: boolean): void {
    const { byValue } = this;
    const first = byValue.get(match.wanted);
    const next = isObserved ? append(first, match) : remove(first!, match);
    if (next) byValue.set(match.wanted, next);
    else byValue.delete(match.wanted);
    if (!isObserved) match.after = undefined;
    if (this.live === byValue.size > 0) return;
    setLive(this, !this.live);
    this.last = this.live ? this.source.handOut() : undefined;
  }

  invalidate(onError: ErrorHandler | undefined): undefined {
    const { source } = this;
    this.onError = onError;
    if (isDirect(source) && !source.isUnsure) return void this.switchTo(source.cached);
    // The value of a computed is not known yet. Bindings can wait for it, but other computeds must be in doubt from now.
    enqueue(this);
    this.eachMatch((match) => invalidateAll(match.links, onError));
  }

  private eachMatch(visit: (match: Match) => void): void {
    for (const first of this.byValue.values()) {
      for (let match: Match | undefined = first; match; match = match.after) visit(match);
    }
  }

  watch(): void {
    if (!this.isWatching) tidyAfter({}, this);
    this.isWatching = true;
  }

  tidy(): void {
    const all: Match[] = [];
    this.isWatching = false;
    this.eachMatch((match) => all.push(match));
    for (const match of all) match.tidy();
  }

  perform(): void {
    if (this.live) this.switchTo(this.source.handOut());
  }

  private switchTo(value: unknown): void {
    const { last } = this;
    this.last = value;
    if (last === value) return;
    for (const wanted of isFailure(last) || isFailure(value) ? this.byValue.keys() : [last, value]) {
      for (let match = this.byValue.get(wanted); match; match = match.after)
        match.wake((match.handleError = this.onError));
    }
  }
}
