// Finds what has become of each row of a collection since it last looked. It keeps the rows as they were then, in their
// order, and looks only at those that the collection has touched since.

import { isDeepEqual } from '../data/equal';
import { longestRisingRun } from '../data/rising-run';
import { isInstance } from '../path/access';
import type { Key } from '../path/types';
import { clock } from '../reactive/queue';
import { KeyMap } from './key-map';
import type { Rename } from './renamer';
import { RowCopier } from './row-copier';
import { Sequence, type Entry } from './sequence';
import type { Index } from './source-index';

/** A row at one time. */
export interface RowState {
  key: Key;
  /** If the row is written in place, this is a copy. */
  item: unknown;
  position: number;
}

export interface RowDifference {
  before: RowState | undefined;
  after: RowState | undefined;
  /** The row as the store holds it. */
  item: unknown;
  hasMoved: boolean;
  /** Whether it may have changed in a way that comparing the two items does not show. */
  hidesChange: boolean;
}

/** A row as it was. Its slot is the mirror's own. */
interface Known extends Entry {
  key: Key;
  /** The object that `item` is, or is a copy of, and the version of its entry at that time. */
  original: unknown;
  seenVersion: number;
}

export class RowMirror {
  private readonly byKey: KeyMap<Known> = new KeyMap();
  private readonly order: Sequence = new Sequence();
  private readonly freeSlots: number[] = [];
  private slots: number = 0;
  private followed: number;
  private lookedAt: number = clock;
  private lastRename: Rename;
  private readonly copier: RowCopier;

  /** Takes the rows as they are now. The index must be up to date. */
  constructor(private readonly index: Index) {
    const entries = index.members.slice();
    this.lastRename = index.entries.lastRename;
    this.followed = index.cursor();
    this.copier = new RowCopier(index);
    this.copier.meet(entries);
    const rows = entries.map((entry) => this.take(this.make(entry.key), entry));
    this.order.fill(rows, this.slots);
  }

  /** The index must be up to date. Rows that left come first, and the others in their order. */
  look(): RowDifference[] {
    const { index, order, byKey } = this;
    const { members, entries } = index;
    if (this.followed === index.cursor()) return [];
    const formerKeys = this.followRenames();
    const touched = index.touchedSince(this.followed);
    const keys = touched && new Set([...touched.map(({ key }) => key), ...formerKeys.keys()]);
    const olds = keys ? [...keys].flatMap((key) => byKey.get(key) ?? []) : (order.slice() as Known[]);
    const news = keys ? [...keys].flatMap((key) => entries.byKey.get(key) ?? []) : members.slice();
    const [oldPlaces, newPlaces] = [placesOf(olds, order, !keys), placesOf(news, members, !keys)];
    const moved = findMoved(oldPlaces, newPlaces);
    const isMutated = index.mutatedAt > this.lookedAt;
    const stateOf = (known: Known): RowState => ({
      key: formerKeys.get(known.key) ?? known.key,
      item: known.item,
      position: oldPlaces.get(known.key)!.position,
    });

    const differences: RowDifference[] = [];
    for (const { row: known } of oldPlaces.values()) {
      if (keys) order.remove(known);
      if (newPlaces.has(known.key)) continue;
      differences.push({
        before: stateOf(known),
        after: undefined,
        item: undefined,
        hasMoved: false,
        hidesChange: false,
      });
      byKey.delete(known.key);
      this.freeSlots.push(known.slot);
    }
    this.copier.meet(news);
    for (const { row: entry, position } of newPlaces.values()) {
      const { key, item, version } = entry;
      let known = byKey.get(key);
      const before = known && stateOf(known);
      const hasMoved = moved.has(key);
      const isTouched = known?.seenVersion !== version;
      // A plain row that is changed in place has no copy, and an instance may keep its state in #private fields.
      const isOpaque = known?.item === item || (isInstance(item) && known?.original === item);
      const hidesChange = isTouched && isMutated && isOpaque && !hasMoved;
      known ??= this.make(key);
      if (isTouched) this.take(known, entry);
      if (keys) order.insertAt(position, known);
      if (isTouched || hasMoved)
        differences.push({ before, after: { key, item: known.item, position }, item, hasMoved, hidesChange });
    }
    if (!keys)
      order.fill(
        news.map(({ key }) => byKey.get(key)!),
        this.slots,
      );
    this.followed = index.cursor();
    this.lookedAt = clock;
    return differences;
  }

  private make(key: Key): Known {
    const slot = this.freeSlots.pop() ?? this.slots++;
    const known = { key, item: undefined, slot, version: 1, original: undefined, seenVersion: 0 };
    this.byKey.set(key, known);
    return known;
  }

  private take(known: Known, { item, version }: Entry): Known {
    known.item = this.copier.copy(item);
    known.original = item;
    known.seenVersion = version;
    return known;
  }

  /** Gives the known rows their new keys, and returns the key that each had. */
  private followRenames(): Map<Key, Key> {
    const { byKey } = this;
    const formerKeys = new Map<Key, Key>();
    for (let rename = this.lastRename.next; rename; rename = (this.lastRename = rename).next) {
      const [from, to] = [rename.from!, rename.to!];
      const known = byKey.get(from);
      if (!known || byKey.get(to)) continue;
      formerKeys.set(to, formerKeys.get(from) ?? from).delete(from);
      byKey.set((known.key = to), known);
      byKey.delete(from);
    }
    return formerKeys;
  }
}

type Places<R> = Map<Key, { row: R; position: number }>;

/** Where each of `rows` is, in order. With `areAll`, they are the whole sequence. */
function placesOf<R extends Entry>(rows: R[], sequence: Pick<Sequence, 'indexOf'>, areAll: boolean): Places<R> {
  const places = rows.map((row, rank) => ({ row, position: areAll ? rank : sequence.indexOf(row) }));
  return new Map(places.sort((a, b) => a.position - b.position).map((place) => [place.row.key, place]));
}

/**
 * The keys of the rows that did more than shift. The untouched rows have kept their order, so a touched row has stayed if
 * as many of those are before it as were, and it is in order with the others that have stayed.
 */
function findMoved(olds: Places<Entry>, news: Places<Entry>): Set<Key> {
  const oldGaps = new Map([...olds].map(([key, { position }], rank) => [key, position - rank]));
  const places = [...news];
  const from = places.map(([key, { position }], rank) =>
    oldGaps.get(key) === position - rank ? olds.get(key)!.position : -1,
  );
  const stays = longestRisingRun(from);
  return new Set(places.flatMap(([key], rank) => (olds.has(key) && !stays[rank] ? [key] : [])));
}

/** Compares two states of a row. Those of an instance are copies, and go by their fields. */
export function isSameItem(a: unknown, b: unknown): boolean {
  return isInstance(a) && isInstance(b) && a !== b ? isDeepEqual({ ...a }, { ...b }) : isDeepEqual(a, b);
}
