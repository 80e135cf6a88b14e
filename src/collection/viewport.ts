// The rows of a virtual list, without the DOM: which members of a list are shown, and where each is in the whole.

import type { Key } from '../path/types';
import type { Handle } from '../reactive/binding';
import { depth } from '../reactive/queue';
import { untracked } from '../reactive/tracking';
import { weakRef, type Ref } from '../reactive/weak';
import { Bindable, viewOf } from '../store/bindable';
import { Computed } from '../store/computed-store';
import { findEntry } from './find-entry';
import { listBehind, locate } from './index-of';
import { KeyedRows, type RowHost } from './keyed-rows';
import { List } from './list';
import { isSameArray } from './live-list';
import { Row } from './row';
import { Sequence, type Entry } from './sequence';
import type { Index } from './source-index';

export type { AnyList, RowItem } from './list-types';

/** The positions to show, and the key of a row to show with its neighbours wherever it is. */
type Wanted = { from: number; to: number; kept: Key | undefined };

/** A window onto a list, and a few members that may be far from it. Its revision moves only if a position does. */
class Shown extends List {
  readonly index: Index;
  readonly members: Sequence = new Sequence();
  /** The position in the base of each member. */
  positions: number[] = [];
  /** The size of the base. */
  count: number = 0;

  constructor(
    readonly base: List,
    readonly wanted: Bindable<Wanted>,
  ) {
    super();
    this.index = base.index;
  }

  protected update(): void {
    const { base, members } = this;
    const wanted = this.wanted.value;
    const keptAt = locate(base, wanted.kept);
    const count = base.members.size;
    // A list that has shrunk under the window shows its end.
    const from = wanted.from < count ? wanted.from : Math.max(0, count - (wanted.to - wanted.from));
    const ranges = [[from, wanted.to]];
    if (keptAt >= 0) ranges.push([Math.max(0, keptAt - 1), keptAt + 2]);
    base.use(Math.min(...ranges.flat()), Math.max(...ranges.flat()));
    const byPosition = new Map<number, Entry>();
    for (const [start, end] of ranges.sort((a, b) => a[0] - b[0]))
      base.members.slice(start, end).forEach((entry, i) => byPosition.set(start + i, entry));
    const [positions, entries] = [[...byPosition.keys()], [...byPosition.values()]];
    const isAsBefore = isSameArray(entries, members.slice()) && isSameArray(positions, this.positions);
    if (isAsBefore && count === this.count && base.offset === this.offset) return;
    members.fill(entries, this.index.slots());
    this.positions = positions;
    this.count = count;
    this.offset = base.offset;
    this.touchAll();
  }
}

/** A row that is shown. */
export interface ShownRow<E> {
  readonly key: Key;
  readonly position: number;
  readonly element: E;
}

/** Shows a part of a list. The host's owner holds this, and the list's store holds nothing that leads to the host. */
export class Viewport<E> {
  private readonly shown: Shown;
  private readonly keyed: KeyedRows<E>;

  constructor(
    list: unknown,
    private readonly host: RowHost<E>,
  ) {
    const shown = new Shown(listBehind(list), new Bindable<Wanted>({ from: 0, to: 0, kept: undefined }));
    this.shown = shown;
    this.keyed = new KeyedRows<E>(
      shown,
      {
        owner: host.owner,
        begin: (source) => host.begin?.(source),
        end: (rows) => host.end?.(rows),
        render(item) {
          const row = (item as Bindable<unknown>)._node.store as Row<unknown>;
          return host.render(item, indexIn(shown, weakRef(row)) as never);
        },
        remove: (...parameters) => host.remove(...parameters),
        place: (...parameters) => host.place(...parameters),
      },
      Row,
    );
  }

  /** Renders the rows, and calls `onMove` whenever one comes, goes or moves, or the size of the list changes. */
  start(add: (part: Handle) => void, onMove: () => void): void {
    add(this.keyed.start());
    const options = { owner: this.host.owner, immediate: false };
    add(viewOf(this.shown).bind('', onMove, options) as Handle);
  }

  /** Whether a batch or a delivery is under way, in which case rows follow only once that is over. */
  isBusy(): boolean {
    return depth > 0;
  }

  /** The size of the whole list, as last seen. */
  count(): number {
    return this.shown.count;
  }

  show(from: number, to: number): void {
    this.want({ from, to });
  }

  /** Shows the row with this key too, wherever it is, and the row on each side of it, which Tab leads to. */
  keep(kept: Key | undefined): void {
    this.want({ kept });
  }

  private want(change: Partial<Wanted>): void {
    this.shown.wanted.modify((old) => {
      const next = { ...old, ...change };
      return isSameArray(Object.values(old), Object.values(next)) ? old : next;
    });
  }

  /** The position of a key in the whole list, or -1. */
  positionOf(key: unknown): number {
    return untracked(() => locate(this.shown.base, key));
  }

  /** The rows that have been rendered, in order. */
  rows(): ShownRow<E>[] {
    const { members, positions } = this.shown;
    const rows: ShownRow<E>[] = [];
    members.slice().forEach(({ key }: Entry, rank) =>
      this.keyed.withKey(key, (row) => {
        const { element } = row as Row<E>;
        if (element) rows.push({ key, position: positions[rank], element });
      }),
    );
    return rows;
  }
}

/**
 * The store of a row's position in the whole result. Once the row has gone, it keeps its value and follows nothing. It
 * holds the row weakly, since the list's store holds this, and the row holds its element.
 */
function indexIn(shown: Shown, ref: Ref<Row<unknown>>): Bindable<number> {
  let index = -1;
  return viewOf(
    new Computed(() => {
      const row = ref.deref();
      if (!row?.rows) return index;
      shown.use();
      const entry = findEntry(shown.index, row.itemKey);
      const rank = entry ? shown.members.indexOf(entry) : -1;
      return rank < 0 ? index : (index = shown.offset + shown.positions[rank]);
    }),
  );
}
