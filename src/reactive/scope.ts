import type { Binding } from './binding';

/** Takes charge of the bindings that are made while it is the scope: a running effect, or a list row being rendered. */
export interface Scope {
  adopt(binding: Binding): void;
}

export let scope: Scope | undefined;

export function inScope<R>(inner: Scope | undefined, fn: () => R): R {
  const outer = scope;
  scope = inner;
  try {
    return fn();
  } finally {
    scope = outer;
  }
}
