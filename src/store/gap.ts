import { fail, type Place } from '../errors';

/** Stands where a value cannot be had: a computed or a getter threw `error`. */
export class Gap {
  /** Whether a delivery has passed the error on. Many bindings may meet it, and it is reported once. */
  isReported: boolean = false;

  constructor(readonly error?: unknown) {}
}

/** No value at all: an empty store, a key to delete, or a binding that has had nothing yet. */
export const NONE: Gap = /* @__PURE__ */ new Gap();

export function isGap(value: unknown): value is Gap {
  return typeof value === 'object' && value instanceof Gap;
}

export function throwGap(gap: Gap, place: Place): never {
  if (gap === NONE) fail('EMPTY', place, 'the store is empty; update it first, or check hasValue');
  throw gap.error;
}
