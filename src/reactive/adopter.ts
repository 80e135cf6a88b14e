import type { Handle } from './binding';

/** Takes charge of the bindings that are made while its code runs: a scope, an effect or a list row. */
export interface Adopter {
  adopt(binding: Handle): void;
  /** Only a list row has this. It holds the sink of a binding that it is about to adopt, in place of an owner. */
  keep?(binding: Handle, sink: object): void;
  /** The innermost scope that this is, or was made in. It adopts what an effect or a first call passes over. */
  readonly enclosing?: Adopter | undefined;
}

export let adopter: Adopter | undefined;

/** Returns the adopter until now. */
export function setAdopter(inner: Adopter | undefined): Adopter | undefined {
  const outer = adopter;
  adopter = inner;
  return outer;
}

export function withAdopter<R>(inner: Adopter | undefined, fn: () => R): R {
  const outer = setAdopter(inner);
  try {
    return fn();
  } finally {
    setAdopter(outer);
  }
}
