import { ABSENT, define, fieldOf, type RowKeys } from '../data/parts';
import { copyPlain, type Container } from '../path/access';
import type { Key } from '../path/types';
import type { Interceptor } from '../store/roles';

export function memberOf(holder: Container, key: Key, interceptor: Interceptor | undefined): unknown {
  return interceptor?.isPlaceholder(holder, key) ? ABSENT : fieldOf(holder, key);
}

/** A container with changes laid over it. It copies nothing until rows are inserted or removed. */
export class Sheet {
  readonly members: Map<Key, unknown> = new Map();
  /** For a row: its key, if a change has given it another. */
  newKey: RowKeys[number];
  /** All rows, with a gap where the last splice was, so that a run of splices moves few. `back` is in reverse order. */
  private front: unknown[] | undefined;
  private readonly back: unknown[] = [];

  constructor(
    readonly base: Container,
    private readonly interceptor?: Interceptor,
  ) {}

  get isSpliced(): boolean {
    return !!this.front;
  }

  get length(): number {
    return this.front ? this.front.length + this.back.length : (this.base.length as number);
  }

  get(key: Key): unknown {
    const { front, back, members } = this;
    if (front && typeof key === 'number') return key < front.length ? front[key] : back[this.length - 1 - key];
    return members.has(key) ? members.get(key) : memberOf(this.base, key, this.interceptor);
  }

  set(key: Key, value: unknown): void {
    const { front, back } = this;
    if (!front || typeof key !== 'number') this.members.set(key, value);
    else if (key < front.length) front[key] = value;
    else back[this.length - 1 - key] = value;
  }

  /** Inserts a row, or removes one if `row` is ABSENT. */
  splice(index: number, row: unknown): void {
    const front = this.moveGap(index);
    if (row === ABSENT) this.back.pop();
    else front.push(row);
  }

  /** All rows. The array is its own, and holds sheets. */
  rows(): unknown[] {
    return this.moveGap(this.length);
  }

  private moveGap(index: number): unknown[] {
    const { back, members } = this;
    if (!this.front) {
      this.front = Array.from(this.base as unknown as unknown[]);
      for (const [key, value] of members) if (typeof key === 'number' && members.delete(key)) this.front[key] = value;
    }
    const { front } = this;
    while (front.length > index) back.push(front.pop());
    while (front.length < index) front.push(back.pop());
    return front;
  }
}

/** The value that a sheet stands for. Any other value stands for itself. */
export function flatten(value: unknown): unknown {
  if (!(value instanceof Sheet)) return value;
  if (value.isSpliced) return value.rows().map(flatten);
  const copy = copyPlain(value.base);
  for (const [key, member] of value.members) {
    if (member === ABSENT) delete copy[key];
    else define(copy, key, flatten(member));
  }
  return copy;
}
