// What this side's writes show, beyond what comparing two values can: that a leaf was written although it ended as it
// began, and which row is which. After `delete('list.0')`, `set('list.0.done', true)` and a push, the rows [a, b]
// have the origins [1, ADDED], although the result has nothing in common with what was there.

import type { RecordKey, Renames } from '../../data/keys';
import { isObject, type Container } from '../../path/access';
import type { Key } from '../../path/types';
import { isSame } from '../../same';
import type { FedChange } from '../../store/adapter';
import { Pairing } from './pairing';
import type { Part } from './part';

/** The origin of a row that the writes show to be new, and of one about which they show nothing. */
export const ADDED = -1;
const UNKNOWN = -2;

/** The writes at and below one part of the last snapshot. Noting a write to a path reads no value. */
export class Written {
  /** Whether the part was given a whole new value, and not only written into. */
  isReplaced: boolean = false;
  /** By key, or by a row's index in the snapshot. */
  readonly inner: Map<Key, Written> = new Map();
  /** The origin of each object that a write took out of this list, in case it is put back elsewhere. */
  displaced: Map<unknown, number> | undefined;
  /** The origins of the rows that were certainly deleted. */
  deleted: Set<number> | undefined;
  /** At the root: the keys that `rekey` has changed, which may come as whole new rows by way of a link or a draft. */
  renames: Map<RecordKey, RecordKey> | undefined;
  /** The origin of the row that each splice took out, in case a later one moves it back in. */
  private removals: Map<FedChange, number> | undefined;
  private origins: Origins | undefined;

  /** With `isBlind`, rows may have been moved in place, so an index says nothing about which row was written. */
  constructor(
    private readonly part: Part,
    private isBlind: boolean,
  ) {}

  /** The index in the snapshot of the row that is now at `index`, or a negative number. */
  originOf(index: number): number {
    return this.isBlind ? UNKNOWN : this.origins ? this.origins.at(index) : index;
  }

  /** Whether the row that was at `old` can be the one at `index`, with nothing written to it. */
  leftAlone(old: number, index: number): boolean {
    const origin = this.originOf(index);
    return (origin === old || origin === UNKNOWN) && !this.inner.has(old);
  }

  /** Whether a write into the record may have given it another key, which leaves it the same record. */
  get mayHaveEditedKey(): boolean {
    const names = this.part.rule?.reader.names ?? [];
    return !this.isReplaced && !this.isBlind && (!names.length || names.some((name) => this.inner.has(name)));
  }

  note(change: FedChange, depth: number = 0): void {
    const { path, kind, previous, value, isSplice, movedFrom } = change;
    if (depth === path.length) return kind === 'notify' ? this.goBlind() : this.replace(previous, value);
    if (!this.part.isList) return this.child(`${path[depth]}`)?.note(change, depth + 1);
    const index = path[depth] as number;
    const origin = this.originOf(index);
    if (depth === path.length - 1) {
      if (isSplice && kind === 'add') return this.splice(index, 0, [this.removals?.get(movedFrom!) ?? ADDED]);
      this.displace(previous, origin, isSplice);
      if (isSplice) (this.removals ??= new Map()).set(change, origin);
      if (isSplice) return this.splice(index, 1, []);
    }
    this.child(origin)?.note(change, depth + 1);
  }

  noteRenames(renames: Renames): void {
    for (const [from, to] of renames) (this.renames ??= new Map()).set(from, to).delete(to);
  }

  private child(key: Key): Written | undefined {
    let child = this.inner.get(key);
    if (child) return child;
    const part = typeof key === 'number' ? this.part.item(key) : this.part.field(key);
    if (part) this.inner.set(key, (child = new Written(part, this.isBlind)));
    return child;
  }

  private splice(index: number, count: number, added: number[]): void {
    if (!this.isBlind) (this.origins ??= new Origins(this.part.members.length)).splice(index, count, added);
  }

  private displace(row: unknown, origin: number, isDeleted: boolean): void {
    if (origin < 0) return;
    if (isObject(row) && !this.displaced?.has(row)) (this.displaced ??= new Map()).set(row, origin);
    if (isDeleted) (this.deleted ??= new Set()).add(origin);
  }

  private goBlind(): void {
    if (this.isBlind) return;
    this.isBlind = true;
    for (const child of this.inner.values()) child.goBlind();
  }

  /** Follows the rows through a write of a whole value, by the identity of those that it left alone. */
  private replace(previous: unknown, value: unknown, visited?: Set<unknown>): void {
    const { kind, names, isList, isCyclic } = this.part;
    this.isReplaced = true;
    if (this.isBlind || !kind) return;
    const isComparable = [previous, value].every((side) => isObject(side) && Array.isArray(side) === isList);
    if (!isComparable || previous === value || isCyclic || visited?.has(value)) return this.goBlind();
    (visited ??= new Set()).add(value);
    if (isList) return this.replaceRows(previous as unknown[], value as unknown[], visited);
    for (const key of names) {
      const [before, after] = [(previous as Container)[key], (value as Container)[key]];
      if (before !== after && this.part.field(key)!.kind) this.child(key)!.replace(before, after, visited);
    }
  }

  private replaceRows(previous: unknown[], value: unknown[], visited: Set<unknown>): void {
    // Most such writes change a row or two, and these loops keep them about as cheap as the caller's copy was.
    const shorter = Math.min(previous.length, value.length);
    let [start, end] = [0, 0];
    while (start < shorter && previous[start] === value[start]) start++;
    while (start + end < shorter && previous[previous.length - 1 - end] === value[value.length - 1 - end]) end++;
    const [olds, news] = [previous, value].map((rows) => rows.slice(start, rows.length - end));

    const { from, isTaken } = new Pairing(olds, news)
      .byKey(
        (row) => row,
        (row) => row,
      )
      .byNeighbours((old, index) => isObject(olds[old]) && isObject(news[index]));
    const isAnyGone = olds.some((row, old) => !isTaken[old] && isObject(row));
    const isAnyNew = news.some((row, index) => from[index] < 0 && isObject(row));
    olds.forEach((row, old) => {
      if (isTaken[old]) return;
      const origin = this.originOf(start + old);
      this.displace(row, origin, !isAnyNew);
      this.inner.get(origin)?.goBlind();
    });
    const origins = from.map((old) => (old >= 0 ? this.originOf(start + old) : isAnyGone ? UNKNOWN : ADDED));
    from.forEach((old, index) => {
      if (old >= 0 && !isSame(olds[old], news[index]))
        this.child(origins[index])?.replace(olds[old], news[index], visited);
    });
    this.splice(start, olds.length, origins);
  }
}

/** A list of origins with a gap at the last splice, so that a run of splices at one place moves nothing. */
class Origins {
  private readonly before: number[];
  /** In reverse order. */
  private readonly after: number[] = [];

  constructor(length: number) {
    this.before = Array.from({ length }, (_, index) => index);
  }

  at(index: number): number {
    const { before, after } = this;
    return (index < before.length ? before[index] : after[before.length + after.length - 1 - index]) ?? UNKNOWN;
  }

  splice(index: number, count: number, added: number[]): void {
    const { before, after } = this;
    while (before.length > index) after.push(before.pop()!);
    while (before.length < index) before.push(after.pop() ?? UNKNOWN);
    after.length = Math.max(0, after.length - count);
    for (const origin of added) before.push(origin);
  }
}
