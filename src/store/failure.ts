import { fail, type Place } from '../errors';

/** Stands in for a value that cannot be had, because a computed or a getter threw `error`. */
export class Failure {
  /** Whether a delivery has passed the error on. Many bindings may meet it, and it is reported once. */
  declare isReported: boolean | undefined;

  declare readonly error: unknown;

  constructor(error?: unknown) {
    this.error = error;
  }
}

/** The failure of having no value yet. A store, a node's cache and a binding all start with it. */
export const EMPTY: Failure = /* @__PURE__ */ new Failure();

export function isFailure(value: unknown): value is Failure {
  return typeof value === 'object' && value instanceof Failure;
}

export function throwFailure(failure: Failure, place: Place): never {
  if (failure === EMPTY) fail('EMPTY', place, 'the store is empty; update it first, or use hasValue');
  throw failure.error;
}
