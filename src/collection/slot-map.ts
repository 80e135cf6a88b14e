/** A Map takes about as much memory for one value as an array takes for this many slots. */
const SLOTS_PER_VALUE = 8;

/**
 * What a list knows of its members, by their slots. It is an array if they have a fair share of all slots, and else a
 * Map, so that a small list over a large collection stays small.
 */
export class SlotMap<V> {
  private readonly dense: (V | undefined)[];
  private sparse: Map<number, V> | undefined;

  /** Makes room for `count` values, whose slots are below `slots`. */
  constructor(count: number = 0, slots: number = 0) {
    this.dense = new Array<V | undefined>(count * SLOTS_PER_VALUE < slots ? 0 : slots);
  }

  get(slot: number): V | undefined {
    return slot < this.dense.length ? this.dense[slot] : this.sparse?.get(slot);
  }

  /** Setting `undefined` deletes. */
  set(slot: number, value: V | undefined): void {
    const { dense, sparse } = this;
    if (slot < dense.length || (slot === dense.length && !sparse)) dense[slot] = value;
    else if (value === undefined) sparse?.delete(slot);
    else (this.sparse ??= new Map()).set(slot, value);
  }
}
