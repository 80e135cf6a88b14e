import type { Key } from '../path/types';
import { SlotMap } from './slot-map';

/** One item of a collection. The collection and all its queries share it. */
export interface Entry {
  readonly key: Key;
  item: unknown;
  /** A small number that no other present entry has. Lists keep what they know of an entry by this number. */
  readonly slot: number;
  /** A number that is new whenever the item is, and 0 once the entry has left the collection. */
  version: number;
}

interface Chunk {
  readonly entries: Entry[];
  /** How many entries come before it. */
  start: number;
}

const CHUNK_SIZE = 256;

/**
 * Entries in an order. They are kept in chunks, and each entry's chunk is known, so an entry can be found, removed or
 * inserted without comparing items or moving more than one chunk. Finding must not compare, as the item may have changed.
 */
export class Sequence {
  size: number = 0;
  chunks: Chunk[] = [];
  /** Counts the changes. While it stands still, no entry has come, left or moved. */
  changes: number = 0;
  private chunkBySlot: SlotMap<Chunk> | undefined;
  private slots: number = 0;
  /** Whether each chunk's `start` is right. */
  private isNumbered: boolean = true;

  /** Replaces all entries. Their slots are below `slots`. */
  fill(entries: Entry[], slots: number): void {
    const runs: Entry[][] = [];
    for (let start = 0; start < entries.length; start += CHUNK_SIZE)
      runs.push(entries.slice(start, start + CHUNK_SIZE));
    this.fillRuns(runs, slots);
  }

  /** The same, from arrays that are no longer than a chunk. It takes them over, and joins the short ones. */
  fillRuns(runs: Entry[][], slots: number): void {
    const chunks: Chunk[] = (this.chunks = []);
    this.size = 0;
    for (const entries of runs) {
      const last = chunks.at(-1)?.entries;
      if (last && last.length + entries.length <= CHUNK_SIZE) last.push(...entries);
      else if (entries.length) chunks.push({ entries, start: this.size });
      this.size += entries.length;
    }
    this.slots = slots;
    this.chunkBySlot = undefined;
    this.isNumbered = true;
    // The first fill spares the first edit this work. Later ones often come at each keystroke, with no edit in between.
    if (!this.changes++) this.table();
  }

  private table(): SlotMap<Chunk> {
    if (this.chunkBySlot) return this.chunkBySlot;
    this.chunkBySlot = new SlotMap(this.size, this.slots);
    for (const chunk of this.chunks) this.enter(chunk);
    return this.chunkBySlot;
  }

  private enter(chunk: Chunk): void {
    const table = this.table();
    const { entries } = chunk;
    for (let i = 0; i < entries.length; i++) table.set(entries[i].slot, chunk);
  }

  has(entry: Entry): boolean {
    return entry.version > 0 && this.table().get(entry.slot) !== undefined;
  }

  /** The position of an entry, or -1. It may have left the collection, and another may have its slot by now. */
  indexOf(entry: Entry): number {
    const chunk = this.table().get(entry.slot);
    const offset = chunk ? chunk.entries.indexOf(entry) : -1;
    this.number();
    return offset < 0 ? -1 : chunk!.start + offset;
  }

  /** Whether one entry comes before another. Both are present, and seldom in one chunk, which would have to be searched. */
  isBefore(a: Entry, b: Entry): boolean {
    const table = this.table();
    const first = table.get(a.slot)!;
    const second = table.get(b.slot)!;
    this.number();
    return first === second ? first.entries.indexOf(a) < first.entries.indexOf(b) : first.start < second.start;
  }

  at(position: number): Entry | undefined {
    const chunk = this.chunks[this.chunkAt(position)];
    return chunk?.entries[position - chunk.start];
  }

  slice(from: number = 0, to: number = Infinity): Entry[] {
    const result = new Array<Entry>(Math.max(0, Math.min(to, this.size) - from));
    for (let next = this.chunkAt(from), count = 0; count < result.length; next++) {
      const { entries, start } = this.chunks[next];
      for (let i = from + count - start; i < entries.length && count < result.length; i++) result[count++] = entries[i];
    }
    return result;
  }

  insertAt(position: number, entry: Entry): void {
    const index = this.chunkAt(position);
    this.insert(index, position - (this.chunks[index]?.start ?? 0), entry);
  }

  /** Inserts `entry` before the first one that it `precedes`, by binary search. */
  insertSorted(entry: Entry, precedes: (other: Entry) => boolean): void {
    const { chunks } = this;
    const last = chunks.at(-1)?.entries;
    if (!last || !precedes(last.at(-1)!)) return this.insert(Math.max(chunks.length - 1, 0), last?.length ?? 0, entry);
    const index = search(chunks.length - 1, (i) => precedes(chunks[i].entries.at(-1)!));
    const { entries } = chunks[index];
    const offset = search(entries.length - 1, (i) => precedes(entries[i]));
    this.insert(index, offset, entry);
  }

  /** Says whether the entry was present. It may have left the collection, and another may have its slot by now. */
  remove(entry: Entry): boolean {
    const chunk = this.table().get(entry.slot);
    const offset = chunk ? chunk.entries.indexOf(entry) : -1;
    if (!chunk || offset < 0) return false;
    this.isNumbered &&= chunk === this.chunks.at(-1);
    chunk.entries.splice(offset, 1);
    if (!chunk.entries.length) this.chunks.splice(this.chunks.indexOf(chunk), 1);
    this.table().set(entry.slot, undefined);
    this.size--;
    this.changes++;
    return true;
  }

  private insert(index: number, offset: number, entry: Entry): void {
    const { chunks } = this;
    const chunk = (chunks[index] ??= { entries: [], start: 0 });
    this.isNumbered &&= index === chunks.length - 1;
    this.table().set(entry.slot, chunk);
    chunk.entries.splice(offset, 0, entry);
    this.size++;
    this.changes++;
    if (chunk.entries.length < 2 * CHUNK_SIZE) return;
    const rest = { entries: chunk.entries.splice(CHUNK_SIZE), start: chunk.start + CHUNK_SIZE };
    chunks.splice(index + 1, 0, rest);
    this.enter(rest);
  }

  /** The index of the last chunk that starts at or before `position`. */
  private chunkAt(position: number): number {
    this.number();
    if (this.chunks.length < 2) return 0;
    return search(this.chunks.length - 1, (i) => this.chunks[i + 1].start > position);
  }

  private number(): void {
    if (this.isNumbered) return;
    const { chunks } = this;
    for (let i = 0, start = 0; i < chunks.length; start += chunks[i++].entries.length) chunks[i].start = start;
    this.isNumbered = true;
  }
}

/** The first index below `end` that passes `test`, or else `end`. All that pass must come after all that fail. */
function search(end: number, test: (index: number) => boolean): number {
  let low = 0;
  while (low < end) {
    const middle = (low + end) >> 1;
    if (test(middle)) end = middle;
    else low = middle + 1;
  }
  return low;
}
