import type { KeyRule, RecordKey } from './keys';

/** For `reconcile`: finds, for the items of a new array in turn, the item of the old array that each is compared with. */
export class ItemFinder {
  /** Where the next item is if the order has not changed. */
  private expected: number = 0;
  private positions: Map<RecordKey | undefined, number> | undefined;

  constructor(
    private readonly previous: readonly unknown[],
    readonly rule: KeyRule,
  ) {}

  find(item: unknown, index: number): unknown {
    const { previous } = this;
    const { reader } = this.rule;
    const key = reader.keyOf(item);
    if (key === undefined) return previous[index];
    // Its own place comes first, so that equal arrays are equal even where several items have one key.
    let position: number | undefined = index;
    if (reader.keyOf(previous[index]) !== key) {
      position = this.expected;
      if (reader.keyOf(previous[position]) !== key) position = (this.positions ??= this.list()).get(key);
      if (position === undefined) return undefined;
    }
    this.expected = position + 1;
    return previous[position];
  }

  private list(): Map<RecordKey | undefined, number> {
    const { previous, rule } = this;
    const positions = new Map<RecordKey | undefined, number>();
    for (let index = previous.length; index--;) positions.set(rule.keyOf(previous[index]), index);
    return positions;
  }
}
