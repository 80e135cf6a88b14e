// What the two walks of `reconcile` share: which old part a new part is compared with.

import { isObject, type Container } from '../path/access';
import { isSame } from '../same';

/** Whether two values that no walk enters are equal. Dates are compared by content, and all else by identity. */
export function isSameLeaf(previous: unknown, next: unknown): boolean {
  return isSame(previous, next) || (isBuiltIn(previous, Date) && isBuiltIn(next, Date) && isSame(+previous, +next));
}

/** Whether `value` is of exactly this class. An instance of a subclass may have state of its own. */
export function isBuiltIn<T>(value: unknown, type: abstract new () => T): value is T {
  return isObject(value) && Object.getPrototypeOf(value) === type.prototype;
}

/** Whether two records hold the same under their symbols. No path leads there, so those values go by identity. */
export function hasSameSymbols(previous: object, next: object): boolean {
  const symbols = Object.getOwnPropertySymbols(next);
  return (
    symbols.length === Object.getOwnPropertySymbols(previous).length &&
    symbols.every(
      (symbol) => Object.hasOwn(previous, symbol) && isSame(Reflect.get(previous, symbol), Reflect.get(next, symbol)),
    )
  );
}

/** Finds, for the items of a new array in turn, the item of the old array that each stands for. */
export class ItemFinder {
  /** Where the next item is if the order has not changed. */
  private expected: number = 0;
  private positions: Map<unknown, number> | undefined;

  constructor(
    private readonly previous: readonly unknown[],
    private readonly names: readonly string[],
  ) {}

  find(item: unknown, index: number): unknown {
    const { previous, names } = this;
    const key = keyOf(item, names, true);
    if (key === undefined) return previous[index];
    // Its own place comes first, so that equal arrays are equal even where several items have one key.
    let position: number | undefined = index;
    if (!isSame(keyOf(previous[index], names, true), key)) {
      position = this.expected;
      if (keyOf(previous[position], names, true) !== key) {
        const positions = (this.positions ??= this.list());
        position = positions.get(key) ?? positions.get(keyOf(item, names, false));
        if (position === undefined) return undefined;
      }
    }
    this.expected = position + 1;
    return previous[position];
  }

  private list(): Map<unknown, number> {
    const { previous, names } = this;
    const positions = new Map<unknown, number>();
    for (let index = previous.length; index--;) {
      positions.set(keyOf(previous[index], names, true), index);
      if (names.length > 1) positions.set(keyOf(previous[index], names, false), index);
    }
    return positions;
  }
}

/** The value of the first of `names` that the item has. With `isWhole`, the others that it has are joined to that. */
function keyOf(item: unknown, names: readonly string[], isWhole: boolean): unknown {
  if (!isObject(item)) return undefined;
  let key: unknown;
  for (let i = 0; i < names.length && (isWhole || key === undefined); i++) {
    const part = (item as Container)[names[i]];
    const value = part instanceof Date ? +part : part;
    if (typeof value === 'string' || typeof value === 'number' || typeof value === 'bigint') {
      key = key === undefined ? value : `${key}\0${value}`;
    }
  }
  return key;
}
