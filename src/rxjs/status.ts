// The `status` and the `error` of a store that a stream feeds.

import { throwError } from 'rxjs';
import type { ReadonlyBindable } from '../index';
import { fedStore, inletInto, rootOf, viewAt, type Handle, type Inlet } from '../store/adapter';

export type StreamStatus = 'open' | 'complete' | 'failed';

/** One store holds both, so that no observer sees one without the other. */
interface Outcome {
  status: StreamStatus;
  error?: unknown;
}

// The subscription ends when the store of values is collected, so an outcome that is still in use holds that store.
const valuesByOutcome = new WeakMap<object, object>();

/** A store that leaves `'open'` when `connection` ends: for `'failed'` if `fail` was called first. */
export function outcomeOf(
  values: object,
  connection: Handle,
  onError: ((error: unknown) => void) | undefined,
): { outcome: ReadonlyBindable<Outcome>; fail: (error: unknown) => void } {
  const fed = fedStore<Outcome>({ initial: { status: 'open' }, onError });
  valuesByOutcome.set(rootOf(viewAt(fed.view)), values);
  return { outcome: fed.view, fail: sendAtEnd(inletInto(fed), connection) };
}

// This stands apart so that its closures, which the stream holds, share no scope with either store.
function sendAtEnd({ binding, send }: Inlet, connection: Handle): (error: unknown) => void {
  let outcome: Outcome = { status: 'complete' };
  connection.onClose(() => {
    try {
      send(outcome);
    } catch (error) {
      // Thrown from here, an observer's error would skip the stream's teardown and hide the stream's own error.
      throwError(() => error).subscribe();
    }
    binding.unsubscribe();
  });
  return (error) => (outcome = { status: 'failed', error });
}
