// Code that swaps two rows of an observed array has one of them in both places for a moment:
//
//   [a, b]  →  [b, b]  →  [b, a]
//
// No list can show the state in the middle, so a step must not end there.

import type { KeyRule, RecordKey } from '../data/keys';
import { readKeys } from '../path/access';
import { defer } from '../reactive/weak';
import type { FedChange } from '../store/adapter';

type RowKey = FedChange['keys'][number];

/** The keys of one array. They are counted once in a job and then kept up, or a shuffle would be quadratic. */
interface Tally {
  readonly rule: KeyRule;
  counts: Map<RowKey, number> | undefined;
  /** The keys that were put in, and may be there twice. */
  readonly added: Set<RecordKey>;
}

/** Knows whether this job has left two rows of an array with one key. Rows that stay so for longer are meant to be. */
export class DoubledKeys {
  /** The answer as of the last `update`. */
  isAny: boolean = false;
  private readonly tallies: Map<unknown[], Tally> = new Map();
  /** The arrays whose `added` is not empty. */
  private readonly suspects: Set<unknown[]> = new Set();

  constructor(private readonly rule: KeyRule) {}

  /** Hears a change as it is made. `root` is the view's value. */
  note({ kind, path, keys, previousKeys, isSplice }: FedChange, root: unknown): void {
    keys.forEach((key, depth) => {
      const isMoved = isSplice && depth === path.length - 1;
      if (!isMoved && key === previousKeys[depth]) return;
      const rows = readKeys(root, path, depth);
      if (!Array.isArray(rows)) return;
      const tally = this.tallies.get(rows) ?? this.begin(rows, this.rule.at(path.slice(0, depth)).rows());
      if (!isMoved || kind === 'delete') count(tally, previousKeys[depth], -1);
      if ((isMoved && kind === 'delete') || key === null || key === undefined) return;
      count(tally, key, 1);
      tally.added.add(key);
      this.suspects.add(rows);
    });
  }

  private begin(rows: unknown[], rule: KeyRule): Tally {
    if (!this.tallies.size) defer({ settle: () => this.forget() });
    const tally: Tally = { rule, counts: undefined, added: new Set() };
    this.tallies.set(rows, tally);
    return tally;
  }

  /** To be called between writes, as a splice is made in full before the first of its changes is noted. */
  update(): void {
    for (const rows of this.suspects) {
      const tally = this.tallies.get(rows)!;
      if (!tally.counts) {
        tally.counts = new Map();
        for (const row of rows) count(tally, tally.rule.keyOf(row), 1);
      }
      for (const key of tally.added) if ((tally.counts.get(key) ?? 0) < 2) tally.added.delete(key);
      if (!tally.added.size) this.suspects.delete(rows);
    }
    this.isAny = this.suspects.size > 0;
  }

  private forget(): void {
    this.tallies.clear();
    this.suspects.clear();
    this.isAny = false;
  }
}

function count({ counts }: Tally, key: RowKey, change: number): void {
  counts?.set(key, (counts.get(key) ?? 0) + change);
}
