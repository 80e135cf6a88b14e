// A field's writes to its store, and what it means when the store refuses one.

import { BindableError } from '../../errors';
import { batch, type Bindable } from '../../index';
import { lacksRecord, wouldLoad } from '../../store/adapter';

export interface Refusal {
  error: unknown;
  /** The `input` is at fault, or the `program`, or there is `nowhere` to write to for the time being. */
  cause: 'input' | 'program' | 'nowhere';
}

/** Writes `value`, and calls `onWritten` before any observer hears of it. It throws only the errors of observers. */
export function tryWrite(view: Bindable<unknown>, value: unknown, onWritten?: () => void): Refusal | undefined {
  // The batch tells an error of the write itself from those of its observers, which come when the batch ends.
  return batch(() => {
    try {
      view.update(value);
    } catch (error) {
      return { error, cause: causeOf(view, error) };
    }
    return void onWritten?.();
  });
}

function causeOf(view: Bindable<unknown>, error: unknown): Refusal['cause'] {
  const code = error instanceof BindableError ? error.code : undefined;
  if (code === 'EMPTY' || (code === 'MISSING_PARENT' && lacksRecord(view))) return 'nowhere';
  return code && code !== 'INVALID_TEXT' ? 'program' : 'input';
}

/**
 * Writes the last input of a field that is ending, if `isDue` still says so by then. A refusal is no error, as the row
 * may have been removed, and no control is left to show a message.
 */
export function writeLast(view: Bindable<unknown>, value: unknown, isDue: () => boolean): void {
  const write = (): unknown => isDue() && tryWrite(view, value);
  // As a reply to a poll, the edit would be taken for the server's own data, and be neither saved nor undone.
  if (wouldLoad(view)) queueMicrotask(write);
  else write();
}
