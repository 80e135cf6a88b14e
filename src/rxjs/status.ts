// The `status` of a store that a stream feeds.

import { throwError } from 'rxjs';
import type { ReadonlyBindable } from '../index';
import { fedStore, inletInto, rootOf, viewAt, type Handle, type Inlet } from '../store/adapter';

export type StreamStatus = 'open' | 'complete' | 'failed';

// The subscription ends when the store of values is collected, so a status that is still in use holds that store.
const valuesByStatus = new WeakMap<object, object>();

/** A store that leaves `'open'` when `connection` ends: for `'failed'` if `fail` was called first. */
export function statusOf(
  values: object,
  connection: Handle,
  onError: ((error: unknown) => void) | undefined,
): { status: ReadonlyBindable<StreamStatus>; fail: () => void } {
  const fed = fedStore<StreamStatus>({ initial: 'open', onError });
  valuesByStatus.set(rootOf(viewAt(fed.view)), values);
  return { status: fed.view, fail: sendAtEnd(inletInto(fed), connection) };
}

// This stands apart so that its closures, which the stream holds, share no scope with either store.
function sendAtEnd({ binding, send }: Inlet, connection: Handle): () => void {
  let outcome: StreamStatus = 'complete';
  connection.onClose(() => {
    try {
      send(outcome);
    } catch (error) {
      // Thrown from here, an observer's error would skip the stream's teardown and hide the stream's own error.
      throwError(() => error).subscribe();
    }
    binding.unsubscribe();
  });
  return () => (outcome = 'failed');
}
