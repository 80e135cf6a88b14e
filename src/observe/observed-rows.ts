// An observed array, and its rows, can be changed with no write through the store. This tells a list of those changes.

import { isInstance, isObject } from '../path/access';
import { batch, tick } from '../reactive/queue';
import { defer } from '../reactive/weak';
import type { PathNode } from '../store/node';
import type { RowLog, RowWatch, WatchedRow } from '../store/roles';
import type { Change } from '../store/types';
import { isModelPart } from './kinds';
import { valuesAbove } from './nodes';
import { changesOf, Region } from './region';
import type { Mutation } from './sensors/sensor';
import type { StoreWatches } from './store-watches';

/** The watch of one list on its array. */
export class ObservedRows implements RowWatch {
  private readonly region: Region = new Region((mutation) => this.hear(mutation), {
    isRow: (value, holder) => holder === this.region.top!.object && isInstance(value) && isModelPart(value),
  });
  private readonly entries: WeakMap<object, WatchedRow> = new WeakMap();
  /** The changes that the log has yet to get: those of the array, and those inside a row, with a path from there. */
  private moves: Change[] = [];
  private edits: [row: object, changes: Change[]][] = [];
  /**
   * Code that swaps two rows by their indexes has one of them in both places for a moment, and the error of that duplicate key
   * would stop it halfway. So changes wait for as long as a row is doubled, and at most until the end of the job.
   */
  private doubled: unknown[] = [];

  constructor(
    private readonly log: RowLog,
    private source: PathNode,
    private readonly watches: StoreWatches,
  ) {}

  open(source: PathNode): void {
    this.source = source;
    const hearWrite = (change: Change): void => {
      this.moves.push(change);
      this.fillLog();
    };
    this.watches
      .openRowTap(source, () => this.log.open(source, hearWrite))
      .onClose(() => this.region.moveTo(undefined, []));
  }

  followArray(array: unknown[]): void {
    if (this.log.isOpen() && array !== this.region.top?.object) this.region.moveTo(array, valuesAbove(this.source));
  }

  follow(entry: WatchedRow): void {
    if (isObject(entry.item)) this.entries.set(entry.item, entry);
  }

  private hear(mutation: Mutation): void {
    const { region, source } = this;
    const wasWaiting = this.doubled.length > 0;
    // The log's own observer hears a write through the store, but only for the row that its path names.
    const written = this.watches.writes.keysBelow(source, mutation);
    if (mutation.sensor !== region.top) {
      const writtenRow = written && source.findChild(written[0])?.cached;
      for (const route of region.routesFromRows(mutation)) {
        if (route.from.object !== writtenRow) this.edits.push([route.from.object, changesOf(mutation, route)]);
      }
    } else if (!written) {
      this.moves = this.moves.concat(changesOf(mutation, region.routeTo(mutation)!));
      const assigned = mutation.kind === 'splice' ? [] : [...this.doubled, mutation.value];
      this.doubled = assigned.filter((row) => region.isDoubled(row));
    }
    if (!this.doubled.length) this.announce();
    else if (!wasWaiting) defer({ settle: () => batch(() => this.stopWaiting()) });
  }

  private stopWaiting(): void {
    // The move may have ended with a change of the length, which only a check finds.
    this.region.top?.check();
    this.announce();
  }

  private announce(): void {
    if (this.moves.length) tick(this.source);
    this.fillLog();
  }

  private fillLog(): void {
    const { moves, edits, log } = this;
    [this.moves, this.edits, this.doubled] = [[], [], []];
    for (const change of moves) log.add(change);
    for (const [row, changes] of edits) {
      // A list that has had to compare its array ignores the rest of that write, so an edit is a write of its own.
      tick(this.source);
      const entry = this.entries.get(row);
      const position = entry?.item === row ? undefined : this.region.top?.keyOf(row, undefined);
      for (const change of changes) {
        if (entry?.item === row) log.add({ ...change, entry });
        // A row that the list has yet to take in is named by its position.
        else if (position !== undefined) log.add({ ...change, path: [position, ...change.path] });
      }
    }
  }
}
