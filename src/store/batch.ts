// The public `batch`, and the flag that marks a load. What a load means to whom is in origin.ts, outside the core.

import { demandFunction } from '../errors';
import { batch as holdBack } from '../reactive/queue';

/** Whether what is being written is a load: data that arrived, and that nobody here edited. */
export let isLoading = false;
let onLoadEdge: (() => void) | undefined;

/** Has `listener` called just before `isLoading` changes. */
export function hearLoadEdges(listener: () => void): void {
  onLoadEdge = listener;
}

/** Sets the flag without telling the listener, and returns what it was. */
export function setLoading(isOn: boolean): boolean {
  const outer = isLoading;
  isLoading = isOn;
  return outer;
}

/**
 * Runs `fn` and holds back delivery, for all stores, until it ends. Reads inside it see the writes. With `load`, what it
 * writes is data that arrived: it is no undo step, and makes no form dirty.
 *
 * @example
 * batch(() => {
 *   user.set('first', 'Grace');
 *   user.set('last', 'Hopper');
 * });
 */
export function batch<R>(fn: () => R, options?: { load?: boolean | undefined }): R {
  demandFunction(fn, 'the first argument');
  if (!options?.load || isLoading) return holdBack(fn);
  return holdBack(() => {
    onLoadEdge?.();
    isLoading = true;
    try {
      return fn();
    } finally {
      onLoadEdge?.();
      isLoading = false;
    }
  });
}
