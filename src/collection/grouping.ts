// One pass deals a list's entries out to groups, each of which is a list:
//
//   list ──→ Grouping ┄┄→ Group 'todo' ──→ items, sums, rows
//                     ┄┄→ Group 'done' ──→ …
//
// A group is no ordinary follower, since a doubt would then reach every group at each edit. The grouping instead follows
// a write to the array as soon as it is made, as the index does for item stores, and wakes the groups that have changed.

import { demand } from '../errors';
import { delivery, type ErrorHandler } from '../reactive/queue';
import type { Link } from '../reactive/tracking';
import { weakRef, type Ref } from '../reactive/weak';
import { Computed } from '../store/computed-store';
import type { PathNode } from '../store/node';
import { Following } from './following';
import { List, withCallbacks, type HeldKey } from './list';
import type { LiveList } from './list-types';
import { filtered } from './live-list';
import { Query } from './query';
import { Sequence, type Entry } from './sequence';
import { SlotMap } from './slot-map';
import type { Index } from './source-index';
import { Window } from './window';

/** What rows can be grouped by. */
export type GroupKey = string | number | boolean | null | undefined;

/** After this many writes in one batch, waking all groups once costs less than following each write. */
const MAX_EAGER_WRITES = 32;

/** The rows that have one key. Its grouping keeps it up to date, so it never runs itself. */
export class GroupRows extends List {
  readonly index: Index;
  readonly members: Sequence = new Sequence();
  /** What users see of it. Both are made when they are first asked for. */
  view: LiveList<unknown> | undefined;
  item: object | undefined;

  constructor(
    private readonly grouping: Grouping,
    readonly key: GroupKey,
  ) {
    super();
    this.index = grouping.base.index;
    this.handleError = this.index.handleError;
  }

  protected update(): void {}

  override needsCheck(): boolean {
    return false;
  }

  override handOut(): unknown {
    const failure = this.grouping.pull();
    this.isSilent = this.grouping.isSilent;
    return failure ?? this.revision;
  }

  override countUse(node: PathNode, change: number): void {
    const wasLive = this.live;
    super.countUse(node, change);
    if (this.live !== wasLive) this.grouping.enlist(this);
  }

  /** A hold for one group needs a query of its own, as the other users of the group must see the row leave. */
  override withHold(hold: HeldKey): List {
    const { grouping, key } = this;
    return filtered(grouping.base.withHold(hold), (item) => [key].includes(grouping.keyOf(item)), hold);
  }

  /** Notes that an entry has come, left, moved or changed, or that any may have. */
  note(entry?: Entry): void {
    if (entry) this.touch(entry);
    else this.touchAll();
    this.mutatedAt = this.grouping.base.mutatedAt;
    this.grouping.changed?.add(this);
  }
}

/** Knows the group of each member of a list. */
export class Grouping extends Computed {
  /** The groups that have rows. */
  readonly filled: Map<GroupKey, GroupRows> = new Map();
  /** A group that never has rows, and is touched when another gets its first row or loses its last. */
  readonly roster: GroupRows;
  /** Between a write and `catchUp`: the groups that have changed, and have yet to be woken. */
  changed: Set<GroupRows> | undefined;
  /** The empty groups, which last for as long as someone has them. */
  private readonly empty: Map<GroupKey, Ref<GroupRows>> = new Map();
  private sweepAt: number = 0;
  private readonly observed: Set<GroupRows> = new Set();
  private groupBySlot: SlotMap<GroupRows> = new SlotMap();
  /** An entry is still in the right group if its version is no newer than this. */
  private seenVersion: number = 0;
  private eagerWrites: number = 0;
  private eagerDelivery: number = 0;
  private readonly following: Following;
  /** During a run: the group that the held row was in, where it then stays, and an entry that was held until now. */
  private heldIn: GroupRows | undefined;
  private released: Entry | undefined;

  constructor(
    readonly base: List,
    private readonly pick: (item: unknown) => unknown,
    hold: HeldKey | undefined,
  ) {
    super(() => this.update());
    this.following = new Following(base, hold);
    this.roster = new GroupRows(this, undefined);
  }

  keyOf(item: unknown): GroupKey {
    return checkGroupKey((0, this.pick)(item), 'pick to return');
  }

  /** The one group with this key, whether or not it has rows. */
  groupFor(key: GroupKey): GroupRows {
    let group = this.filled.get(key) ?? this.empty.get(key)?.deref();
    if (!group) this.keepWeakly((group = new GroupRows(this, key)));
    return group;
  }

  /** Hears that a group has begun or ceased to be observed. The observed groups keep this live. */
  enlist(group: GroupRows): void {
    const { observed } = this;
    const { eagerFollowers } = this.base.index;
    if (group.live) observed.add(group);
    else observed.delete(group);
    if (observed.size) eagerFollowers.add(this);
    else eagerFollowers.delete(this);
    this.countUse(this, group.live ? 1 : -1);
  }

  override invalidate(onError: ErrorHandler | undefined): Link | undefined {
    if (this.doubtedIn === delivery) return;
    super.invalidate(onError);
    if (this.eagerDelivery !== delivery) this.eagerWrites = 0;
    this.eagerDelivery = delivery;
    const isEager = this.base.index.isAnnouncing() && !this.failure && this.eagerWrites++ < MAX_EAGER_WRITES;
    if (isEager) this.changed ??= new Set();
    else this.wakeEach(this.observed);
  }

  /** Called by the index after each write to the array. */
  catchUp(): void {
    const { changed } = this;
    if (!changed) return;
    this.base.index.pull();
    // A move comes as a removal and then an addition. A query that followed the first alone would let go of its held row.
    const isUnsure = this.following.held?.version === 0 || hasLostHeldRow(this.base) || !!this.pull();
    this.changed = undefined;
    this.wakeEach(isUnsure ? this.observed : changed);
  }

  private wakeEach(groups: Set<GroupRows>): void {
    for (const group of groups) group.wake((group.handleError = this.handleError));
  }

  private update(): void {
    const { touched, isAfresh, heldBefore, released } = this.following.begin(this);
    const group = heldBefore && this.groupBySlot.get(heldBefore.slot);
    this.heldIn = group && group.members.indexOf(heldBefore) >= 0 ? group : undefined;
    this.released = released;
    withCallbacks(this.base, () => (touched ? this.place(touched) : this.rebuild(isAfresh)));
    this.seenVersion = this.base.index.entries.versions;
    this.following.end();
  }

  /** The group that a member belongs in. `pick` is asked only if the item is new, or was in no group. */
  private groupOf(entry: Entry, isAfresh?: boolean): GroupRows {
    if (this.heldIn && entry === this.following.held) return this.heldIn;
    const isNew = isAfresh || entry.version > this.seenVersion || entry === this.released;
    return (isNew ? undefined : this.groupBySlot.get(entry.slot)) ?? this.groupFor(this.keyOf(entry.item));
  }

  private place(touched: Entry[]): void {
    const { groupBySlot } = this;
    const all = this.base.members;
    // All are picked first, so that a `pick` that throws leaves the groups as they were.
    const targets = touched.map((entry) => (all.has(entry) ? this.groupOf(entry) : undefined));
    // All go out first, as a search must meet no entry that is out of order.
    const sources = touched.map((entry) => {
      const group = groupBySlot.get(entry.slot);
      if (!group?.members.remove(entry)) return undefined;
      groupBySlot.set(entry.slot, undefined);
      group.note(entry);
      return group;
    });
    touched.forEach((entry, i) => {
      const group = targets[i];
      if (!group) return;
      group.members.insertSorted(entry, (other) => all.isBefore(entry, other));
      groupBySlot.set(entry.slot, group);
      group.note(entry);
      this.file(group);
    });
    for (const group of sources) if (group) this.file(group);
  }

  private rebuild(isAfresh: boolean): void {
    const { members: all, index } = this.base;
    const groupBySlot = new SlotMap<GroupRows>(all.size, index.slots());
    const dealt = new Map<GroupRows, Entry[]>();
    for (const group of this.filled.values()) dealt.set(group, []);
    for (const entry of all.slice()) {
      const group = this.groupOf(entry, isAfresh);
      groupBySlot.set(entry.slot, group);
      if (!dealt.get(group)?.push(entry)) dealt.set(group, [entry]);
    }
    this.groupBySlot = groupBySlot;
    for (const [group, entries] of dealt) {
      const old = group.members.slice();
      const isAsBefore = (entry: Entry, i: number): boolean => entry === old[i] && entry.version <= this.seenVersion;
      if (entries.length === old.length && entries.every(isAsBefore)) continue;
      group.members.fill(entries, index.slots());
      group.note();
      this.file(group);
    }
  }

  /** Lists a group as filled or as empty. */
  private file(group: GroupRows): void {
    const { filled } = this;
    const hasRows = group.members.size > 0;
    if (hasRows === filled.has(group.key)) return;
    if (hasRows) {
      filled.set(group.key, group);
      this.empty.delete(group.key);
    } else {
      filled.delete(group.key);
      this.keepWeakly(group);
    }
    this.roster.note();
  }

  private keepWeakly(group: GroupRows): void {
    const { empty } = this;
    if (empty.set(group.key, weakRef(group)).size < this.sweepAt) return;
    for (const [key, ref] of empty) if (!ref.deref()) empty.delete(key);
    this.sweepAt = 64 + 2 * empty.size;
  }
}

function hasLostHeldRow(list: List): boolean {
  if (list instanceof Query && list.held?.version === 0) return true;
  return (list instanceof Query || list instanceof Window) && hasLostHeldRow(list.base);
}

export function checkGroupKey(key: unknown, expected: string): GroupKey {
  const type = typeof key;
  if (type !== 'string' && type !== 'number' && type !== 'boolean' && key !== null && key !== undefined)
    demand(false, `${expected} a group's key: a string, a number, a boolean or null`);
  return key as GroupKey;
}
